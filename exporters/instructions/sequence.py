"""A plan's steps in line order, and what each one finds already in place."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby

from masp_cad.model.directions import Box, Vector
from masp_cad.model.plan import Plan, PlanPart, Step, taken_detour
from masp_cad.model.problem import MAIN, Move, Task
from masp_cad.model.turns import Lying, lying

from ..text import one_line

_MADE_UP = re.compile(r"Weldment \(.*\)|.* sub-assembly")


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
    def detour(self) -> Move | None:
        return taken_detour(self.step, self.task)

    @property
    def welds(self) -> bool:
        """The planner's own welding step. A user's operation touches nothing."""
        return self.task.kind == "operation" and bool(self.task.touches)

    @property
    def name_is_ours(self) -> bool:
        """A sub-assembly that the planner has named after one of its parts."""
        unlisted = self.task.kind == "sub-assembly" and not self.number
        return unlisted and _MADE_UP.fullmatch(self.name) is not None

    @property
    def centre(self) -> Vector | None:
        if self.box is None:
            return None
        x, y, z = ((low + high) / 2 for low, high in zip(*self.box, strict=True))
        return x, y, z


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
        self._previous: dict[Entry, Entry] = {}
        for entry in self.entries:
            if earlier := self.on_workpiece[entry.step.workpiece]:
                self._previous[entry] = earlier[-1]
            earlier.append(entry)
            for part in entry.step.parts:
                self._by_part.setdefault(part, entry)
            for held in entry.task.holds:
                self._held_by[held].append(entry)
        self._bases = {e.step.workpiece: e for e in reversed(self.entries) if e.box is not None}
        self.welds = Counter(entry.step.workpiece for entry in self.entries if entry.welds)
        self._predecessors: dict[str, list[str]] = defaultdict(list)
        for rule in plan.problem.rules:
            self._predecessors[rule.after].append(rule.before)
        self._lying = list(lying(plan))
        self._fixtures = set(_fixture_starts(self._lying))
        self._fed = {entry.task.fed_by for entry in self.entries}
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

    def is_fed(self, entry: Entry) -> bool:
        """Whether it is a bolt or pin onto which parts are threaded before it is pushed home."""
        return entry.task.id in self._fed

    def is_tacked(self, entry: Entry) -> bool:
        """Whether it is a piece of a weldment."""
        return entry.box is not None and entry.step.workpiece in self.welds

    def previous(self, entry: Entry) -> Entry | None:
        """The step before it on its workpiece."""
        return self._previous.get(entry)

    def predecessors(self, entry: Entry) -> list[str]:
        """The tasks that a rule puts before it."""
        return self._predecessors[entry.task.id]

    def holders(self, entry: Entry) -> list[Entry]:
        """The fasteners that pass through it."""
        return self._held_by[entry.task.id]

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
        return [e for e in self.among(tasks) if e.index < entry.index]

    def mates(self, entry: Entry) -> list[Entry]:
        """The parts in place that it touches, also where they came with a sub-assembly."""
        return [self.met(entry, each) for each in self.before(entry, entry.task.touches)]

    def met(self, entry: Entry, other: Entry) -> Entry:
        """The other step, or the part in that sub-assembly which this step meets."""
        inside = dict(zip(entry.task.touches, entry.task.meets, strict=False))
        return self.by_task.get(inside.get(other.task.id, ""), other)

    def after(self, entry: Entry, tasks: Iterable[str]) -> list[Entry]:
        return [e for e in self.among(tasks) if e.index > entry.index]

    def waived(self, entry: Entry, reason: str) -> list[Entry]:
        """The steps that brought the parts which this one passes through for `reason`."""
        against = (w.against for w in entry.step.waivers if w.reason == reason)
        return list(dict.fromkeys(self._by_part[p] for p in against if p in self._by_part))

    def nuts(self, screw: Entry) -> list[Entry]:
        """The nuts on a screw, in line order. One that only its head touches is not among them."""
        task = screw.task
        if task.kind != "screw":
            return []
        near = (e for e in self.among((*task.holds, *task.touches)) if not e.task.fed_by)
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

    def among(self, tasks: Iterable[str]) -> list[Entry]:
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
