"""Rewrite the exports that are not one plain table as one, keeping each row's number."""

import re
from dataclasses import replace

from ..tables import Sheet
from .header import SEARCHED_ROWS
from .words import word_key

PARENT = "Parent"

_SECTION = re.compile(r"(?:bill of material|stückliste) ?: *(.+)|nomenclature de +(.+)", re.I)
_SUMMARY = re.compile(r"recapitulation of|récapitulatif sur|zusammenfassung von", re.I)
_LINES = re.compile(r"\s*bom[ _]?line(?:s|[ _]?ids)\s*/", re.I)


def plain_table(sheet: Sheet) -> Sheet:
    """The sheet, with rows of one length."""
    width = max(map(len, sheet.rows), default=0)
    rows = [row + [""] * (width - len(row)) for row in sheet.rows]
    return replace(sheet, rows=_from_sections(rows) or _from_lines(rows) or rows)


def _from_sections(rows: list[list[str]]) -> list[list[str]] | None:
    """CATIA writes a titled table for each assembly, and then the totals of all parts again."""
    titles = [next(filter(None, row), "").strip() for row in rows]
    end = next((k for k, title in enumerate(titles) if _SUMMARY.match(title)), len(rows))
    sections = {k: found for k in range(end) if (found := _SECTION.fullmatch(titles[k]))}
    if len({titles[k] for k in sections}) + (end < len(rows)) < 2:
        return None
    plain, parent, headed = [], "", True
    for k, row in enumerate(rows[:end]):
        if k in sections:
            parent, headed = sections[k][1] or sections[k][2], False
            plain.append([""] * (len(row) + 1))
        elif sum(map(bool, row)) > 1:
            plain.append([*row, parent if headed else PARENT])
            headed = True
        else:
            plain.append([*row, ""])
    return plain


def _from_lines(rows: list[list[str]]) -> list[list[str]] | None:
    """Odoo writes each BOM's own fields once, beside the first of its lines."""
    at = next(
        (k for k, row in enumerate(rows[:SEARCHED_ROWS]) if any(map(_LINES.match, row))), None
    )
    if at is None:
        return None
    keys = [word_key(header) for header in rows[at]]
    owner = next((keys.index(key) for key in ("product", "producttmplid") if key in keys), None)
    plain, parent = [[*row, ""] for row in rows[:at]], ""
    plain.append([*(header if _LINES.match(header) else "" for header in rows[at]), PARENT])
    for row in rows[at + 1 :]:
        parent = parent if owner is None else row[owner] or parent
        plain.append([*row, parent if any(row) else ""])
    return plain
