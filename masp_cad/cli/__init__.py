"""The masp-cad command."""
