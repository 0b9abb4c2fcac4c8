"""Find the table on a sheet: its header, its key column and its rows."""

from dataclasses import dataclass
from itertools import zip_longest

from ..durations import header_for, names_unit
from .headers import NO, TOTALS, YES, field_of, fields_of, split_unit

Row = tuple[str, list[str]]  # where it stands ("row 7"), and its cells

TITLE_ROWS = 50  # filled rows that may stand above the header
KEYS = ("id", "number", "part", "name", "stations")  # best first


@dataclass(frozen=True)
class Grid:
    title: str  # all text above the header
    headers: list[str]
    fields: list[str | None]  # what each header means
    key: int  # the column that names each row's part or station
    rows: list[Row]  # as wide as the headers
    header_place: str = ""  # "row 3", or "column 1" where the table lies on its side

    def is_matrix_column(self, column: int) -> bool:
        return all(cells[column].casefold() in YES | NO for _, cells in self.rows)


def find_grid(cells: list[list[str]]) -> Grid | None:
    """A table may also lie on its side, as the paper's times do."""
    upright = _filled(cells, "row")
    if grid := _under_header(upright, known=2):
        return grid
    for start, (_, row) in enumerate(upright[:TITLE_ROWS]):
        if sum(map(bool, row)) > 1 and any(field_of(cell) in KEYS for cell in row):
            turned = zip_longest(*(row for _, row in upright[start:]), fillvalue="")
            grid = _under_header(_filled([list(row) for row in turned], "column"), known=2)
            if grid and "time" in grid.fields:
                return grid
            break
    return _under_header(upright, known=0)


def _filled(cells: list[list[str]], noun: str) -> list[Row]:
    rows = ([cell.replace("\xa0", " ").strip() for cell in row] for row in cells)
    return [(f"{noun} {number}", row) for number, row in enumerate(rows, 1) if any(row)]


def _under_header(rows: list[Row], known: int) -> Grid | None:
    """The first table with that many known headers; with none, a matrix of marks."""
    width = max((len(row) for _, row in rows), default=0)
    for index, (header_place, written) in enumerate(rows[:TITLE_ROWS]):
        headers = written + [""] * (width - len(written))
        fields = fields_of(headers)
        if sum(map(bool, fields)) < known:
            continue
        below = [(place, row + [""] * (width - len(row))) for place, row in rows[index + 1 :]]
        below = [(place, row) for place, row in below if row != headers]
        if "time" not in fields:  # else totals.py finds them, by the times as well
            below = [(place, row) for place, row in below if not _is_total(row)]
        if below and "time" in fields:
            time = fields.index("time")
            if names_unit(unit := below[0][1][time].strip("()[]").casefold()):
                headers[time], below = f"{split_unit(headers[time])[0]} ({unit})", below[1:]
            clock = header_for(headers[time], (row[time] for _, row in below))
            if clock != headers[time]:
                headers[time] = f"{split_unit(headers[time])[0]} ({clock})"
        key = _key_column(fields, below) if known else _matrix_corner(headers, fields, below)
        if key is not None:
            title = " ".join(cell for _, row in rows[:index] for cell in row)
            return Grid(title, headers, fields, key, below, header_place)
    return None


def _key_column(fields: list[str | None], rows: list[Row]) -> int | None:
    first = next(field for field in fields if field)
    if first == "stations" and "time" not in fields:
        return fields.index(first)
    if {"before", "after"} == set(filter(None, fields)) - {"notes"}:
        return fields.index("before")
    keys = [fields.index(field) for field in KEYS if field in fields]
    return next(
        (key for key in keys if any(row[key] for _, row in rows)), keys[0] if keys else None
    )


def _matrix_corner(headers: list[str], fields: list[str | None], rows: list[Row]) -> int | None:
    """The first filled column, if every column to its right has a header over its marks."""
    if not rows:
        return None
    first = rows[0][1]
    key = next(column for column, cell in enumerate(first) if cell)
    used = [column for column in range(key + 1, len(headers)) if headers[column] or first[column]]
    if not used or not all(headers[column] for column in used):
        return None
    marks = [first[column].casefold() in YES | NO for column in used]
    return key if fields[key] in KEYS or (any(marks) and all(marks)) else None


def _is_total(row: list[str]) -> bool:
    return next(cell for cell in row if cell).casefold().rstrip(":") in TOTALS
