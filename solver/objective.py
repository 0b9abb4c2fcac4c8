"""What makes one plan better than another, on a given line."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from .bounds import deviation
from .instance import Indexed, Split
from .sequencing import TOLERANCE

DIGITS = 9


class Score(NamedTuple):
    """Less is better, and an earlier field outweighs all later ones."""

    excess: float  # seconds over the cap, of all stations
    moved: int  # tasks that left their home
    cycle: float  # 0 unless the goal is the cycle time
    deviation: float
    change_time: float
    scatter: tuple[int, int]  # the stations of each family, and of each sub-assembly, summed


class Goal(NamedTuple):
    shortest: bool = False  # the least cycle time comes before smoothness
    cap: float = math.inf  # seconds for each operator
    home: tuple[int, ...] = ()  # each task's station in an earlier plan, or -1

    def moved(self, station: int, tasks: Sequence[int]) -> int:
        return sum(self.home[task] not in (-1, station) for task in tasks) if self.home else 0

    def score(self, indexed: Indexed, split: Split, loads: list[float], changes: float) -> Score:
        scatters = [scatter(indexed, tasks) for tasks in split]
        return Score(
            round(sum(load - self.cap for load in loads if load > self.cap + TOLERANCE), DIGITS),
            sum(self.moved(k, tasks) for k, tasks in enumerate(split)),
            round(max(loads), DIGITS) if self.shortest else 0.0,
            round(deviation(loads), DIGITS),
            round(changes, DIGITS),
            (sum(families for families, _ in scatters), sum(builds for _, builds in scatters)),
        )


def scatter(indexed: Indexed, tasks: Sequence[int]) -> tuple[int, int]:
    """How many families, and how many sub-assemblies, a station works on."""
    return (
        len({indexed.family[task] for task in tasks} - {-1}),
        len({indexed.workpiece[task] for task in tasks} - {-1}),
    )
