"""Take the product apart, giving up as little as possible each time that it sticks.

Removing an item never closes another's way, so there is no need to backtrack. Read backwards,
the result is an assembly order that is known to work.
"""

from collections.abc import Callable, Collection

from masp_cad.model.bitsets import bitset, members

from ..recognition import Product
from .absorb import absorb
from .base import choose_base, choose_up
from .conflicts import refuse_user_conflict
from .groups import group_directions, groups_by_size
from .locks import Locks
from .orders import Orders, Strength
from .placing import Placing
from .waivers import Waived, easiest_release, forced_release, group_release

FEW_DIRECTIONS, MANY_DIRECTIONS = 14, 60
LARGE = 300  # items; beyond this, a group that lifts straight up is taken without looking further


def take_apart(
    product: Product, orders: Orders, base: int, up: int, drawn: Collection[int]
) -> list[Placing]:
    """The main workpiece's placings, in assembly order. drawn: the CAD tree's sub-assemblies."""
    return _Teardown(product, orders, Locks(product), drawn, product.everything, base, up).run()


class _Teardown:
    """Of one workpiece."""

    def __init__(
        self,
        product: Product,
        orders: Orders,
        locks: Locks,
        drawn: Collection[int],
        items: int,
        base: int,
        up: int,
    ) -> None:
        self.product, self.orders, self.locks, self.drawn = product, orders, locks, drawn
        self.left, self.base, self.up = items, base, up
        self.removed: list[Placing] = []
        product.also_try(items, up)
        upward = product.blocking.vectors[up]
        self.carries = {
            i: bitset(j for j, c in product.contacts.of[i].items() if c.faces(upward))
            for i in members(items)
            if not product.items[i].is_fastener
        }
        self.top_down = sorted(
            members(items & ~(1 << base)),
            key=lambda i: (
                i in self.carries,
                -round(float(product.items[i].centre @ upward), 3),
                -i,
            ),
        )

    def run(self) -> list[Placing]:
        product, orders = self.product, self.orders
        attempts: list[Callable[[], bool]] = [
            self._peel,
            lambda: self._single(Strength.HABIT),
            lambda: self._single(Strength.TOOL),
            lambda: self._single(Strength.NUT),
            lambda: self._release(Strength.NUT, plain=True),
            lambda: self.left.bit_count() > LARGE and self._group(Strength.NUT, 0),
            lambda: self._group(Strength.NUT),
            lambda: product.widen(self.left),
            lambda: self._release(Strength.NUT),
            lambda: self._group(Strength.NUT, waive=True),
            lambda: self._single(Strength.CLAMP),
            lambda: self._release(Strength.CLAMP),
            lambda: self._group(Strength.CLAMP, MANY_DIRECTIONS),
            lambda: self._single(Strength.CLAMP, axial=False),
            lambda: self._single(Strength.USER, axial=False),
            lambda: self._group(Strength.USER, MANY_DIRECTIONS),
            lambda: refuse_user_conflict(product, orders, self.left, self.base),
            lambda: self._release(Strength.USER),
            lambda: self._group(Strength.USER, waive=True),
            lambda: self._single(Strength.USER, axial=False, joined=False),
            lambda: self._group(Strength.USER, MANY_DIRECTIONS, whole=False),
            self._force,
        ]
        while self.left != 1 << self.base:
            for attempt in attempts:
                if attempt():
                    break
        return [Placing(self.left, self.up), *reversed(self.removed)]

    def _remove(self, placing: Placing) -> None:
        self.removed.append(placing)
        self.left &= ~placing.items

    def _later(self, item: int, weakest: Strength) -> int:
        """What has to go before the item. Only the user can ask that of the base."""
        return self.orders.later[weakest][item] & ~((weakest < Strength.USER) << self.base)

    def _unhindered(self, item: int, weakest: Strength, joined: bool = True) -> bool:
        """Whether the orders let the item go, and the rest hangs together without it."""
        if self._later(item, weakest) & self.left:
            return False
        return not joined or self.product.contacts.can_spare(item, self.left)

    def _movable(self) -> list[int]:
        return [i for i in self.top_down if self.left >> i & 1]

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
            if not self.carries.get(item, 0) & self.left & ~(1 << self.base):
                self._try(item, Strength.HABIT)
        return self.left != before

    def _single(self, weakest: Strength, axial: bool = True, joined: bool = True) -> bool:
        return any(self._try(item, weakest, axial, joined) for item in self._movable())

    def _release(self, weakest: Strength, plain: bool = False, among: int = -1) -> bool:
        """Part locked pairs. If `plain`, only those that a thread or a flexible part explains."""
        before = self.left
        free = [i for i in self._movable() if among >> i & 1 and self._unhindered(i, weakest)]
        for release in easiest_release(self.product, self.orders, self.locks, free, before, plain):
            if self._unhindered(release.item, weakest):
                self._waive(release)
        return self.left != before

    def _group(
        self, weakest: Strength, most: int = FEW_DIRECTIONS, whole: bool = True, waive: bool = False
    ) -> bool:
        """Lift out a sub-assembly; with `waive`, also through the parts that lock it."""
        product, orders, left = self.product, self.orders, self.left

        def goes_along(item: int, way: int) -> int:
            allowed = orders.through[item] | (self.locks.partners(item) if waive else 0)
            held = bitset(orders.holds.get(item, ())) if weakest < Strength.USER else 0
            return (
                product.blocking.blockers(item, way) & ~allowed | self._later(item, weakest) | held
            )

        ways = group_directions(product, left, most) or [self.up]
        for items, way in groups_by_size(
            product, left, self.base, ways, goes_along, self.drawn, whole
        ):
            if weakest < Strength.USER and not any(i in self.carries for i in members(items)):
                continue  # only fasteners
            waived = group_release(product, orders, self.locks, items, way, left)
            if waived is None:
                continue
            if (binder := self._binder(items)) and self._release(weakest, among=binder):
                return True
            if items.bit_count() > 1:
                items = absorb(product, orders, self.removed, items, way, left, self.drawn)
                self._remove(Placing(items, way, waived, self._sub_assembly(items)))
                return True
            if not waive and orders.forced.get(items.bit_length() - 1, way) == way:
                self._remove(Placing(items, way))
                return True
        return False

    def _binder(self, items: int) -> int:
        """The one item that locks with all the others, as a belt does with its pulleys, or 0.

        Building such a group aside would only take more waivers.
        """
        found = [i for i in members(items) if not items & ~self.locks.partners(i) & ~(1 << i)]
        return bitset(found) if len(found) == 1 and items.bit_count() > 2 else 0

    def _sub_assembly(self, items: int) -> list[Placing]:
        product, following = self.product, bitset(self.orders.forced)
        for i in members(items):
            following |= self.orders.later[Strength.USER][i]
        base = choose_base(product, items & ~following or items, items, self.up)
        up = choose_up(product, base, items, {self.up: 0.3})
        return _Teardown(product, self.orders, self.locks, self.drawn, items, base, up).run()

    def _force(self) -> bool:
        product, orders = self.product, self.orders
        allowed = [i for i in self._movable() if self._unhindered(i, Strength.USER, joined=False)]
        if not allowed:
            refuse_user_conflict(product, orders, self.left, self.base, certain=True)
        awkward = {i for i in allowed if not self._unhindered(i, Strength.CLAMP)}
        self._waive(forced_release(product, orders, self.locks, allowed, awkward, self.left))
        return True

    def _waive(self, release: Waived) -> None:
        present = {j: reason for j, reason in release.reasons.items() if self.left >> j & 1}
        self._remove(Placing(1 << release.item, release.way, present))
