"""The items of one product with their contacts, directions and blocking."""

from collections.abc import Iterable, Sequence

from masp_cad.model.assembly import Assembly
from masp_cad.model.bitsets import members

from ..geometry import Blocking, Contact, Contacts, Scene, Touches
from .directions import both_ways, likely, possible
from .frame import main_frame
from .items import Item


class Product:
    def __init__(
        self,
        scene: Scene,
        touches: Touches,
        items: Sequence[Item],
        blocking: Blocking,
        part_ids: Sequence[str],
    ) -> None:
        self.scene, self.items, self.blocking, self.part_ids = scene, items, blocking, part_ids
        self.everything = (1 << len(items)) - 1
        self.index = {part: i for i, item in enumerate(items) for part in (item.id, *item.parts)}
        self.solids = [item.solids for item in items]
        self.contacts = Contacts(scene, touches, self.solids)
        self.frame = main_frame(items)  # (3, 3) rows
        self.square = both_ways(self.frame, blocking)  # the six directions along it
        self.directions = [
            both_ways([*self.frame, *likely(item, self._near(i))], blocking)
            for i, item in enumerate(items)
        ]
        self.odd_directions: list[set[int]] = [set() for _ in items]
        self._widened = 0
        self._sweep(self.everything)

    def also_try(self, items: int, direction: int) -> None:
        for i in members(items):
            self.directions[i] += [
                d for d in (direction, direction ^ 1) if d not in self.directions[i]
            ]
        self._sweep(items)

    def widen(self, items: int) -> bool:
        """Give the items every direction that could serve. False if they had them already."""
        items &= ~self._widened
        self._widened |= items
        for i in members(items):
            more = both_ways(possible(self.items[i], self._near(i)), self.blocking)
            self.odd_directions[i] = set(more) - set(self.directions[i])
            self.directions[i] += [d for d in more if d in self.odd_directions[i]]
        self._sweep(items)
        return bool(items)

    def groups(self, assembly: Assembly) -> dict[str, int]:
        """The items of each CAD sub-assembly."""
        inside: dict[str, int] = {}
        for part in assembly.parts:
            for group in part.groups:
                inside[group] = inside.get(group, 0) | 1 << self.index[part.id]
        return inside

    def parts(self, items: Iterable[int]) -> tuple[str, ...]:
        return tuple(part for i in items for part in self.items[i].parts)

    def label(self, item: int) -> str:
        """How messages name an item."""
        return self.items[item].id

    def _near(self, item: int) -> list[tuple[Item, Contact]]:
        return [(self.items[other], contact) for other, contact in self.contacts.of[item].items()]

    def _sweep(self, items: int) -> None:
        self.blocking.sweep((i, d) for i in members(items) for d in self.directions[i])
