"""The plans that one order gives, and what a split joint has to save."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from ..instance import Split
from .cuts import STEP, Cutter, Cutting
from .loads import LONE, LOOSE, SPLIT, Loads

WORTH_SPLITTING = 0.05  # of the cycle time


class Aim(NamedTuple):
    stations: int
    cap: float = math.inf  # seconds for each operator
    shortest: bool = False  # the least cycle time comes before smoothness
    may_split: bool = True  # to shorten the cycle time
    most_loose: float = math.inf  # cuts
    home: tuple[int, ...] = ()  # each task's station in an earlier plan, or -1


class Balance(NamedTuple):
    order: list[int]
    cuts: list[int]
    loads: list[float]
    loose: int  # cuts at which something can drop
    splits: int  # elements parted, summed over the cuts
    moved: int  # tasks that left their home
    least_cycle: float  # of this order, with no more loose cuts and splits
    lone: int = 0  # stations that end with the first part of a workpiece

    @property
    def cycle(self) -> float:
        return max(self.loads)

    @property
    def split(self) -> Split:
        return [self.order[start:end] for start, end in zip(self.cuts, self.cuts[1:], strict=False)]


def balances(loads: Loads, aim: Aim) -> Iterator[Balance]:
    """The best plan with the fewest splits, then each whose further splits are worth making.

    If none meets the aim's cap, one that comes near.
    """
    cutter = Cutter(loads, aim.stations, aim.home)
    heaviest = (aim.most_loose + 1) * LOOSE - 1
    found = cutter.lightest(aim.cap)
    if found is None or found.weight > heaviest:
        if aim.cap < math.inf and not aim.home and (found := cutter.nearest(aim.cap, heaviest)):
            yield as_balance(loads, found)
        return
    if not aim.may_split:
        yield as_balance(loads, cutter.smoothest(found, aim.cap))
        return
    found = cutter.tightest(found, found.weight)
    cap = found.cycle if aim.shortest else aim.cap
    yield as_balance(loads, cutter.smoothest(found, cap), found.cycle)
    cost, more = loads.work.problem.split_cost or 0.0, 1
    while (cap := worthwhile(found.cycle, more, cost)) >= cutter.floor:
        faster = cutter.lightest(cap)
        if faster is None or faster.weight // LOOSE > found.weight // LOOSE:
            return
        needed = int(faster.weight // SPLIT - found.weight // SPLIT)
        if needed <= more:
            if faster.cycle >= found.cycle:
                return
            found, needed = cutter.tightest(faster, faster.weight), 1
            yield as_balance(loads, cutter.smoothest(found, found.cycle))
        more = needed


def worthwhile(cycle: float, splits: int, split_cost: float) -> float:
    """The longest cycle time for which so many more splits are better than `cycle`."""
    for _ in range(splits):
        cycle -= max(WORTH_SPLITTING * cycle, split_cost)
    return cycle - STEP


def as_balance(loads: Loads, cutting: Cutting, least_cycle: float | None = None) -> Balance:
    loose, rest = divmod(int(cutting.weight), int(LOOSE))
    splits, rest = divmod(rest, int(SPLIT))
    lone, moved = divmod(rest, int(LONE))
    least = cutting.cycle if least_cycle is None else least_cycle
    return Balance(
        loads.order, cutting.cuts, loads.of(cutting.cuts), loose, splits, moved, least, lone
    )
