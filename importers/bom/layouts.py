"""Rewrite the exports that are not one plain table as one, keeping each row's number."""

import re
from dataclasses import replace
from itertools import islice

from ..tables import Sheet
from .header import SEARCHED_ROWS
from .meanings import LEVEL_COLUMN
from .words import HEADERS, word_key

PARENT, BATCH = "Parent", "Base quantity"

_SECTION = re.compile(r"(?:bill of material|stückliste) ?: *(.+)|nomenclature de +(.+)", re.I)
_SUMMARY = re.compile(r"recapitulation of|récapitulatif sur|zusammenfassung von", re.I)
_LINES = re.compile(r"\s*bom[ _]?line(?:s|[ _]?ids)\s*/", re.I)
_ITEMS = re.compile(r".+[(（](?:bom )?items?[)）]\s*$", re.I)
_OWNERS = ("product", "producttmplid", "item", "itemcode")
_BATCHES = ("quantity", "productqty")
_CONTAINS = re.compile(r"\S+ +(\S+) +(?:contains|enthält|contient|contiene) ?:", re.I)
_MEMBER = re.compile(r"\s*(\d[\d.,]*|AR) +[^\W\d][^\d:]*? +(\S+)")


def plain_table(sheet: Sheet) -> Sheet:
    """The sheet, with rows of one length."""
    width = max(map(len, sheet.rows), default=0)
    rows = [row + [""] * (width - len(row)) for row in sheet.rows]
    plain = _from_report(rows, sheet.separator) or _from_sections(rows) or _from_lines(rows)
    return replace(sheet, rows=plain or _from_level_columns(rows) or rows)


def _from_report(rows: list[list[str]], separator: str) -> list[list[str]] | None:
    """Creo's .bom has a paragraph for each assembly, and then the totals of all parts again."""
    texts = (separator.join(filter(None, row)).replace("\t", " ") for row in rows)
    if not any(_CONTAINS.fullmatch(text.strip()) for text in islice(texts, SEARCHED_ROWS)):
        return None
    plain, parent, headed, members, after_gap = [], "", False, 0, False
    for row in rows:
        text = separator.join(filter(None, row)).replace("\t", " ")
        cells = ["", "", ""]
        if section := _CONTAINS.fullmatch(text.strip()):
            cells = cells if headed else ["Quantity", "Name", PARENT]
            parent, headed = section[1], True
        elif parent and (member := _MEMBER.fullmatch(text[:300])):
            cells, members = [member[1], member[2], parent], members + 1
        elif text[:1].strip() and (after_gap or text.endswith(":")):
            parent = ""
        after_gap = not text.strip()
        plain.append(cells)
    return plain if members else None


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


def _line_headers(row: list[str]) -> list[str]:
    """Only the headers of a BOM's lines, such as "BoM Lines/Quantity" or "Qty (Items)"."""
    pattern = _ITEMS if sum(bool(_ITEMS.match(cell[:100])) for cell in row) > 1 else _LINES
    return [cell if pattern.match(cell[:100]) else "" for cell in row]


def _level_columns(row: list[str]) -> list[int]:
    keys = [word_key(cell[:40]) for cell in row]
    found = [k for k, key in enumerate(keys) if LEVEL_COLUMN.fullmatch(key)]
    found.sort(key=lambda k: int(re.sub(r"\D", "", keys[k])))
    return found if len(found) > 1 and set(keys).isdisjoint(HEADERS["level"]) else []


def _from_lines(rows: list[list[str]]) -> list[list[str]] | None:
    """Odoo and ERPNext write each BOM's own fields once, beside the first of its lines."""
    at = next((k for k, row in enumerate(rows[:SEARCHED_ROWS]) if any(_line_headers(row))), None)
    if at is None:
        return None
    own, keys = _line_headers(rows[at]), [word_key(header) for header in rows[at]]
    owner = next((keys.index(key) for key in _OWNERS if key in keys), None)
    batch = next((keys.index(key) for key in _BATCHES if key in keys), None)
    plain = [*([*row, "", ""] for row in rows[:at]), [*own, PARENT, BATCH * (batch is not None)]]
    parent = size = ""
    for row in rows[at + 1 :]:
        parent = parent if owner is None else row[owner] or parent
        size = size if batch is None else row[batch] or size
        plain.append([*row, *((parent, size) if any(row) else ("", ""))])
    return plain


def _from_level_columns(rows: list[list[str]]) -> list[list[str]] | None:
    """Under "Level 1", "Level 2" and so on, the last column that a row fills is its level."""
    at = next((k for k, row in enumerate(rows[:SEARCHED_ROWS]) if _level_columns(row)), None)
    if at is None:
        return None
    headers, columns = rows[at], _level_columns(rows[at])
    added, seen = [], set()
    for row in rows[at + 1 :]:
        path = [row[k].strip() for k in columns]
        while path and not path[-1]:
            path.pop()
        if row == headers or not path:
            added.append(["", ""])
            continue
        if len(path) > 1 and path[-2] and tuple(path[:-1]) not in seen and path[-1] != path[-2]:
            return None  # categories, as no row stands for the outer one
        seen.add(tuple(path))
        added.append([str(len(path)), path[-1]])
    # The columns may hold the parts themselves, and not just marks.
    named = any(re.search(r"[^\W\d_].|\d{3}", text) for _, text in added)
    added = [[level, text if named else ""] for level, text in added]
    beside = [*(["", ""] for _ in range(at)), ["Level", "Part" if named else ""], *added]
    return [[*row, *more] for row, more in zip(rows, beside, strict=True)]
