"""Find the parts that the model has twice in one place, as a pattern's seed often is."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from masp_cad.model.assembly import Assembly, Floats

from ..geometry import TIGHT
from .items import Item
from .product import Product


def duplicates(assembly: Assembly, product: Product) -> Iterator[tuple[int, int]]:
    """Each such item, with the first one in its place."""
    items = product.items
    for b, near in enumerate(product.contacts.of):
        same = [a for a in near if a < b and _coincide(assembly, items[a], items[b])]
        if same:
            yield b, min(same)


def _coincide(assembly: Assembly, a: Item, b: Item) -> bool:
    """A fastener may be turned about its axis; any other part must lie the same way."""
    if np.abs(a.centre - b.centre).max() > TIGHT or np.abs(a.sides - b.sides).max() > TIGHT:
        return False
    if a.product == b.product and a.is_fastener and a.outline and b.outline:
        return bool(np.linalg.norm(np.cross(a.outline.axis, b.outline.axis)) < 1e-3)
    own, other = _vertices(assembly, a), _vertices(assembly, b)
    return bool(max(KDTree(own).query(other)[0].max(), KDTree(other).query(own)[0].max()) <= TIGHT)


def _vertices(assembly: Assembly, item: Item) -> Floats:
    """(v, 3) in the world frame."""
    return np.concatenate(
        [
            assembly.bodies[body].vertices @ part.placement[:3, :3].T + part.placement[:3, 3]
            for part in assembly.parts
            if part.id in item.parts
            for body in part.bodies
        ]
    )
