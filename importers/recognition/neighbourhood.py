"""The items with their forms, contacts and CAD groups: the evidence that recognition reads."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from masp_cad.model.assembly import Floats

from ..geometry import REACH, Contact, Contacts
from .declarations import Declarations
from .forms import Form
from .items import Item, ItemMaker, frame_of


class Neighbourhood:
    def __init__(
        self, maker: ItemMaker, items: Sequence[Item], contacts: Contacts, declared: Declarations
    ) -> None:
        self.maker, self.items, self.contacts, self.declared = maker, items, contacts, declared
        # Without the links that only join a floating part to its nearest.
        self.touching: list[dict[int, Contact]] = [
            {other: contact for other, contact in near.items() if contact.gap <= 2 * REACH}
            for near in contacts.of
        ]

    @cached_property
    def groups(self) -> dict[str, frozenset[int]]:
        """The items of each CAD group that has several; inner groups come first."""
        inside: dict[str, list[int]] = {}
        for i in range(len(self.items)):
            for group in reversed(self.groups_of(i)):
                inside.setdefault(group, []).append(i)
        ranked = sorted(inside, key=lambda group: len(inside[group]))
        return {group: frozenset(inside[group]) for group in ranked if len(inside[group]) > 1}

    @cached_property
    def beside(self) -> list[set[int]]:
        """What each item touches or floats nearest to, and any ring that has the same centre."""
        found = [set(near) for near in self.contacts.of]
        rings = [i for i, item in enumerate(self.items) if item.outline and item.outline.bore]
        centres = np.array([self.items[i].centre for i in rings]).reshape(-1, 3)
        for a, b in KDTree(centres).query_pairs(REACH):
            found[rings[a]].add(rings[b])
            found[rings[b]].add(rings[a])
        return found

    def groups_of(self, i: int) -> tuple[str, ...]:
        """Those that hold all of the item, outermost first."""
        return self.shared_groups([i])

    def shared_groups(self, items: Iterable[int]) -> tuple[str, ...]:
        paths = {self.maker.parts[part].groups for i in items for part in self.items[i].parts}
        return tuple(group for group in min(paths) if all(group in path for path in paths))

    def group_name(self, group: str) -> str:
        return self.declared.names.get(group, self.maker.groups[group].name)

    def is_single(self, i: int) -> bool:
        return len(self.items[i].parts) == 1

    def form(self, i: int) -> Form:
        """Of a unit, that of its first part."""
        return self.maker.form(self.items[i].parts[0])

    def placement(self, i: int) -> Floats:
        return self.maker.parts[self.items[i].parts[0]].placement

    def volume(self, i: int) -> float:
        return sum(self.maker.form(part).shape.volume for part in self.items[i].parts)

    def size(self, i: int) -> tuple[float, ...]:
        """Equal for equal parts."""
        return tuple(self.items[i].sides.round(1).tolist())

    def largest(self, items: Iterable[int]) -> int:
        return max(items, key=lambda i: (round(float(self.items[i].sides.prod()), 3), -i))

    def parts(self, items: Iterable[int]) -> list[str]:
        return [part for i in items for part in self.items[i].parts]

    def points(self, items: Iterable[int]) -> Floats:
        return self.maker.points(self.parts(items))

    def corners(self, items: Iterable[int]) -> Floats:
        return np.concatenate([self.items[i].corners for i in items])

    def box(self, items: Iterable[int], frame: Floats) -> tuple[Floats, Floats]:
        placed = self.corners(items) @ frame.T
        return placed.min(axis=0), placed.max(axis=0)

    def within(self, items: Collection[int], margin: float) -> Callable[[int], bool]:
        """A test of whether another item lies wholly in the box of these."""
        frame = frame_of(self.items[self.largest(items)])
        low, high = self.box(items, frame)
        reach = float(np.linalg.norm(high - low)) + 2 * margin

        def test(i: int) -> bool:
            if self.items[i].sides[0] > reach:
                return False
            lowest, highest = self.box([i], frame)
            return bool((lowest > low - margin).all() and (highest < high + margin).all())

        return test

    def spread(self, start: Iterable[int], admits: Callable[[int], bool]) -> set[int]:
        """`start`, and all that it touches by way of admitted items."""
        found = set(start)
        waiting, seen = list(found), set(found)
        for i in waiting:
            for other in self.touching[i].keys() - seen:
                seen.add(other)
                if admits(other):
                    found.add(other)
                    waiting.append(other)
        return found

    def pieces(self, items: Collection[int]) -> Iterator[set[int]]:
        left = set(items)
        for i in sorted(items):
            if i in left:
                piece = self.spread([i], left.__contains__)
                left -= piece
                yield piece
