"""Times, tools and station capabilities from a spreadsheet, as columns or as matrices."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from masp_cad.model.errors import InfeasibleError, InputError
from masp_cad.model.findings import Finding, listed
from masp_cad.model.line import TableRow

from ..tables import Sheet, read_sheets
from .cells import TEXTS, decimal_mark, is_given, is_marked, value_of
from .fields import shown, suggestion
from .grid import Grid, find_grid
from .headers import FIELDS
from .layout import Layout, is_of_stations, layout_of
from .setting_rows import Setting, setting_in, settings_among
from .totals import without_totals

Report = Callable[[Finding], None]


@dataclass
class Record:
    """All that the sheets say of one part or station."""

    key: str
    place: str  # of its first row
    values: dict[str, Any] = field(default_factory=dict)
    rows: dict[str, TableRow] = field(default_factory=dict)  # that gave each value


@dataclass(frozen=True)
class Origin:
    """A sheet, for messages."""

    path: Path
    name: str
    is_alone: bool
    is_text: bool  # where an unquoted list spills into further cells

    def place(self, within: str) -> str:
        return ", ".join(filter(None, ("" if self.is_alone else f"sheet {self.name!r}", within)))

    def row(self, within: str) -> TableRow:
        return TableRow(str(self.path), self.place(within))

    @contextmanager
    def at(self, within: str) -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            raise InputError(str(error), self.path, self.place(within)) from None


class Workbook:
    """Gathers the tables of one or more files. Records are keyed by their folded name."""

    def __init__(self, known_stations: Iterable[str] = (), report: Report | None = None) -> None:
        self.parts: dict[str, Record] = {}
        self.stations: dict[str, Record] = {}
        self.pairs: list[tuple[str, str, TableRow]] = []  # before, after
        self.settings: dict[str, float] = {}
        self._known_stations = {station.casefold() for station in known_stations}
        self._report = report

    def read(self, paths: Iterable[Path]) -> None:
        tables = [table for path in paths for table in self._tables(path)]
        # Stations first, as their ids and tools tell what a matrix holds; then the task list.
        tables.sort(key=lambda table: "time" not in table[1].fields)
        tables.sort(key=lambda table: not is_of_stations(table[1], self._known_stations))
        for origin, grid in tables:
            if grid.fields[grid.key] == "before":
                after = grid.fields.index("after")
                self.pairs += [(r[grid.key], r[after], origin.row(at)) for at, r in grid.rows]
            else:
                self._read_table(origin, grid)

    def unread(self, path: Path, what: str) -> None:
        if self._report:
            self._report(Finding("unread-input", (), f"{path.name}: {what} was not used."))

    def _tell(self, origin: Origin, finding: Finding) -> None:
        if self._report:
            message = f"{origin.path.name}: {origin.place(finding.message)}"
            self._report(replace(finding, message=message))

    def _tables(self, path: Path) -> list[tuple[Origin, Grid]]:
        sheets = [sheet for sheet in read_sheets(path) if any(map(any, sheet.rows))]
        if sheets and sheets[0].code_page and self._report:
            message = f"was read as {sheets[0].code_page}. If names look wrong, save it as UTF-8."
            self._report(Finding("table-encoding", (), f"{path.name} {message}", "note"))
        tables = []
        settings: list[tuple[Origin, Setting]] = []
        for sheet in sheets:
            origin = Origin(path, sheet.name or path.stem, len(sheets) == 1, bool(sheet.separator))
            found = [setting_in(row, number) for number, row in enumerate(sheet.rows, 1)]
            settings += [(origin, setting) for setting in found if setting]
            rows = [[] if setting else row for row, setting in zip(sheet.rows, found, strict=True)]
            if grid := find_grid(rows):
                grid, among = settings_among(grid)
                settings += [(origin, setting) for setting in among]
                grid, findings = without_totals(grid)
                for finding in (*findings, *_marked_rows(sheet, grid)):
                    self._tell(origin, finding)
                tables.append((origin, grid))
            elif any(sum(map(bool, row)) > 1 for row in rows):
                self.unread(path, f"sheet {sheet.name!r}")
        for origin, setting in settings:
            own = next((grid for other, grid in tables if other is origin), None)
            with origin.at(f"row {setting.row}"):
                self.settings[setting.key], findings = setting.seconds(own, [g for _, g in tables])
            for finding in findings:
                self._tell(origin, finding)
        if not tables:
            raise InputError(
                "no table found; expected headers such as Task or Part, and Time", path
            )
        return tables

    def _read_table(self, origin: Origin, grid: Grid) -> None:
        stations = self._known_stations | self.stations.keys()
        tools = {t.casefold() for s in self.stations.values() for t in s.values.get("tools", ())}
        with origin.at(""):
            layout = layout_of(grid, origin.name, stations, tools)
        self._report_unused(origin, grid, layout)
        for column, kind in layout.matrix.items():
            if kind == "stations":
                name = grid.headers[column]
                self.stations.setdefault(name.casefold(), Record(name, origin.place("header")))

        timed = [column for column, kind in layout.columns.items() if kind == "time"]
        decimal = decimal_mark(cells[column] for _, cells in grid.rows for column in timed)
        records = self.stations if layout.of_stations else self.parts
        seen: dict[str, str] = {}
        for row, cells in grid.rows:
            key, place = cells[grid.key], origin.place(row)
            with origin.at(row):
                if not key:
                    raise ValueError(f"the cell under {shown(grid.headers[grid.key])} is empty")
                if seen.setdefault(key.casefold(), row) != row:
                    raise ValueError(f"{shown(key)} is in {seen[key.casefold()]} already")
                values = _row_values(origin, grid, layout, row, cells, decimal)
                if values.get("stations") == []:
                    raise InfeasibleError(
                        f"{origin.path}: {place}: no station can fit {shown(key)}"
                    )
                later = values.pop("before", ())
                later = [each for each in later if each.casefold() != key.casefold()]
                self.pairs += [(key, each, origin.row(row)) for each in later]
                record = records.setdefault(key.casefold(), Record(key, place))
                for kind, value in values.items():
                    record.rows.setdefault(kind, origin.row(row))
                    if record.values.setdefault(kind, value) != value and kind not in TEXTS:
                        raise ValueError(
                            f"another table gives other values for the {kind} of {shown(key)}"
                        )

    def _report_unused(self, origin: Origin, grid: Grid, layout: Layout) -> None:
        used = {grid.key, *layout.columns, *layout.matrix}
        for column, header in enumerate(grid.headers):
            filled = [(row, cells[column]) for row, cells in grid.rows if cells[column]]
            if column in used or grid.fields[column] == "number" or not filled:
                continue
            if origin.is_text and not any(grid.headers[column:]):
                row, cell = filled[0]
                cause = f"{shown(cell)} stands under no header; in a csv file, put lists in quotes"
                raise InputError(cause, origin.path, origin.place(row))
            hint = "" if grid.fields[column] else suggestion(header, FIELDS).removeprefix("; ")
            label = f"column {shown(header) if header else column + 1}{hint and f' ({hint})'}"
            self.unread(origin.path, origin.place(label))


def _marked_rows(sheet: Sheet, grid: Grid) -> Iterator[Finding]:
    """Other rows may refer to a row that is struck out or hidden, so it still counts."""
    marks = sheet.marks
    struck = {row for row, _ in marks.struck | marks.partly_struck}
    for how, rows in (("struck out", struck), ("hidden", marks.hidden - marks.folded())):
        places = {f"row {row + 1}" for row in rows}
        if found := [place for place, _ in grid.rows if place in places]:
            message = f"{listed(found)}: {how}, but read; delete what no longer holds."
            yield Finding("marked-row", (), message)


def _row_values(
    origin: Origin, grid: Grid, layout: Layout, row: str, cells: list[str], decimal: str | None
) -> dict[str, Any]:
    values: dict[str, Any] = {kind: [] for kind in layout.matrix.values()}
    for column, kind in (layout.matrix | layout.columns).items():
        header, cell = grid.headers[column], cells[column]
        with origin.at(f"{row}, column {shown(header)}"):
            if column in layout.matrix:
                values[kind] += [header] if is_marked(cell) else []
            elif is_given(kind, cell):
                values[kind] = value_of(kind, header, cell, decimal)
    return values
