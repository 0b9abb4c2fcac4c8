"""The `masp-cad` command."""

from .run import main

__all__ = ["main"]
