"""`masp-cad edit`. Start at `session` for what it does, or at `routes` for how the page asks."""
