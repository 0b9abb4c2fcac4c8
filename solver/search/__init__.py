"""The search for each goal: a number of stations, a takt, or an earlier plan to stay near."""

from .dispatch import search_line
from .rebalance import ALLOWANCE, is_valid, replanned
from .takt import refuse_long_steps

__all__ = ["ALLOWANCE", "is_valid", "refuse_long_steps", "replanned", "search_line"]
