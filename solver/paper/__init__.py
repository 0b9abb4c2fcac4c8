"""The published method, `--algorithm paper`."""

from .swarm import fly_swarm

__all__ = ["fly_swarm"]
