"""What a station takes from stock, and the sub-assemblies that earlier stations hand on to it."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace

from masp_cad.model.plan import PlanPart
from masp_cad.model.problem import MAIN

from ..language import Language
from ..text import one_line
from .items import Item, Items
from .records import Pick
from .sequence import Entry, Sequence
from .short_names import shortened, tidied


class PickLists:
    def __init__(self, sequence: Sequence, items: Items, language: Language) -> None:
        self._sequence, self._items, self._language = sequence, items, language

    def of(self, entries: list[Entry]) -> tuple[Pick, ...]:
        """In the order of first use. Along the line, each part is picked once."""
        bins: dict[Hashable, list[tuple[Pick, Entry]]] = defaultdict(list)
        for entry in entries:
            for pick in self._pieces(entry):
                name = pick.short_name or pick.name
                key = pick.item, name, pick.part_number, pick.amount, pick.from_station
                bins[key].append((pick, entry))
        picks = []
        for found in bins.values():
            pick = found[0][0]
            picks.append(
                replace(
                    pick,
                    name="; ".join(dict.fromkeys(piece.name for piece, _ in found)),
                    count=1 if pick.material else len(found),  # its amount is for one product
                    parts=tuple(part for piece, _ in found for part in piece.parts),
                    steps=self._sequence.span(entry for _, entry in found),
                )
            )
        return tuple(picks)

    def _pieces(self, entry: Entry) -> Iterator[Pick]:
        task, item = entry.task, self._items.of.get(entry)
        if entry.step.workpiece != MAIN:
            yield from self._handed_on(entry.step.workpiece, self._sequence.previous(entry), entry)
        if built := self._sequence.building(entry):
            yield from self._handed_on(task.id, built[-1], entry)
            picked = {part for each in built for part in each.step.parts}
            yield from (_part(part, item) for part in entry.parts if part.id not in picked)
        elif len(entry.parts) > 1 and task.kind in ("part", "item"):
            yield from (_part(part, item) for part in entry.parts)
        elif entry.parts and not (entry.abstract and entry.nameless):
            only = entry.parts[0] if len(entry.parts) == 1 else PlanPart("", "")
            ids = entry.step.parts
            pick = Pick(entry.name, entry.number, 1, only.quantity, only.description, ids, "")
            yield _with_item(pick, item)
        for used in task.materials:
            name, amount = one_line(used.name), used.quantity or self._language.say("as needed")
            yield Pick(name, used.part_number, 1, amount, "", (), "", "", True, short_name=name)

    def _handed_on(self, workpiece: str, last: Entry | None, entry: Entry) -> Iterator[Pick]:
        """The sub-assembly, if another station last worked on it."""
        if last is None or last.station == entry.station:
            return
        owner, say = self._sequence.by_task.get(workpiece), self._language.say
        item = self._items.of.get(owner) if owner else None
        if owner is entry:
            state = say("Sub-assembly from station {id}", id=last.station)
        else:
            state = say("Unfinished sub-assembly from station {id}", id=last.station)
        name, number = (owner.name, owner.number) if owner else (workpiece, "")
        name = item.name if item and owner and owner.name_is_ours else name
        yield _with_item(Pick(name, number, 1, "", state, (), "", last.station), item)


def _with_item(pick: Pick, item: Item | None) -> Pick:
    if item is None:
        return replace(pick, short_name=pick.name)
    return replace(pick, item=item.number, short_name=item.name, kind=item.kind)


def _part(part: PlanPart, item: Item | None) -> Pick:
    """One of several that go in together, under the number of them all."""
    name, number = one_line(part.name) or part.id, one_line(part.part_number)
    pick = Pick(name, number, 1, part.quantity, part.description, (part.id,), "")
    return replace(pick, item=item.number if item else "", short_name=shortened(tidied(name)))
