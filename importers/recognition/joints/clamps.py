"""Pinch screws, which pass through one part only and close it round a rod."""

import numpy as np

from ...geometry import Outline
from ..product import Product

ROUND = ("shaft", "pin", "stud", "bearing", "part", "unit")
BESIDE = 5.0  # radii of its shank, from a pinch screw's axis to the rod's surface


def pinched(product: Product, screw: int, clamp: int) -> int | None:
    """The nearest round part that lies in the clamp, across the screw and close beside it."""
    own, gaps = product.items[screw].outline, {}
    for other, contact in product.contacts.of[clamp].items():
        item = product.items[other]
        if own and (rod := item.outline) and item.kind in ROUND:
            wall = contact.area - float(rod.axis @ contact.scatter @ rod.axis)
            held = wall > 0.3 * contact.area and np.linalg.norm(contact.mean) < 0.8 * contact.area
            across = abs(rod.axis @ own.axis) < 0.1
            if held and across and (gap := _apart(own, rod) - rod.outer) < BESIDE * own.shank:
                gaps[other] = gap
    return min(gaps, key=gaps.__getitem__, default=None)


def _apart(a: Outline, b: Outline) -> float:
    """The distance between two axes at right angles, each taken over its part's length."""
    offset = b.start - a.start
    on_a = np.clip(offset @ a.axis, 0, a.length) * a.axis
    on_b = np.clip(-offset @ b.axis, 0, b.length) * b.axis
    return float(np.linalg.norm(offset + on_b - on_a))
