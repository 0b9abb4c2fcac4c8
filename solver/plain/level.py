"""The partial lines that a beam keeps after filling the same number of stations."""

from typing import NamedTuple

import numpy as np

from masp_cad.model.compiled import inlined

from ..instance import Floats, Ints
from .bounds import MEASURES

# Columns of a state. OUTLOOK bounds the squares of any whole line; the set of tasks begins at BITS.
HASH, WORK, SQUARES, OUTLOOK, PARENT, BITS = range(6)
SEEN_HASH, SEEN_SQUARES, SEEN_STAMP = range(3)
PROBES = 6


class Beam(NamedTuple):
    """One decoder's memory, for m stations, n tasks and a width w."""

    states: Ints  # (m + 1, w, BITS + words)
    scores: Floats  # (2, w) of the level in hand and the next; lower is better
    heap: Ints  # (w,) places in the next level, the worst first
    seen: Ints  # (a power of two, 3)
    waiting: Ints  # (n,) how many tasks must come first; -1 once placed
    ready: Ints  # (n,)
    frames: Ints  # (n + 1, 3) of the load in hand: its task's place in `ready`, and more
    bonus: Floats  # (n + 1,) the load's priorities, summed
    sizes_left: Ints  # (MEASURES,)
    tally: Ints  # (TALLIES,)


KEPT, STEPS, CUT, STAMP, TALLIES = range(5)


def new_beam(stations: int, tasks: int, width: int) -> Beam:
    return Beam(
        states=np.empty((stations + 1, width, BITS + (tasks + 63) // 64), np.int64),
        scores=np.zeros((2, width)),
        heap=np.zeros(width, np.int64),
        seen=np.zeros((16 << width.bit_length(), 3), np.int64),
        waiting=np.zeros(tasks, np.int64),
        ready=np.zeros(tasks, np.int64),
        frames=np.zeros((tasks + 1, 3), np.int64),
        bonus=np.zeros(tasks + 1),
        sizes_left=np.zeros(MEASURES, np.int64),
        tally=np.zeros(TALLIES, np.int64),
    )


@inlined
def holds(state: Ints, task: int) -> bool:
    return bool(state[BITS + (task >> 6)] >> (task & 63) & 1)


@inlined
def is_new(seen: Ints, stamp: int, key: int, squares: int) -> bool:
    """Note a set of tasks, unless this level has had it at no more cost. A full table forgets."""
    place = key & (len(seen) - 1)
    for _ in range(PROBES):
        if seen[place, SEEN_STAMP] != stamp:
            break
        if seen[place, SEEN_HASH] == key:
            if seen[place, SEEN_SQUARES] <= squares:
                return False
            break
        place = (place + 1) & (len(seen) - 1)
    seen[place, SEEN_HASH], seen[place, SEEN_SQUARES], seen[place, SEEN_STAMP] = key, squares, stamp
    return True


@inlined
def make_room(heap: Ints, scores: Floats, tally: Ints, score: float) -> int:
    """The place for a state with this score; in a full level, that of the worst."""
    kept = tally[KEPT]
    if kept < len(heap):
        place = at = kept
        tally[KEPT] += 1
        while at and scores[heap[(at - 1) // 2]] < score:
            heap[at], at = heap[(at - 1) // 2], (at - 1) // 2
    else:
        place, at, tally[CUT] = heap[0], 0, 1
        while 2 * at + 1 < kept:
            child = 2 * at + 1
            if child + 1 < kept and scores[heap[child + 1]] > scores[heap[child]]:
                child += 1
            if scores[heap[child]] <= score:
                break
            heap[at], at = heap[child], child
    heap[at], scores[place] = place, score
    return int(place)
