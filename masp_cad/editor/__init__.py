"""`masp-cad edit`: correct a draft in the browser. Start at `serving`, or at `session`."""
