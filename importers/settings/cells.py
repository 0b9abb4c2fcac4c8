"""The values in a task or capability table."""

import re
from collections.abc import Iterable

from ..durations import read_seconds, unit_in
from ..text import parse_number
from .fields import shown, to_number, to_whole
from .headers import NO, NOTHING, YES, items_of, split_unit

TEXTS = ("name", "notes", "torque")


def is_marked(cell: str) -> bool:
    if cell.casefold() not in YES | NO:
        raise ValueError(f"expected 1, x, 0 or nothing, found {shown(cell)}")
    return cell.casefold() in YES


def is_given(kind: str, cell: str) -> bool:
    """A dash says nothing, except under Tools, where it says that there are none."""
    if kind == "stations" and cell.casefold() in ("any", "all", "*"):
        return False
    return bool(cell) if kind == "tools" else cell.casefold() not in NOTHING


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark that a column's unmistakable numbers use."""
    clear = (cell for cell in cells if not re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", cell))
    marks = {found[1] for cell in clear if (found := re.fullmatch(r"\d+([.,])\d+", cell))}
    return marks.pop() if len(marks) == 1 else None


def value_of(kind: str, header: str, cell: str, decimal: str | None) -> object:
    if kind == "time":
        return seconds_of(cell, header, decimal)
    if kind == "operators":
        if (count := to_whole(cell)) < 1:
            raise ValueError(f"expected 1 or more, found {shown(cell)}")
        return count
    return cell if kind in TEXTS else items_of(cell)


def seconds_of(cell: str, header: str, decimal: str | None = None) -> float:
    """`header` may be just a unit. A remark in its brackets must be one, too."""
    remark = split_unit(header)[1]
    if remark and parse_number(cell) is not None and not unit_in(header):
        raise ValueError(f"unknown unit of time {shown(remark)}; use s, min or h")
    return to_number(read_seconds(cell, header, decimal))
