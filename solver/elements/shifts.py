"""Priorities that are likely to help: for the user's limits, and to even out one cut."""

from collections.abc import Iterator

import numpy as np

from masp_cad.model.bitsets import members

from ..instance import Floats, Ints
from .balances import Balance
from .blocks import ROOT, Blocks
from .loads import Loads
from .work import Work, places

# Times the way to a station's middle. Less may do; and what a block takes along needs room too.
FURTHER = (0.5, 0.75, 1.0, 2.0, 4.0)
NEAR_CUTS = 4  # places on each side of a cut's ideal one
FAR = 0.05  # of the work that a block jumps over, counted as if it were imbalance


def for_limits(work: Work, blocks: Blocks, order: list[int], count: int) -> Iterator[Floats]:
    """`order`, with tasks taken to stations that can do them, and to those they belong with."""
    if not work.is_constrained:
        return
    place, crews = places(order), np.cumsum(work.crews[:count])
    total = np.cumsum(work.times[order])
    shares = np.concatenate(([0.0], crews)) * total[-1] / crews[-1]
    edges = np.searchsorted(total, shares)
    middles = np.searchsorted(total, (shares[:-1] + shares[1:]) / 2)
    station = np.clip(np.searchsorted(edges, place, "right") - 1, 0, count - 1).tolist()
    pinned = place.copy()
    for task, capable in enumerate(work.indexed.capable):
        if not capable >> station[task] & 1 and (able := list(members(capable & (1 << count) - 1))):
            pinned[task] = middles[able[int(np.abs(np.array(able) - station[task]).argmin())]]
    start = blocks.spans(order)[0].astype(float)
    for gather in (np.min, np.max) if work.together else (np.min,):
        wanted = pinned.copy()
        for tasks in work.together:
            fixed = [task for task in tasks if pinned[task] != place[task]]
            wanted[tasks] = gather(pinned[fixed or tasks])
        shift = _block_shifts(blocks, wanted - place)
        for further in FURTHER:
            yield start + further * np.where(np.array(blocks.parent) == ROOT, shift, 0.0)
            yield start + further * shift


def _block_shifts(blocks: Blocks, shifts: Ints) -> Floats:
    """Each block goes as far as the task in it that has furthest to go."""
    result = np.zeros(blocks.count)
    for task in np.flatnonzero(shifts):
        block = int(blocks.leaf[task])
        while block != ROOT and abs(shifts[task]) > abs(result[block]):
            result[block], block = shifts[task], blocks.parent[block]
    return result * (1 - 1e-6)


def across_cuts(
    blocks: Blocks, loads: Loads, balance: Balance, random: np.random.Generator
) -> Floats | None:
    """The balance's order, with a block or two taken across uneven cuts. None if none can be."""
    count, total = len(balance.loads), loads.tally(0).total
    start, end = blocks.spans(balance.order)
    earliest, latest = blocks.slack(start, end)
    free = np.flatnonzero((earliest < start) | (latest > end))
    if count < 2 or not len(free):
        return None
    crews, at = np.cumsum(np.append(0.0, loads.work.crews[:count])), total[balance.cuts]
    if random.random() < 0.5:
        ideal = total[-1] * crews[1:-1] / crews[-1]
    else:  # between its neighbours, as they are
        ideal = at[:-2] + (at[2:] - at[:-2]) * (crews[1:-1] - crews[:-2]) / (crews[2:] - crews[:-2])
    errors = np.abs(ideal - at[1:-1])
    chosen = np.argsort(-errors * random.random(count - 1))[: random.integers(1, 2 + count // 3)]
    heaviest = loads.weight[balance.cuts].max() if random.random() < 0.25 else 0.0
    usable = np.flatnonzero(loads.weight <= heaviest)

    priorities, seconds = start.astype(float), (total[end] - total[start])[free, None]
    for k in chosen:
        middle = int(np.searchsorted(total[usable], ideal[k]))
        cut = usable[None, max(0, middle - NEAR_CUTS) : middle + NEAR_CUTS]
        first, last = start[free, None], end[free, None]
        back = (last <= cut) & (cut <= latest[free, None])
        forward = (cut <= first) & (earliest[free, None] <= cut)
        jumped = np.where(back, total[cut] - total[last], total[first] - total[cut])
        error = np.abs(total[cut] + np.where(back, -seconds, seconds) - ideal[k]) + FAR * jumped
        error += errors[k] * random.random(error.shape) / 2
        error = np.where((back | forward) & (last != cut) & (first != cut), error, np.inf)
        i, j = np.unravel_index(error.argmin(), error.shape)
        if np.isfinite(error[i, j]):
            block, place = free[i], cut[0, j]
            if forward[i, j]:  # ahead of the block that the cut is in
                others = start[blocks.children[blocks.parent[block]]]
                place = others[others <= place].max()
            priorities[block] = place - 0.5
    return priorities
