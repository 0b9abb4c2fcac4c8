"""Which pieces of a workpiece are loose at each step, for each way in which it may lie."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from masp_cad.model.assembly import Floats
from masp_cad.model.bitsets import members

from ..geometry import Indices
from .gravity import Gravity
from .placing import Step

HANDS = 2


def loose_until(steps: Sequence[Step], ups: Sequence[int], gravity: Gravity) -> Indices:
    """(2, steps, ups): the step that first keeps each piece in place, or the count if none
    does; first for the loose pieces, then for those that only friction keeps meanwhile.
    """
    place = {i: k for k, step in enumerate(steps) for i in step.piece.members}
    own = sum(step.piece.items for step in steps)

    def first(items: int) -> int:
        return min((place[i] for i in members(items & own)), default=len(steps))

    until, before = np.zeros((2, len(steps), len(ups)), dtype=np.int64), 0
    for k, (piece, ways, _, _) in enumerate(steps):
        fixed, grips = gravity.securers(piece), gravity.grips(piece)
        if k and not fixed & before and not ways[0].waived:
            gripped = bool(grips & before)
            secured = first((fixed if gripped else fixed | grips) & ~piece.items)
            held = (first(gravity.holders(piece, up)) for up in ups)
            until[int(gripped), k] = [min(secured, step) for step in held]
        before |= piece.items
    return until


def grounded(steps: Sequence[Step], ups: Sequence[int], gravity: Gravity) -> Indices:
    """(steps, ups): as `loose_until`, but a piece that is loose itself holds no other.
    So a stack that waits for its screws does not survive a turn by lying on its last part.
    """
    place = {i: k for k, step in enumerate(steps) for i in step.piece.members}
    own, count = sum(step.piece.items for step in steps), len(steps)
    until, before = np.full((len(ups), count), count), 0
    leans: list[list[tuple[int, int]]] = [[] for _ in ups]  # a step, and one that holds it
    for k, (piece, ways, _, _) in enumerate(steps):
        fixed = gravity.securers(piece)
        if not k or fixed & before or ways[0].waived:
            until[:, k] = 0
        else:
            until[:, k] = min((place[i] for i in members(fixed & own)), default=count)
            # A bolt slides out of its hole, however closely that is drawn.
            grips = 0 if gravity.is_bolt(piece) else gravity.grips(piece)
            for pairs, up in zip(leans, ups, strict=True):
                holders = (gravity.holders(piece, up) | grips) & own
                pairs += [(k, j) for j in {place[i] for i in members(holders)}]
        before |= piece.items
    for row, pairs in zip(until, leans, strict=True):
        held, holder = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
        while np.any((through := np.maximum(row[holder], holder)) < row[held]):
            np.minimum.at(row, held, through)
    return until.T


def holding_costs(
    until: Indices, benched: NDArray[np.bool_], hold: float, third_hand: float, unsecured: float
) -> dict[str, Floats]:
    """(steps, ups) for each of these terms."""
    held = in_hand(until, benched)
    return {
        "hold": hold * held,
        "third_hand": third_hand * np.maximum(held - HANDS, 0),
        "unsecured": unsecured * ((until == len(until)) & ~benched),
    }


def in_hand(until: Indices, benched: NDArray[np.bool_] | np.bool_ = np.False_) -> Floats:
    """(steps, ups): how many pieces have to be held after each step."""
    steps, ups = until.shape
    rows, columns = np.nonzero((until > np.arange(steps)[:, None]) & (until < steps) & ~benched)
    changes = np.zeros((steps + 1, ups))
    np.add.at(changes, (rows, columns), 1)
    np.add.at(changes, (until[rows, columns], columns), -1)
    return changes.cumsum(axis=0)[:-1]


def spilt(until: Indices) -> Floats:
    """(steps, from, to): the pieces that a turn after that step would newly set loose."""
    steps, ups = until.shape
    start = np.maximum(until, np.arange(steps)[:, None])[:, :, None].repeat(ups, axis=2)
    end = until[:, None, :].repeat(ups, axis=1)
    _, before, after = found = np.nonzero(end > start)
    changes = np.zeros((steps + 1, ups, ups))
    np.add.at(changes, (start[found], before, after), 1)
    np.add.at(changes, (end[found], before, after), -1)
    return changes.cumsum(axis=0)[:-1]
