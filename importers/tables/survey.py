"""A pass over a zipped workbook's XML, for its size and for the formats that calamine drops."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from lxml import etree

from masp_cad.model.errors import InputError

from .sheet import Cell, Marks, check_size

MAX_UNPACKED = 500 * 2**20
DAMAGED = "the workbook is damaged or protected by a password; save it again as xlsx or csv"
_BUILT_IN_CLOCKS = {"20": "h:mm", "45": "mm:ss", "47": "mm:ss.0"}

Elements = Callable[..., Iterator[Any]]  # an archive member's name, and the tags wanted of it


@dataclass
class Looks:
    shown: dict[Cell, tuple[int, int]] = field(default_factory=dict)  # indent, least digits
    clocks: dict[Cell, str] = field(default_factory=dict)  # times shown as "h:mm" or "m:ss"
    marks: Marks = field(default_factory=Marks)


def survey(data: bytes, file: object) -> dict[str, Looks]:
    """Enforce the limits before calamine allocates, and give each sheet's looks."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except (zipfile.BadZipFile, zlib.error):
        raise InputError(DAMAGED, file) from None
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
        return _survey_ods(elements, file)
    if "xl/workbook.xml" not in names:
        raise InputError("this archive is not an xlsx or ods workbook", file)
    formats = _Formats(elements)
    links = elements("xl/_rels/workbook.xml.rels", "Relationship")
    targets = {link.get("Id"): link.get("Target") for link in links}
    sheets = {}
    for sheet in elements("xl/workbook.xml", "sheet"):
        target = targets.get(attribute(sheet, "id"), "")
        member = target[1:] if target.startswith("/") else "xl/" + target.removeprefix("xl/")
        sheets[sheet.get("name")] = _survey_xlsx(
            elements(member, "row", "mergeCell"), formats, file
        )
    return sheets


def attribute(element: Any, name: str) -> str:
    """An attribute's value, in whichever namespace."""
    return next((str(v) for k, v in element.items() if k.endswith("}" + name)), "")


class _Formats:
    """An xlsx file's cell styles and shared texts, by their index as a cell writes it."""

    def __init__(self, elements: Elements) -> None:
        self.shown: dict[str, tuple[int, int]] = {}
        self.clocks: dict[str, str] = {}
        self.struck: set[str] = set()
        self.runs: dict[str, list[bool | None]] = {}
        codes = _BUILT_IN_CLOCKS | {
            e.get("numFmtId"): e.get("formatCode") for e in elements("xl/styles.xml", "numFmt")
        }
        fonts = (font for fonts in elements("xl/styles.xml", "fonts") for font in fonts)
        struck_fonts = {str(index) for index, font in enumerate(fonts) if _strikes(font)}
        for styles in elements("xl/styles.xml", "cellXfs"):
            for index, style in enumerate(styles):
                code = codes.get(style.get("numFmtId")) or ""
                digits = len(code) if set(code) == {"0"} else 0
                indent = max(
                    (int(e.get("indent", 0)) for e in style.iter("{*}alignment")), default=0
                )
                if digits or indent:
                    self.shown[str(index)] = (min(indent, 250), min(digits, 30))
                if clock := _clock_of(code):
                    self.clocks[str(index)] = clock
                if style.get("fontId") in struck_fonts:
                    self.struck.add(str(index))
        for index, text in enumerate(elements("xl/sharedStrings.xml", "si")):
            if runs := _runs(text):
                self.runs[str(index)] = runs
            text.clear()

    def strikes(self, cell: Any) -> list[bool]:
        """Whether each piece of a cell's text is struck out."""
        own, kind = cell.get("s") in self.struck, cell.get("t")
        runs = _runs(cell) if kind == "inlineStr" else None
        if self.runs and kind == "s":
            runs = self.runs.get(cell.findtext("{*}v"))
        return [own if run is None else run for run in runs] if runs else [own]


def _clock_of(code: str) -> str:
    """Which two fields a number format shows of a time, if it shows just two."""
    letters = re.sub(r'\[[^\]hms][^\]]*\]|"[^"]*"|;.*|[^a-z]', "", code.lower())
    return "h:mm" if re.fullmatch("h+m+", letters) else "m:ss" * bool(re.fullmatch("m+s+", letters))


def _strikes(font: Any) -> bool:
    return any(e.get("val") not in ("0", "false") for e in font.iter("{*}strike"))


def _runs(text: Any) -> list[bool | None]:
    """For each run of a rich text, whether it is struck out; None where the cell's font decides."""
    runs = (run for run in text.iter("{*}r") if run.findtext("{*}t", "").strip())
    return [None if run.find("{*}rPr") is None else _strikes(run) for run in runs]


def _column(letters: str) -> int:
    column = 0
    for letter in letters.upper():
        column = column * 26 + ord(letter) - 64
    return column


def _survey_xlsx(elements: Iterator[Any], formats: _Formats, file: object) -> Looks:
    looks = Looks()
    marks = looks.marks
    row = height = width = 0
    for element in elements:
        if element.tag.endswith("mergeCell"):
            if span := re.fullmatch(r"([A-Z]+)(\d+):[A-Z]+(\d+)", element.get("ref", "")):
                marks.merged[int(span[2]) - 1, _column(span[1]) - 1] = int(span[3]) - 1
            continue
        row, column = int(element.get("r", row + 1)), 0
        if element.get("hidden") in ("1", "true"):
            marks.hidden.add(row - 1)
        if depth := int(element.get("outlineLevel", 0)):
            marks.outline[row - 1] = min(depth, 100)
        for cell in element:
            place = cell.get("r", "")
            letters = place.rstrip("0123456789")
            column = _column(letters) or column + 1
            if len(cell):
                height, width = max(height, int(place[len(letters) :] or row)), max(width, column)
                if cell.get("s") in formats.shown:
                    looks.shown[row - 1, column - 1] = formats.shown[cell.get("s")]
                if cell.get("s") in formats.clocks:
                    looks.clocks[row - 1, column - 1] = formats.clocks[cell.get("s")]
                if any(strikes := formats.strikes(cell)):
                    (marks.struck if all(strikes) else marks.partly_struck).add(
                        (row - 1, column - 1)
                    )
        check_size(height, width, file)
        element.clear()
    return looks


def _survey_ods(elements: Elements, file: object) -> dict[str, Looks]:
    sheets: dict[str, Looks] = {}
    looks, row, width = Looks(), 0, 0
    struck: set[str] = set()  # the names of styles
    for element in elements("content.xml", "style", "table-row", "table"):
        if element.tag.endswith("}style"):
            lines = {
                attribute(e, f"text-line-through-{key}")
                for e in element
                for key in ("style", "type")
            }
            if lines - {""} and "none" not in lines:
                struck.add(attribute(element, "name"))
            continue
        if element.tag.endswith("}table"):
            sheets[attribute(element, "name")], looks, row, width = looks, Looks(), 0, 0
            continue
        first, column, filled, marks = row, 0, False, looks.marks
        row += int(attribute(element, "number-rows-repeated") or 1)
        for cell in element:
            place = first, column
            column += int(attribute(cell, "number-columns-repeated") or 1)
            if not (len(cell) or attribute(cell, "value-type")):
                continue
            width, filled = max(width, column), True
            check_size(row, width, file)
            if re.fullmatch(r"0\d+", text := "".join(cell.itertext())):
                looks.shown[first, column - 1] = (0, len(text))
            if clock := re.fullmatch(r"(\d+):(\d\d)", text.strip()):
                in_hours = rf"PT0*{int(clock[1])}H0*{int(clock[2])}M.*"
                is_hours = re.fullmatch(in_hours, attribute(cell, "time-value"))
                repeats = ((first, index) for index in range(place[1], column))
                looks.clocks.update(dict.fromkeys(repeats, "h:mm" if is_hours else "m:ss"))
            if spanned := attribute(cell, "number-rows-spanned"):
                marks.merged[place] = first + int(spanned) - 1
            if attribute(cell, "style-name") in struck:
                marks.struck.update((first, index) for index in range(place[1], column))
            elif struck and any(attribute(e, "style-name") in struck for e in cell.iter("*")):
                marks.partly_struck.add(place)
        if filled and attribute(element, "visibility") in ("collapse", "filter"):
            marks.hidden.update(range(first, row))
        if filled and (depth := sum(1 for _ in element.iterancestors("{*}table-row-group"))):
            marks.outline.update(dict.fromkeys(range(first, row), depth))
        element.clear()
    return sheets
