"""Find a BOM's sheet, its header row and what each column holds."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, takewhile

from masp_cad.model.errors import InputError
from masp_cad.model.findings import Finding
from masp_cad.model.line import BomSettings

from ..tables import Sheet
from . import words
from .cells import read_quantity
from .names import one_line
from .words import HEADERS, word_key

SEARCHED_ROWS = 200
ITEM_NUMBER = re.compile(r"\d{1,4}([.,-]\d+)*\.?[a-zA-Z*]?")

_VOCABULARY = {**HEADERS, "either": words.NUMBER_OR_NAME, "total": words.TOTAL_QUANTITY}
_IDENTITY = {"part_number", "name", "description", "either"}
_PLAIN_QUANTITY = re.compile(
    r"(?<![^\W_])(qty|quantity|menge|anzahl|quantité|qté|cantidad|количество|кол)(?![^\W_])|数量",
    re.IGNORECASE,
)
_SET_QUANTITY = 'set quantity = "HEADER" under [bom.columns] in line.toml'


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    header_row: int  # counted from 1
    columns: dict[str, int]  # our field -> index in a row
    findings: tuple[Finding, ...] = ()

    def header(self, field: str) -> str:
        return one_line(self.sheet.rows[self.header_row - 1][self.columns[field]])

    @property
    def body(self) -> Iterator[tuple[int, list[str]]]:
        return _body(self.sheet, self.header_row)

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
        cause = f"the sheets {_quoted(tied)} each look like a BOM"
        raise InputError(f'{cause}; set sheet = "NAME" under [bom] in line.toml', file)
    findings = []
    if others := [other.name for score, other, _ in ranked[1:] if score[0]]:
        message = f"The BOM was read from sheet {sheet.name!r}, not from {_quoted(others)}."
        findings.append(Finding("bom-sheet", (), f"{message} [bom] sheet picks another.", "note"))
    columns = _Columns(sheet, row, file).assign(given)
    if "quantity" not in columns:
        message = "The BOM has no quantity column, so each row counts as one piece."
        findings.append(Finding("bom-quantity", (), message, "note"))
    return Table(sheet, row, columns, tuple(findings))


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
        raise InputError(f"no sheet {name!r}; it has {_quoted([s.name for s in sheets])}", file)
    return found


def _spellings(header: str) -> list[str]:
    """The keys of a header: whole, without its unit or remark, and each language of several."""
    if not header or len(header) > 120:
        return []
    bare = re.sub(r"[(\[（].*", "", header, flags=re.DOTALL)
    keys = [word_key(text) for text in (header, bare, *re.split(r"[/\n|]", bare))]
    if mixed := re.fullmatch(r"([\u3040-\u9fff]+)\s*([ -~]+)", bare.strip()):
        keys += map(word_key, mixed.groups())
    unit = re.fullmatch(r"(.+?)[\s_,]+(?:in[\s_]+|en\s+)?([\w·.]+)", header.strip())
    if unit and word_key(unit[2]) in (*words.SECONDS, "nm", "нм"):
        keys.append(word_key(unit[1]))
    return [key for key in keys if key]


def _meanings(header: str) -> dict[str, tuple[int, int]]:
    """The fields that a header may stand for, each with a rank; lower is surer."""
    found: dict[str, tuple[int, int]] = {}
    for attempt, key in enumerate(_spellings(header)):
        for field, known in _VOCABULARY.items():
            if key in known:
                found[field] = (min(attempt, 1), known.index(key))
        if found:
            break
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
            {named[key]} if (key := word_key(cell[:200])) in named else set(_meanings(cell))
            for cell in cells
        ]
        fields = set().union(*meanings)
        counted = bool(fields & {"quantity", "total"}) or any(map(_PLAIN_QUANTITY.search, cells))
        known = min(len(fields), sum(map(bool, meanings)))
        score = (
            counted and bool(fields & _IDENTITY) and len(cells) > 1,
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
        f"no header row with a part number, name or quantity; the first row has {_quoted(first)}. "
        'Set header_row under [bom], and name = "HEADER" and quantity = "HEADER" under '
        "[bom.columns], in line.toml",
        file,
    )


class _Columns:
    """Gives each field its column, by the header's words and then by the cells below."""

    def __init__(self, sheet: Sheet, row: int, file: str) -> None:
        self.headers, self.file, self.place = sheet.rows[row - 1], file, _place(sheet, row)
        self.below = list(islice((cells for _, cells in _body(sheet, row) if any(cells)), 500))
        self.meanings = [_meanings(header) for header in self.headers]
        self.taken: dict[str, int] = {}

    def assign(self, given: dict[str, str]) -> dict[str, int]:
        self.taken = {field: self._find(field, name) for field, name in given.items() if name}
        if "quantity" not in given:
            self._quantity()
        for field in HEADERS:
            if field not in given and field != "quantity":
                found = self._free(field)
                if field == "item":
                    found = [index for index in found if self._holds_items(index)]
                elif field == "unit":
                    found = [index for index in found if not self._numeric(index)]
                if found:
                    self.taken[field] = max(found, key=lambda index: bool(self._cells(index)))
        for index in self._free("either"):
            self._number_or_name(index, given)
        if "quantity" not in self.taken and "quantity" not in given:
            self._refuse_unknown_numbers()
        if not self.taken.keys() & _IDENTITY:
            cause = f"none of {_quoted(self.headers)} is known as a part number or name"
            raise self._error(f'{cause}; set name = "HEADER" under [bom.columns] in line.toml')
        return dict(sorted(self.taken.items(), key=lambda entry: entry[1]))

    def _error(self, cause: str) -> InputError:
        return InputError(cause, self.file, self.place)

    def _find(self, field: str, header: str) -> int:
        for key in (one_line, word_key):
            found = [i for i, cell in enumerate(self.headers) if key(cell) == key(header) != ""]
            if len(found) == 1:
                return found[0]
            if found:
                letters = " or ".join(map(_letter, found))
                raise self._error(
                    f"several columns are headed {header!r}; give {field} as {letters}"
                )
        for index in range(len(self.headers)):
            if _letter(index) == header:
                return index
        raise self._error(f"no column {header!r} for {field}; the row has {_quoted(self.headers)}")

    def _cells(self, index: int) -> list[str]:
        return [cell for row in self.below if (cell := row[index].strip())]

    def _share(self, index: int, test: Callable[[str], object]) -> float:
        cells = self._cells(index)
        return sum(bool(test(cell)) for cell in cells) / max(len(cells), 1)

    def _numeric(self, index: int) -> bool:
        return self._share(index, lambda cell: read_quantity(cell, None)[0] is not None) >= 0.5

    def _holds_items(self, index: int) -> bool:
        dated = self._share(index, re.compile(r"\d{4}-\d\d-\d\d|\d\d?[.-] ?[^\W\d]{3}$").match)
        if self._share(index, ITEM_NUMBER.fullmatch) + dated < 0.6:
            return False
        if "either" not in self.meanings[index] or "part_number" in self.taken:
            return True
        return self._share(index, re.compile(r"\d{4}|[1-9]\d{2,}-.*").fullmatch) < 0.9

    def _free(self, field: str) -> list[int]:
        found = [i for i, meanings in enumerate(self.meanings) if field in meanings]
        found = [index for index in found if index not in self.taken.values()]
        return sorted(found, key=lambda index: self.meanings[index][field])

    def _quantity(self) -> None:
        named = self._free("quantity")
        numeric = [index for index in named if self._numeric(index)]
        if numeric:
            rank = self.meanings[numeric[0]]["quantity"]
            found = [index for index in numeric if self.meanings[index]["quantity"] == rank]
        else:
            worded = [
                index
                for index, header in enumerate(self.headers)
                if _PLAIN_QUANTITY.search(header) and not self.meanings[index]
            ]
            found = named[:1]
            for choice in (worded, self._free("total"), self._free("unit")):
                found = found or [index for index in choice if self._numeric(index)]
        if len(found) > 1:
            raise self._which_quantity(found)
        if found:
            self.taken["quantity"] = found[0]

    def _refuse_unknown_numbers(self) -> None:
        found = [
            index
            for index, header in enumerate(self.headers)
            if index not in self.taken.values()
            and not words.MEASURES.search(header)
            and self._numeric(index)
        ]
        if found:
            raise self._which_quantity(found)

    def _which_quantity(self, found: list[int]) -> InputError:
        options = ", ".join(f"{one_line(self.headers[i])!r} ({_letter(i)})" for i in found[:30])
        cause = f"cannot tell which column holds the quantity: {options}"
        return self._error(f"{cause}; {_SET_QUANTITY}")

    def _number_or_name(self, index: int, given: dict[str, str]) -> None:
        coded = self._share(index, re.compile(r"\S*\d\S*").fullmatch) >= 0.8
        named = "name" in self.taken or len(self._free("either")) > 1
        number_first = coded and (named or "description" in self.taken)
        for field in ("part_number", "name") if number_first else ("name", "part_number"):
            if field not in self.taken and field not in given:
                self.taken[field] = index
                return


def _letter(index: int) -> str:
    return (_letter(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def _quoted(cells: Sequence[str]) -> str:
    return ", ".join([repr(one_line(cell)[:40]) for cell in cells if cell][:30])


def _place(sheet: Sheet, row: int) -> str:
    return f"sheet {sheet.name!r}, row {row}" if sheet.name else f"row {row}"
