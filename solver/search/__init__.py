"""The search for each goal: a number of stations, a takt, or an earlier plan to stay near."""

from .dispatch import search_line
from .fixed_line import TINY

__all__ = ["TINY", "search_line"]
