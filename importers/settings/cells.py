"""The values in a task or capability table."""

import re
from collections.abc import Iterable

from ..text import parse_number
from .fields import shown, to_number, to_whole
from .headers import NO, NOTHING, SECONDS, YES, items_of, split_unit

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
        return seconds_of(cell, split_unit(header)[1], decimal)
    if kind == "operators":
        if (count := to_whole(cell)) < 1:
            raise ValueError(f"expected 1 or more, found {shown(cell)}")
        return count
    return cell if kind in TEXTS else items_of(cell)


def seconds_of(cell: str, unit: str, decimal: str | None = None) -> float:
    found = re.fullmatch(r"(.*\d)\s*([a-z]+)\.?\??", cell.casefold()[:100])
    if found and found[2] in SECONDS:
        cell, unit = found.groups()
    if unit not in SECONDS:
        raise ValueError(f"unknown unit of time {shown(unit)}; use s, min or h")
    if not decimal and re.fullmatch(r"[1-9]\d{0,2},\d{3}", cell):
        either = f"{cell}0 or {cell.replace(',', '')}"
        raise ValueError(f"the comma in {cell} could mark decimals or thousands; write {either}")
    if (number := parse_number(cell, decimal)) is None or number < 0:
        raise ValueError(f"expected a time of 0 or more, found {shown(cell)}")
    return to_number(round(number * SECONDS[unit], 9))
