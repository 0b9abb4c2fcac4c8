"""What each column of a table stands for: a field, or one station, tool or task of a matrix."""

from collections.abc import Set
from dataclasses import dataclass

from .fields import shown
from .grid import Grid
from .headers import YES, matrix_column, matrix_named

NAMING = {None, "id", "number", "part", "name", "notes"}


@dataclass(frozen=True)
class Layout:
    of_stations: bool  # its rows are stations, not parts
    columns: dict[int, str]  # column -> field
    matrix: dict[int, str]  # column of marks -> the list that its header joins


def is_of_stations(grid: Grid, stations: Set[str]) -> bool:
    if grid.fields[grid.key] == "stations":
        return True
    if grid.fields[grid.key] == "part" or {"time", "after"} & set(grid.fields):
        return False
    keys = (cells[grid.key].casefold() for _, cells in grid.rows)
    return all(key in stations or matrix_column(key) == "stations" for key in keys)


def layout_of(grid: Grid, sheet: str, stations: Set[str], tools: Set[str]) -> Layout:
    """`stations` and `tools` are the folded names known so far. Raises ValueError in doubt."""
    of_stations = is_of_stations(grid, stations)
    free = [n for n, header in enumerate(grid.headers) if header and not grid.fields[n]]
    free = [column for column in free if column != grid.key]
    if of_stations:
        matrix = _station_matrix(grid, free)
    else:
        matrix = _part_matrix(grid, free, sheet, stations, tools)
    return Layout(of_stations, _columns(grid, of_stations), matrix)


def _columns(grid: Grid, of_stations: bool) -> dict[int, str]:
    columns: dict[int, str] = {}
    for column, field in enumerate(grid.fields):
        if column == grid.key or field is None or field == "number":
            continue
        field = "name" if field in ("id", "part") else field
        if field in ("name", "tools") or of_stations == (field == "operators"):
            if field not in columns.values():
                columns[column] = field
            elif field not in NAMING:
                raise ValueError(
                    f"a second column gives the {field}: {shown(grid.headers[column])}"
                )
    return columns


def _station_matrix(grid: Grid, free: list[int]) -> dict[int, str]:
    if "tools" in grid.fields:
        return {}
    marked = [n for n in free if any(cells[n].casefold() in YES for _, cells in grid.rows)]
    return {n: "tools" for n in free if n in marked or grid.is_matrix_column(n)}


def _part_matrix(
    grid: Grid, free: list[int], sheet: str, stations: Set[str], tools: Set[str]
) -> dict[int, str]:
    named = matrix_named(sheet) or matrix_named(grid.title)
    headers = {column: grid.headers[column].casefold() for column in free}
    is_square = set(headers.values()) == {cells[grid.key].casefold() for _, cells in grid.rows}
    if is_square and named == "before":
        return dict.fromkeys(free, named)

    kinds = {}
    for column, header in headers.items():
        kind = "stations" if header in stations else "tools" if header in tools else None
        if kind := kind or matrix_column(header):
            kinds[column] = kind
    if not is_square and len(kinds) == len(free):
        return kinds
    if not (set(grid.fields) <= NAMING and any(map(grid.is_matrix_column, free))):
        return {column: kind for column, kind in kinds.items() if kind not in grid.fields}
    if named in ("stations", "tools"):
        return dict.fromkeys(free, named)
    if len(set(kinds.values())) == 1 and not is_square:
        return dict.fromkeys(free, next(iter(kinds.values())))
    raise ValueError(
        "cannot tell whether the columns are stations or tools or later tasks; "
        "name the sheet Stations, Tools or Precedence"
    )
