"""Some order and some split that meet the constraints, or the reason why there is none."""

from .backtrack import OutOfBudget
from .exhaustive import any_split
from .order import feasible_order, is_feasible
from .windows import able_and_due, forced_arcs, station_windows

__all__ = [
    "OutOfBudget",
    "able_and_due",
    "any_split",
    "feasible_order",
    "forced_arcs",
    "is_feasible",
    "station_windows",
]
