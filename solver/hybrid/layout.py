"""A plan under local search: one order cut into stations, kept up to date as tasks shift."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from masp_cad.model.bitsets import bitset, members
from masp_cad.model.compiled import inlined

from ..feasibility import forced_arcs
from ..instance import Arrays, Flags, Floats, Indexed, Ints, Lists, Split, ints, to_lists

BITS = (
    62  # kits, and directions onto one workpiece; more share a bit, and the Sequencer corrects it
)
FREE = 1 << BITS  # the open direction of a task without geometry

# What a fitter minds, where one change counts 1.
FAMILY_BREAK, WORKPIECE_BREAK = 0.8, 1.2
LINK_BREAK, LINK_GAP = 0.3, 0.04  # between linked tasks; for each step between them
STEP_BACK, LEAP = 0.08, 0.3  # against the natural order; across the whole of it


class Model(NamedTuple):
    """n tasks, m stations and w ways in."""

    time: Floats  # (n,)
    operators: Floats  # (m,)
    allowed: Flags  # (m, n)
    arcs: Lists  # list t has the tasks that must follow t; list n + t those that must precede it
    apart: Lists
    dependants: Lists
    supports: Lists
    closes: Lists  # the ways that a task blocks
    blockers: Lists  # of each way
    first_way: Ints  # (n + 1,)
    way_task: Ints  # (w,)
    way_bit: Ints  # (w,) its direction, among those of its workpiece
    kits: Ints  # (m, n) bitset of the kits that would do
    serves: Ints  # (m, n) bitset of the kits that are part of one of those
    subkits: Ints  # (BITS,) the same for a single kit
    linked: Ints  # (n,) the next task round its group; itself if it has none
    group: Ints  # (n,) -1 for none, like the next two
    family: Ints
    workpiece: Ints
    rank: Ints  # (n,)
    setups: Floats  # (2, n, n) forward and backward; (0, 0, 0) without any
    tool_change_time: float
    direction_change_time: float


class Layout(NamedTuple):
    order: Ints  # (n,)
    cut: Ints  # (m + 1,) station k has order[cut[k]:cut[k + 1]]
    place: Ints  # (n,) each task's, in the order
    station: Ints  # (n,)
    blocking: Ints  # (w,) its blockers that are ahead of its task
    open: Ints  # (n,) bitset of directions
    held: Ints  # (n,) its supports that are ahead of it
    stale: Flags  # (m,) its cost may have changed


def to_model(indexed: Indexed, arrays: Arrays, order: list[int]) -> Model:
    size = indexed.size
    arcs: list[list[int]] = [[] for _ in range(2 * size)]
    for before, after in forced_arcs(indexed, order):
        arcs[before].append(after)
        arcs[size + after].append(before)
    headings: dict[int, dict[int, int]] = {}
    way_bits = []
    for workpiece, ways in zip(indexed.workpiece, indexed.ways, strict=True):
        known = headings.setdefault(workpiece, {})
        way_bits += [1 << known.setdefault(way.direction, len(known)) % BITS for way in ways]
    choices = dict.fromkeys(kits for by_station in indexed.kits for kits in by_station)
    distinct = dict.fromkeys(kit.tools for kits in choices for kit in kits if kit.tools)
    bit = {tools: i % BITS for i, tools in enumerate(distinct)}
    subkits = [0] * BITS
    for tools, i in bit.items():
        subkits[i] |= bitset(j for other, j in bit.items() if other <= tools)
    own = {kits: bitset(bit[kit.tools] for kit in kits if kit.tools) for kits in choices}
    serves = {k: bitset(j for i in members(own[k]) for j in members(subkits[i])) for k in choices}
    linked = list(range(size))
    for group in set(indexed.group) - {0}:
        ring = sorted(members(group), key=arrays.rank.__getitem__)
        for task, then in pairwise([*ring, ring[0]]):
            linked[task] = then
    setups = np.zeros((2, size, size) if indexed.forward else (0, 0, 0))
    for pair, seconds in indexed.forward.items():
        setups[0][pair], setups[1][pair] = seconds, indexed.backward[pair]
    by_station = list(zip(*indexed.kits, strict=True))
    return Model(
        time=np.array(indexed.times),
        operators=arrays.operators,
        allowed=arrays.allowed,
        arcs=to_lists(arcs),
        apart=arrays.apart,
        dependants=arrays.dependants,
        supports=to_lists([list(members(bits)) for bits in indexed.supports]),
        closes=arrays.closes,
        blockers=arrays.blockers,
        first_way=arrays.first_way,
        way_task=arrays.way_task,
        way_bit=ints(way_bits),
        kits=np.array([[own[kits] for kits in row] for row in by_station], np.int64),
        serves=np.array([[serves[kits] for kits in row] for row in by_station], np.int64),
        subkits=ints(subkits),
        linked=ints(linked),
        group=arrays.group,
        family=arrays.family,
        workpiece=arrays.workpiece,
        rank=arrays.rank,
        setups=setups,
        tool_change_time=arrays.tool_change_time,
        direction_change_time=arrays.direction_change_time,
    )


def to_layout(model: Model, split: Split) -> Layout:
    """`split` is feasible."""
    order = ints(task for tasks in split for task in tasks)
    cut = ints(accumulate(map(len, split), initial=0))
    place = np.argsort(order).astype(np.int64)

    def ahead(lists: Lists, owners: Ints) -> Ints:
        entry = np.repeat(np.arange(len(owners)), np.diff(lists.start))
        early = entry[place[lists.items] < place[owners[entry]]]
        return np.bincount(early, minlength=len(owners)).astype(np.int64)

    blocking = ahead(model.blockers, model.way_task)
    opened = np.where(np.diff(model.first_way) == 0, np.int64(FREE), np.int64(0))
    np.bitwise_or.at(opened, model.way_task[blocking == 0], model.way_bit[blocking == 0])
    station = np.repeat(np.arange(len(split), dtype=np.int64), np.diff(cut))[place]
    held = ahead(model.supports, np.arange(len(order)))
    return Layout(order, cut, place, station, blocking, opened, held, np.ones(len(split), np.bool_))


def to_split(order: Sequence[int], cut: Sequence[int]) -> Split:
    return [list(order[start:end]) for start, end in pairwise(cut)]


@inlined
def _reopen(a: Model, plan: Layout, task: int) -> int:
    """Renew a task's open directions. Returns the rise in the count of closed tasks."""
    was, now = plan.open[task], 0
    for way in range(a.first_way[task], a.first_way[task + 1]):
        if plan.blocking[way] == 0:
            now |= a.way_bit[way]
    if was != now:
        plan.open[task], plan.stale[plan.station[task]] = now, True
    return int(now == 0) - int(was == 0)


@inlined
def shift_task(a: Model, plan: Layout, task: int, to: int, station: int) -> int:
    """Put a task at another place. Returns the rise in the count of closed or unsupported tasks."""
    start, source = plan.place[task], plan.station[task]
    step = 1 if to > start else -1
    at = start
    while at != to:
        other = plan.order[at + step]
        plan.order[at], plan.place[other] = other, at
        at += step
    plan.order[to], plan.place[task], plan.station[task] = task, to, station
    for k in range(min(source, station), max(source, station)):
        plan.cut[k + 1] += 1 if station < source else -1
    plan.stale[source] = plan.stale[station] = True
    low, high, faults = min(start, to), max(start, to), 0
    for i in range(a.closes.start[task], a.closes.start[task + 1]):
        way = a.closes.items[i]
        if low <= plan.place[a.way_task[way]] <= high:
            plan.blocking[way] -= step
            if plan.blocking[way] <= 1:
                faults += _reopen(a, plan, a.way_task[way])
    for way in range(a.first_way[task], a.first_way[task + 1]):
        passed = 0
        for i in range(a.blockers.start[way], a.blockers.start[way + 1]):
            passed += low <= plan.place[a.blockers.items[i]] <= high
        plan.blocking[way] += step * passed
    if plan.open[task] != FREE:
        faults += _reopen(a, plan, task)
    for i in range(a.dependants.start[task], a.dependants.start[task + 1]):
        other = a.dependants.items[i]
        if other != task and low <= plan.place[other] <= high:
            faults += int(plan.held[other] == step) - int(plan.held[other] == 0)
            plan.held[other] -= step
    for i in range(a.supports.start[task], a.supports.start[task + 1]):
        other = a.supports.items[i]
        if other != task and low <= plan.place[other] <= high:
            faults += int(plan.held[task] == -step) - int(plan.held[task] == 0)
            plan.held[task] += step
    return faults


@inlined
def weigh_station(a: Model, plan: Layout, k: int) -> tuple[float, float, float]:
    """A station's seconds for each operator, its change time, and how awkward its order is.

    A dearer tool or direction saves at most one change later, so only the cheapest are followed.
    """
    seconds = change = awkward = 0.0
    in_hand = heading = leaps = 0
    onto = -1
    first, end = plan.cut[k], plan.cut[k + 1]
    last = plan.order[end - 1]
    for at in range(first, end):
        task, opens = plan.order[at], at == first
        seconds += a.time[task]
        kits = a.kits[k, task]
        if kits:
            free = kits & in_hand
            if in_hand and not free:
                change += a.tool_change_time
            in_hand = a.serves[k, task]
            if free and free != kits:
                in_hand = bit = 0
                while free >> bit:
                    in_hand |= a.subkits[bit] * (free >> bit & 1)
                    bit += 1
        ways, workpiece = plan.open[task], a.workpiece[task]
        if ways != FREE:
            free = ways & heading if workpiece == onto else 0
            if heading and not free:
                change += a.direction_change_time
            heading, onto = free if free else ways, workpiece
        if len(a.setups):
            change += a.setups[int(opens), last, task]
        if a.family[task] >= 0 and (opens or a.family[last] != a.family[task]):
            awkward += FAMILY_BREAK
        if workpiece >= 0 and (opens or a.workpiece[last] != workpiece):
            awkward += WORKPIECE_BREAK
        if a.workpiece[last] >= 0 and a.workpiece[last] != workpiece:  # put down, if not fitted
            awkward += WORKPIECE_BREAK / 2 * (opens or a.workpiece[last] != task)
        if a.group[task] >= 0:
            awkward += LINK_GAP * abs(plan.place[a.linked[task]] - at)
            awkward += LINK_BREAK * (opens or a.group[last] != a.group[task])
        if not opens:
            awkward += STEP_BACK * (a.rank[task] < a.rank[last])
            leaps += abs(a.rank[task] - a.rank[last])
        last = task
    if a.workpiece[last] >= 0 and a.workpiece[last] == a.workpiece[plan.order[first]]:
        awkward += WORKPIECE_BREAK / 2
    return (seconds + change) / a.operators[k], change, awkward + LEAP * leaps / len(a.time)
