"""What must or should come first: the orders of joints, and what is attached to what."""
