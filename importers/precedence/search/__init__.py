"""The search for the way of building that has the least price."""

from .builds import Builder
from .modules import Module, find_modules
from .swarm import Minimise, cheapest_build

__all__ = ["Builder", "Minimise", "Module", "cheapest_build", "find_modules"]
