"""The published method, `--algorithm paper`."""

from .flight import fly_swarm

__all__ = ["fly_swarm"]
