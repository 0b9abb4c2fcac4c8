"""Simulated annealing on a feasible plan, by moves and swaps of tasks and blocks of tasks.

Two temperatures fall side by side: one for the balance, one for changes and awkward orders. A move
within a station is judged by the second alone, and a move between stations gets no credit for
change time that it adds to a light station. So padding does not pay.
"""

import math
from typing import NamedTuple

from masp_cad.model.compiled import inlined, kernel

from ..instance import Floats, Ints, Split
from .layout import Layout, Model, shift_task, to_layout, to_split, weigh_station
from .moves import Scratch, below, new_scratch, propose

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


def anneal(
    model: Model, split: Split, schedule: Schedule, home: Ints, seed: int, halt: Ints
) -> tuple[Split, Floats]:
    """A better plan, and (m, 3): each station's load, change time and awkwardness.

    `home` has the station that each task should keep, or -1. Setting halt[0] ends the search.
    """
    for tidy in (False, True):
        plan = to_layout(model, split)
        work = new_scratch(plan, seed)
        cool(model, plan, work, schedule, home, tidy, halt)
        order, cut = (plan.order, plan.cut) if tidy else (work.best_order, work.best_cut)
        split = to_split(order.tolist(), cut.tolist())
    return split, work.costs[0]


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
    a: Model, plan: Layout, work: Scratch, s: Schedule, home: Ints, tidy: bool, halt: Ints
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
        within = tidy or stations == 1 or below(work.random, 8) < (3 if s.change_time else 1)
        shifts = faults = 0
        if move:
            shifts, faults = propose(a, plan, work, home, within, excess > 0)
            if shifts == 0:
                continue
        accepted = False
        if faults == 0:
            added = awkward = padding = 0.0
            for k in range(stations):
                load, change, fuss = now[k, 0], now[k, 1], now[k, 2]
                if plan.stale[k]:
                    load, change, fuss = weigh_station(a, plan, k)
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
                accepted = below(work.random, 1 << 30) < (1 << 30) * math.exp(-rise)
            if accepted:
                mean, spread, excess, peak = totals
                moved, clumsy = moved + strays, clumsy + awkward
                for k in range(stations):
                    now[k, 0], now[k, 1], now[k, 2] = trial[k, 0], trial[k, 1], trial[k, 2]
        if not accepted:
            for shift in range(shifts - 1, -1, -1):
                shift_task(a, plan, work.log[shift, 0], work.log[shift, 1], work.log[shift, 2])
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
