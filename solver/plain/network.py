"""A precedence graph as arrays. Side 0 fills the line from its front, side 1 from its back."""

import math
from collections.abc import Sequence
from graphlib import TopologicalSorter
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from ..instance import Flags, Ints

MOST_TOTAL = 2 * 10**9  # grains; the squares of the loads must fit 63 bits
MOST_COMPARED = 3_000  # tasks; dominance takes a table of n × n


class Network(NamedTuple):
    time: Ints  # (n,) in whole grains
    start: Ints  # (2, n + 1) where each task's followers begin in `follower`
    follower: Ints  # (2, arcs)
    tail: Ints  # (2, n) its time and that of all that must follow it
    dominates: Flags  # (2, n, n) [side, j, i]: i is as long as j and holds up all that j does
    longest_first: Ints  # (n,)
    order: Ints  # (n,) topological
    key: Ints  # (n,) random; a set's hash is the exclusive or of its keys


def grain_of(times: Sequence[float]) -> float | None:
    """The longest span of whole milliseconds that divides all the times."""
    whole = [round(time * 1000) for time in times]
    if any(abs(time * 1000 - near) > 1e-6 for time, near in zip(times, whole, strict=True)):
        return None
    grain = math.gcd(*whole) or 1000
    return grain / 1000 if sum(whole) // grain <= MOST_TOTAL else None


def network_of(times: Sequence[int], arcs: Sequence[tuple[int, int]]) -> Network:
    count, time = len(times), np.array(times, np.int64)
    followers: list[list[list[int]]] = [[[] for _ in times] for _ in range(2)]
    for before, after in dict.fromkeys(arcs):
        followers[0][before].append(after)
        followers[1][after].append(before)
    order = list(TopologicalSorter(dict(enumerate(followers[1]))).static_order())
    compared = count if count <= MOST_COMPARED else 0
    tail, dominates = np.empty((2, count), np.int64), np.zeros((2, compared, compared), np.bool_)
    for side, tasks in enumerate((order[::-1], order)):
        reach = np.zeros((count, count), np.bool_)
        for task in tasks:
            for follower in followers[side][task]:
                reach[task] |= reach[follower]
                reach[task, follower] = True
            tail[side, task] = time[task] + time[reach[task]].sum()
        if compared:
            numbers = reach.astype(np.float32)
            covers = (numbers @ numbers.T == reach.sum(axis=1)[:, None]) & (time >= time[:, None])
            dominates[side] = covers & ~(covers.T & ~np.tri(count, k=-1, dtype=np.bool_))
    return Network(
        time=time,
        start=np.array([[*accumulate(map(len, side), initial=0)] for side in followers], np.int64),
        follower=np.array([[f for each in side for f in each] for side in followers], np.int64),
        tail=tail,
        dominates=dominates,
        longest_first=np.argsort(-time, kind="stable").astype(np.int64),
        order=np.array(order, np.int64),
        key=np.random.default_rng(0).integers(0, 2**63 - 1, count, dtype=np.int64),
    )
