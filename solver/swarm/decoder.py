"""From a particle's order of the tasks to a feasible order on stations.

The finished product is taken apart from the last station to the first, since removing a part never
closes a direction. Each station takes the latest tasks that can come off until it has its share.
"""

from typing import NamedTuple

import numpy as np

from masp_cad.model.compiled import inlined, kernel

from ..instance import Arrays, Flags, Floats, Ints, Split

STUCK = 1e30  # the fitness of a dead end, for each task and station that is left
SAFE_ABOVE = 100  # tasks; free choice of supports seldom comes through on a larger product


class Work(NamedTuple):
    """The state of one disassembly. n tasks, m stations and w ways in."""

    station: Ints  # (n,) -1 while the task is still on
    waiting: Ints  # (n,) successors that are still on
    open_ways: Ints  # (n,) 1 for a task that needs none
    supports: Ints  # (n,) those that are still on
    barred: Ints  # (n,) the last station that took a task which it must be apart from
    due: Flags  # (n,) it must come off at this station
    kit_at: Ints  # (n,) the last station that used each kit
    family_left: Ints  # (n,) how many of each family are still on
    blocking: Ints  # (w,) blockers that are still on
    direction_at: Ints  # (w,) the last station that used each direction
    sequence: Ints  # (n,) the tasks still on, in the particle's order; then the result
    loads: Floats  # (m,) seconds for each operator


def new_work(arrays: Arrays) -> Work:
    n, w = len(arrays.time), len(arrays.way_task)
    return Work(
        station=np.zeros(n, np.int64),
        waiting=np.zeros(n, np.int64),
        open_ways=np.zeros(n, np.int64),
        supports=np.zeros(n, np.int64),
        barred=np.zeros(n, np.int64),
        due=np.zeros(n, np.bool_),
        kit_at=np.zeros(n, np.int64),
        family_left=np.zeros(n, np.int64),
        blocking=np.zeros(w, np.int64),
        direction_at=np.zeros(w, np.int64),
        sequence=np.zeros(n, np.int64),
        loads=np.zeros(len(arrays.operators)),
    )


def split_of(sequence: Ints, stations: Ints) -> Split:
    """A decoded plan, from its order and each task's station."""
    split: Split = [[] for _ in range(stations.max() + 1)]
    for task in sequence.tolist():
        split[stations[task]].append(task)
    return split


@inlined
def _reset(a: Arrays, work: Work, safe: bool) -> None:
    for task in range(len(a.time)):
        work.station[task] = work.barred[task] = work.kit_at[task] = -1
        work.waiting[task] = a.successors.start[task + 1] - a.successors.start[task]
        work.open_ways[task] = a.first_way[task] == a.first_way[task + 1]
        work.supports[task] = work.family_left[task] = 0
    for task in range(len(a.time)):
        if a.family[task] >= 0:
            work.family_left[a.family[task]] += 1
        for i in range(a.dependants.start[task], a.dependants.start[task + 1]):
            other = a.dependants.items[i]
            work.supports[other] += other != task and (not safe or a.rank[task] < a.rank[other])
    for way in range(len(a.way_task)):
        work.direction_at[way] = -1
        work.blocking[way] = a.blockers.start[way + 1] - a.blockers.start[way]
        work.open_ways[a.way_task[way]] += work.blocking[way] == 0


@inlined
def _bears(a: Arrays, work: Work, task: int, safe: bool) -> int:
    """A task that is still on and has no other support than this one, or -1."""
    for i in range(a.dependants.start[task], a.dependants.start[task + 1]):
        other: int = a.dependants.items[i]
        counts = other != task and (not safe or a.rank[task] < a.rank[other])
        if counts and work.station[other] < 0 and work.supports[other] == 1:
            return other
    return -1


@inlined
def _pick(a: Arrays, work: Work, left: int, k: int, last: int, only_due: bool, safe: bool) -> int:
    """The latest task that can come off at station k, or -1.

    The family of the `last` one goes first, then its sub-assembly, so that they stay together.
    """
    family = a.family[last] if last >= 0 else -1
    workpiece = a.workpiece[last] if last >= 0 else -1
    best, best_liking = -1, -1
    most = 1 if workpiece >= 0 or (last >= 0 and a.fits[last]) else 0
    if family >= 0 and work.family_left[family]:
        most = 2
    for i in range(left - 1, -1, -1):
        task = work.sequence[i]
        if work.waiting[task] or not work.open_ways[task]:
            continue
        liking = 0
        if family >= 0 and a.family[task] == family:
            liking = 2
        elif a.workpiece[task] >= 0 and a.workpiece[task] in (last, workpiece):
            liking = 1
        if liking <= best_liking or (only_due and not work.due[task]):
            continue
        if a.allowed[k, task] and work.barred[task] != k and _bears(a, work, task, safe) < 0:
            best, best_liking = task, liking
            if liking == most:
                break
    return best


@inlined
def _take_off(a: Arrays, work: Work, left: int, task: int, k: int, safe: bool) -> None:
    place = left - 1
    while work.sequence[place] != task:
        place -= 1
    for i in range(place, left - 1):
        work.sequence[i] = work.sequence[i + 1]
    work.sequence[left - 1], work.station[task] = task, k
    if a.family[task] >= 0:
        work.family_left[a.family[task]] -= 1
    for i in range(a.predecessors.start[task], a.predecessors.start[task + 1]):
        work.waiting[a.predecessors.items[i]] -= 1
    for i in range(a.apart.start[task], a.apart.start[task + 1]):
        work.barred[a.apart.items[i]] = k
    for i in range(a.dependants.start[task], a.dependants.start[task + 1]):
        other = a.dependants.items[i]
        work.supports[other] -= not safe or a.rank[task] < a.rank[other]
    for i in range(a.closes.start[task], a.closes.start[task + 1]):
        way = a.closes.items[i]
        work.blocking[way] -= 1
        if not work.blocking[way]:
            work.open_ways[a.way_task[way]] += 1
    if a.group[task] >= 0:
        for other in range(len(a.time)):
            if a.group[other] == a.group[task]:
                work.due[other] = True


@inlined
def _owed(a: Arrays, work: Work, safe: bool) -> tuple[int, float]:
    """Mark as due all that holds up a due task; give the number and time of those still on."""
    before, count, seconds = -1, 0, 0.0
    while count != before:
        before, count, seconds = count, 0, 0.0
        for task in range(len(a.time)):
            if not work.due[task] or work.station[task] >= 0:
                continue
            count, seconds = count + 1, seconds + a.time[task]
            for i in range(a.successors.start[task], a.successors.start[task + 1]):
                work.due[a.successors.items[i]] = True
            borne = _bears(a, work, task, safe)
            if borne >= 0:
                work.due[borne] = True
            if not work.open_ways[task]:
                easiest = a.first_way[task]
                for way in range(easiest, a.first_way[task + 1]):
                    if work.blocking[way] < work.blocking[easiest]:
                        easiest = way
                for i in range(a.blockers.start[easiest], a.blockers.start[easiest + 1]):
                    work.due[a.blockers.items[i]] = True
    return count, seconds


@inlined
def _new_direction(a: Arrays, work: Work, task: int, k: int) -> int:
    """The direction that the task would add to station k, or -1 if it can use one there."""
    direction = -1
    for way in range(a.first_way[task + 1] - 1, a.first_way[task] - 1, -1):
        if not work.blocking[way]:
            direction = a.way_direction[way]
            if work.direction_at[direction] == k:
                return -1
    return direction


@kernel
def decode(a: Arrays, work: Work, order: Ints, safe: bool, changes: float) -> float:
    """Fill `work` with a plan and give its estimated deviation, or STUCK and more at a dead end.

    A station is charged one change for each kit and direction after its first, which no order of
    its steps can inflate. `changes` is the change time to expect at a station, in seconds.
    With `safe`, a task counts only the supports that `rank` has ahead of it. That order can then
    always finish the job, so only capabilities and links can lead to a dead end.
    """
    _reset(a, work, safe)
    left, stations = len(order), len(a.operators)
    work_left = crew_left = 0.0
    for task in range(left):
        work_left += a.time[task]
        work.sequence[task] = order[task]
    for k in range(stations):
        crew_left += a.operators[k]
    last = int(np.int64(-1))  # not a literal, for which numba would compile each callee again
    for k in range(stations - 1, -1, -1):
        share = (work_left + changes * (k + 1)) * a.operators[k] / crew_left
        for task in range(len(order)):
            work.due[task] = a.earliest[task] >= k
        owed, reserved = _owed(a, work, safe)
        load, steps, full, has_kit, has_direction = 0.0, 0, False, False, False
        while left and (owed or not full):
            for only_due in (full, False):
                task = _pick(a, work, left, k, last, only_due, safe)
                if task >= 0:
                    break
            if task < 0:
                break
            kit, direction = a.kit[task], _new_direction(a, work, task, k)
            seconds = a.time[task]
            if kit >= 0 and has_kit and work.kit_at[kit] != k:
                seconds += a.tool_change_time
            if direction >= 0 and has_direction:
                seconds += a.direction_change_time
            if not full and not work.due[task] and (steps or owed):
                full = left - owed <= k or load + reserved + seconds / 2 > share
                if full:
                    continue
            _take_off(a, work, left, task, k, safe)
            if kit >= 0:
                work.kit_at[kit], has_kit = k, True
            if direction >= 0:
                work.direction_at[direction], has_direction = k, True
            left, steps, last = left - 1, steps + 1, task
            load, work_left = load + seconds, work_left - a.time[task]
            if k and (a.group[task] >= 0 or (owed and (full or work.due[task]))):
                owed, reserved = _owed(a, work, safe)
        if not steps or (owed if k else left):
            return STUCK * (1 + left + k)
        work.loads[k] = load / a.operators[k]
        crew_left -= a.operators[k]
    mean = spread = 0.0
    for k in range(stations):
        mean += work.loads[k] / stations
    for k in range(stations):
        spread += (work.loads[k] - mean) * (work.loads[k] - mean)
    return float(np.sqrt(spread / stations))
