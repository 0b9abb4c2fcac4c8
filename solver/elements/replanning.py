"""From an earlier plan to one that keeps the habits, with as few steps moved as possible."""

import math
from collections.abc import Mapping
from itertools import accumulate, pairwise
from statistics import fmean

import numpy as np

from masp_cad.model.plan import Summary

from ..bounds import deviation
from ..instance import Floats
from ..search import ALLOWANCE, is_valid
from ..sequencing import TOLERANCE
from ..swarm import Control
from .balances import Aim, Balance, as_balance
from .cuts import Cutting
from .freedom import Freedom
from .loads import Loads
from .work import places


def replan(
    freedom: Freedom,
    aim: Aim,
    fresh: Balance,
    previous: Mapping[str, str],
    earlier: Summary | None,
    counting: bool,
    control: Control,
) -> Balance:
    """`previous` is in the earlier order. With `counting`, only the takt limits the cycle."""
    work, blocks = freedom.work, freedom.blocks
    number = {station.id: k for k, station in enumerate(work.problem.stations)}
    home = [number.get(previous.get(task.id, ""), -1) for task in work.tasks]
    old = [work.indexed.number[name] for name in previous if name in work.indexed.number]
    kept = blocks.sorted(_priorities(freedom, dict(zip(old, range(len(old)), strict=True))))
    cap = aim.cap if counting else min(aim.cap, fresh.cycle * (1 + ALLOWANCE))

    same = _as_it_was(freedom, old, home) if kept == old or freedom.loosened else None
    if same and same.cycle <= aim.cap + TOLERANCE and same.loose <= fresh.loose:
        if counting and len(same.loads) != aim.stations:
            if len(same.loads) < aim.stations or _has_as_much_work(same, earlier, aim.cap):
                return same
        elif len(same.loads) == aim.stations and same.splits <= fresh.splits:
            smoother = not aim.shortest and deviation(same.loads) <= deviation(fresh.loads)
            if same.cycle <= cap + TOLERANCE or smoother:
                return same

    home = [k if k < aim.stations else -1 for k in home]
    if all(a < b for a, b in pairwise(places(kept)[old])):  # the earlier plan kept the habits
        freedom = freedom._replace(usual=kept)
    by_home = {task: float(k) for task, k in enumerate(home) if k >= 0}
    starts = [kept, blocks.sorted(_priorities(freedom, by_home)), fresh.order, *freedom.starts]
    aim = aim._replace(cap=cap, shortest=False, may_split=False, home=tuple(home))
    search, reported = freedom._replace(starts=starts).search(aim, control), len(control.history)
    search.improve(shown=aim.stations if counting else None)
    del control.history[reported + 1 :]
    return search.best or fresh


def _priorities(freedom: Freedom, wanted: Mapping[int, float]) -> Floats:
    """Each block's mean over its tasks. A task with no wish stays behind its usual neighbour."""
    blocks, order = freedom.blocks, freedom.blocks.order
    last, values = -1.0, []
    for task in order:
        last = wanted.get(task, last + 0.5 / len(order))
        values.append(last)
    total = np.concatenate(([0.0], np.cumsum(values)))
    start, end = blocks.spans(order)
    means: Floats = np.round((total[end] - total[start]) / (end - start), 6)
    return means


def _as_it_was(freedom: Freedom, order: list[int], home: list[int]) -> Balance | None:
    """The earlier plan, if it is still a valid one."""
    work, stations = freedom.work, [home[task] for task in order]
    if len(order) < work.size or -1 in home or stations != sorted(stations):
        return None
    cuts = list(accumulate(np.bincount(stations).tolist(), initial=0))
    if not is_valid(work.indexed, [order[start:end] for start, end in pairwise(cuts)]):
        return None
    loads = Loads(work, order)
    return as_balance(loads, Cutting(cuts, math.fsum(loads.weight[cuts]), max(loads.of(cuts))))


def _has_as_much_work(plan: Balance, earlier: Summary | None, takt: float) -> bool:
    """Then a shorter line is the luck of the search, and no reason to rearrange the shop floor."""
    if earlier is None or earlier.takt != takt:
        return False
    return fmean(plan.loads) >= earlier.efficiency * earlier.cycle_time * (1 - ALLOWANCE)
