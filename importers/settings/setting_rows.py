"""Rows such as `Takt | 60`, which set one value among or beside the tasks."""

from dataclasses import dataclass, replace

from masp_cad.model.findings import Finding

from ..durations import names_unit, read_seconds
from ..text import parse_number
from .cells import decimal_mark, seconds_of
from .grid import Grid
from .headers import SETTINGS, field_of, split_unit


@dataclass(frozen=True)
class Setting:
    key: str
    label: str
    text: str
    unit: str  # empty where the row names none
    row: int  # counted from 1
    column: int  # of the value

    def seconds(self, own: Grid | None, tables: list[Grid]) -> tuple[float, list[Finding]]:
        """A bare number in its own sheet's column of times has that column's unit."""
        decimal = decimal_mark([self.text])
        seconds = seconds_of(self.text, f"{self.key} ({self.unit})", decimal)
        if self.unit or parse_number(self.text, decimal) is None:
            return seconds, []
        start = f"row {self.row}: {self.label} {self.text} has no unit, and was read as"
        if own and self._is_under_times(own):
            header = own.headers[self.column]
            scaled = seconds_of(self.text, header, decimal)
            note = Finding(
                "time-unit", (), f"{start} {scaled:g} s, by {header!r} above it.", "note"
            )
            return scaled, [note] if scaled != seconds else []
        for grid in tables:
            header = grid.headers[grid.fields.index("time")] if "time" in grid.fields else ""
            if seconds and _has_other_unit(header):
                message = f"{start} seconds, unlike {header!r}; write its unit after it."
                return seconds, [Finding("time-unit", (), message)]
        return seconds, []

    def _is_under_times(self, grid: Grid) -> bool:
        noun, _, number = grid.header_place.partition(" ")
        below = noun == "row" and int(number) < self.row
        return below and grid.fields[self.column : self.column + 1] == ["time"]


def _has_other_unit(header: str) -> bool:
    try:
        return read_seconds("1", header) != 1
    except ValueError:
        return False


def setting_in(row: list[str], number: int) -> Setting | None:
    """A label and a value, and perhaps a unit in a third cell."""
    filled = [column for column, cell in enumerate(row) if cell.strip()]
    if len(filled) not in (2, 3):
        return None
    label, text, *rest = (row[column].strip() for column in filled)
    name, unit = split_unit(label)
    unit = rest[0].casefold().strip("()[].") if rest else unit
    if name not in SETTINGS or field_of(text) or (rest and not names_unit(unit)):
        return None
    return Setting(SETTINGS[name], label, text, unit, number, filled[1])


def settings_among(grid: Grid) -> tuple[Grid, list[Setting]]:
    """The tasks alone, and the settings whose rows are filled in like a task's."""
    if "time" not in grid.fields or not grid.header_place.startswith("row"):
        return grid, []
    column = grid.fields.index("time")
    kept, settings = [], []
    for place, cells in grid.rows:
        setting = setting_in([cells[grid.key], cells[column]], int(place.split()[1]))
        if setting:
            settings.append(replace(setting, column=column))
        else:
            kept.append((place, cells))
    return replace(grid, rows=kept), settings
