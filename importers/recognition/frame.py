"""The product's own axes, and an order of its items along them.

Ties are broken by these, so a plan depends neither on how the product is turned in its file nor on
the order of its parts there.
"""

from collections.abc import Sequence

import numpy as np

from masp_cad.model.assembly import Floats

from .items import Item, frame_of

FRAMES_TRIED = 8
_OFF_ROUND = 0.0137  # mm; sizes are often just at the edge between two roundings


def main_frame(items: Sequence[Item]) -> Floats:
    """Rows at right angles, along which most of the product is square. The product is longest
    along the first, and its parts lie towards the positive end of each.
    """
    sizes = np.array([item.sides.sum() for item in items])
    axes = np.array([item.axes[:2] for item in items])
    largest = np.argsort(-_rounded(sizes), kind="stable")[:FRAMES_TRIED]

    def agreement(frame: Floats) -> float:
        square = np.abs(axes @ frame.T).max(axis=2) > 1 - 1e-8
        return float(_rounded(sizes @ square.sum(axis=1)))

    frame = max((frame_of(items[i]) for i in largest), key=agreement)
    if np.abs(frame).max(axis=1).min() > 1 - 1e-10:
        frame = np.eye(3)
    points = np.concatenate([item.corners for item in items]) @ frame.T
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    offsets = np.array([item.centre for item in items]).mean(axis=0) @ frame.T - middle
    lopsided = _rounded(np.abs(offsets))
    frame = frame * np.where((offsets < 0) & (lopsided > 0), -1.0, 1.0)[:, None] + 0.0
    return np.asarray(frame[np.lexsort((-lopsided, -_rounded(np.ptp(points, axis=0))))])


def in_order(items: Sequence[Item]) -> list[Item]:
    """Layer by layer and row by row; in one place, the largest first."""
    places = np.array([item.centre for item in items]) @ main_frame(items).T
    places = _rounded(places - places.min(axis=0))
    sizes = _rounded(np.array([item.sides.sum() for item in items]))
    return [items[i] for i in np.lexsort((-sizes, *places.T))]


def _rounded(lengths: Floats) -> Floats:
    return np.asarray(np.round(lengths + _OFF_ROUND, 1))
