"""Read line.toml."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from masp_cad.model.directions import AXES
from masp_cad.model.errors import InputError
from masp_cad.model.languages import is_catalogue
from masp_cad.model.line import (
    Acceptance,
    BomSettings,
    Line,
    Mark,
    Operation,
    Options,
    Pair,
    PartSettings,
    RuleSettings,
    SavedSequence,
    StepSettings,
)
from masp_cad.model.problem import Station
from masp_cad.model.times import Times

from .fields import key_of
from .options import merge_options
from .photos import photo_path, read_photo
from .schema import BomEntry, LineFile, OptionsEntry, RuleEntry
from .toml_file import load_line_file
from .workbook import Report, Workbook

PLAIN_KEYS = (
    "product",
    "revision",
    "base",
    "up",
    "clearance",
    "tool_change_time",
    "direction_change_time",
    "leave_out",
    "keep",
    "units",
    "split",
    "flexible",
    "together",
    "apart",
    "welded",
    "aside",
    "in_place",
    "turn",
    "lift_limit",
    "density",
    "step_encoding",
    "bought",
)


def read_line(path: str | Path, defaults: Line | None = None, report: Report | None = None) -> Line:
    """The settings in a line.toml, laid over those of the spreadsheets that it names.

    `defaults` supplies the top-level keys that the file leaves out. `report` hears of sheets and
    columns that were not used.
    """
    return line_of(load_line_file(Path(path)), Path(path), defaults, report)


def line_of(
    given: LineFile, path: Path, defaults: Line | None = None, report: Report | None = None
) -> Line:
    """As `read_line`, for a file that has been parsed."""
    _refuse_repeats((station.id for station in given.station), "[[station]]", path)
    _refuse_repeats((operation.name for operation in given.operation), "[[operation]]", path)
    book = Workbook((station.id for station in given.station), report)
    book.read(_table_paths(given, path))
    if any(axis in record.values for record in book.parts.values() for axis in AXES):
        book.unread(path, 'each "blocked by" column of the tables')

    written = {key: getattr(given, key) for key in given.model_fields_set}
    plain: dict[str, Any] = book.settings | written
    options = {key: plain[key] for key in OptionsEntry.model_fields if key in plain}
    photos = {name: read_photo(file, path, at) for name, (file, at) in _photos(given, path).items()}
    for catalogue in _catalogue_paths(given, path):
        options["language"] = str(catalogue.absolute())
    parts = [
        PartSettings(**{**dict(entry), "match": selector, "photo": photos.get(entry.photo or "")})
        for entry in given.part
        for selector in entry.match
    ]
    steps = [
        StepSettings(**{**dict(entry), "match": name, "photo": photos.get(entry.photo or "")})
        for entry in given.step
        for name in entry.match
    ]
    defaults = defaults or Line()
    terms: dict[str, float] = written["cost"].model_dump(exclude_unset=True) if given.cost else {}
    return replace(
        defaults,
        costs=replace(defaults.costs, **terms),
        times=_times(defaults.times, written.get("times")),
        file=str(path),
        stations=_stations(given, book),
        parts=(*_table_parts(book), *parts),
        rules=(*_table_rules(book), *_rules(given.rule)),
        dropped_rules=_rules(given.drop_rule),
        operations=tuple(Operation(**dict(entry)) for entry in given.operation),
        bom=_bom_settings(given.bom or BomEntry(), given.aliases),
        options=Options(**options),
        steps=tuple(steps),
        pairs=tuple(Pair(**dict(entry)) for entry in given.pair),
        accepted=tuple(Acceptance(**dict(entry)) for entry in given.accept),
        sequence=SavedSequence(**dict(given.sequence)) if given.sequence else None,
        marks=tuple(
            Mark(label, **{**dict(entry), "box": (entry.box[:3], entry.box[3:])})
            for label, entry in given.marks.items()
        ),
        **{key: plain[key] for key in PLAIN_KEYS if key in plain},
    )


def read_line_over(shared: Line, path: Path, report: Report | None = None) -> Line:
    """A job's own line.toml, over one that many products share. Entries of both count."""
    own = read_line(path, shared, report)
    options = replace(shared.options, stations=None) if own.stations else shared.options
    said = {key: value for key, value in vars(own.bom).items() if value}
    tables = {
        key: getattr(shared.bom, key) | getattr(own.bom, key) for key in ("columns", "aliases")
    }
    return replace(
        own,
        stations=own.stations or shared.stations,
        parts=(*shared.parts, *own.parts),
        rules=(*shared.rules, *own.rules),
        dropped_rules=(*shared.dropped_rules, *own.dropped_rules),
        operations=(*shared.operations, *own.operations),
        bom=replace(shared.bom, **(said | tables)),
        options=merge_options(options, own.options),
        steps=(*shared.steps, *own.steps),
        pairs=(*shared.pairs, *own.pairs),
        accepted=(*shared.accepted, *own.accepted),
        sequence=own.sequence or shared.sequence,
        marks=tuple({mark.label: mark for mark in (*shared.marks, *own.marks)}.values()),
    )


def table_files(path: str | Path, given: LineFile | None = None) -> list[Path]:
    """The spreadsheets and the language catalogue that a line.toml names."""
    given = given or load_line_file(Path(path))
    return [*_table_paths(given, Path(path)), *_catalogue_paths(given, Path(path))]


def _catalogue_paths(given: LineFile, path: Path) -> list[Path]:
    names = [given.language] if given.language and is_catalogue(given.language) else []
    return _beside(path, names, "language")


def _times(defaults: Times, entry: BaseModel | None) -> Times:
    said = entry.model_dump(exclude_unset=True) if entry else {}
    for table in ("place", "fasten"):
        said[table] = getattr(defaults, table) | said.get(table, {})
    return replace(defaults, **said)


def photo_files(path: str | Path, given: LineFile | None = None) -> list[Path]:
    """The photos that a line.toml names."""
    return [file for file, _ in _photos(given or load_line_file(Path(path)), Path(path)).values()]


def _photos(given: LineFile, path: Path) -> dict[str, tuple[Path, str]]:
    """By its name as written: each photo's file, and the place that names it."""
    places = {e.photo: f"[[part]] {n}, photo" for n, e in enumerate(given.part, 1) if e.photo}
    places |= {e.photo: f"[[step]] {n}, photo" for n, e in enumerate(given.step, 1) if e.photo}
    return {name: (photo_path(name, path, place), place) for name, place in places.items()}


def _table_paths(given: LineFile, path: Path) -> list[Path]:
    return _beside(path, given.tables, "tables")


def _beside(path: Path, names: Iterable[str], key: str) -> list[Path]:
    paths = [path.parent / name.replace("\\", "/") for name in names]
    for file in paths:
        if not file.is_file():
            raise InputError(f"there is no file {file}", path, key)
    return paths


def _refuse_repeats(names: Iterable[str], section: str, path: Path) -> None:
    seen: set[str] = set()
    for number, name in enumerate(names, 1):
        if name.casefold() in seen:
            raise InputError(f"{name!r} is given twice", path, f"{section} {number}")
        seen.add(name.casefold())


def _stations(given: LineFile, book: Workbook) -> tuple[Station, ...]:
    """In the spreadsheet's order, unless line.toml lists them all."""
    written = {entry.id.casefold(): entry for entry in given.station}
    order = written if written.keys() >= book.stations.keys() else book.stations | written
    stations = []
    for key in order:
        values = {}
        if record := book.stations.get(key):
            values = {"id": record.key, **record.values}
            if "tools" in values:
                values["tools"] = tuple(record.values["tools"])
        if entry := written.get(key):
            values |= entry.model_dump(exclude_unset=True)
        stations.append(Station(**values))
    return tuple(stations)


def _table_parts(book: Workbook) -> list[PartSettings]:
    parts = []
    for record in book.parts.values():
        values: dict[str, Any] = {
            key: tuple(value) if isinstance(value, list) else value
            for key, value in record.values.items()
            if key in ("time", "tools", "stations", "notes", "torque")
        }
        if values:
            parts.append(PartSettings(record.key, **values, row=record.rows[next(iter(values))]))
    return parts


def _table_rules(book: Workbook) -> list[RuleSettings]:
    pairs = list(book.pairs)
    for record in book.parts.values():
        earlier = record.values.get("after", ())
        pairs += [(other, record.key, record.rows["after"]) for other in earlier]
    return [RuleSettings(before, after, row=row) for before, after, row in pairs]


def _rules(entries: tuple[RuleEntry, ...]) -> tuple[RuleSettings, ...]:
    return tuple(
        RuleSettings(before, after, entry.reason)
        for entry in entries
        for before in entry.before
        for after in entry.after
    )


def _bom_settings(entry: BomEntry, aliases: dict[str, str]) -> BomSettings:
    columns = {key_of(field): header for field, header in entry.columns.items()}
    return BomSettings(**{**dict(entry), "columns": columns, "aliases": dict(aliases)})
