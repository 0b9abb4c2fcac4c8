"""Which item is the base, and which way is up."""

from collections import Counter

import numpy as np

from masp_cad.model.bitsets import members

from ..geometry import REACH, WORLD
from ..recognition import Product, is_named_base

# CAD systems draw with +z or +y up; another axis must be clearly better.
CUSTOMARY_UP = {4: 0.45, 2: 0.2}


def choose_base(product: Product, among: int, within: int, up: int) -> int:
    return rank_bases(product, among, within, up)[0][0]


def rank_bases(product: Product, among: int, within: int, up: int) -> list[tuple[int, float]]:
    """Items and their merit, best first: large, well-connected, low, unique, and no fastener."""
    upward = product.blocking.vectors[up]
    heights = {i: float(product.items[i].centre @ upward) for i in members(within)}
    lowest, highest = min(heights.values()), max(heights.values())

    copies = Counter(product.items[i].product for i in heights)

    def merit(i: int) -> float:
        item = product.items[i]
        a, b, c = item.sides.tolist()
        touching = product.contacts.of[i].items()
        near = [product.items[j] for j, c in touching if within >> j & 1 and c.gap <= REACH]
        links = sum(0.25 if other.is_fastener else 1.0 for other in near)
        height = (heights[i] - lowest) / (highest - lowest + 1e-9)
        size = (a * b + a * c + b * c) * (0.1 + links) ** 0.5 * (1.25 - 0.5 * height)
        size *= (2 if is_named_base(item.name) else 1) / copies[item.product] ** 0.5
        return float(f"{size * (1e-6 if item.is_fastener or item.is_flexible else 1):.5g}")

    return sorted(((i, merit(i)) for i in members(among)), key=lambda pair: -pair[1])


def choose_up(product: Product, base: int, within: int, favour: dict[int, float]) -> int:
    """The direction in which most parts lie from the base and can be lifted off it."""
    blocking, items = product.blocking, product.items
    own = [blocking.direction(axis) ^ side for axis in items[base].axes[:3] for side in (0, 1)]
    square = all(d in WORLD for d in own[:2])
    others = list(members(within & ~(1 << base)))
    weights = np.array([0.3 if items[i].is_fastener else 1.0 for i in others])
    offsets = np.array([items[i].centre - items[base].centre for i in others]).reshape(-1, 3)
    choices = list(dict.fromkeys([*favour, *WORLD] if square else [*favour, *own, *WORLD]))
    blocking.sweep((base, d ^ 1) for d in choices)

    def merit(d: int) -> float:
        caught = blocking.blockers(base, d ^ 1)
        free = np.array([not caught >> i & 1 for i in others], dtype=bool)
        above = offsets @ blocking.vectors[d] > 0
        share = float(weights @ (free * (0.4 + 0.6 * above))) / max(weights.sum(), 1e-9)
        low, high = product.scene.extents(blocking.vectors[d][None])
        height = high[items[base].solids].max() - low[items[base].solids].min()
        share -= 0.6 * bool(height > 2.5 * items[base].sides[1])  # a long base is not stood on end
        return round(share + favour.get(d, 0.0) * (1.0 if square else 0.3), 6)

    return max(choices, key=merit)
