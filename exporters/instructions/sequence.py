"""A plan's steps in line order, and what each one finds already in place."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby

from masp_cad.model.directions import Box, Vector
from masp_cad.model.plan import Plan, PlanPart, Step
from masp_cad.model.problem import MAIN, Task
from masp_cad.model.turns import Lying, lying

from ..text import listed_in_full, one_line

_MOST_NAMED = 4  # different mating parts in one phrase


@dataclass(frozen=True, eq=False)
class Entry:
    """A step with its task, station and parts."""

    index: int
    station: str
    step: Step
    task: Task
    parts: tuple[PlanPart, ...]
    name: str
    number: str
    box: Box | None

    @property
    def abstract(self) -> bool:
        """A problem file's task, of which we do not know whether it adds a part."""
        plain = self.task.kind == "part" and not self.number
        return plain and self.box is None and self.step.direction is None

    @property
    def nameless(self) -> bool:
        """A problem file's task that has only its id."""
        return self.box is None and self.task.kind == "part" and self.name == one_line(self.task.id)

    @property
    def label(self) -> str:
        name = f"part {self.name}" if self.nameless else self.name
        if self.task.kind == "sub-assembly" and "assembly" not in name.casefold():
            name = f"sub-assembly {name}"
        # The pick list has every number; a long one would only bury the sentence.
        shown = 0 < len(self.number) <= 24 and self.number not in re.split(r"[\s_]", self.name)
        return f"{name} ({self.number})" if shown and self.number != self.name else name

    @property
    def identity(self) -> tuple[str, ...]:
        """Equal for parts that can be taken from one bin."""
        shapes = () if self.number else sorted(part.fingerprint for part in self.parts)
        return (self.name, self.number, *shapes)


class Sequence:
    def __init__(self, plan: Plan) -> None:
        self.up = plan.up
        tasks = {task.id: task for task in plan.problem.tasks}
        parts = {part.id: part for part in plan.parts}
        self.entries: list[Entry] = []
        for station in plan.stations:
            for step in station.steps:
                moved = tuple(parts.get(p) or PlanPart(p, p) for p in step.parts)
                entry = _entry(len(self.entries), station.id, step, tasks[step.task], moved)
                self.entries.append(entry)
        self.by_task = {entry.task.id: entry for entry in self.entries}
        self.on_workpiece: dict[str, list[Entry]] = defaultdict(list)
        self._by_part: dict[str, Entry] = {}
        self._held_by: dict[str, list[Entry]] = defaultdict(list)
        for entry in self.entries:
            self.on_workpiece[entry.step.workpiece].append(entry)
            for part in entry.step.parts:
                self._by_part.setdefault(part, entry)
            for held in entry.task.holds:
                self._held_by[held].append(entry)
        self._bases = {e.step.workpiece: e for e in reversed(self.entries) if e.box is not None}
        self._lying = list(lying(plan))
        self._fixtures = set(_fixture_starts(self._lying))
        self._named = Counter(entry.name for entry in self.entries)
        self.uses = Counter(used for entry in self.entries for used in entry.task.materials)
        self.floating, self.unsecured, self.doubled = (
            {part for finding in plan.findings if finding.code == code for part in finding.parts}
            for code in ("floating-part", "unsecured", "duplicate-part")
        )

    def has_namesake(self, entry: Entry) -> bool:
        return self._named[entry.name] > 1

    def is_base(self, entry: Entry) -> bool:
        return entry is self._bases.get(entry.step.workpiece)

    def building(self, entry: Entry) -> list[Entry]:
        """The steps that build the sub-assembly which this step fits, if it fits one."""
        return [] if entry.task.id == MAIN else self.on_workpiece.get(entry.task.id, [])

    def up_for(self, entry: Entry) -> Vector:
        """How its workpiece lies while a step is done."""
        return self._lying[entry.index].up

    def turned_from(self, entry: Entry) -> Vector | None:
        """How its workpiece lay before, if a step begins with a turn."""
        return self._lying[entry.index].turned_from

    def begins_fixture(self, entry: Entry) -> bool:
        return entry.index in self._fixtures

    def first_with(self, parts: Iterable[str]) -> Entry | None:
        """The step that brings the first of these parts that the plan has."""
        return next((self._by_part[part] for part in parts if part in self._by_part), None)

    def before(self, entry: Entry, tasks: Iterable[str]) -> list[Entry]:
        return [e for e in self._entries(tasks) if e.index < entry.index]

    def after(self, entry: Entry, tasks: Iterable[str]) -> list[Entry]:
        return [e for e in self._entries(tasks) if e.index > entry.index]

    def waived(self, entry: Entry, reason: str) -> list[Entry]:
        """The steps that brought the parts which this one passes through for `reason`."""
        against = (w.against for w in entry.step.waivers if w.reason == reason)
        return list(dict.fromkeys(self._by_part[p] for p in against if p in self._by_part))

    def nuts(self, screw: Entry) -> list[Entry]:
        """The nuts on a screw, in line order. One that only its head touches is not among them."""
        task = screw.task
        if task.kind != "screw":
            return []
        near = self._entries((*task.holds, *task.touches))
        nuts = (e for e in near if e.task.kind == "nut" and e.task.id not in task.holds[:1])
        return sorted(nuts, key=lambda e: e.index)

    def later_nut(self, screw: Entry) -> Entry | None:
        """The nut with which a screw is tightened, if that is still to come."""
        nuts = self.nuts(screw)
        return nuts[0] if nuts and nuts[0].index > screw.index else None

    def secured_by(self, entry: Entry) -> Entry | None:
        """The first later step that holds a part or on which it rests. A loose screw holds none."""
        holders = [e for e in self._held_by[entry.task.id] if e.index > entry.index]
        holders += self.after(entry, entry.task.rests_on or ())
        return min((self.later_nut(e) or e for e in holders), key=lambda e: e.index, default=None)

    def span(self, entries: Iterable[Entry]) -> str:
        """`10, 30–60`."""
        indices = sorted({entry.index for entry in entries})
        spans = []
        for _, pairs in groupby(enumerate(indices), key=lambda pair: pair[1] - pair[0]):
            run = [index for _, index in pairs]
            ends = dict.fromkeys((run[0], run[-1]))
            spans.append("–".join(self.entries[index].step.id for index in ends))
        return ", ".join(spans)

    def refer(self, entries: Iterable[Entry], seen_from: Entry | None = None) -> str:
        """`step 30`, or `steps 30–60 at station S2` where that is not the reader's station."""
        entries = sorted(set(entries), key=lambda entry: entry.index)
        text = f"{'step' if len(entries) == 1 else 'steps'} {self.span(entries)}"
        stations = list(dict.fromkeys(entry.station for entry in entries))
        if seen_from is not None and stations != [seen_from.station]:
            text += (
                f" at {'station' if len(stations) == 1 else 'stations'} {listed_in_full(stations)}"
            )
        return text

    def name(self, entries: Iterable[Entry], every: bool = False) -> str:
        """`plate and bracket (step 30)`: a step tells apart the parts that share a name."""
        groups: dict[str, list[Entry]] = defaultdict(list)
        for entry in entries:
            groups[entry.name].append(entry)
        names = [
            f"{name} ({self.refer(group)})" if self.has_namesake(group[0]) else name
            for name, group in groups.items()
        ]
        if not every and len(names) > _MOST_NAMED:
            rest = [e for group in list(groups.values())[_MOST_NAMED - 1 :] for e in group]
            names[_MOST_NAMED - 1 :] = [f"{len(set(rest))} other parts"]
        return listed_in_full(names)

    def _entries(self, tasks: Iterable[str]) -> list[Entry]:
        return [self.by_task[task] for task in dict.fromkeys(tasks) if task in self.by_task]


def _fixture_starts(line: list[Lying]) -> Iterator[int]:
    """A workpiece stays in its fixture until it is turned to a stance that needs none."""
    held: dict[str, bool] = defaultdict(bool)
    for index, (_, step, _, turned_from) in enumerate(line):
        if step.fixture and not held[step.workpiece]:
            yield index
        held[step.workpiece] = step.fixture or (held[step.workpiece] and not turned_from)


def _entry(index: int, station: str, step: Step, task: Task, parts: tuple[PlanPart, ...]) -> Entry:
    name, number = task.name, task.part_number
    if len(parts) == 1 and task.kind not in ("unit", "sub-assembly"):
        name, number = name or parts[0].name, number or parts[0].part_number
    box: Box | None = None
    if boxes := [part.bbox for part in parts if part.bbox is not None]:
        x0, y0, z0 = (min(low[axis] for low, _ in boxes) for axis in range(3))
        x1, y1, z1 = (max(high[axis] for _, high in boxes) for axis in range(3))
        box = (x0, y0, z0), (x1, y1, z1)
    name = one_line(name) or one_line(task.id)
    return Entry(index, station, step, task, parts, name, one_line(number), box)
