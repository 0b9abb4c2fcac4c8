"""What is attached to what: hardware to the parts that it serves, and those parts to each other."""

from collections.abc import Iterator
from functools import cache
from itertools import pairwise

from masp_cad.model.bitsets import bitset, members

from ...geometry import reachable
from ...recognition import Product
from .orders import LARGEST_RIDER, Orders, Strength

# A contact smaller than this share of a part's largest does not locate it.
SLIGHT = 0.2
MOST_IN_A_STACK = 1000
SCREWED = 1e9  # the weight of a bond that a screw makes; others weigh their area


class Attachments:
    """Hardware is what is fitted with a part rather than for its own sake: screws, their nuts and
    washers, and inserts. All other items are the structure.
    """

    def __init__(self, product: Product, orders: Orders) -> None:
        self._product, self._orders = product, orders
        items = product.items
        busy = {*orders.captive.values(), *orders.set_screws, *orders.feeds}
        screws = [i for i in orders.clamping if orders.holds[i] or i in busy]
        screw_of = {i: i for i in screws} | orders.nutted
        screw_of |= {i: screw_of[cap] for i, cap in orders.partner.items() if cap in screw_of}
        screw_of |= {
            i: bolt
            for i, bolt in orders.fed_by.items()
            if bolt in screw_of and self._is_small(i, bolt)
        }
        for roller in orders.rollers:
            for i in members(roller):
                screw_of.pop(i, None)
        seated = [i for i, item in enumerate(items) if item.kind in ("insert", "magnet")]
        seated += orders.captive
        self.hardware = bitset([*screw_of, *seated])
        self.host = {i: host for i in seated if (host := self._host(i)) is not None}
        self.hardware &= ~bitset(set(seated) - set(self.host))

        self.anchors: dict[int, int] = {i: 1 << host for i, host in self.host.items()}
        self.rank: dict[int, tuple[int, ...]] = {i: (0, 0, 0, 0, i, 0) for i in self.host}
        earlier: dict[int, int] = {}
        for order in orders.all:
            if Strength.NUT <= order.strength < Strength.USER:
                earlier[order.after] = earlier.get(order.after, 0) | 1 << order.before
        several = {orders.partner[i] for i, depth in orders.depth.items() if depth > 1}
        sides: dict[int, int] = {}
        likes: dict[tuple[float, ...], int] = {}
        for i, screw in sorted(screw_of.items()):
            cap = orders.partner.get(i, i)
            needs = (
                earlier.get(screw, 0) | earlier.get(cap, 0) | bitset(orders.holds.get(screw, ()))
            )
            for each in members(needs & bitset(self.host)):
                needs |= 1 << self.host[each]
            self.anchors.setdefault(
                i, (needs | 1 << screw) & ~self.hardware & ~orders.later[Strength.NUT][i]
            )
            like = likes.setdefault(tuple(items[screw].sides.round(1)), len(likes))
            if i in self.host:
                continue
            depth = -orders.depth.get(i, 0)
            layered = cap != screw and cap in several  # each layer goes on all its screws in turn
            side = sides.setdefault(
                orders.axial.get(screw, [0])[0], len(sides)
            )  # one side is finished before the next
            if screw in orders.feeds:  # each such stack is finished before the next
                self.rank[i] = (3, like, 0, side, screw, self._place_in_stack(i, screw))
                continue
            self.rank[i] = (1 if cap == screw else 2, like, depth * layered, side, screw, depth)
        self.hardware &= ~bitset(i for i, anchors in self.anchors.items() if not anchors)
        self.screw_of = screw_of
        self.serving = [0] * len(items)  # the hardware that is anchored on each item
        for i, anchors in self.anchors.items():
            for part in members(anchors):
                self.serving[part] |= 1 << i

        self.bonds: list[dict[int, float]] = [{} for _ in items]
        self.firm = [0] * len(items)
        self._bond()
        self.complete = cache(self._complete)

    def followers(self, items: int) -> int:
        """The hardware that can go on only after these items."""
        found = 0
        for i in members(items):
            found |= self.serving[i]
        return found & ~items

    def is_joined(self, items: int) -> bool:
        core = items & ~self.hardware
        return reachable(core & -core, core, lambda i: bitset(self.bonds[i])) == core

    def strays(self, items: int) -> int:
        """The hoses and cables among them that lie mostly in something else."""
        flexible = (
            i for i in members(items) if self._product.items[i].is_flexible and self.bonds[i]
        )
        return bitset(
            i
            for i in flexible
            if not items >> max(self.bonds[i], key=self.bonds[i].__getitem__) & 1
        )

    def _complete(self, items: int) -> int:
        """Their structure, with all the hardware that serves nothing else."""
        core = items & ~self.hardware
        return core | bitset(
            i for i in members(self.followers(core)) if not self.anchors[i] & ~core
        )

    def _is_small(self, rider: int, bolt: int) -> bool:
        own, shank = (self._product.items[i].outline for i in (rider, bolt))
        return bool(own and shank and own.outer < LARGEST_RIDER * shank.shank)

    def _place_in_stack(self, item: int, bolt: int) -> int:
        """The order of a fed stack: what lies on the first wall, from there outwards; what lies
        between the walls, from the head; the bolt; and what goes on its end.
        """
        orders, feed = self._orders, self._orders.feeds[bolt]
        cap, depth = orders.partner.get(item, item), orders.depth.get(item, 0)
        if item in feed.between:
            return feed.between.index(item) - len(feed.between)
        if item in feed.ahead or cap == bolt != item:
            return -MOST_IN_A_STACK + (-feed.ahead.index(item) if item in feed.ahead else -depth)
        return 0 if item == bolt else MOST_IN_A_STACK - depth

    def _host(self, item: int) -> int | None:
        near = self._product.contacts.of[item]
        items = self._product.items
        walls = {
            j: (not items[j].is_flexible, c.overlap, c.area * c.play)
            for j, c in near.items()
            if not self.hardware >> j & 1 and j != self._orders.captive.get(item)
        }
        return max(walls, key=walls.__getitem__, default=None)

    def _bond(self) -> None:
        items = self._product.items
        for a, b, weight in self._links():
            if a != b and weight > self.bonds[a].get(b, -1.0):
                self.bonds[a][b] = self.bonds[b][a] = weight
        for a, bonds in enumerate(self.bonds):
            # What a part slides on says nothing of what it is mounted in.
            areas = (w % SCREWED for b, w in bonds.items() if items[b].kind != "shaft")
            largest = max(areas, default=0.0)
            for b, weight in bonds.items():
                rigid = not items[a].is_flexible and not items[b].is_flexible
                if rigid and weight > 0 and weight >= SLIGHT * largest:
                    self.firm[a] |= 1 << b
                    self.firm[b] |= 1 << a

    def _links(self) -> Iterator[tuple[int, int, float]]:
        items, near = self._product.items, self._product.contacts.of
        for a in members(self._product.everything & ~self.hardware):
            for b, contact in near[a].items():
                if self.hardware >> b & 1:  # it may rest on hardware alone
                    weight = contact.area * (b in self.host)
                    yield from ((a, part, weight) for part in members(self.anchors[b]))
                elif items[a].is_flexible or items[b].is_flexible:
                    yield a, b, 1e-6 * contact.area
                else:
                    sunk = min(items[a].sides[2], items[b].sides[2]) ** 2 * contact.overlap
                    yield a, b, max(contact.area * contact.play, float(sunk))
        for i in members(self.hardware & bitset(self._orders.clamping)):
            held = [self.host.get(part, part) for part in self._orders.holds.get(i, ())]
            held = [part for part in held if not self.hardware >> part & 1]
            for a, b in pairwise(held):
                yield a, b, SCREWED + (near[a][b].area if b in near[a] else 0.0)
            yield from ((a, b, 0.0) for a, b in pairwise(members(self.anchors[i])))
