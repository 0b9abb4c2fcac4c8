"""How a piece can go in, and what keeps it there."""
