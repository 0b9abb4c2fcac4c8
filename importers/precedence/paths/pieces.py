"""What goes in as one step, an item or a sub-assembly, and the ways in that it has."""

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from masp_cad.model.assembly import Floats
from masp_cad.model.bitsets import bitset, members
from masp_cad.model.costs import Costs
from masp_cad.model.problem import WaiverReason

from ...recognition import Product
from ..rules.locks import Locks
from ..rules.orders import Orders, Strength
from .sliding import Face, Fit, slide

WEIGHTLESS = 1e-12  # kg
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
        self.fed_by = orders.bolt_through(items)
        plain = self.item is not None and self.fed_by is None
        self.pressed = plain and product.items[self.members[0]].kind in PRESSED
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
            free.sort(key=self._is_the_long_way)
            odd = () if self.item is None else self._pieces.product.odd_directions[self.item]
            ways = [self.way(d, present) for d in [d for d in free if d not in odd] or free]
            jigged = self.item is not None and self.items & self._pieces.orders.welded
            any_way = jigged or self.fed_by is not None
            return [way for way in ways if way.seated or any_way] or ways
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
        if self.fed_by is not None:  # it is better squeezed in square than slanted
            odd = self._pieces.product.odd_directions[self.members[0]]
            found = [way for way in found if way.direction not in odd] or found
        fewest = min((len(way.waived) for way in found), default=0)
        return [way for way in found if len(way.waived) <= fewest + 2 * self.wraps]

    def _is_the_long_way(self, direction: int) -> bool:
        """Whether a ring would leave along the whole length of what it sits on."""
        product = self._pieces.product
        outline = None if self.item is None else product.items[self.item].outline
        vector = product.blocking.vectors[direction]
        if not (outline and outline.bore and self.contacts and abs(outline.axis @ vector) > 0.99):
            return False
        carrier, _ = max(self.contacts, key=lambda pair: pair[1].area)
        return bool(
            (product.items[carrier].centre - product.items[self.members[0]].centre) @ vector
            > outline.length
        )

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
            squeezed = pieces.orders.squeezed
            pieces.locks.measure(p for p in passages if not squeezed.get(p[0], 0) >> p[2] & 1)
            reasons: dict[int, WaiverReason] = {}
            refused = set()
            for i, _, j in passages:
                if squeezed.get(i, 0) >> j & 1:
                    kinds = pieces.product.items[i].kind, pieces.product.items[j].kind
                    reasons.setdefault(j, "flexible" if "washer" in kinds else "press-fit")
                    continue
                ways = pieces.orders.waivable_ways(i)
                usual = direction in ways or self.item is None
                if not (usual and pieces.locks.is_easiest(i, direction, j, ways)):
                    refused.add(j)
                found = pieces.locks[i, direction, j].reason, reasons.get(j, "thread")
                reasons[j] = max(found, key=HARM.__getitem__)
            self._passes[direction] = {j: why for j, why in reasons.items() if j not in refused}
        return self._passes[direction]

    def _slide(self, direction: int, present: int) -> tuple[int, bool]:
        faces = (face for face in self.faces if present >> face[0] & 1)
        threaded, seated = slide(faces, self._pieces.product.blocking.vectors[direction])
        return bitset(threaded), seated

    @cached_property
    def faces(self) -> list[Face]:
        """The contacts that guide it. Sliding onto several shafts or pins is no trouble."""
        items, guides = self._pieces.product.items, self._pieces.guides
        return [
            (j, contact, self.item is not None and not guides >> j & 1)
            for j, contact in self.contacts
            if contact.area > 0 and not items[j].is_flexible
        ]

    @cached_property
    def corners(self) -> Floats:
        """(k, 3): the outermost points of its parts."""
        return np.concatenate([self._pieces.product.items[i].corners for i in self.members])

    @cached_property
    def mass(self) -> float:
        return sum(self._pieces.product.items[i].mass + WEIGHTLESS for i in self.members)

    @cached_property
    def moment(self) -> Floats:
        items = [self._pieces.product.items[i] for i in self.members]
        return np.asarray(sum((item.mass + WEIGHTLESS) * item.centroid for item in items))

    def _mating_ways(self) -> list[int]:
        """The product's axes, and the directions that its largest contacts have on both sides."""
        product = self._pieces.product
        areas: dict[int, float] = {}
        for i in self.members:
            for j, contact in product.contacts.of[i].items():
                if not self.items >> j & 1:
                    for d in dict.fromkeys([*product.directions[i], *product.directions[j]]):
                        if (
                            d not in product.square
                            and d not in product.odd_directions[i]
                            and d not in product.odd_directions[j]
                        ):
                            shared = d in product.directions[i] and d in product.directions[j]
                            areas[d] = areas.get(d, 0.0) + contact.area * (1 if shared else 0.2)
        best = sorted(areas, key=lambda d: -round(areas[d], 1))[:MOST_MATING_WAYS]
        return [*product.square, *best]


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
            found |= _union(self.orders.squeezed.get(i, 0) for i in piece.members)
            if piece.wraps:
                found |= piece.touching
            self._partners[piece.items] = found & ~piece.items
        return self._partners[piece.items]


def fit_of(pieces: Pieces, piece: Piece, is_easy: bool) -> Fit:
    if is_easy or piece.flexible or piece.fed_by is not None:
        return Fit.EASY
    kind = "" if piece.item is None else pieces.product.items[piece.item].kind
    return (
        Fit.SHAFT
        if kind in ("shaft", "stud") and piece.item not in pieces.orders.feeds
        else Fit.PLAIN
    )


def _union(sets: Iterable[int]) -> int:
    found = 0
    for each in sets:
        found |= each
    return found
