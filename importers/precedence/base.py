"""Which part a person would start on."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from masp_cad.model.bitsets import bitset, members

from ..geometry import REACH
from ..recognition import Product, is_named_base

ROW = 6  # the most equal neighbours that count
FLIMSY = 0.02  # of the workpiece's mass: a lighter part, such as a sieve, would not carry the rest


def rank_bases(
    product: Product, among: int, within: int, wholes: Sequence[int] = ()
) -> list[tuple[int, float]]:
    """Items and their merit, best first: large, well-connected, one of a kind, and no fastener.

    wholes: sets of items that count as one part, as a weldment does. One item stands for each.
    """
    items = product.items
    likes = {i: tuple(items[i].sides.round(1)) for i in members(within)}
    copies, mass = Counter(likes.values()), sum(items[i].mass for i in likes)

    def merit(own: int) -> float:
        first = items[next(members(own))]
        a, b, c = first.sides.tolist()
        if own & own - 1:
            solids = [solid for i in members(own) for solid in items[i].solids.tolist()]
            low, high = product.scene.extents(product.scene.turns[solids[0]].T)
            a, b, c = (high[solids].max(axis=0) - low[solids].min(axis=0)).tolist()
        near = bitset(
            j for i in members(own) for j, c in product.contacts.of[i].items() if c.gap <= REACH
        )
        # A row of equal neighbours says little more than a few of them do.
        rows = Counter((likes[j], items[j].is_fastener) for j in members(near & within & ~own))
        links = sum(min(n, ROW) * (0.5 if small else 1.0) for (_, small), n in rows.items())
        size = (a * b + a * c + b * c) * (0.1 + links) ** 0.7
        if own & own - 1:
            return float(size)
        size *= np.clip(first.mass / (FLIMSY * mass), 0.1, 1.0) if mass else 1.0
        size *= (2 if is_named_base(first.name) else 1) / copies[tuple(first.sides.round(1))] ** 0.5
        return float(f"{size * (1e-6 if first.is_fastener or first.is_flexible else 1):.5g}")

    sets = [whole for whole in wholes if whole & among]
    sets += [1 << i for i in members(among & ~sum(wholes))]
    return sorted(((next(members(own)), merit(own)) for own in sets), key=lambda pair: -pair[1])
