"""The parts that are threaded onto a bolt or pin before it is pushed home."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from masp_cad.model.bitsets import bitset, members

from ...geometry import Probe, cast
from ...recognition import Product, frame_of, is_sleeve

ROUND = 0.08  # by which its width may differ from its diameter
POCKETED = 4  # of twelve lines round a nut: if so many meet the wall, the wall holds it
ROUND_THE_NUT = 1.2, 1.25  # of its corners' radius


class Feed(NamedTuple):
    """Both lists of riders run from the head."""

    bolt: int
    ahead: tuple[int, ...]  # threaded on in the hand, up to a nut that comes before the first wall
    between: tuple[int, ...]  # threaded on between two walls, while the bolt is part of the way in
    walls: int  # a set of items

    @property
    def riders(self) -> tuple[int, ...]:
        return *self.ahead, *self.between


class Feeds:
    def __init__(
        self, product: Product, weldments: Sequence[int], is_shared: Callable[[int], bool]
    ) -> None:
        """is_shared: whether an item is on several fasteners, and so rides on none."""
        self._product, self._weldments, self._is_shared = product, weldments, is_shared

    def of_bolt(self, bolt: int, stack: Sequence[int], out: int) -> Feed:
        """stack: from its head. out: the direction in which it leaves."""
        items = self._product.items
        walls = [i for i in stack if not items[i].is_fastener]
        between = self._between(stack, walls, out)
        rest = [i for i in stack if i not in between]
        largest = max(rest, key=lambda i: float(items[i].sides.sum()), default=bolt)
        first = next(
            (k for k, i in enumerate(rest) if i == largest or not self._could_ride(i, out)), 0
        )
        nuts = [k for k, i in enumerate(rest[:first]) if items[i].kind == "nut"]
        ahead = rest[: nuts[-1] + 1] if nuts else []
        held = bitset(between.values()) | bitset(rest[first : first + 1] if ahead else ())
        return Feed(bolt, tuple(ahead), tuple(between), held)

    def of_pin(self, pin: int, out: int) -> Feed:
        product, axis = self._product, self._product.blocking.vectors[out]
        sleeves = [i for i, contact in product.contacts.of[pin].items() if is_sleeve(contact, axis)]
        sleeves.sort(key=lambda i: -float(product.items[i].centre @ axis))
        between = self._between(sleeves, sleeves, out)
        return Feed(pin, (), tuple(between), bitset(between.values()))

    def _between(self, stack: Sequence[int], walls: Sequence[int], out: int) -> dict[int, int]:
        """Each rider that one wall shuts in at both ends, but not all round; with that wall."""
        blocking, found = self._product.blocking, {}
        for i in (i for i in stack if self._could_ride(i, out)):
            self._product.also_try(1 << i, out)
            for wall in (wall for wall in walls if wall != i):
                body = self._body(wall)
                shut_in = blocking.blockers(i, out) & body and blocking.blockers(i, out ^ 1) & body
                if shut_in and not self._is_captive(i, body) and self._opens(i, wall, out):
                    found[i] = wall
                    break
        return {i: wall for i, wall in found.items() if wall not in found}

    def _body(self, wall: int) -> int:
        return next((each for each in self._weldments if each >> wall & 1), 1 << wall)

    def _could_ride(self, i: int, out: int) -> bool:
        item, axis = self._product.items[i], self._product.blocking.vectors[out]
        o = item.outline
        if o is None or not o.bore or abs(o.axis @ axis) < 0.99 or self._is_shared(i):
            return False
        is_round = np.sum(np.abs(item.sides / (2 * o.outer) - 1) < ROUND) >= 2
        loose = item.kind not in ("insert", "magnet") and self._body(i) == 1 << i
        return loose and bool(item.is_fastener or is_round)

    def _is_captive(self, i: int, body: int) -> bool:
        product, o = self._product, self._product.items[i].outline
        assert o is not None
        if product.items[i].kind != "nut":
            return False
        if not o.six_sided:  # a T-nut or a square one is made for a slot
            return True
        radii = ROUND_THE_NUT[0] * o.outer, ROUND_THE_NUT[1] * o.outer
        probe = Probe(i, o.axis, o.start, radii, (0.25 * o.length, 0.75 * o.length))
        (around,) = cast(product.scene, product.solids, [probe])
        return sum(around[j].lines for j in members(body) if j in around) >= POCKETED

    def _opens(self, i: int, wall: int, out: int) -> bool:
        """Whether it has a way in across the axis. From now on it may take any such way."""
        product, axis = self._product, self._product.blocking.vectors[out]
        vectors = np.concatenate(
            [frame_of(product.items[wall], axis), product.items[wall].axes[:6]]
        )
        across = [product.blocking.direction(v) for v in vectors if abs(v @ axis) < 1e-3]
        for way in across:
            product.also_try(1 << i, way)
        ways = (way ^ side for way in across for side in (0, 1))
        overlapped = bitset(j for j, contact in product.contacts.of[i].items() if contact.overlap)
        body = self._body(wall) & ~(overlapped if product.items[i].is_fastener else 0)
        return any(not product.blocking.blockers(i, way) & body for way in ways)
