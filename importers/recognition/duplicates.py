"""Find the parts that the model has twice in one place, as a pattern's seed often is."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from ..geometry import TIGHT
from .items import Item, ItemMaker
from .product import Product


def duplicates(maker: ItemMaker, product: Product) -> Iterator[tuple[int, int]]:
    """Each such item, with the first one in its place."""
    items = product.items
    for b, near in enumerate(product.contacts.of):
        same = [a for a in near if a < b and _coincide(maker, items[a], items[b])]
        if same:
            yield b, min(same)


def _coincide(maker: ItemMaker, a: Item, b: Item) -> bool:
    """A fastener may be turned about its axis; any other part must lie the same way."""
    if np.abs(a.centre - b.centre).max() > TIGHT or np.abs(a.sides - b.sides).max() > TIGHT:
        return False
    if a.product == b.product and a.is_fastener and a.outline and b.outline:
        return bool(np.linalg.norm(np.cross(a.outline.axis, b.outline.axis)) < 1e-3)
    own, other = maker.points(a.parts), maker.points(b.parts)
    return bool(max(KDTree(own).query(other)[0].max(), KDTree(other).query(own)[0].max()) <= TIGHT)
