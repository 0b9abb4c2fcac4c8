"""line.toml: the stations, the solver options and the user's overrides."""

from .reader import read_line

__all__ = ["read_line"]
