"""From a Problem to a sequence on stations, and the checker that every plan must pass."""

from .check import check_plan
from .solution import Solution
from .solving import solve

__all__ = ["Solution", "check_plan", "solve"]
