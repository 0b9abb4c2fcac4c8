"""The default search for the whole model: a swarm whose plans are polished by annealing."""

from .swarm import Hybrid

__all__ = ["Hybrid"]
