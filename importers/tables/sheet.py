"""A sheet of text cells, whichever format held it."""

import datetime
from dataclasses import dataclass, field

from masp_cad.model.errors import InputError

MAX_CELLS = 20_000_000

Cell = tuple[int, int]  # row and column, counted from 0


@dataclass
class Marks:
    """What a sheet says by its looks alone. Rows and columns are counted from 0."""

    hidden: set[int] = field(default_factory=set)  # rows
    outline: dict[int, int] = field(default_factory=dict)  # the depth of each grouped row
    struck: set[Cell] = field(default_factory=set)
    partly_struck: set[Cell] = field(default_factory=set)
    merged: dict[Cell, int] = field(default_factory=dict)  # top cell -> the last row that it spans

    def folded(self) -> set[int]:
        """The rows that are hidden only because their whole group is collapsed."""
        found: set[int] = set()
        for depth in set(self.outline.values()):
            group: list[int] = []
            for row in sorted(row for row, own in self.outline.items() if own >= depth):
                group.append(row)
                if self.outline.get(row + 1, 0) < depth:
                    found.update(group if self.hidden.issuperset(group) else ())
                    group = []
        return found


@dataclass(frozen=True)
class Sheet:
    """Row index + 1 is the number that a spreadsheet shows. All rows have one length.

    Cells keep their leading blanks, which may be a BOM's indentation. A workbook's numbers are
    written with a decimal point.
    """

    name: str  # empty for delimited text
    rows: list[list[str]]
    hidden: bool = False
    separator: str = ""  # between the cells of a text, whose numbers are as someone wrote them
    code_page: str = ""  # where that had to be guessed
    marks: Marks = field(default_factory=Marks)


def cell_text(value: object) -> str:
    """A workbook's or a DataFrame's value as text."""
    if isinstance(value, str):
        return value.replace("_x000D_", "").replace("\r\n", "\n").replace("\r", "\n").rstrip()
    if isinstance(value, float):
        return f"{value:.15g}" if abs(value) < 1e15 else f"{value:.0f}"
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:02g}"
    return "" if value is None else str(value)


def check_size(rows: int, columns: int, file: object) -> None:
    if rows * columns > MAX_CELLS:
        cause = f"{rows:,} rows by {columns:,} columns is over the limit of {MAX_CELLS:,} cells"
        raise InputError(f"{cause}; delete stray cells far from the table", file)
