"""Ways out for parts that none of the usual straight moves sets free.

All are ways of leaving, for a set of solids that move as one.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from masp_cad.model.assembly import Floats

from .scene import Indices, Scene, frames_along

SLANTS = 300  # directions spread over the sphere
FAN = 36  # and round each of the part's own axes, for one that slides on a face
NEIGHBOURLY = np.cos(np.radians(25))
SHORTEST_STEP = 0.5  # mm between two places of a run
FINEST_STEP = 0.05
MOST_PLACES = 80


def slants(scene: Scene, pairs: Sequence[tuple[int, int]], frame: Floats) -> Floats:
    """(n, 3): the directions in which no first solid of a pair runs into the second.
    Those with the most room round them come first.
    """
    rank = np.arange(SLANTS) + 0.5
    z, angle = 1 - 2 * rank / SLANTS, rank * np.pi * (3 - 5**0.5)
    sphere = np.column_stack([np.cos(angle), np.sin(angle), z])
    sphere[:, :2] *= np.sqrt(1 - z * z)[:, None]
    angle = np.arange(FAN) * 2 * np.pi / FAN
    circle = np.column_stack([np.cos(angle), np.sin(angle), np.zeros(FAN)])
    free = np.concatenate([sphere, *(np.roll(circle, k, axis=1) for k in range(3))]) @ frame
    for a, b in pairs:
        if len(free):
            free = free[~scene.blocked(np.full(len(free), a), np.full(len(free), b), free)]
    room = (free @ free.T > NEIGHBOURLY).sum(axis=1)
    return np.asarray(free[np.argsort(-room, kind="stable")])


def free_run(
    scene: Scene, pairs: Sequence[tuple[int, int]], direction: Floats, most: float
) -> Floats:
    """The distances, up to `most`, that the first solids can go before one meets its second.

    A quick look, which may jump a thin hook: `runs_free` has the last word.
    """
    thinnest = 2 * float(scene.halves[[a for a, _ in pairs]].min())
    step = max(SHORTEST_STEP, min(thinnest / 3, most / 20))
    count = min(int(most / step), MOST_PLACES)
    places = np.asarray(step * np.arange(count + 1), dtype=np.float64)
    clear = _clear_places(scene, pairs, np.outer(places, direction))
    # It stops short of the wall, where a corner may be grazed.
    return places[1 : clear if clear == len(places) else max(clear - 1, 1)]


def runs_free(
    scene: Scene, pairs: Sequence[tuple[int, int]], direction: Floats, distance: float
) -> bool:
    """In steps as short as the clearance allows two parts to rub."""
    step = max(4 * scene.bvh.shrink, FINEST_STEP)
    places = np.linspace(0, distance, int(np.ceil(distance / step)) + 1)
    return _clear_places(scene, pairs, np.outer(places, direction)) == len(places)


def _clear_places(scene: Scene, pairs: Sequence[tuple[int, int]], offsets: Floats) -> int:
    """How many of the offsets come before the first at which a pair overlaps."""
    start = 0
    while start < len(offsets):  # most runs end at once, so the batches start small
        some = offsets[start : 2 * start + 2]
        a, b = np.tile(pairs, (len(some), 1)).T
        met = scene.overlap_from(a, b, some.repeat(len(pairs), axis=0))
        if met.any():
            return start + int(met.argmax()) // len(pairs)
        start += len(some)
    return start


def in_the_way_from(
    scene: Scene, movers: Indices, others: Indices, offset: Floats, direction: Floats
) -> Iterator[int]:
    """Those of the others that the movers run into, if they start `offset` from their places."""
    frame = frames_along(direction[None], scene.turns[movers[:1]])[0]
    low, high = scene.extents(frame)
    least, most = low[movers] + frame @ offset, high[movers] + frame @ offset
    most[:, 2] = np.inf
    meet = ((least[:, None] <= high[others]) & (most[:, None] >= low[others])).all(axis=2)
    for column in np.flatnonzero(meet.any(axis=0)).tolist():
        a = movers[meet[:, column]]
        if scene.blocked_from(a, np.full(len(a), others[column]), offset, direction).any():
            yield int(others[column])
