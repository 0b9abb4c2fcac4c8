"""From an earlier plan to one for today's problem, with as few steps moved as possible."""

import math
from collections.abc import Mapping
from statistics import fmean

import numpy as np

from masp_cad.model.bitsets import bitset
from masp_cad.model.findings import Finding, listed
from masp_cad.model.plan import Summary
from masp_cad.model.problem import Problem

from ..bounds import deviation
from ..feasibility import is_feasible
from ..instance import Indexed, Split
from ..objective import Goal
from .fixed_line import Search

ALLOWANCE = 0.05  # of a fresh plan's cycle time


def replan(
    search: Search,
    previous: Mapping[str, str],
    fresh: list[float],
    takt: float | None,
    shown: float | None,
) -> Finding:
    """`search` holds a valid plan, and `fresh` the loads of one made without `previous`.

    The search ends with the plan nearest to `previous` that is as good, within the allowance.
    With `shown`, the number of stations, only the takt limits the cycle.
    """
    indexed, aim = search.indexed, search.goal
    tasks, line = indexed.problem.tasks, indexed.problem.stations
    number = {station.id: k for k, station in enumerate(line)}
    home = tuple(number.get(previous.get(task.id, ""), -1) for task in tasks)
    cap = min(takt or math.inf, math.inf if shown else max(fresh) * (1 + ALLOWANCE))
    earlier = [[t for t in search.sequencer.order if home[t] == k] for k in range(len(line))]
    search.sequencer.keep(earlier)
    cap = max(cap, *search.loads) if takt is None else cap
    intact = -1 not in home and is_valid(indexed, earlier)
    if intact and not aim.shortest:
        loads = search.weigh(earlier)[0]
        if deviation(loads) <= deviation(fresh):
            cap = min(takt or math.inf, max(cap, *loads))
    search.goal = Goal(cap=cap, home=home)
    start = earlier if intact else _nearest(search, home)
    if start:
        search.offer(start)
    search.aim(search.goal)
    if start and not search.settled and not search.control.stopped and search.score.moved:
        for _, split in search.hybrid.fly(search.goal, start, search.score, 0.0)[:2]:
            search.offer(split)
    reported = len(search.control.history)
    search.improve(shown=shown)
    search.goal, loads = aim, search.loads
    search.control.history[reported:] = [shown or search.value]
    return replanned(indexed.problem, search.split, previous, loads, fresh)


def replanned(
    problem: Problem,
    split: Split,
    previous: Mapping[str, str],
    loads: list[float],
    fresh: list[float],
) -> Finding:
    """Which steps moved, and how the plan's loads compare with a fresh plan's."""
    tasks, line = problem.tasks, problem.stations
    at = {tasks[t].id: line[k].id for k, station in enumerate(split) for t in station}
    ids = {station.id for station in line}
    common = [task for task in tasks if task.id in previous]
    moved = [task for task in common if at[task.id] != previous[task.id]]
    homeless = sum(previous[task.id] not in ids for task in moved)
    message = (
        f"{len(moved)} of the {len(common)} steps of the earlier plan moved to another station"
        + (f" ({listed(task.id for task in moved)})" if moved else "")
        + (f", {homeless} because their station is gone" if homeless else "")
        + (f"; new steps: {len(tasks) - len(common)}" if len(common) < len(tasks) else "")
        + f". The cycle time is {max(loads):.1f} s and the deviation {deviation(loads):.2f} s; "
        f"a fresh plan has {max(fresh):.1f} s and {deviation(fresh):.2f} s"
        + (f" on {len(fresh)} station{'s' * (len(fresh) > 1)}." if len(fresh) != len(line) else ".")
    )
    parts = tuple(dict.fromkeys(part for task in moved for part in task.parts))
    return Finding("replanned", parts, message, "note")


def earlier_line(
    search: Search, longest: Indexed, previous: Mapping[str, str], earlier: Summary | None
) -> Search | None:
    """The earlier plan, if it still meets the takt on another number of stations than `search`.

    A longer line is kept only where `earlier` shows the same takt and about as much work: then a
    shorter one is the luck of the search, and no reason to rearrange the shop floor.
    """
    problem, order, count = longest.problem, search.sequencer.order, len(set(previous.values()))
    line = problem.stations[:count]
    split = [[t for t in order if previous.get(problem.tasks[t].id) == at.id] for at in line]
    if len(split) == len(search.split) or sum(map(len, split)) < len(order):
        return None
    if not is_valid(longest, split):
        return None
    kept = Search(problem, line, order, search.control)
    kept.goal = search.goal
    kept.offer(split)
    if len(split) > len(search.split):
        if earlier is None or earlier.takt != search.goal.cap:
            return None
        if fmean(kept.loads) < earlier.efficiency * earlier.cycle_time * (1 - ALLOWANCE):
            return None
    return None if kept.score.excess else kept


def is_valid(indexed: Indexed, split: Split) -> bool:
    for k, tasks in enumerate(split):
        here = bitset(tasks)
        if not tasks or any(
            not indexed.capable[t] >> k & 1 or indexed.group[t] & ~here or indexed.apart[t] & here
            for t in tasks
        ):
            return False
    return is_feasible(indexed, [task for tasks in split for task in tasks])


def _nearest(search: Search, home: tuple[int, ...]) -> Split | None:
    """A valid plan close to the earlier one, however uneven.

    The product is taken apart from the last station. Each station takes those of its own tasks that
    can come off. A task without a home stays with its neighbour in the natural order.
    """
    indexed, order = search.indexed, search.sequencer.order
    wish, last = list(home), next((home[task] for task in order if home[task] >= 0), 0)
    for task in order:
        wish[task] = last = home[task] if home[task] >= 0 else last
    liked = sorted(order, key=wish.__getitem__)[::-1]
    left = (1 << indexed.size) - 1
    split: Split = []
    for k in reversed(range(len(indexed.problem.stations))):
        tasks: list[int] = []
        owed = bitset(t for t in liked if wish[t] >= k or not search.windows[t] & (1 << k) - 1)
        while True:
            able = (t for t in liked if left >> t & 1 and search.windows[t] >> k & 1)
            task = next((t for t in able if owed >> t & 1 and indexed.can_be_last(t, left)), -1)
            if task < 0:
                break
            tasks.insert(0, task)
            left, owed = left ^ 1 << task, owed | indexed.group[task]
        split.insert(0, tasks)
    if not left and is_valid(indexed, split):
        return split
    return search.hybrid.decoded(np.argsort(liked[::-1]).astype(float))
