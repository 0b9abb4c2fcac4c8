"""Tell a BOM's item rows from its headings, totals and repeated headers."""

import re
from math import isclose
from typing import NamedTuple

from masp_cad.model.findings import Finding, listed

from ..text import parse_number
from .header import Table
from .levels import indent_of
from .names import one_line
from .notices import MOST_LISTED
from .words import SECTIONS, TOTALS, word_key

IDENTITY = ("part_number", "name", "description")
# The fields that rows can share through one merged cell.
_SHARED = (
    "parent",
    "level",
    "unit",
    "structure",
    "tools",
    "stations",
    "notes",
    "torque",
    "material",
)


class Row(NamedTuple):
    number: int
    cells: dict[str, str]  # by our field; only the table's columns
    alone: bool  # only one cell is filled
    after_gap: bool


def item_rows(table: Table) -> tuple[list[Row], list[Finding]]:
    """The rows that list something, and findings on those left out that might have."""
    header = {field: word_key(table.header(field)) for field in table.columns}
    rows, nameless, after_gap = [], [], True
    spanned = _spanned(table)
    for number, cells in table.body:
        values = {field: cells[index] for field, index in table.columns.items()}
        if any(values.get(field, "").strip() for field in IDENTITY):
            values |= spanned.get(number, {})
        names = [key for field in IDENTITY if (key := word_key(values.get(field, "")))]
        repeats_header = all(word_key(values[field]) == key for field, key in header.items())
        if names and not repeats_header and not all(name in TOTALS for name in names):
            rows.append(Row(number, values, sum(map(bool, cells)) == 1, after_gap))
            after_gap = False
            continue
        after_gap = True
        counted = not names and re.search("[1-9]", values.get("quantity", ""))
        if counted and not any(word_key(cell) in TOTALS for cell in cells):
            nameless.append(f"row {number}")
    headings = _headings(rows) if "quantity" in table.columns else []
    sums = _sums(rows)
    findings = []
    if nameless:
        message = (
            f"BOM rows with a quantity but no name were left out: {listed(nameless, MOST_LISTED)}."
        )
        findings.append(Finding("bom-row-skipped", (), message))
    if headings:
        texts = [
            f"{one_line(''.join(row.cells.values()))!r} (row {row.number})" for row in headings
        ]
        message = (
            f"Read as headings, not as parts, for want of a quantity: {listed(texts, MOST_LISTED)}."
        )
        findings.append(Finding("bom-row-skipped", (), message, "note"))
    if sums:
        texts = [f"row {row.number}" for row in sums]
        message = f"Read as totals of the quantities above, not as parts: {listed(texts)}."
        findings.append(Finding("bom-row-skipped", (), message, "note"))
    skipped = {row.number for row in (*headings, *sums)}
    return [row for row in rows if row.number not in skipped], findings


def _spanned(table: Table) -> dict[int, dict[str, str]]:
    """By row number, the values that a cell merged over several rows gives the lower ones."""
    fields = {index: field for field, index in table.columns.items() if field in _SHARED}
    rows = table.sheet.rows
    found: dict[int, dict[str, str]] = {}
    for (top, column), last in table.sheet.marks.merged.items():
        if column in fields and table.header_row <= top < len(rows):
            for row in range(top + 1, min(last + 1, len(rows))):
                found.setdefault(row + 1, {})[fields[column]] = rows[top][column]
    return found


def _sums(rows: list[Row]) -> list[Row]:
    """Rows such as "Total fasteners", whose quantity is the sum of those above."""
    found = []
    above = section = 0.0
    for row in rows:
        quantity = parse_number(row.cells.get("quantity", "")) or 0.0
        if quantity and any(isclose(quantity, total) for total in (above, section)):
            labels = [text for field in IDENTITY if (text := row.cells.get(field, "").strip())]
            if len(labels) == 1 and any(word_key(word) in TOTALS for word in labels[0].split()):
                found.append(row)
                section = 0.0
                continue
        above, section = above + quantity, section + quantity
    return found


def _headings(rows: list[Row]) -> list[Row]:
    """A lone cell is a heading or a part without a quantity. In doubt it stays a part."""
    found: list[Row] = []
    for index, row in enumerate(rows):
        if not row.alone:
            continue
        field, text = next((field, text) for field, text in row.cells.items() if text)
        following = rows[index + 1] if index + 1 < len(rows) else None
        if following and indent_of(following.cells[field]) > indent_of(text) + 1:
            continue
        in_number_column = field == "part_number" and len(row.cells.keys() & IDENTITY) > 1
        opens_with_heading = bool(found) and found[0] is rows[0]
        if (
            row.after_gap
            or text.endswith(":")
            or word_key(text) in SECTIONS
            or (in_number_column and not re.search(r"\d", text))
            or (
                opens_with_heading and following and not following.alone and not following.after_gap
            )
        ):
            found.append(row)
    return found
