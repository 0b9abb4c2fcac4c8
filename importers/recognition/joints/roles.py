"""A part's role from its place in a bolt's stack, its fit on the shank, and its silhouette.

The silhouette is taken about the bolt's axis, so a modelled thread, a split or a missing face
does not hide a nut or washer.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from masp_cad.model.assembly import Floats
from masp_cad.model.problem import Kind

from ...geometry import SLICES, Outline, frame_from
from ..items import Item
from ..neighbourhood import Neighbourhood

# In radii of the shank.
WIDEST = 4.5  # of a washer or nut, from the axis
TALLEST_HEXAGON, TALLEST_BLOCK = 4.0, 2.6  # of a nut
WIDEST_BLOCK = 3.3  # of a nut that is neither a hexagon nor a square
GRIP = 1.03  # a bore up to this is bitten by the thread
LOOSEST = 1.7  # a washer's bore

ROUND = 0.95  # the least width over the greatest
HEXAGON = 0.84, 0.9
THICKEST_WASHER = 0.25  # of its radius

_ANGLES = np.arange(90) * np.pi / 90
_ACROSS = np.stack([np.cos(_ANGLES), np.sin(_ANGLES)])


class Silhouette(NamedTuple):
    """Of a part, about an axis that passes through it."""

    bore: float  # mm from the axis
    outer: float
    low: float  # mm along the axis
    length: float
    narrowest: float  # mm across
    widest: float
    off_centre: float  # mm

    @property
    def is_round(self) -> bool:
        return self.narrowest > ROUND * self.widest

    @property
    def is_hexagon(self) -> bool:
        return HEXAGON[0] < self.narrowest / self.widest < HEXAGON[1]


def silhouette(points: Floats, shank: Outline) -> Silhouette:
    placed = (points - shank.start) @ frame_from(shank.axis[None]).T
    radii, reach = np.linalg.norm(placed[:, 1:], axis=1), placed[:, 1:] @ _ACROSS
    widths, middles = np.ptp(reach, axis=0), (reach.max(axis=0) + reach.min(axis=0)) / 2
    along = placed[:, 0].min(), np.ptp(placed[:, 0])
    measures = radii.min(), radii.max(), *along, widths.min(), widths.max(), np.abs(middles).max()
    return Silhouette(*map(float, measures))


def settle_by_place(near: Neighbourhood, fastener: Item, stack: Sequence[int]) -> None:
    """Give a kind to each nameless part of the stack, which runs from the head."""
    shank = fastener.outline
    assert shank is not None
    ends = stack[-1:] if fastener.kind == "screw" else [*stack[:1], *stack[-1:]]
    for place in reversed(range(len(stack))):
        i, item = stack[place], near.items[stack[place]]
        if item.kind != "part" or item.named or item.sides[0] > 2 * WIDEST * shank.shank:
            continue
        seen = silhouette(near.points([i]), shank)
        beyond = [near.items[j].kind for j in stack[place + 1 : place + 2]]
        if i in ends and len(stack) > 1 and _is_nut(seen, shank.shank, item):
            _make(item, "nut", seen, shank)
        elif _is_washer(seen, shank.shank) and len(stack) > 1:
            under_head = fastener.kind == "screw" and all(
                near.items[j].kind == "washer" for j in stack[:place]
            )
            if under_head or beyond in (["nut"], ["washer"]):
                _make(item, "washer", seen, shank)


def _is_nut(seen: Silhouette, shank: float, item: Item) -> bool:
    """It is small, has corners for a spanner or a slot to hold, and the thread bites it."""
    regular = seen.is_hexagon or item.outline is not None
    tallest, widest = (TALLEST_HEXAGON, WIDEST) if regular else (TALLEST_BLOCK, WIDEST_BLOCK)
    small = seen.length < tallest * shank and seen.outer < widest * shank
    bitten = 0.6 * shank < seen.bore < (1.15 if seen.is_hexagon else GRIP) * shank
    return small and bitten and not seen.is_round and seen.off_centre < 0.35 * seen.outer


def _is_washer(seen: Silhouette, shank: float) -> bool:
    thin = seen.length < max(THICKEST_WASHER * seen.outer, 0.6 * shank)
    loose = 0.8 * shank < seen.bore < LOOSEST * shank
    return thin and loose and seen.is_round and seen.off_centre < 0.15 * seen.outer


def _make(item: Item, kind: Kind, seen: Silhouette, shank: Outline) -> None:
    item.kind = kind
    if item.outline is None or not item.outline.bore or abs(item.outline.axis @ shank.axis) < 0.99:
        item.outline = outline_of(seen, shank)


def outline_of(seen: Silhouette, shank: Outline) -> Outline:
    start, radii = shank.start + shank.axis * seen.low, np.full(SLICES, seen.outer)
    if seen.is_hexagon:
        flats = seen.narrowest
        return Outline(
            shank.axis, start, seen.length, radii, seen.outer, seen.bore, "hexagon", flats, False
        )
    return Outline(shank.axis, start, seen.length, radii, seen.outer, seen.bore, "", 0.0, False)
