"""Take the product apart, giving up as little as possible each time that it sticks.

Removing an item never closes another's way, so there is no need to backtrack. Read backwards,
the result is an assembly order that is known to work.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field

from masp_cad.model.assembly import Floats
from masp_cad.model.problem import WaiverReason

from .conflicts import refuse_user_conflict
from .groups import group_directions, smallest_group
from .locks import Locks
from .masks import mask_of, members
from .orders import Orders, Strength
from .product import Product
from .stance import choose_base
from .waivers import Waived, easiest_release, forced_release

FEW_DIRECTIONS, MANY_DIRECTIONS = 14, 60


@dataclass(eq=False)
class Placing:
    """One item, or a sub-assembly with the placings that build it. The first is the base."""

    items: int
    way: int | None = None  # a direction in which it can leave; None for a base
    waived: dict[int, WaiverReason] = field(default_factory=dict)  # by the item passed through
    inside: list["Placing"] = field(default_factory=list)


class Disassembly:
    def __init__(
        self, product: Product, orders: Orders, up: Floats, drawn: Collection[int]
    ) -> None:
        self.product, self.orders, self.up, self.drawn = product, orders, up, drawn
        self.locks = Locks(product)
        items, contacts = product.items, product.contacts.of
        self.carries = [
            mask_of(j for j, c in contacts[i].items() if c.mean @ up > 0.3 * c.area > 0)
            * (not item.is_fastener)
            for i, item in enumerate(items)
        ]
        self.top_down = sorted(
            range(len(items)),
            key=lambda i: (not items[i].is_fastener, -round(float(items[i].centre @ up), 3), -i),
        )

    def build(self, items: int, base: int) -> list[Placing]:
        """The placings of one workpiece, in assembly order."""
        return _Workpiece(self, items, base).take_apart()[::-1]

    def sub_assembly(self, items: int) -> list[Placing]:
        user = self.orders.later[Strength.USER]
        following = mask_of(self.orders.forced)
        for i in members(items):
            following |= user[i]
        return self.build(
            items, choose_base(self.product, items & ~following or items, items, self.up)
        )


class _Workpiece:
    def __init__(self, whole: Disassembly, items: int, base: int) -> None:
        self.whole, self.product, self.orders = whole, whole.product, whole.orders
        self.left, self.base = items, base
        self.removed: list[Placing] = []

    def take_apart(self) -> list[Placing]:
        product, orders = self.product, self.orders
        attempts: list[Callable[[], bool]] = [
            self._peel,
            lambda: self._single(Strength.TOOL),
            lambda: self._single(Strength.NUT),
            lambda: self._release(Strength.NUT, plain=True),
            lambda: product.widen(self.left),
            lambda: self._release(Strength.NUT),
            lambda: self._group(Strength.NUT),
            lambda: self._single(Strength.CLAMP),
            lambda: self._release(Strength.CLAMP),
            lambda: self._single(Strength.CLAMP, axial=False),
            lambda: self._group(Strength.CLAMP, MANY_DIRECTIONS),
            lambda: self._single(Strength.USER, axial=False),
            lambda: self._group(Strength.USER, MANY_DIRECTIONS),
            lambda: refuse_user_conflict(product, orders, self.left, self.base),
            lambda: self._release(Strength.USER),
            lambda: self._single(Strength.USER, axial=False, joined=False),
            lambda: self._group(Strength.USER, MANY_DIRECTIONS, whole=False),
            self._force,
        ]
        while self.left != 1 << self.base:
            for attempt in attempts:
                if attempt():
                    break
        return [*self.removed, Placing(self.left)]

    def _remove(self, placing: Placing) -> None:
        self.removed.append(placing)
        self.left &= ~placing.items

    def _unhindered(self, item: int, weakest: Strength, joined: bool = True) -> bool:
        """Whether the orders let the item go, and the rest hangs together without it."""
        waiting = self.orders.later[weakest][item] & self.left
        if waiting & ~((weakest < Strength.USER) << self.base):
            return False
        return not joined or self.product.contacts.can_spare(item, self.left)

    def _movable(self) -> list[int]:
        return [i for i in self.whole.top_down if self.left >> i & 1 and i != self.base]

    def _try(self, item: int, weakest: Strength, axial: bool = True, joined: bool = True) -> bool:
        others = self.left & ~self.orders.through[item]
        for way in self.orders.ways(item, axial):
            if not self.product.blocking.blockers(item, way) & others:
                if not self._unhindered(item, weakest, joined):
                    return False
                self._remove(Placing(1 << item, way))
                return True
        return False

    def _peel(self) -> bool:
        """Remove, from the top down, all that is free and has nothing lying on it."""
        before = self.left
        for item in self._movable():
            if not self.whole.carries[item] & self.left & ~(1 << self.base):
                self._try(item, Strength.TOOL)
        return self.left != before

    def _single(self, weakest: Strength, axial: bool = True, joined: bool = True) -> bool:
        return any(self._try(item, weakest, axial, joined) for item in self._movable())

    def _release(self, weakest: Strength, plain: bool = False) -> bool:
        """Part locked pairs. If `plain`, only those that a thread or a flexible part explains."""
        free = [item for item in self._movable() if self._unhindered(item, weakest)]
        releases = easiest_release(
            self.product, self.orders, self.whole.locks, free, self.left, plain
        )
        before = self.left
        for release in releases:
            if self._unhindered(release.item, weakest):
                self._waive(release)
        return self.left != before

    def _group(self, weakest: Strength, most: int = FEW_DIRECTIONS, whole: bool = True) -> bool:
        product, orders, left = self.product, self.orders, self.left
        spared = (weakest < Strength.USER) << self.base

        def goes_along(item: int, way: int) -> int:
            held = mask_of(orders.holds.get(item, ())) if weakest < Strength.USER else 0
            in_the_way = product.blocking.blockers(item, way) & ~orders.through[item]
            return in_the_way | orders.later[weakest][item] & ~spared | held

        directions = group_directions(product, left, most)
        found = smallest_group(
            product, left, self.base, directions, goes_along, self.whole.drawn, whole
        )
        if found is None:
            return False
        items, way = found
        if items.bit_count() > 1:
            self._remove(Placing(items, way, inside=self.whole.sub_assembly(items)))
        elif orders.forced.get(items.bit_length() - 1, way) == way:
            product.also_try(items, way)
            self._remove(Placing(items, way))
        else:
            return False
        return True

    def _force(self) -> bool:
        allowed = [i for i in self._movable() if self._unhindered(i, Strength.USER, joined=False)]
        if not allowed:
            refuse_user_conflict(self.product, self.orders, self.left, self.base, certain=True)
        awkward = {i for i in allowed if not self._unhindered(i, Strength.CLAMP)}
        self._waive(
            forced_release(self.product, self.orders, self.whole.locks, allowed, awkward, self.left)
        )
        return True

    def _waive(self, release: Waived) -> None:
        present = {j: reason for j, reason in release.reasons.items() if self.left >> j & 1}
        self._remove(Placing(1 << release.item, release.way, present))
