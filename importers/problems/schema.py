"""The keys of a problem file. Task tables are read into the same entries."""

from typing import Annotated, ClassVar

from pydantic import BeforeValidator

from ..settings.fields import (
    MOST_STATIONS,
    Count,
    Entry,
    Groups,
    Name,
    Names,
    PositiveSeconds,
    Seconds,
    Text,
    Tools,
    Whole,
    to_axis,
    to_list,
    to_whole,
)

REMARKS = dict.fromkeys(("note", "comment", "description"), "notes")


def _to_stations(value: object) -> list[object]:
    """A count, or a list of ids and station objects."""
    if isinstance(value, int | float) or (isinstance(value, str) and value.strip().isdecimal()):
        count = to_whole(value)
        if not 1 <= count <= MOST_STATIONS:
            raise ValueError(f"expected 1 to {MOST_STATIONS:,} stations, found {count}")
        value = [f"S{number + 1}" for number in range(count)]
    return [item if isinstance(item, dict) else {"id": item} for item in to_list(value)]


def _by_axis(value: object) -> dict[str, object]:
    if not isinstance(value, dict):
        raise ValueError('expected directions and their blockers, as in {"+x": ["3"]}')
    found: dict[str, object] = {}
    for written, blockers in value.items():
        if (axis := to_axis(written)) in found:
            raise ValueError(f"{axis} is given twice")
        found[axis] = blockers
    return found


class StationEntry(Entry):
    id: Name
    name: Text = ""
    tools: Names | None = None
    operators: Count = 1


class TaskEntry(Entry):
    synonyms: ClassVar[dict[str, str]] = {"predecessors": "after", **REMARKS}

    id: Name
    time: Seconds
    name: Text = ""
    after: Names = ()
    tools: Tools = ()
    stations: Names | None = None
    blocked_by: Annotated[dict[str, Names], BeforeValidator(_by_axis)] | None = None
    notes: Text = ""


class ProblemFile(Entry):
    synonyms: ClassVar[dict[str, str]] = REMARKS

    format: Whole = 1
    tasks: tuple[TaskEntry, ...]
    stations: Annotated[tuple[StationEntry, ...], BeforeValidator(_to_stations)] = ()
    tool_change_time: Seconds = 0.0
    direction_change_time: Seconds = 0.0
    takt: PositiveSeconds | None = None
    together: Groups = ()
    apart: Groups = ()
    name: Text = ""
    source: Text = ""
    notes: Text = ""
