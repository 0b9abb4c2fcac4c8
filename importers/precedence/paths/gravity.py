"""What gravity does to a workpiece: which parts would drop, and what keeps them."""

from functools import cache, cached_property

import numpy as np

from masp_cad.model.assembly import Floats
from masp_cad.model.bitsets import bitset, members

from ...geometry import TIGHT
from ...recognition import Product
from ..rules.orders import Orders
from .pieces import Piece

DROP = 5.0  # mm; a part that is stopped within this has not fallen
_FAST = {"nut", "stud", "rivet", "threaded", "circlip", "seal", "insert", "tie", "screw"}
_GRIPPING = {"pin", "key", "bearing", "magnet"}


class Gravity:
    def __init__(self, product: Product, orders: Orders) -> None:
        self._product, self._orders = product, orders
        self._nuts: dict[int, int] = {}
        for nut, screw in orders.nutted.items():
            self._nuts[screw] = self._nuts.get(screw, 0) | 1 << nut
        self.holders = cache(self._holders)
        self.securers = cache(self._securers)
        self.grips = cache(self._grips)

    def _holders(self, piece: Piece, up: int) -> int:
        """The items of which any one stops it from dropping."""
        blocking = self._product.blocking
        down = blocking.vectors[up ^ 1]
        if piece.item is None:
            blocking.sweep((i, up ^ 1) for i in piece.members)
        return ~piece.items & bitset(
            j
            for i in piece.members
            for j, contact in self._product.contacts.of[i].items()
            if blocking.blockers(i, up ^ 1) >> j & 1
            and (contact.area_facing(down) >= 1e-3 * contact.area or self._clamps(j, i))
        )

    def catchers(self, piece: Piece, up: int, among: int) -> int:
        """Those of the items that lie under it, near enough that they might stop its drop."""
        product, below = self._product, piece.blockers(up ^ 1) & among
        solids = [
            (a, b, j)
            for i in piece.members
            for j in members(below)
            for a, b in product.blocking.colliding(i, up ^ 1, 1 << j)
        ]
        a, b, _ = np.array(solids, dtype=np.int64).reshape(-1, 3).T
        low, high = self._boxes
        near = ((low[a] <= high[b] + DROP) & (low[b] <= high[a] + DROP)).all(axis=1)
        found = set(product.scene.touches(a[near], b[near], DROP).b.tolist()) if near.any() else ()
        return bitset(j for _, solid, j in solids if solid in found)

    @cached_property
    def _boxes(self) -> tuple[Floats, Floats]:
        return self._product.scene.extents(np.eye(3))

    def is_fast(self, piece: Piece) -> bool:
        """Whether it keeps itself in place, as a tightened screw does."""
        return self.securers(piece) == self._product.everything

    def is_bolt(self, piece: Piece) -> bool:
        """Whether it is a screw that waits for a nut."""
        return piece.item in self._nuts and self._product.items[piece.item].kind == "screw"

    def _clamps(self, screw: int, part: int) -> bool:
        return part in self._orders.holds.get(screw, ())

    def _securers(self, piece: Piece) -> int:
        """The items of which any one keeps it in place, however the workpiece lies."""
        orders, item = self._orders, piece.item
        fasteners = bitset(
            j for j, _ in piece.contacts if bitset(orders.holds.get(j, ())) & piece.items
        )
        found = piece.overlapping | fasteners & ~bitset(self._nuts)
        found |= 0 if piece.fed_by is None else 1 << piece.fed_by
        if item is None or piece.fed_by is not None:
            return found
        if item in orders.captive:
            return piece.overlapping | 1 << orders.captive[item]
        if item in orders.nutted:
            return 1 << orders.nutted[item]
        kind = self._product.items[item].kind
        if kind == "screw" and item in self._nuts:
            return self._nuts[item]
        if item in orders.partner:
            found |= 1 << orders.partner[item]
        afloat = kind == "nut" and all(c.gap > TIGHT and not c.area for _, c in piece.contacts)
        return self._product.everything if kind in _FAST and not afloat else found

    def _grips(self, piece: Piece) -> int:
        """The items in which friction is likely to keep it: a pocket, a close bore or a groove."""
        item = None if piece.item is None else self._product.items[piece.item]
        if item and (piece.item in self._orders.captive or item.is_flexible):
            return piece.touching
        fit = np.inf if item and item.kind in _GRIPPING else TIGHT
        return bitset(
            j for j, c in piece.contacts if c.gap < fit and np.linalg.norm(c.mean) < 0.5 * c.area
        )
