"""Workbooks and delimited text, read as sheets of text cells."""

import csv
import datetime
import io
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import Any

from lxml import etree
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from masp_cad.model.errors import InputError

from .text import decode, encoding_of, read_bytes

SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv", ".txt")
MAX_UNPACKED = 500 * 2**20
MAX_CELLS = 20_000_000

_SEPARATORS = "\t;,|"
_DAMAGED = "the workbook is damaged or protected by a password; save it again as xlsx or csv"


@dataclass(frozen=True)
class Sheet:
    """Row index + 1 is the number that a spreadsheet shows. All rows have one length.

    Cells keep their leading blanks, which may be a BOM's indentation. A workbook's numbers are
    written with a decimal point.
    """

    name: str  # empty for delimited text
    rows: list[list[str]]
    hidden: bool = False
    separator: str = ""  # of delimited text
    code_page: str = ""  # where that had to be guessed


def read_sheets(
    path: Path | str, encoding: str | None = None, only: Collection[str] = ()
) -> list[Sheet]:
    """Every sheet of a file, or `only` some of a workbook's. Its content decides the format."""
    data = read_bytes(path)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _workbook(data, path, only)
    text = decode(data, path, encoding)
    if not text.strip():
        raise InputError("the file is empty", path)
    if re.match(r"\s*(<\?xml|<!doctype|<html|<table|%PDF|ISO-10303)", text, re.IGNORECASE):
        raise InputError("not a table; save it as xlsx, xls, ods or csv", path)
    used = encoding_of(data, encoding)
    guessed = "" if encoding or used.startswith("utf") else used
    return [replace(_delimited(text, path), code_page=guessed)]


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


def _check_size(rows: int, columns: int, file: object) -> None:
    if rows * columns > MAX_CELLS:
        cause = f"{rows:,} rows by {columns:,} columns is over the limit of {MAX_CELLS:,} cells"
        raise InputError(f"{cause}; delete stray cells far from the table", file)


def _delimited(text: str, file: object) -> Sheet:
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda mark: _regularity(text[: 2**18], mark))
    rows: list[list[str]] = []
    width = 1
    try:
        # The blank last line ends up inside a cell only where a quote is never closed.
        for row in _split(text + "\n\n", separator):
            rows.append([_unwrap(cell) for cell in row] if row else row)
            width = max(width, len(row))
            _check_size(len(rows), width, file)
    except (csv.Error, ValueError):
        cause = "a cell is too long, or a quotation mark is never closed"
        raise InputError(cause, file, f"row {len(rows) + 1}") from None
    if rows[-1]:
        raise InputError("a quotation mark is never closed", file, f"row {len(rows)}")
    while rows and not rows[-1]:
        rows.pop()
    return Sheet("", [row + [""] * (width - len(row)) for row in rows], separator=separator)


def _split(text: str, separator: str) -> Iterator[list[str]]:
    if separator != " " and f'{separator} "' in text:
        mark = re.escape(separator)
        text = re.sub(f'{mark} +("[^"\n]*") *(?={mark}|\n)', lambda m: separator + m[1], text)
    return csv.reader(io.StringIO(text), delimiter=separator)


def _unwrap(cell: str) -> str:
    """Exports write ="007" so that a spreadsheet keeps the zeros."""
    cell = cell.rstrip()
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


def _regularity(text: str, separator: str) -> tuple[float, int]:
    """How many rows this separator cuts into the same number of cells, and that number."""
    try:
        rows = list(islice(_split(text, separator), 500))
    except csv.Error:
        return 0, 0
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return 0, 0
    # Rows may be ragged, and commas are common inside cells, so other marks get the doubt.
    score = widths.most_common(1)[0][1] + widths.total()
    return score * (0.9 if separator == "," else 1), widths.most_common(1)[0][0]


def _workbook(data: bytes, file: object, only: Collection[str]) -> list[Sheet]:
    try:
        shown = _survey(data, file) if data.startswith(b"PK") else {}
        sheets, cells = [], 0
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for about in book.sheets_metadata:
            if about.typ != SheetTypeEnum.WorkSheet or (only and about.name not in only):
                continue
            sheet = book.get_sheet_by_name(about.name)
            height, width = sheet.end or (0, 0)
            _check_size(height + 1, width + 1, file)
            if (cells := cells + (height + 1) * (width + 1)) > MAX_CELLS:
                raise InputError(f"its sheets are over the limit of {MAX_CELLS:,} cells", file)
            rows = [list(map(cell_text, row)) for row in sheet.to_python(skip_empty_area=False)]
            for (row, column), (indent, digits) in shown.get(about.name, {}).items():
                if row < len(rows) and column < len(rows[row]) and (text := rows[row][column]):
                    rows[row][column] = "  " * indent + text.zfill(digits * text.isdigit())
            sheets.append(Sheet(about.name, rows, about.visible != SheetVisibleEnum.Visible))
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # calamine's panics do not derive from Exception
        raise InputError(_DAMAGED, file) from None
    return sheets


Shown = dict[tuple[int, int], tuple[int, int]]  # (row, column) -> (indent, least digits)


def _survey(data: bytes, file: object) -> dict[str, Shown]:
    """Enforce the limits before calamine allocates, and collect the formats that it drops."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except (zipfile.BadZipFile, zlib.error):
        raise InputError(_DAMAGED, file) from None
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
        raise InputError(f"unpacks to more than the limit of {MAX_UNPACKED // 2**20} MB", file)
    names = {name.lower().replace("\\", "/"): name for name in archive.namelist()}

    def elements(name: str, *tags: str) -> Iterator[Any]:
        if name.lower() not in names:
            return
        with archive.open(names[name.lower()]) as member:
            wanted = [f"{{*}}{tag}" for tag in tags]
            for _, element in etree.iterparse(member, tag=wanted, resolve_entities=False):
                yield element

    if "content.xml" in names:
        return _survey_ods(elements("content.xml", "table-row", "table"), file)
    if "xl/workbook.xml" not in names:
        raise InputError("this archive is not an xlsx or ods workbook", file)
    codes = {e.get("numFmtId"): e.get("formatCode") for e in elements("xl/styles.xml", "numFmt")}
    styles = {}
    for formats in elements("xl/styles.xml", "cellXfs"):
        for index, style in enumerate(formats):
            code = codes.get(style.get("numFmtId")) or ""
            digits = len(code) if set(code) == {"0"} else 0
            indent = max((int(e.get("indent", 0)) for e in style.iter("{*}alignment")), default=0)
            if digits or indent:
                styles[str(index)] = (min(indent, 250), min(digits, 30))
    links = elements("xl/_rels/workbook.xml.rels", "Relationship")
    targets = {link.get("Id"): link.get("Target") for link in links}
    shown = {}
    for sheet in elements("xl/workbook.xml", "sheet"):
        target = targets.get(_attribute(sheet, "id"), "")
        member = target[1:] if target.startswith("/") else "xl/" + target.removeprefix("xl/")
        shown[sheet.get("name")] = _survey_xlsx(elements(member, "row"), styles, file)
    return shown


def _attribute(element: Any, name: str) -> str:
    return next((str(v) for k, v in element.items() if k.endswith("}" + name)), "")


def _survey_xlsx(rows: Iterator[Any], styles: dict[str, tuple[int, int]], file: object) -> Shown:
    shown: Shown = {}
    row = height = width = 0
    for element in rows:
        row, column = int(element.get("r", row + 1)), 0
        for cell in element:
            place = cell.get("r", "")
            letters = place.rstrip("0123456789")
            column = 0 if letters else column + 1
            for letter in letters.upper():
                column = column * 26 + ord(letter) - 64
            if len(cell):
                height, width = max(height, int(place[len(letters) :] or row)), max(width, column)
                if cell.get("s") in styles:
                    shown[row - 1, column - 1] = styles[cell.get("s")]
        _check_size(height, width, file)
        element.clear()
    return shown


def _survey_ods(elements: Iterator[Any], file: object) -> dict[str, Shown]:
    sheets: dict[str, Shown] = {}
    shown: Shown = {}
    row = width = 0
    for element in elements:
        if element.tag.endswith("}table"):
            sheets[_attribute(element, "name")], shown, row, width = shown, {}, 0, 0
            continue
        first, column = row, 0
        row += int(_attribute(element, "number-rows-repeated") or 1)
        for cell in element:
            column += int(_attribute(cell, "number-columns-repeated") or 1)
            if len(cell) or _attribute(cell, "value-type"):
                width = max(width, column)
                _check_size(row, width, file)
                if re.fullmatch(r"0\d+", text := "".join(cell.itertext())):
                    shown[first, column - 1] = (0, len(text))
        element.clear()
    return sheets
