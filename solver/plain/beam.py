"""The decoder: a beam search that fills one whole station at a time from many enumerated loads.

A particle's priorities decide which loads are tried first and which partial lines are kept.
If nothing had to be cut and no line came out, there is none: that is a proof.
"""

import math
from typing import NamedTuple

from masp_cad.model.compiled import inlined, kernel

from ..instance import Floats, Ints
from .level import (
    BITS,
    CUT,
    HASH,
    KEPT,
    OUTLOOK,
    PARENT,
    SQUARES,
    STAMP,
    STEPS,
    WORK,
    Beam,
    holds,
    is_new,
    make_room,
)
from .network import Network

PLACE, READY, LOAD = range(3)  # columns of a frame


class Target(NamedTuple):
    stations: int
    cycle: int
    squares: int  # the most that the loads' squares may add up to; -1 where only the fit counts
    sizes: Ints  # see bounds.measures
    capacities: Ints


class Guide(NamedTuple):
    """A particle, made ready for the decoder."""

    sides: Ints  # (m,) the end of the line that each level fills
    order: Ints  # (2, n) the tasks by falling priority
    bonus: Floats  # (2, n) what placing each task is worth
    steps: int  # how many loads each state of a full level may try


@kernel
def fill_line(
    network: Network, target: Target, guide: Guide, beam: Beam, halt: Ints, level_of: Ints
) -> int:
    """The work left when the beam died out; or -1, and in `level_of` the level of each task."""
    states, tally, total = beam.states, beam.tally, 0
    for task in range(len(network.time)):
        total += network.time[task]
    for column in range(states.shape[2]):
        states[0, 0, column] = 0
    count, front, left = 1, 0, total
    for level in range(target.stations):
        side = guide.sides[level]
        filled = level - front if side else front  # stations at that end of the line
        front += 1 - side
        tally[KEPT], tally[STAMP] = 0, level + 1
        allowance = tally[STEPS] + guide.steps * states.shape[1]
        winner, least = -1, target.squares + 1
        for place in range(count):
            left = min(left, total - states[level, place, WORK])
            budget = (allowance - tally[STEPS]) // (count - place)
            last = _expand(network, target, guide, beam, level, place, filled, total, budget)
            if last >= 0 and target.squares < 0:
                winner = place
                break
            if last >= 0 and states[level, place, SQUARES] + last * last < least:
                winner, least = place, states[level, place, SQUARES] + last * last
            if halt[0]:
                tally[CUT] = 1
                return left
        if winner >= 0:
            _trace(states, level, winner, level_of)
            return -1
        count = tally[KEPT]
        if count == 0:
            break
    return left


@inlined
def _trace(states: Ints, level: int, place: int, level_of: Ints) -> None:
    for task in range(len(level_of)):
        level_of[task] = level
    for earlier in range(level, 0, -1):
        for task in range(len(level_of)):
            if holds(states[earlier, place], task):
                level_of[task] = earlier - 1
        place = states[earlier, place, PARENT]


@inlined
def _expand(
    network: Network,
    target: Target,
    guide: Guide,
    beam: Beam,
    level: int,
    place: int,
    filled: int,
    total: int,
    budget: int,
) -> int:
    """Offer the next level this state's loads. If the rest fits one station, give its load."""
    state, side, stations = beam.states[level, place], guide.sides[level], target.stations - level
    time, tail, start, follower = (
        network.time,
        network.tail[side],
        network.start[side],
        network.follower[side],
    )
    waiting, ready, frames, bonus = beam.waiting, beam.ready, beam.frames, guide.bonus[side]
    rest = total - state[WORK]
    if rest <= target.cycle and (target.squares < 0 or stations == 1):
        return int(rest)
    lowest, highest = _window(target, state, rest, stations)
    urgent = (target.stations - filled - 1) * target.cycle  # a longer tail cannot wait
    count, due = _open_tasks(network, target, guide, beam, state, side, urgent)

    depth = at = steps = 0
    frames[0, READY], frames[0, LOAD], beam.bonus[0] = count, 0, 0.0
    while True:
        count, room = frames[depth, READY], highest - frames[depth, LOAD]
        while at < count and time[ready[at]] > room:
            at = count if tail[ready[at]] > urgent else at + 1
        if at < count:
            steps += 1
            if steps > budget:
                beam.tally[CUT] = 1
                break
            task, load = ready[at], highest - room + time[ready[at]]
            for k in range(start[task], start[task + 1]):
                waiting[follower[k]] -= 1
                if waiting[follower[k]] == 0:
                    ready[count], count = follower[k], count + 1
            waiting[task], due = -1, due - (tail[task] > urgent)
            frames[depth, PLACE], beam.bonus[depth + 1] = at, beam.bonus[depth] + bonus[task]
            depth, at = depth + 1, at + 1
            frames[depth, READY], frames[depth, LOAD] = count, load
            if load >= lowest and due == 0:
                _offer(network, target, beam, level, place, side, depth, rest - load)
        elif depth:
            depth -= 1
            task = ready[frames[depth, PLACE]]
            for k in range(start[task], start[task + 1]):
                waiting[follower[k]] += 1
            waiting[task], due = 0, due + (tail[task] > urgent)
            at = frames[depth, READY] if tail[task] > urgent else frames[depth, PLACE] + 1
        else:
            break
    beam.tally[STEPS] += steps + len(time) // 4
    return -1


@inlined
def _window(target: Target, state: Ints, rest: int, stations: int) -> tuple[int, int]:
    """The least and the most that the next station may take."""
    lowest, highest = rest - (stations - 1) * target.cycle, target.cycle
    if target.squares >= 0:
        mean = rest / stations
        spare = max(0.0, target.squares - state[SQUARES] - mean * rest) + 1e-15 * target.squares
        reach = math.sqrt(spare * (stations - 1) / stations) + 1e-6
        lowest, highest = max(lowest, int(mean - reach)), min(highest, int(mean + reach))
    return lowest, highest


@inlined
def _open_tasks(
    network: Network, target: Target, guide: Guide, beam: Beam, state: Ints, side: int, urgent: int
) -> tuple[int, int]:
    """Fill `waiting`, `ready` and `sizes_left`. Gives how many are ready, and how many are due."""
    waiting, start, follower = beam.waiting, network.start[side], network.follower[side]
    for measure in range(len(beam.sizes_left)):
        beam.sizes_left[measure] = 0
    for task in range(len(waiting)):
        waiting[task] = -1 if holds(state, task) else 0
    count = due = 0
    for task in range(len(waiting)):
        if waiting[task] >= 0:
            due += network.tail[side, task] > urgent
            for measure in range(len(beam.sizes_left)):
                beam.sizes_left[measure] += target.sizes[measure, task]
            for k in range(start[task], start[task + 1]):
                waiting[follower[k]] += waiting[follower[k]] >= 0
    for task in guide.order[side]:
        if waiting[task] == 0:
            beam.ready[count], count = task, count + 1
    return count, due


@inlined
def _offer(
    network: Network,
    target: Target,
    beam: Beam,
    level: int,
    place: int,
    side: int,
    depth: int,
    rest: int,
) -> None:
    """Keep the load in hand as a state of the next level, if it is sound and good enough."""
    state, tally, frames, ready = beam.states[level, place], beam.tally, beam.frames, beam.ready
    heap, scores = beam.heap, beam.scores[(level + 1) % 2]
    load, stations = frames[depth, LOAD], target.stations - level - 1
    gained = beam.scores[level % 2, place] - beam.bonus[depth]
    squares, least, score = 0, 0, gained - load
    if target.squares >= 0:
        squares = state[SQUARES] + load * load
        least = squares + _least_squares(network, beam.waiting, rest, stations)
        if least > target.squares:
            return
        score = gained + (least - state[OUTLOOK])
    if tally[KEPT] == len(heap) and score >= scores[heap[0]]:
        tally[CUT] = 1
        return
    if target.squares < 0 and _is_dominated(network, beam, side, depth, target.cycle - load):
        return
    for measure in range(len(beam.sizes_left)):
        size = beam.sizes_left[measure]
        for d in range(depth):
            size -= target.sizes[measure, ready[frames[d, PLACE]]]
        if size > stations * target.capacities[measure]:
            return
    key = state[HASH]
    for d in range(depth):
        key ^= network.key[ready[frames[d, PLACE]]]
    if not is_new(beam.seen, tally[STAMP], key, squares):
        return
    child = beam.states[level + 1, make_room(heap, scores, tally, score)]
    for column in range(BITS, len(child)):
        child[column] = state[column]
    for d in range(depth):
        task = ready[frames[d, PLACE]]
        child[BITS + (task >> 6)] |= 1 << (task & 63)
    child[HASH], child[WORK], child[SQUARES], child[PARENT] = (
        key,
        state[WORK] + load,
        squares,
        place,
    )
    child[OUTLOOK] = least


@inlined
def _is_dominated(network: Network, beam: Beam, side: int, depth: int, idle: int) -> bool:
    """Whether another task would still fit, or could replace one that it dominates (Jackson)."""
    time, ready, frames = network.time, beam.ready, beam.frames
    for at in range(frames[depth, READY]):
        if time[ready[at]] <= idle and beam.waiting[ready[at]] == 0:
            return True
    for d in range(depth if network.dominates.shape[1] else 0):
        task = ready[frames[d, PLACE]]
        for at in range(frames[depth, READY]):
            other = ready[at]
            fits = 0 <= time[other] - time[task] <= idle
            if fits and beam.waiting[other] == 0 and network.dominates[side, task, other]:
                return True
    return False


@inlined
def _least_squares(network: Network, waiting: Ints, rest: int, stations: int) -> int:
    """As bounds.least_squares, for the tasks that are not placed."""
    squares = 0
    for task in network.longest_first:
        time = network.time[task]
        if time * stations <= rest:
            break
        if waiting[task] >= 0:
            rest, squares, stations = rest - time, squares + time * time, stations - 1
    each = rest // stations
    return int(squares + stations * each * each + (rest - each * stations) * (2 * each + 1))
