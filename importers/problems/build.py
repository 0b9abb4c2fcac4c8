"""Turn a problem file's entries into a Problem, checking every reference."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from masp_cad.model.directions import AXES
from masp_cad.model.errors import InfeasibleError, InputError
from masp_cad.model.problem import Link, Move, Problem, Rule, Station, Task

from ..settings.fields import shown, suggestion
from .schema import ProblemFile

MOST_TASKS = 20_000
FROM_ABOVE_FIRST = ("-z", "+x", "-x", "+y", "-y", "+z")


class Ids:
    """Ids as they were declared. A reference may differ in case where only one id fits."""

    def __init__(self, noun: str, ids: Sequence[str], places: Sequence[str], path: Path) -> None:
        self.noun, self.path = noun, path
        self.exact: dict[str, str] = {}
        self.folded: dict[str, list[str]] = {}
        for id_, place in zip(ids, places, strict=True):
            if id_ in self.exact:
                raise InputError(f"the {noun} id {shown(id_)} is used twice", path, place)
            self.exact[id_] = id_
            self.folded.setdefault(id_.casefold(), []).append(id_)

    def resolve(self, references: Iterable[str], place: str) -> tuple[str, ...]:
        found = []
        for reference in references:
            fits = self.folded.get(reference.casefold(), [])
            if reference not in self.exact and len(fits) != 1:
                hint = suggestion(reference, self.exact)
                cause = f"there is no {self.noun} {shown(reference)}{hint}"
                raise InputError(cause, self.path, place)
            found.append(self.exact.get(reference, fits[0]))
        return tuple(dict.fromkeys(found))


def build_problem(given: ProblemFile, path: Path, places: Sequence[str] | None = None) -> Problem:
    """`places` says where each task stands in the file, for messages."""
    if not 1 <= len(given.tasks) <= MOST_TASKS:
        raise InputError(f"expected 1 to {MOST_TASKS:,} tasks, found {len(given.tasks):,}", path)
    places = places or [f"task {shown(entry.id)}" for entry in given.tasks]
    task_ids = Ids("task", [entry.id for entry in given.tasks], places, path)
    declared = [station.id for station in given.stations]
    station_ids = Ids("station", declared, ["stations"] * len(declared), path)

    spellings: dict[str, str] = {}

    def tools(written: tuple[str, ...]) -> tuple[str, ...]:
        """A tool keeps its first spelling, so that another letter case is no tool change."""
        spelt = ([spellings.setdefault(t.casefold(), t) for t in e.split("|")] for e in written)
        return tuple(dict.fromkeys("|".join(either) for either in spelt))

    tasks, rules = [], []
    interference: dict[str, dict[str, tuple[str, ...]]] = {}
    for entry, place in zip(given.tasks, places, strict=True):
        for before in task_ids.resolve(entry.after, f"{place}, after"):
            rules.append(Rule(before, entry.id, "given in the problem file"))
        if entry.stations == ():
            raise InfeasibleError(
                f"{path}: {place}: no station can do it; name one, or give no list to allow any"
            )
        stations = entry.stations or ()
        blockers = {
            axis: task_ids.resolve(names, f"{place}, blocked_by {axis}")
            for axis, names in (entry.blocked_by or {}).items()
        }
        for axis, names in blockers.items():
            interference.setdefault(axis, {})[entry.id] = names
        axes = () if entry.blocked_by is None else FROM_ABOVE_FIRST
        tasks.append(
            Task(
                id=entry.id,
                time=entry.time,
                name=entry.name,
                parts=(entry.id,),
                tools=tools(entry.tools),
                stations=station_ids.resolve(stations, place) if declared else _numbered(stations),
                moves=tuple(Move(AXES[axis], blockers.get(axis, ())) for axis in axes),
                notes=entry.notes,
            )
        )

    def links(key: str, groups: tuple[tuple[str, ...], ...]) -> tuple[Link, ...]:
        return tuple(
            Link(task_ids.resolve(ids, key), "given in the problem file") for ids in groups
        )

    return Problem(
        tasks=tuple(tasks),
        stations=tuple(
            Station(s.id, s.name, s.tools and tools(s.tools), s.operators) for s in given.stations
        ),
        rules=tuple(rules),
        tool_change_time=given.tool_change_time,
        direction_change_time=given.direction_change_time,
        together=links("together", given.together),
        apart=links("apart", given.apart),
        takt=given.takt,
        interference={axis: interference.get(axis, {}) for axis in AXES if interference},
    )


def _numbered(references: tuple[str, ...]) -> tuple[str, ...]:
    """Where the file declares no stations they are S1, S2, ..., which `s2` and `2` also name."""
    return tuple(dict.fromkeys(re.sub(r"^[sS]?(\d+)$", r"S\1", name) for name in references))
