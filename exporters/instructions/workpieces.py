"""A station's sections, and the work that arrives at it and leaves it."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby, pairwise

from masp_cad.model.problem import MAIN

from ..language import Language
from .items import Items
from .records import Instruction, Section, Stance, Workpiece
from .sequence import Entry, Sequence


class Workpieces:
    def __init__(
        self, sequence: Sequence, items: Items, stances: dict[Entry, Stance], language: Language
    ) -> None:
        self._sequence, self._items = sequence, items
        self._stances, self._language = stances, language
        self._by_step = {entry.step.id: entry for entry in sequence.entries}
        self.arrives: dict[str, list[Workpiece]] = defaultdict(list)
        self.leaves: dict[str, list[Workpiece]] = defaultdict(list)
        for id_, entries in sequence.on_workpiece.items():
            if any(entry.box for entry in entries):
                owner = sequence.by_task.get(id_) if id_ != MAIN else None
                for last, following in pairwise([*entries, owner]):
                    if last and (following is None or following.station != last.station):
                        self._hand_on(last, following)

    def sections(self, instructions: tuple[Instruction, ...]) -> Iterator[Section]:
        start = 0
        for id_, group in groupby(instructions, lambda each: each.workpiece):
            run = list(group)
            last = self._by_step[run[-1].placements[-1].step.id]
            title = self._title(id_) if len(self._sequence.on_workpiece) > 1 else ""
            stop, parts = start + len(run), self._parts(last)
            yield Section(title, id_, start, stop, parts, self._stances[last], self._named(id_)[0])
            start = stop

    def _hand_on(self, last: Entry, following: Entry | None) -> None:
        """following: the next step on its workpiece, or the one that fits that."""
        id_, say = last.step.workpiece, self._language.say
        (item, name), title = self._named(id_), self._title(id_)
        parts, stance = self._parts(last), self._stances[last]

        def work(station: str, text: str) -> Workpiece:
            return Workpiece(id_, name, item, parts, stance, station, text)

        if following is None:
            self.leaves[last.station].append(work("", say("Finished product")))
            return
        source, target = last.station, following.station
        text = say("{work}, to station {id}", work=title, id=target)
        self.leaves[source].append(work(target, text))
        text = say("{work}, from station {id}", work=title, id=source)
        self.arrives[target].append(work(source, text))

    def _parts(self, last: Entry) -> tuple[str, ...]:
        entries = self._sequence.on_workpiece[last.step.workpiece]
        return tuple(part for e in entries if e.index <= last.index for part in e.step.parts)

    def _named(self, id_: str) -> tuple[str, str]:
        """Its item number and name."""
        if id_ == MAIN:
            return "", self._language.say("Main assembly")
        owner = self._sequence.by_task.get(id_)
        item = self._items.of.get(owner) if owner else None
        return (item.number, item.name) if item else ("", id_)

    def _title(self, id_: str) -> str:
        (item, name), say = self._named(id_), self._language.say
        if not item:
            return name
        owner = self._sequence.by_task[id_]
        equals = self._items.of[owner]
        if equals.made_up:
            title = say("Sub-assembly {item}", item=f"[{item}]")
        else:
            title = say("Sub-assembly {item}: {name}", item=f"[{item}]", name=name)
        if len(equals.entries) == 1:
            return title
        built = sorted(equals.entries, key=lambda e: (self._sequence.building(e) or [e])[0].index)
        return say(
            "{title} ({n} of {count})", title=title, n=built.index(owner) + 1, count=len(built)
        )
