"""From a Problem to a sequence on stations, and the checker that every plan must pass."""

from typing import TYPE_CHECKING

from .check import check_plan
from .solution import Solution

__all__ = ["Solution", "check_plan", "solve"]

if TYPE_CHECKING:
    from .solving import solve
else:

    def __getattr__(name):
        """Load the searches, and with them numba, only for a caller that solves."""
        if name != "solve":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from .solving import solve

        return solve
