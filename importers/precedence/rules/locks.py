"""Judge a move through a part: how much is in the way, and what kind of joint that makes it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from masp_cad.model.bitsets import bitset, members
from masp_cad.model.problem import WaiverReason

from ...geometry import SHALLOW
from ...recognition import THREADED, Item, Product

LONGEST_THREAD = 7.0  # radii

Passage = tuple[int, int, int]  # the mover, the direction in which it leaves, the other item


@dataclass(frozen=True)
class Interference:
    volume: float  # mm³ forced through
    reason: WaiverReason


class Locks:
    def __init__(self, product: Product) -> None:
        self._product = product
        self._known: dict[Passage, Interference] = {}
        self._always: dict[tuple[int, int], int] = {}

    def partners(self, item: int) -> int:
        """The items that lock this one: they block it every way, and it blocks them every way."""
        return bitset(j for j in members(self._every_way(item)) if self._every_way(j) >> item & 1)

    def __getitem__(self, passage: Passage) -> Interference:
        self.measure([passage])
        return self._known[passage]

    def is_easiest(self, item: int, direction: int, other: int, among: Sequence[int]) -> bool:
        """Whether a locked pair is meant to part so: by a known joint, or with the least harm."""
        here = self[item, direction, other]
        if here.reason in ("thread", "press-fit") or _is_set_rivet(self._product.items[item]):
            return True
        ways = [(item, d, other) for d in [direction, *among]]
        self.measure(ways)
        return here.volume <= 1.5 * min(self._known[way].volume for way in ways) + 0.5

    def measure(self, passages: Iterable[Passage]) -> None:
        new = [passage for passage in dict.fromkeys(passages) if passage not in self._known]
        if not new:
            return
        items, blocking = self._product.items, self._product.blocking
        rows = [
            (row, a, b, d)
            for row, (i, d, j) in enumerate(new)
            for a, b in blocking.colliding(i, d, 1 << j)
        ]
        row, a, b, d = np.array(rows, dtype=np.int64).reshape(-1, 4).T
        widths = np.array([self._width(items[i], items[j], d) for i, d, j in new])
        sums = np.zeros((len(new), 4))
        np.add.at(
            sums, row, self._product.scene.interference(a, b, blocking.vectors[d], widths[row])
        )
        for passage, (volume, lines, ribbed, deep) in zip(new, sums.tolist(), strict=True):
            reason = self._reason(passage, bool(deep), lines > 0 and ribbed > lines / 2)
            self._known[passage] = Interference(max(volume, 1.0 if deep else 0.01), reason)

    def _every_way(self, item: int) -> int:
        directions = self._product.directions[item]
        if (item, len(directions)) not in self._always:
            mask = self._product.everything
            for d in directions:
                mask &= self._product.blocking.blockers(item, d)
            self._always[item, len(directions)] = mask
        return self._always[item, len(directions)]

    def _round(self, a: Item, b: Item, direction: int) -> list[Item]:
        """Those of the two whose axis lies along the move."""
        vector = self._product.blocking.vectors[direction]
        return [x for x in (a, b) if x.outline and abs(x.outline.axis @ vector) > 0.999]

    def _width(self, a: Item, b: Item, direction: int) -> float:
        """The widest band that a thread or fit of this size could make."""
        outlines = [x.outline for x in self._round(a, b, direction) if x.kind in THREADED]
        radii = [o.bore or o.shank for o in outlines if o]
        return max(SHALLOW, min(0.4 * min(radii, default=0.0), 3.0))

    def _reason(self, passage: Passage, deep: bool, ribbed: bool) -> WaiverReason:
        i, direction, j = passage
        a, b = self._product.items[i], self._product.items[j]
        along = self._round(a, b, direction)
        if a.is_flexible or b.is_flexible:
            return "flexible"
        gives = any(_is_thin_ring(x) or _is_set_rivet(x) for x in along)
        if gives and j in self._product.contacts.of[i]:
            return "flexible"
        if deep and not (ribbed and len(along) == 2):
            return "locked"
        if j not in self._product.contacts.of[i]:
            return "locked"
        # An auger has ribs too, but no thread is engaged over so many diameters.
        short = any(o.length < LONGEST_THREAD * o.outer for x in (a, b) if (o := x.outline))
        screwed = any(x.kind in THREADED or (ribbed and (short or len(along) < 2)) for x in along)
        return "thread" if screwed else "press-fit"


def _is_set_rivet(item: Item) -> bool:
    return item.kind == "rivet" and bool(item.outline and item.outline.waist)


def _is_thin_ring(item: Item) -> bool:
    """A circlip's proportions: a ring like this that sits in a groove is meant to spring."""
    o = item.outline
    return bool(o and o.length < 0.35 * o.bore and o.outer < 1.9 * o.bore and not item.is_fastener)
