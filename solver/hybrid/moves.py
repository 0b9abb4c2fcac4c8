"""The annealing's random moves: a task, or a block of them, goes elsewhere, and others make way."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from masp_cad.model.compiled import inlined

from ..instance import Floats, Ints
from .layout import Layout, Model, shift_task

LARGEST_BLOCK = 48
LEGS = 3  # blocks that one move can shift


class Scratch(NamedTuple):
    random: NDArray[np.uint64]  # (1,)
    block: Ints  # (LARGEST_BLOCK,)
    chosen: Ints  # (n,) 1 while it is in the block
    log: Ints  # (LEGS * LARGEST_BLOCK, 3) task, place and station before each shift
    costs: Floats  # (2, m, 3) what weigh_station gives, for the plan and for the trial
    best_order: Ints  # (n,)
    best_cut: Ints  # (m + 1,)


def new_scratch(plan: Layout, seed: int) -> Scratch:
    return Scratch(
        np.array([seed], np.uint64),
        np.zeros(LARGEST_BLOCK, np.int64),
        np.zeros(len(plan.order), np.int64),
        np.zeros((LEGS * LARGEST_BLOCK, 3), np.int64),
        np.zeros((2, len(plan.stale), 3)),
        plan.order.copy(),
        plan.cut.copy(),
    )


@inlined
def below(state: NDArray[np.uint64], limit: int) -> int:
    """A random number from 0 to limit - 1, by Knuth's linear congruence."""
    state[0] = state[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(state[0] >> np.uint64(33)) * limit >> 31  # type: ignore[return-value]


@inlined
def _choose_gap(a: Model, plan: Layout, work: Scratch, task: int, to: int) -> int:
    """Where in the order to put a task: within station `to`, and beside its like if that is met."""
    low, high, size = plan.cut[to], plan.cut[to + 1], len(a.time)
    style = below(work.random, 8)
    if style == 0:
        return int(low if to >= plan.station[task] else high)
    if style > 2:  # stay between its predecessors and successors, as far as the station allows
        for i in range(a.arcs.start[task], a.arcs.start[task + 1]):
            high = max(low, min(high, plan.place[a.arcs.items[i]]))
        for i in range(a.arcs.start[size + task], a.arcs.start[size + task + 1]):
            low = min(high, max(low, plan.place[a.arcs.items[i]] + 1))
    gap = low + below(work.random, high - low + 1)
    if style & 1:
        likest, at = 0, gap
        for _ in range(min(high - low, 24)):
            at = at + 1 if at + 1 < high else low
            other = plan.order[at]
            like = 4 * int(a.family[task] >= 0 and a.family[other] == a.family[task])
            like += 2 * int(a.kits[to, other] == a.kits[to, task])
            like += int(a.workpiece[other] == a.workpiece[task])
            like += int(plan.open[other] & plan.open[task] != 0)
            if like > likest and abs(at - plan.place[task]) > 1:
                likest, gap = like, at + (style >> 1 & 1)
    return int(gap)


@inlined
def _take(work: Scratch, count: int, task: int) -> int:
    if work.chosen[task] or count == LARGEST_BLOCK:
        return count
    work.block[count], work.chosen[task] = task, 1
    return count + 1


@inlined
def _gather(a: Model, plan: Layout, work: Scratch, seed: int, gap: int, to: int) -> int:
    """Fill the block with a task and all that must go with it, the nearest to the gap first.

    Returns their number, or 0 if they cannot go.
    """
    later, source = plan.place[seed] < gap, plan.station[seed]
    count, style = _take(work, 0, seed), below(work.random, 8)
    if style < 4:  # its family, its sub-assembly, its run of one tool or just its neighbours
        low, high = plan.cut[source], plan.cut[source + 1]
        if style >= 2:
            low = max(low, plan.place[seed] - below(work.random, 6))
            high = min(high, plan.place[seed] + 1 + below(work.random, 6))
        keys = a.workpiece if style == 1 and a.family[seed] < 0 else a.family
        for at in range(low, high if style >= 2 or keys[seed] >= 0 else low):
            other = plan.order[at]
            alike = keys[other] == keys[seed]
            if style >= 2:
                alike = style == 3 or a.kits[source, other] == a.kits[source, seed]
            if alike and (at < gap) == later:
                count = _take(work, count, other)
    most = min(LARGEST_BLOCK, count + (LARGEST_BLOCK if below(work.random, 8) == 0 else 8))
    done = 0
    while done < count < most and a.allowed[to, work.block[done]]:
        task = work.block[done]
        row = task if later else len(a.time) + task
        for i in range(a.arcs.start[row], a.arcs.start[row + 1]):
            if (plan.place[a.arcs.items[i]] < gap) == later:
                count = _take(work, count, a.arcs.items[i])
        if plan.station[task] != to:
            count = _take(work, count, a.linked[task])
        done += 1
    for i in range(count):
        task, at = work.block[i], i
        work.chosen[task] = 0
        while done == count and at and (plan.place[work.block[at - 1]] < plan.place[task]) == later:
            work.block[at] = work.block[at - 1]
            at -= 1
        work.block[at] = task
    return count if done == count else 0


@inlined
def propose(
    a: Model, plan: Layout, work: Scratch, home: Ints, within: bool, pressed: bool
) -> tuple[int, int]:
    """Shift up to LEGS blocks. Returns the number of shifts, and of the faults that they make."""
    stations, loads = len(a.operators), work.costs[0]
    task = below(work.random, len(a.time))
    for _ in range(3 * below(work.random, 2) * pressed):  # from a heavy station
        other = below(work.random, len(a.time))
        if loads[plan.station[other], 0] > loads[plan.station[task], 0]:
            task = other
    to = origin = plan.station[task]
    legs = 1
    if not within:
        style = below(work.random, 16)
        legs = 1 if style < 5 else 2 if style < 14 else LEGS
        reach = 1 + below(work.random, 1 + below(work.random, min(stations - 1, 6)))
        to += reach if below(work.random, 2) else -reach
        if home[task] >= 0 and home[task] != origin and style & 1:
            to = home[task]
    shifts = faults = 0
    owed = 0.0 if not 0 <= to < stations else (loads[to, 0] - loads[origin, 0]) / 2
    for leg in range(legs):
        if not 0 <= to < stations:
            break
        gap, source = _choose_gap(a, plan, work, task, to), plan.station[task]
        later = plan.place[task] < gap
        count = _gather(a, plan, work, task, gap, to)
        if count == 0:
            break
        for i in range(count):
            task = work.block[i]
            work.log[shifts, 0], work.log[shifts, 1] = task, plan.place[task]
            work.log[shifts, 2] = plan.station[task]
            faults += shift_task(a, plan, task, gap - 1 - i if later else gap + i, to)
            shifts += 1
            owed += a.time[task] * (-1 if to == origin else 1)
        if leg + 1 == legs:
            break
        if below(work.random, 6) == 0:  # pass work on down the line
            source, to = to, to + (1 if to > source else -1)
        else:
            source, to = to, source
        size, miss = plan.cut[source + 1] - plan.cut[source], math.inf
        if size == 0:
            break
        for _ in range(1 + min(size // 2, 5)):  # a task that would even things out
            other = plan.order[plan.cut[source] + below(work.random, size)]
            if abs(a.time[other] - abs(owed)) < miss and (other != work.block[0] or size == 1):
                task, miss = other, abs(a.time[other] - abs(owed))
        if miss == math.inf:
            break
    for shift in range(shifts):
        task, source = work.log[shift, 0], work.log[shift, 2]
        faults += plan.cut[source] == plan.cut[source + 1]
        for i in range(a.apart.start[task], a.apart.start[task + 1]):
            faults += plan.station[a.apart.items[i]] == plan.station[task]
    return shifts, faults
