"""What goes in as one step, an item or a sub-assembly, and the ways in that it has."""

from collections.abc import Iterable
from math import hypot
from typing import NamedTuple

import numpy as np

from masp_cad.model.bitsets import bitset, members
from masp_cad.model.costs import Costs
from masp_cad.model.problem import WaiverReason

from ..geometry import WORLD
from ..recognition import Product
from .locks import Locks
from .orders import Orders, Strength

MOST_MATING_WAYS = 6
PRESSED = ("bearing", "insert")
HARM: dict[WaiverReason, float] = {"thread": 0.01, "flexible": 0.03, "press-fit": 0.1, "locked": 1}


class Way(NamedTuple):
    """An open way out, and so a way in."""

    direction: int
    waived: dict[int, WaiverReason]  # by the item passed through
    threaded: int  # the items that it slides through or between
    seated: bool  # it goes onto its mating faces, or along its bore, rather than across them


class Piece:
    def __init__(self, pieces: "Pieces", items: int) -> None:
        product, orders = pieces.product, pieces.orders
        self._pieces, self.items = pieces, items
        self.members = list(members(items))
        self.item = self.members[0] if len(self.members) == 1 else None
        self.contacts = [
            (j, contact)
            for i in self.members
            for j, contact in product.contacts.of[i].items()
            if not items >> j & 1
        ]
        self.touching = bitset(j for j, _ in self.contacts)
        self.overlapping = bitset(j for j, contact in self.contacts if contact.overlap)
        self.later = [_union(row[i] for i in self.members) & ~items for row in orders.later]
        if self.item is None:  # its screws are tightened at the bench, clear of any obstacle
            self.later[Strength.TOOL] = self.later[Strength.NUT]
        self.size = max(float(product.items[i].sides.sum()) for i in self.members)
        self.like = len(self.members), round(self.size, 1)
        self.flexible = self.item is not None and product.items[self.item].is_flexible
        self.wraps = self.item is not None and product.items[self.item].kind in ("tie", "belt")
        self.pressed = self.item is not None and product.items[self.item].kind in PRESSED
        self.passed: dict[int, bool] = {}  # by a set of items: whether two moves take it past them
        self._own_ways = [] if self.item is not None else self._mating_ways()
        self._blockers: dict[int, int] = {}
        self._passes: dict[int, dict[int, WaiverReason]] = {}
        self._near: dict[tuple[bool, int], int] = {}  # all that bears on its ways
        self._ways: dict[tuple[tuple[bool, int], int, int], list[Way]] = {}
        self._slides: dict[tuple[int, int], tuple[int, bool]] = {}

    def directions(self, strict: bool = True) -> list[int]:
        return self._own_ways if self.item is None else self._pieces.orders.ways(self.item, strict)

    def also_try(self, direction: int) -> None:
        if self.item is not None:
            self._pieces.product.also_try(self.items, direction)
        elif direction not in self._own_ways:
            self._own_ways.append(direction)

    def blockers(self, direction: int) -> int:
        """Less those that the user lets it pass through."""
        if direction not in self._blockers:
            blocking, through = self._pieces.product.blocking, self._pieces.orders.through
            if self.item is None:
                blocking.sweep((i, direction) for i in self.members)
            hit = _union(blocking.blockers(i, direction) & ~through[i] for i in self.members)
            self._blockers[direction] = hit & ~self.items
        return self._blockers[direction]

    def ways(self, present: int, strict: bool = True, wrapped: int = 0) -> list[Way]:
        """The free ones, onto its seat if any is; failing that, those that need only waivers
        which no plan could avoid. wrapped: all that a tie or belt may be threaded round.
        """
        directions = self.directions(strict)
        if (tried := (strict, len(directions))) not in self._near:
            self._near[tried] = _union(map(self.blockers, directions)) | self.touching
        if (key := (tried, present & self._near[tried], wrapped)) not in self._ways:
            self._ways[key] = self._open(directions, present, wrapped)
        return self._ways[key]

    def _open(self, directions: list[int], present: int, wrapped: int) -> list[Way]:
        if free := [d for d in directions if not self.blockers(d) & present]:
            ways = [self.way(d, present) for d in free]
            jigged = self.item is not None and self.items & self._pieces.orders.welded
            return [way for way in ways if way.seated or jigged] or ways
        partners = (self._pieces.partners(self) | wrapped) & present
        found = []
        for d in directions if partners else ():
            hit = self.blockers(d) & present
            if self.wraps and not hit & ~partners:
                found.append(self.way(d, present, dict.fromkeys(members(hit), "flexible")))
            elif not hit & ~partners:
                passes = {j: why for j, why in self._passable(d).items() if hit >> j & 1}
                if "locked" in passes.values():
                    passes |= {j: "locked" for j in members(hit & wrapped) if j not in passes}
                if bitset(passes) == hit:
                    found.append(self.way(d, present, passes))
        fewest = min((len(way.waived) for way in found), default=0)
        return [way for way in found if len(way.waived) <= fewest + 2 * self.wraps]

    def way(
        self, direction: int, present: int, waived: dict[int, WaiverReason] | None = None
    ) -> Way:
        key = direction, present & self.touching
        if key not in self._slides:
            self._slides[key] = self._slide(*key)
        return Way(direction, waived or {}, *self._slides[key])

    def passages(self, direction: int, others: int) -> list[tuple[int, int, int]]:
        blocking, through = self._pieces.product.blocking, self._pieces.orders.through
        return [
            (i, direction, j)
            for i in self.members
            for j in members(blocking.blockers(i, direction) & others & ~through[i] & ~self.items)
        ]

    def _passable(self, direction: int) -> dict[int, WaiverReason]:
        """The partners that are meant to be passed this way, with the reason."""
        if direction not in self._passes:
            pieces = self._pieces
            passages = self.passages(direction, pieces.partners(self))
            pieces.locks.measure(passages)
            reasons: dict[int, WaiverReason] = {}
            refused = set()
            for i, _, j in passages:
                ways = pieces.orders.waivable_ways(i)
                usual = direction in ways or self.item is None
                if not (usual and pieces.locks.is_easiest(i, direction, j, ways)):
                    refused.add(j)
                found = pieces.locks[i, direction, j].reason, reasons.get(j, "thread")
                reasons[j] = max(found, key=HARM.__getitem__)
            self._passes[direction] = {j: why for j, why in reasons.items() if j not in refused}
        return self._passes[direction]

    def _slide(self, direction: int, present: int) -> tuple[int, bool]:
        vector = self._pieces.product.blocking.vectors[direction]
        items = self._pieces.product.items
        rubbed, area, walls, mean, push = 0, 0.0, 0.0, np.zeros(3), np.zeros(3)
        for j, contact in self.contacts:
            if present >> j & 1 and contact.area > 0 and not items[j].is_flexible:
                wall = contact.area - float(vector @ contact.scatter @ vector)
                area, mean = area + contact.area, mean + contact.mean
                if wall * contact.play > 0.5 * contact.area:
                    rubbed, walls, push = rubbed | 1 << j, walls + wall, push + contact.mean
        guided = hypot(*push) < 0.5 * walls
        onto = -float(mean @ vector)
        seated = not area or guided or onto > 0.3 * hypot(*mean) or hypot(*mean) < 0.1 * area
        rubbed &= ~self._pieces.guides
        return rubbed if guided and self.item is not None else 0, seated

    def _mating_ways(self) -> list[int]:
        """The world axes, and the directions that its largest contacts have on both sides."""
        product = self._pieces.product
        areas: dict[int, float] = {}
        for i in self.members:
            for j, contact in product.contacts.of[i].items():
                if not self.items >> j & 1:
                    for d in {*product.directions[i], *product.directions[j]} - {*WORLD}:
                        if (
                            d not in product.odd_directions[i]
                            and d not in product.odd_directions[j]
                        ):
                            shared = d in product.directions[i] and d in product.directions[j]
                            areas[d] = areas.get(d, 0.0) + contact.area * (1 if shared else 0.2)
        best = sorted(areas, key=lambda d: (-round(areas[d], 3), d))[:MOST_MATING_WAYS]
        return [*WORLD, *best]


class Pieces:
    """Makes each piece once, so that all the plans that are tried share what is known of it."""

    def __init__(self, product: Product, orders: Orders, locks: Locks, costs: Costs) -> None:
        self.product, self.orders, self.locks, self.costs = product, orders, locks, costs
        guiding = ("shaft", "pin", "stud", "key")  # sliding onto several of these is no trouble
        self.guides = bitset(i for i, item in enumerate(product.items) if item.kind in guiding)
        self.slender = self.guides | bitset(
            i for i, item in enumerate(product.items) if item.is_flexible or item.is_fastener
        )
        self._made: dict[int, Piece] = {}
        self._partners: dict[int, int] = {}

    def __getitem__(self, items: int) -> Piece:
        if items not in self._made:
            self._made[items] = Piece(self, items)
        return self._made[items]

    def partners(self, piece: Piece) -> int:
        """The items that it cannot be parted from in any plan, and those that it is tied round."""
        if piece.items not in self._partners:
            found = _union(self.locks.partners(i) for i in piece.members)
            if piece.wraps:
                found |= piece.touching
            self._partners[piece.items] = found & ~piece.items
        return self._partners[piece.items]


def _union(sets: Iterable[int]) -> int:
    found = 0
    for each in sets:
        found |= each
    return found
