"""Rows and cells that may not mean what they say: struck out, hidden or damaged."""

import re
from collections.abc import Iterable

from masp_cad.model.bom import BomLine
from masp_cad.model.findings import Finding, listed

from .header import Table
from .notices import MOST_LISTED
from .rows import IDENTITY

_MONTHS = "jan|feb|mar|mrz|mär|apr|may|mai|jun|jul|aug|sep|oct|okt|nov|dec|dez"
_DAMAGED = re.compile(
    r"\d[.,]\d+E\+?\d\d|\dE\+\d\d|#(?:REF!|N/A|NV|NAME\?|VALUE!|WERT!|BEZUG!|#+)"
    r"|(?:19|20)\d\d-(?:0[1-9]|1[0-2])-(?:[0-2]\d|3[01])(?: 00:00:00)?"
    rf"|\d\d?[.-] ?(?:{_MONTHS})(?:-\d\d)?|(?:{_MONTHS})[ -]\d\d",
    re.IGNORECASE,
)


def _finding(code: str, message: str, lines: Iterable[BomLine]) -> list[Finding]:
    """`message` has {} where the rows go."""
    found = list(lines)
    names = listed((f"{line.name[:40]!r} (row {line.row})" for line in found), MOST_LISTED)
    rows = tuple(line.row for line in found)
    return [Finding(code, (), message.format(names), bom_lines=rows)] if found else []


def without_struck(table: Table, lines: list[BomLine]) -> tuple[list[BomLine], list[Finding]]:
    """A row whose number and name are struck out is gone, with its parts. A hidden one counts."""
    marks, by_row = table.sheet.marks, {line.row: line for line in lines}
    if not (marks.struck or marks.partly_struck or marks.hidden):
        return lines, []
    names = [table.columns[field] for field in IDENTITY[:2] if field in table.columns]

    def is_gone(line: BomLine) -> bool:
        row = line.row - 1
        filled = [column for column in names if table.sheet.rows[row][column]]
        filled = filled or [table.columns["description"]]
        if all((row, column) in marks.struck for column in filled):
            return True
        return line.parent is not None and is_gone(by_row[line.parent])

    gone = {line.row: line for line in lines if is_gone(line)}
    kept = [line for line in lines if line.row not in gone]
    used = set(table.columns.values())
    touched = {row + 1 for row, column in marks.struck | marks.partly_struck if column in used}
    hidden = marks.hidden - marks.folded()
    return kept, [
        *_finding(
            "bom-row-struck",
            "These BOM rows are struck out, or belong to one that is, and were left out: {}.",
            gone.values(),
        ),
        *_finding(
            "bom-row-struck",
            "These BOM rows hold struck-out text, which was read like any other: {}.",
            (line for line in kept if line.row in touched),
        ),
        *_finding(
            "bom-row-hidden",
            "These BOM rows are hidden, and were counted: {}. Delete those that no longer hold.",
            (line for line in kept if line.row - 1 in hidden),
        ),
    ]


def damaged_numbers(table: Table, lines: list[BomLine]) -> list[Finding]:
    """The text stays, so that the matching can tell which CAD number it was."""

    def is_damaged(text: str) -> bool:
        if not table.sheet.separator and re.fullmatch(r"[1-9][0-9]{15,30}", text):
            return text in (f"{float(f'{float(text):.15g}'):.0f}", text[:15].ljust(len(text), "0"))
        return bool(_DAMAGED.fullmatch(text))

    found = {line.row: t for line in lines if is_damaged(t := line.part_number or line.name)}
    places = listed((f"{text!r} (row {row})" for row, text in found.items()), MOST_LISTED)
    message = (
        f"Excel or another spreadsheet seems to have damaged these BOM part numbers: {places}. "
        "Export the BOM again, with that column as text."
    )
    return [Finding("bom-number", (), message, bom_lines=tuple(found))] if found else []
