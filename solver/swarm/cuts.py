"""The best places to cut one fixed order into stations, by dynamic programming."""

from itertools import pairwise

import numpy as np

from masp_cad.model.bitsets import members
from masp_cad.model.compiled import kernel

from ..instance import Arrays, Flags, Floats, Indexed, Ints, Split, ints


def best_cuts(
    indexed: Indexed, arrays: Arrays, order: list[int], change_times: list[float]
) -> Split | None:
    """The evenest split of a feasible order, or None if capabilities and links allow none.

    `change_times` has what each step pays unless it is the first of its station.
    """
    size, count = len(order), len(arrays.operators)
    place = {task: i for i, task in enumerate(order)}
    may_cut = np.ones(size + 1, np.bool_)
    for group in set(indexed.group) - {0}:
        places = [place[task] for task in members(group)]
        may_cut[min(places) + 1 : max(places) + 1] = False
    rival = ints(
        min((place[t] for t in members(indexed.apart[task]) if place[t] > i), default=size)
        for i, task in enumerate(order)
    )
    times, changes = np.array([indexed.times[task] for task in order]), np.array(change_times)
    mean = float((times.sum() + changes.sum() * (1 - count / size)) / arrays.operators.sum())
    cost = np.full((count + 1, size + 1), np.inf)
    begin = np.zeros((count + 1, size + 1), np.int64)
    allowed = np.ascontiguousarray(arrays.allowed[:, order])
    fill_costs(times, changes, arrays.operators, allowed, may_cut, rival, mean, cost, begin)
    if not np.isfinite(cost[count, size]):
        return None
    cuts = [size]
    for k in range(count, 0, -1):
        cuts.append(int(begin[k, cuts[-1]]))
    return [order[start:end] for start, end in pairwise(reversed(cuts))]


@kernel
def fill_costs(
    times: Floats,  # (n,) by place in the order, like the next four
    changes: Floats,
    operators: Floats,  # (m,)
    allowed: Flags,  # (m, n)
    may_cut: Flags,  # (n + 1,)
    rival: Ints,  # the next place that must be at another station
    mean: float,
    cost: Floats,  # (m + 1, n + 1) least squared deviation of k stations with the first j steps
    begin: Ints,  # (m + 1, n + 1) where the last of those stations begins
) -> None:
    cost[0, 0] = 0.0
    for k in range(len(operators)):
        for end in range(k + 1, len(times) + 1):
            if not may_cut[end]:
                continue
            seconds = 0.0
            for start in range(end - 1, k - 1, -1):
                if not allowed[k, start] or rival[start] < end:
                    break
                seconds += times[start]
                off = seconds / operators[k] - mean
                if off > 0 and off * off > cost[k + 1, end]:
                    break
                if cost[k, start] + off * off < cost[k + 1, end]:
                    cost[k + 1, end], begin[k + 1, end] = cost[k, start] + off * off, start
                seconds += changes[start]
