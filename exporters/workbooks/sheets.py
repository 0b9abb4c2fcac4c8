"""Worksheets that print on A4, keep text as text, and make each row as tall as its words."""

import io
import re
import struct
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

from ..language import ENGLISH, Language
from ..text import printable
from .shortcuts import add_worksheet, new_workbook

DARK, RULE = "#1F3A5F", "#BFC5CC"
_LINE = 13.0  # points for one line of 10-point text
_MOST_LINES = 28  # Excel's rows end at 409 points; longer text runs on in the next row
_TEXT = {"font_name": "Arial", "font_size": 10, "valign": "top", "text_wrap": True}
_CELL = _TEXT | {"border": 1, "border_color": RULE}
_HEAD = _CELL | {"bold": True, "font_color": "white", "bg_color": DARK}
_STYLES: dict[str, dict[str, object]] = {
    "title": _TEXT | {"font_size": 15, "bold": True, "font_color": DARK},
    "heading": _TEXT | {"font_size": 12, "bold": True, "font_color": DARK},
    "plain": _TEXT,
    "head": _HEAD,
    "upright": _HEAD | {"rotation": 90, "text_wrap": False, "align": "center", "valign": "bottom"},
    "text": _CELL | {"num_format": "@"},
    "bold": _CELL | {"num_format": "@", "bold": True},
    "caution": _CELL | {"num_format": "@", "bg_color": "#FFF2CC"},
    "band": _CELL | {"num_format": "@", "bold": True, "bg_color": "#E9EEF5", "font_color": DARK},
    "step": _CELL | {"align": "left"},
    "own step": _CELL | {"align": "left", "bold": True},
    "count": _CELL | {"align": "center"},
    "mark": _CELL | {"align": "center", "bg_color": "#F4B6AE"},
    "whole": _CELL | {"num_format": "0"},
    "seconds": _CELL | {"num_format": "0.0#"},
    "figure": _CELL | {"num_format": "0.0##"},
    "percent": _CELL | {"num_format": "0.0%"},
}

Value = str | float | None
Cell = Value | tuple[Value, str]  # with a style other than its column's


@dataclass(frozen=True)
class Column:
    title: str
    width: float  # in digits of the default font
    style: str = "text"


def seconds(time: float, estimated: bool) -> Cell:
    return time, "estimate" if estimated else "seconds"


def step_number(step: str) -> Value:
    """As a number where it is one, so that 100 sorts after 20."""
    return int(step) if re.fullmatch(r"[1-9][0-9]{0,14}", step) else step


class Book:
    def __init__(self, title: str, language: Language = ENGLISH) -> None:
        self.language = language
        self.workbook = new_workbook()
        # A fixed date, so that equal plans give equal bytes.
        self.workbook.set_properties({"title": printable(title), "created": datetime(2000, 1, 1)})
        mark = printable(language.say("est.")).replace('"', "")[:20]
        styles = _STYLES | {"estimate": _CELL | {"num_format": f'0.0#" {mark}"', "italic": True}}
        # For Arial, Excel might borrow a font with Japanese glyph forms.
        font = {"font_name": "Microsoft YaHei"} if language.code.startswith("zh") else {}
        self.styles = {name: self.workbook.add_format(each | font) for name, each in styles.items()}

    def free_name(self, name: str) -> str:
        """A name that Excel takes for a new sheet, whatever a plant's catalogue says."""
        name = re.sub(r"[][:*?/\\]", " ", printable(name))[:31].strip("' ")
        taken = [sheet.name.lower() for sheet in self.workbook.worksheets()]
        return name if name and name.lower() not in taken else f"{name[:26]} {len(taken) + 1}"

    def close(self) -> bytes:
        return self.workbook.packed()


class Sheet:
    """Filled from the top down; `row` is the next free row."""

    def __init__(
        self, book: Book, name: str, columns: Sequence[Column], landscape: bool = True
    ) -> None:
        name = book.free_name(name)
        self.book, self.name, self.columns, self.row = book, name, columns, 0
        self._heights: dict[int, float] = {}
        self.worksheet = add_worksheet(book.workbook, name)
        for i, column in enumerate(columns):
            self.worksheet.set_column(i, i, column.width)
        if landscape:
            self.worksheet.set_landscape()
        self.worksheet.set_paper(9)  # A4
        self.worksheet.fit_to_pages(1, 0)
        self.worksheet.set_margins(0.5, 0.5, 0.5, 0.7)
        page = printable(book.language.say("Page {page} of {pages}"))[:100].replace("&", "&&")
        self.worksheet.set_footer("&L&A&R" + page.replace("{page}", "&P").replace("{pages}", "&N"))
        self.worksheet.hide_gridlines(2)
        self.worksheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})

    def paragraph(self, text: str, style: str = "plain", columns: int | None = None) -> None:
        """Text across the first `columns` columns; by default, across all."""
        spanned = self.columns[:columns]
        scale = {"title": 1.65, "heading": 1.3}.get(style, 1.0)
        width = sum(column.width for column in spanned) / scale
        for piece, lines in _pieces(printable(text), width, int(_MOST_LINES / scale)):
            if len(spanned) > 1:
                last = len(spanned) - 1
                self.worksheet.merge_range(self.row, 0, self.row, last, "", self.book.styles[style])
            self.put(self.row, 0, piece, style)
            self._end_row(lines * scale)

    def header(self, repeat: bool = True) -> None:
        """The column titles. With `repeat`, all down to here stays in view and heads each page."""
        self.add([(column.title, "head") for column in self.columns])
        if repeat:
            self.worksheet.freeze_panes(self.row, 0)
            self.worksheet.repeat_rows(0, self.row - 1)

    def table(self, rows: Iterable[Sequence[Cell]], run_on: bool = True) -> None:
        """A header with filters, and its rows. Without `run_on`, no text is split over rows."""
        self.header()
        top = self.row - 1
        for cells in rows:
            self.add(cells, run_on)
        self.worksheet.autofilter(top, 0, self.row - 1, len(self.columns) - 1)

    def add(self, cells: Sequence[Cell], run_on: bool = True) -> None:
        stacks: list[tuple[Sequence[tuple[Value, int]], str]] = []
        for cell, column in zip(cells, self.columns, strict=False):
            value, style = cell if isinstance(cell, tuple) else (cell, column.style)
            if isinstance(value, str):
                width = column.width / (1.1 if style in ("head", "bold", "band") else 1.0)
                cut = _pieces(text := printable(value), width, _MOST_LINES)
                stacks.append((cut if run_on else [(text, cut[0][1])], style))
            else:
                stacks.append(([(value, 1)], style))
        for depth in range(max(len(pieces) for pieces, _ in stacks)):
            tallest = 1
            for i, (pieces, style) in enumerate(stacks):
                value, lines = pieces[depth] if depth < len(pieces) else (None, 1)
                self.put(self.row, i, value, style)
                tallest = max(tallest, lines)
            self._end_row(tallest)

    def picture(self, row: int, column: int, png: bytes, text: str) -> None:
        """In a row that is already there, which grows to hold it."""
        width, height = struct.unpack(">II", png[16:24])
        scale = (7 * self.columns[column].width - 2) / max(width, height)
        self.worksheet.set_row(row, max(self._heights[row], 0.75 * (height * scale + 6)))
        stretch = scale * _dpi(png) / 96  # XlsxWriter heeds a picture's own resolution
        place = {"x_offset": 3, "y_offset": 3, "x_scale": stretch, "y_scale": stretch}
        options = {"image_data": io.BytesIO(png), "description": printable(text)[:250], **place}
        self.worksheet.insert_image(row, column, "step.png", options | {"object_position": 1})

    def put(self, row: int, column: int, value: Value, style: str) -> None:
        """Text must be printable already. It never becomes a formula, a link or a number."""
        look = self.book.styles[style]
        if value is None or value == "":
            self.worksheet.write_blank(row, column, None, look)
        elif not isinstance(value, str):
            self.worksheet.write_number(row, column, value, look)
        elif value.startswith("<r>") and value.endswith("</r>"):
            # XlsxWriter would copy this into the file as markup.
            self.worksheet.write_rich_string(row, column, value[0], look, value[1:], look)
        else:
            self.worksheet.write_string(row, column, value, look)

    def _end_row(self, lines: float) -> None:
        self._heights[self.row] = lines * _LINE + 5
        self.worksheet.set_row(self.row, self._heights[self.row])
        self.row += 1


def _dpi(png: bytes) -> float:
    at = png.find(b"pHYs", 0, png.find(b"IDAT"))
    if at < 0 or png[at + 12] != 1:  # the unit is not the metre
        return 96.0
    return int.from_bytes(png[at + 4 : at + 8]) * 0.0254 or 96.0


@lru_cache(maxsize=1024)
def _pieces(text: str, width: float, most: int) -> list[tuple[str, int]]:
    """`text` cut into pieces of at most `most` lines, each with its number of lines."""
    if len(text) * 2 < width and "\n" not in text:
        return [(text, 1)]
    starts = _line_starts(text, max(width - 0.5, 2.0))
    cuts = [*starts[::most], len(text)]
    return [
        (text[cuts[i] : cuts[i + 1]].removesuffix("\n"), min(most, len(starts) - i * most))
        for i in range(len(cuts) - 1)
    ]


def _line_starts(text: str, width: float) -> list[int]:
    """Where a spreadsheet will wrap `text`, erring towards more lines."""
    starts, used, word, word_start = [0], 0.0, 0.0, 0
    for i, character in enumerate(text):
        if character == "\n":
            starts.append(i + 1)
            used, word, word_start = 0.0, 0.0, i + 1
            continue
        step = _WIDTHS.get(character) or _width(character)
        if character == " ":
            used, word, word_start = used + step, 0.0, i + 1
            continue
        if used + step > width:
            if word_start <= starts[-1]:
                word, word_start = 0.0, i
            starts.append(word_start)
            used = word
        used, word = used + step, word + step
    return starts


def _width(character: str) -> float:
    """Of a character in 10-point Arial, in column units."""
    if unicodedata.east_asian_width(character) in "WF" or character in "MWmw@%":
        return 1.95 if not character.isascii() else 1.7
    if character in " iljtfrI.,:;!|'()[]-/":
        return 0.6
    return 1.4 if character.isupper() else 1.08


_WIDTHS = {chr(code): _width(chr(code)) for code in range(128)}
