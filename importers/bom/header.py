"""Find a BOM's sheet and its header row."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, takewhile

from masp_cad.model.errors import InputError
from masp_cad.model.findings import Finding
from masp_cad.model.line import BomSettings

from ..tables import Sheet
from . import words
from .columns import Columns, quoted
from .meanings import IDENTIFYING, PLAIN_QUANTITY, meanings_of
from .names import one_line
from .words import HEADERS, word_key

SEARCHED_ROWS = 200


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    header_row: int  # counted from 1
    columns: dict[str, int]  # our field -> index in a row
    findings: tuple[Finding, ...] = ()
    ignored: frozenset[str] = frozenset()  # the fields that the user has switched off

    def header(self, field: str) -> str:
        return one_line(self.sheet.rows[self.header_row - 1][self.columns[field]])

    @property
    def body(self) -> Iterator[tuple[int, list[str]]]:
        return _body(self.sheet, self.header_row)

    def stores_number(self, text: str) -> bool:
        """Whether a workbook holds this cell as a number, which leaves no doubt about its point."""
        return not self.sheet.separator and bool(re.fullmatch(r"\d+\.\d*[1-9]", text))

    def place(self, row: int) -> str:
        return _place(self.sheet, row)


def find_table(sheets: Sequence[Sheet], file: str, settings: BomSettings) -> Table:
    """The one table in these sheets that is the BOM."""
    given = given_columns(settings, file)
    filled = [sheet for sheet in _named(sheets, settings.sheet, file) if any(map(any, sheet.rows))]
    if not filled:
        raise InputError("the sheet is empty" if settings.sheet else "the file is empty", file)
    ranked = []
    for sheet in filled:
        (complete, known), row = _best_row(sheet, settings.header_row, given)
        called_bom = bool(words.BOM_SHEET.search(word_key(sheet.name)))
        if known:
            ranked.append(((complete, not sheet.hidden, called_bom, known), sheet, row))
    if not ranked:
        raise _no_header(filled[0], file, settings.header_row)
    ranked.sort(key=lambda entry: entry[0], reverse=True)
    rank, sheet, row = ranked[0]
    if len(tied := [other.name for score, other, _ in ranked if score == rank]) > 1:
        cause = f"the sheets {quoted(tied)} each look like a BOM"
        raise InputError(f'{cause}; set sheet = "NAME" under [bom] in line.toml', file)
    findings = []
    if others := [other.name for score, other, _ in ranked[1:] if score[0]]:
        message = f"The BOM was read from sheet {sheet.name!r}, not from {quoted(others)}."
        findings.append(Finding("bom-sheet", (), f"{message} [bom] sheet picks another.", "note"))
    if given.get("mass_unit") in words.KILOGRAMS:  # the unit itself, and no column
        given["mass_unit"] = ""
    below = list(islice((cells for _, cells in _body(sheet, row) if any(cells)), 500))
    chooser = Columns(sheet.rows[row - 1], below, file, _place(sheet, row))
    columns = chooser.assign(given)
    findings += chooser.findings
    if "quantity" not in columns:
        message = "The BOM has no quantity column, so each row counts as one piece."
        findings.append(Finding("bom-quantity", (), message, "note"))
    ignored = frozenset(field for field, header in given.items() if not header)
    return Table(sheet, row, columns, tuple(findings), ignored)


def given_columns(settings: BomSettings, file: str) -> dict[str, str]:
    """[bom.columns], under our names for the fields."""
    fields = {word_key(field): field for field in (*HEADERS, "revision")}
    for field in settings.columns:
        if word_key(field) not in fields:
            cause = f"{field!r} is not a field; use one of {', '.join(fields.values())}"
            raise InputError(cause, file, "[bom.columns]")
    return {fields[word_key(field)]: header for field, header in settings.columns.items()}


def _body(sheet: Sheet, header_row: int) -> Iterator[tuple[int, list[str]]]:
    """The table's rows and their numbers. A drawing's parts list grows upwards from its header."""
    if any(map(any, islice(sheet.rows, header_row, None))):
        return enumerate(sheet.rows[header_row:], header_row + 1)
    above = reversed(list(enumerate(sheet.rows[: header_row - 1], 1)))
    width = sum(map(bool, sheet.rows[header_row - 1]))
    return takewhile(lambda entry: sum(map(bool, entry[1])) > max(1, width // 3), above)


def _named(sheets: Sequence[Sheet], name: str | None, file: str) -> Sequence[Sheet]:
    if name is None or not any(sheet.name for sheet in sheets):
        return sheets
    found = [sheet for sheet in sheets if sheet.name.strip().casefold() == name.strip().casefold()]
    if not found:
        raise InputError(f"no sheet {name!r}; it has {quoted([s.name for s in sheets])}", file)
    return found


def _best_row(
    sheet: Sheet, wanted: int | None, given: dict[str, str]
) -> tuple[tuple[bool, int], int]:
    rows = ((number, row) for number, row in enumerate(sheet.rows, 1) if any(row))
    named = {word_key(header): field for field, header in given.items() if word_key(header)}
    best, best_row = (False, 0), 0
    for number, row in islice(rows, None if wanted else SEARCHED_ROWS):
        if wanted not in (None, number):
            continue
        cells = [cell for cell in row if cell]
        meanings = [
            {named[key]} if (key := word_key(cell[:200])) in named else set(meanings_of(cell))
            for cell in cells
        ]
        fields = set().union(*meanings)
        counted = bool(fields & {"quantity", "total"}) or any(map(PLAIN_QUANTITY.search, cells))
        known = min(len(fields), sum(map(bool, meanings)))
        score = (
            counted and bool(fields & IDENTIFYING) and len(cells) > 1,
            known or int(bool(wanted)),
        )
        if score > best:
            best, best_row = score, number
    return best, best_row


def _no_header(sheet: Sheet, file: str, wanted: int | None) -> InputError:
    if wanted:
        return InputError("[bom] header_row names an empty row", file, _place(sheet, wanted))
    first = next(row for row in sheet.rows if any(row))
    return InputError(
        f"no header row with a part number, name or quantity; the first row has {quoted(first)}. "
        'Set header_row under [bom], and name = "HEADER" and quantity = "HEADER" under '
        "[bom.columns], in line.toml",
        file,
    )


def _place(sheet: Sheet, row: int) -> str:
    return f"sheet {sheet.name!r}, row {row}" if sheet.name else f"row {row}"
