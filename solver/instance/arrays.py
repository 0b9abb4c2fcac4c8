"""An indexed problem as flat arrays, for compiled code."""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from masp_cad.model.bitsets import members

from .indexed import Indexed

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


class Lists(NamedTuple):
    """List i is items[start[i]:start[i + 1]]."""

    start: Ints
    items: Ints


class Arrays(NamedTuple):
    """n tasks, m stations and w ways in."""

    time: Floats  # (n,) seconds, with the least setup that must follow
    operators: Floats  # (m,)
    allowed: Flags  # (m, n)
    earliest: Ints  # (n,) its first allowed station
    successors: Lists
    predecessors: Lists
    apart: Lists
    dependants: Lists  # the tasks that it supports
    closes: Lists  # the ways that it blocks
    blockers: Lists  # of each way
    first_way: Ints  # (n + 1,)
    way_task: Ints  # (w,)
    way_direction: Ints  # (w,)
    rank: Ints  # (n,) its place in one feasible order
    kit: Ints  # (n,) the same for tasks that name the same tools; -1 for none
    group: Ints  # (n,) the same for tasks that share a station; -1 for none
    family: Ints  # (n,)
    workpiece: Ints  # (n,)
    fits: Flags  # (n,) it fits a sub-assembly
    tool_change_time: float
    direction_change_time: float


def to_arrays(indexed: Indexed, rank: Sequence[int], windows: Sequence[int]) -> Arrays:
    problem, size = indexed.problem, indexed.size
    ways = [way for listed in indexed.ways for way in listed]
    blockers = [list(members(way.blockers)) for way in ways]
    closes: list[list[int]] = [[] for _ in range(size)]
    for way, tasks in enumerate(blockers):
        for task in tasks:
            closes[task].append(way)
    setups: list[list[float]] = [[] for _ in range(size)]
    for (before, after), seconds in indexed.forward.items():
        if before != after:
            setups[before].append(seconds)
    least_setup = [min(listed) if listed and len(listed) == size - 1 else 0.0 for listed in setups]
    kits = {frozenset(task.tools): i for i, task in enumerate(problem.tasks) if task.tools}
    stations = range(len(problem.stations))
    return Arrays(
        time=np.array(indexed.times) + np.array(least_setup),
        operators=np.array([float(station.operators) for station in problem.stations]),
        allowed=np.array([[bool(window >> k & 1) for window in windows] for k in stations]),
        earliest=ints(next(members(window)) for window in windows),
        successors=to_lists(indexed.graph.successors),
        predecessors=to_lists(indexed.graph.predecessors),
        apart=to_lists([list(members(bits)) for bits in indexed.apart]),
        dependants=to_lists(indexed.dependants),
        closes=to_lists(closes),
        blockers=to_lists(blockers),
        first_way=ints(accumulate(map(len, indexed.ways), initial=0)),
        way_task=ints(task for task, listed in enumerate(indexed.ways) for _ in listed),
        way_direction=ints(way.direction for way in ways),
        rank=ints(rank),
        kit=ints(kits.get(frozenset(task.tools), -1) for task in problem.tasks),
        group=ints(bits.bit_length() - 1 for bits in indexed.group),
        family=ints(indexed.family),
        workpiece=ints(indexed.workpiece),
        fits=np.isin(np.arange(size), indexed.workpiece),
        tool_change_time=float(problem.tool_change_time),
        direction_change_time=float(problem.direction_change_time),
    )


def ints(numbers: Iterable[int]) -> Ints:
    return np.fromiter(numbers, np.int64)


def to_lists(lists: Sequence[Sequence[int]]) -> Lists:
    start = ints(accumulate(map(len, lists), initial=0))
    return Lists(start, ints(item for listed in lists for item in listed))
