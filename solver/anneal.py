"""Simulated annealing on a feasible plan, by moves and swaps of tasks and blocks of tasks.

Two temperatures fall side by side: one for the balance, one for changes and awkward orders. A move
within a station is judged by the second alone, and a move between stations gets no credit for
change time that it adds to a light station. So padding does not pay.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from masp_cad.model.compiled import inlined, kernel

from .arrays import Floats, Ints
from .indexed import Split
from .layout import Layout, Model, _shift, _weigh, to_layout, to_split

LARGEST_BLOCK = 48
LEGS = 3  # blocks that one move can shift
SLACK = 1e-9


class Schedule(NamedTuple):
    moves: int
    tidying: int  # further moves, within the stations of the best plan
    heat: float  # 1 melts the plan; 0.1 only polishes it
    chill: float  # the heat at the end; the lower, the more that balance outweighs changes
    cap: float  # seconds for each operator; infinite for none
    floor: float  # the cap falls to this as it is met, to shorten the cycle
    step_time: float  # a typical task's seconds
    change_time: float  # a typical change's seconds; 0 if there are none
    patience: float  # the share of the moves after which a plan may count as the best


class _Scratch(NamedTuple):
    random: NDArray[np.uint64]  # (1,)
    block: Ints  # (LARGEST_BLOCK,)
    chosen: Ints  # (n,) 1 while it is in the block
    log: Ints  # (LEGS * LARGEST_BLOCK, 3) task, place and station before each shift
    costs: Floats  # (2, m, 3) what _weigh gives, for the plan and for the trial
    best_order: Ints  # (n,)
    best_cut: Ints  # (m + 1,)


def anneal(
    model: Model, split: Split, schedule: Schedule, home: Ints, seed: int, halt: Ints
) -> tuple[Split, Floats]:
    """A better plan, and (m, 3): each station's load, change time and awkwardness.

    `home` has the station that each task should keep, or -1. Setting halt[0] ends the search.
    """
    for tidy in (False, True):
        plan = to_layout(model, split)
        work = _Scratch(
            np.array([seed], np.uint64),
            np.zeros(LARGEST_BLOCK, np.int64),
            np.zeros(len(plan.order), np.int64),
            np.zeros((LEGS * LARGEST_BLOCK, 3), np.int64),
            np.zeros((2, len(split), 3)),
            plan.order.copy(),
            plan.cut.copy(),
        )
        cool(model, plan, work, schedule, home, tidy, halt)
        order, cut = (plan.order, plan.cut) if tidy else (work.best_order, work.best_cut)
        split = to_split(order.tolist(), cut.tolist())
    return split, work.costs[0]


@inlined
def _below(state: NDArray[np.uint64], limit: int) -> int:
    """A random number from 0 to limit - 1, by Knuth's linear congruence."""
    state[0] = state[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(state[0] >> np.uint64(33)) * limit >> 31  # type: ignore[return-value]


@inlined
def _choose_gap(a: Model, plan: Layout, work: _Scratch, task: int, to: int) -> int:
    """Where in the order to put a task: within station `to`, and beside its like if that is met."""
    low, high, size = plan.cut[to], plan.cut[to + 1], len(a.time)
    style = _below(work.random, 8)
    if style == 0:
        return int(low if to >= plan.station[task] else high)
    if style > 2:  # stay between its predecessors and successors, as far as the station allows
        for i in range(a.arcs.start[task], a.arcs.start[task + 1]):
            high = max(low, min(high, plan.place[a.arcs.items[i]]))
        for i in range(a.arcs.start[size + task], a.arcs.start[size + task + 1]):
            low = min(high, max(low, plan.place[a.arcs.items[i]] + 1))
    gap = low + _below(work.random, high - low + 1)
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
def _take(work: _Scratch, count: int, task: int) -> int:
    if work.chosen[task] or count == LARGEST_BLOCK:
        return count
    work.block[count], work.chosen[task] = task, 1
    return count + 1


@inlined
def _gather(a: Model, plan: Layout, work: _Scratch, seed: int, gap: int, to: int) -> int:
    """Fill the block with a task and all that must go with it, the nearest to the gap first.

    Returns their number, or 0 if they cannot go.
    """
    later, source = plan.place[seed] < gap, plan.station[seed]
    count, style = _take(work, 0, seed), _below(work.random, 8)
    if style < 4:  # its family, its sub-assembly, its run of one tool or just its neighbours
        low, high = plan.cut[source], plan.cut[source + 1]
        if style >= 2:
            low = max(low, plan.place[seed] - _below(work.random, 6))
            high = min(high, plan.place[seed] + 1 + _below(work.random, 6))
        keys = a.workpiece if style == 1 and a.family[seed] < 0 else a.family
        for at in range(low, high if style >= 2 or keys[seed] >= 0 else low):
            other = plan.order[at]
            alike = keys[other] == keys[seed]
            if style >= 2:
                alike = style == 3 or a.kits[source, other] == a.kits[source, seed]
            if alike and (at < gap) == later:
                count = _take(work, count, other)
    most = min(LARGEST_BLOCK, count + (LARGEST_BLOCK if _below(work.random, 8) == 0 else 8))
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
def _propose(
    a: Model, plan: Layout, work: _Scratch, home: Ints, within: bool, pressed: bool
) -> tuple[int, int]:
    """Shift up to LEGS blocks. Returns the number of shifts, and of the faults that they make."""
    stations, loads = len(a.operators), work.costs[0]
    task = _below(work.random, len(a.time))
    for _ in range(3 * _below(work.random, 2) * pressed):  # from a heavy station
        other = _below(work.random, len(a.time))
        if loads[plan.station[other], 0] > loads[plan.station[task], 0]:
            task = other
    to = origin = plan.station[task]
    legs = 1
    if not within:
        style = _below(work.random, 16)
        legs = 1 if style < 5 else 2 if style < 14 else LEGS
        reach = 1 + _below(work.random, 1 + _below(work.random, min(stations - 1, 6)))
        to += reach if _below(work.random, 2) else -reach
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
            faults += _shift(a, plan, task, gap - 1 - i if later else gap + i, to)
            shifts += 1
            owed += a.time[task] * (-1 if to == origin else 1)
        if leg + 1 == legs:
            break
        if _below(work.random, 6) == 0:  # pass work on down the line
            source, to = to, to + (1 if to > source else -1)
        else:
            source, to = to, source
        size, miss = plan.cut[source + 1] - plan.cut[source], math.inf
        if size == 0:
            break
        for _ in range(1 + min(size // 2, 5)):  # a task that would even things out
            other = plan.order[plan.cut[source] + _below(work.random, size)]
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


@inlined
def _totals(costs: Floats, cap: float) -> tuple[float, float, float, float]:
    """The loads' mean, their squared deviations, their excess over the cap and the greatest."""
    mean = spread = excess = peak = 0.0
    for k in range(len(costs)):
        mean += costs[k, 0]
        peak = max(peak, costs[k, 0])
        if costs[k, 0] > cap + SLACK:
            excess += costs[k, 0] - cap
    mean /= len(costs)
    for k in range(len(costs)):
        spread += (costs[k, 0] - mean) * (costs[k, 0] - mean)
    return mean, spread, excess, peak


@kernel
def cool(
    a: Model, plan: Layout, work: _Scratch, s: Schedule, home: Ints, tidy: bool, halt: Ints
) -> None:
    """Anneal. With `tidy`, tasks keep their stations and no move adds change time."""
    stations, now, trial = len(a.operators), work.costs[0], work.costs[1]
    moves, cap = s.tidying if tidy else s.moves, s.cap
    moved, homing = 0, False
    for task in range(len(home)):
        homing |= home[task] >= 0
        moved += home[task] >= 0 and home[task] != plan.station[task]
    shortening = s.floor < s.cap
    mean = spread = excess = peak = hot = warm = clumsy = 0.0
    best = (math.inf, 0.0, 0.0, 0.0)
    for move in range(moves + 1):  # the first only weighs the plan
        if move & 255 == 0:
            if move and halt[0]:
                break
            share = move / (moves + 1)
            hot = s.heat * s.step_time * s.step_time * (s.chill / s.heat) ** share
            warm = (0.2 + 0.25 * s.heat) * math.exp(-(4.0 if tidy else 1.5) * share)
        within = tidy or stations == 1 or _below(work.random, 8) < (3 if s.change_time else 1)
        shifts = faults = 0
        if move:
            shifts, faults = _propose(a, plan, work, home, within, excess > 0)
            if shifts == 0:
                continue
        accepted = False
        if faults == 0:
            added = awkward = padding = 0.0
            for k in range(stations):
                load, change, fuss = now[k, 0], now[k, 1], now[k, 2]
                if plan.stale[k]:
                    load, change, fuss = _weigh(a, plan, k)
                    added += change - now[k, 1]
                    awkward += fuss - now[k, 2]
                    padding += 2 * max(0.0, mean - load) * max(0.0, change - now[k, 1])
                trial[k, 0], trial[k, 1], trial[k, 2] = load, change, fuss
            totals = _totals(trial, cap)
            strays = 0
            for shift in range(shifts if homing else 0):
                task, went = work.log[shift, 0], plan.station[work.log[shift, 0]]
                for again in range(shifts - 1, shift, -1):
                    went = work.log[again, 2] if work.log[again, 0] == task else went
                strays += int(work.log[shift, 2] == home[task]) - int(went == home[task])
            evenness = 0.1 if shortening or homing else 1.0
            balance = evenness * (totals[1] - spread + padding)
            balance += s.step_time * (3 * (totals[2] - excess) + 0.5 * s.step_time * strays)
            if within:
                balance = max(0.0, balance) if added > SLACK else 0.0
            awkward += added / s.change_time if s.change_time else 0.0
            rise = balance / hot + awkward / warm
            if tidy and abs(added) > SLACK:
                rise = added * math.inf
            accepted = move == 0 or rise <= 0
            if not accepted and rise < 20:
                accepted = _below(work.random, 1 << 30) < (1 << 30) * math.exp(-rise)
            if accepted:
                mean, spread, excess, peak = totals
                moved, clumsy = moved + strays, clumsy + awkward
                for k in range(stations):
                    now[k, 0], now[k, 1], now[k, 2] = trial[k, 0], trial[k, 1], trial[k, 2]
        if not accepted:
            for shift in range(shifts - 1, -1, -1):
                _shift(a, plan, work.log[shift, 0], work.log[shift, 1], work.log[shift, 2])
        for k in range(stations):
            plan.stale[k] = False
        if accepted and not tidy:
            lead = max(peak, s.floor) if shortening else excess
            evened = spread if move >= s.patience * moves else 1e300
            if lead < best[0] - SLACK or (
                lead <= best[0] + SLACK and _beats(float(moved), evened, clumsy, best)
            ):
                best = (lead, float(moved), evened, clumsy)
                for at in range(len(plan.order)):
                    work.best_order[at] = plan.order[at]
                for k in range(stations):
                    work.best_cut[k] = plan.cut[k]
            if shortening and excess == 0 and cap > s.floor:
                cap = max(s.floor, peak - 0.02 * s.step_time)
                excess = _totals(now, cap)[2]


@inlined
def _beats(
    moved: float, spread: float, clumsy: float, best: tuple[float, float, float, float]
) -> bool:
    if moved != best[1]:
        return moved < best[1]
    if abs(spread - best[2]) > SLACK:
        return spread < best[2]
    return clumsy < best[3] and spread < 1e300
