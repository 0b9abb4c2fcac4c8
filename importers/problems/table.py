"""Problem files as spreadsheets: a task table, and optional sheets of stations and matrices."""

from pathlib import Path
from typing import Any

from pydantic import ValidationError

from masp_cad.model.directions import AXES
from masp_cad.model.errors import InputError
from masp_cad.model.findings import listed
from masp_cad.model.problem import Problem

from ..settings.fields import first_fault, shown, suggestion
from ..settings.workbook import Record, Report, Workbook
from .build import build_problem
from .references import References
from .schema import ProblemFile


def read_task_table(path: Path, report: Report | None = None) -> Problem:
    book = Workbook(report=report)
    book.read([path])
    records = list(book.parts.values())
    if records and not any("time" in record.values for record in records):
        raise InputError("no times found; expected a column headed Time", path)

    references = References(book.parts)
    pairs = [
        (a, b, at)
        for a, later, (_, at) in book.pairs
        for b in _named(references, [later], path, at)
    ]
    for before, after, place in pairs:
        for id_ in (before, after):
            if id_.casefold() not in book.parts:
                hint = suggestion(id_, (record.key for record in records))
                raise InputError(f"there is no task {shown(id_)}{hint}", path, place)
        book.parts[after.casefold()].values.setdefault("after", []).append(before)

    content = {
        "tasks": [_task(record, book, references, path) for record in records],
        "stations": [{"id": record.key, **record.values} for record in book.stations.values()],
        **book.settings,
    }
    if references.lags:
        book.unread(path, f"the lag in {listed(map(shown, dict.fromkeys(references.lags)))}")
    try:
        given = ProblemFile.model_validate(content)
    except ValidationError as error:
        keys, cause = first_fault(error)
        in_task = keys[0] == "tasks" and isinstance(keys[1], int)
        raise InputError(
            cause, path, records[int(keys[1])].place if in_task else str(keys[0])
        ) from None
    return build_problem(given, path, [record.place for record in records])


def _task(record: Record, book: Workbook, references: References, path: Path) -> dict[str, Any]:
    values = dict(record.values)
    if "time" not in values:
        raise InputError(f"task {shown(record.key)} has no time", path, record.place)
    if torque := values.pop("torque", None):
        values["notes"] = f"{values.get('notes', '')} Torque: {torque}".strip()
    blocked_by = {
        axis: _named(references, values.pop(axis), path, record.place)
        for axis in AXES
        if axis in values
    }
    return {
        **values,
        "id": record.key,
        "after": _named(references, values.get("after", []), path, record.place),
        "stations": _split_words(values.get("stations", []), book.stations) or None,
        "blocked_by": blocked_by or None,
    }


def _named(references: References, items: list[str], path: Path, place: str) -> list[str]:
    try:
        return references.of(items)
    except ValueError as error:
        raise InputError(str(error), path, place) from None


def _split_words(items: list[str], known: dict[str, Record]) -> list[str]:
    """Spaces separate ids too, unless the whole is an id."""
    found = []
    for item in items:
        words = item.split()
        is_list = item.casefold() not in known and all(word.casefold() in known for word in words)
        found += words if is_list else [item]
    return found
