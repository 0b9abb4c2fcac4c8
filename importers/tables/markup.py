"""HTML tables and Excel 2003 XML, which many systems write under the name .xls."""

import re
from typing import Any

from lxml import etree

from masp_cad.model.errors import InputError

from ..code_pages import decodes
from .sheet import MAX_CELLS, Cell, Marks, Sheet, cell_text, check_size
from .survey import attribute

_HEAD = 2**14
_PROLOG = r"(?:\s|<\?.*?\?>|<!--.*?-->|<!doctype[^>\[]*>)*+"
_HTML = re.compile(rf"{_PROLOG}<(?:html|head|meta|style|body|div|table)[\s>]", re.I | re.S)
_SPREADSHEET = re.compile(rf"{_PROLOG}<(?:\w+:)?Workbook\s[^>]*office:spreadsheet", re.I | re.S)
_DECLARED = re.compile(
    rb"""<(?:\?xml|meta)\s[^<>]*?(?:encoding|charset)\s*=\s*["']?([\w-]+)""", re.I
)


def is_markup_table(text: str) -> bool:
    """Whether a text starts like a web page or an Excel 2003 XML workbook."""
    return bool(_HTML.match(text[:_HEAD]) or _SPREADSHEET.match(text[:_HEAD]))


def declared_encoding(data: bytes) -> str | None:
    """The code page that markup names. A file saved again as UTF-8 keeps a stale declaration."""
    found = _DECLARED.search(data[:_HEAD]) if data[:_HEAD].lstrip().startswith(b"<") else None
    if found is None or decodes(data, "utf-8"):
        return None
    name = found[1].decode().lower()
    name = {"iso-8859-1": "cp1252", "gb2312": "gb18030", "shift_jis": "cp932"}.get(name, name)
    return name if not name.startswith(("utf", "unicode")) and decodes(data, name) else None


def read_markup(text: str, file: object) -> list[Sheet]:
    """A sheet for each worksheet, or for each table of a page."""
    data = re.sub(r"\A\s*<\?xml\s[^>]*\?>", "", text).encode("utf-8", "replace")
    try:
        sheets = (
            _worksheets(data, file) if _SPREADSHEET.match(text[:_HEAD]) else _tables(data, file)
        )
    except etree.XMLSyntaxError as error:
        cause = "the markup is damaged or cut short; export it again"
        raise InputError(cause, file, f"line {error.lineno}") from None
    if not sheets:
        raise InputError(
            "not a table: this page holds none; save it as xlsx, xls, ods or csv", file
        )
    return sheets


class _Cells:
    """Gathers one sheet at a time, and holds all of them to the limit."""

    def __init__(self, file: object) -> None:
        self.file, self.spent = file, 0
        self.texts: dict[Cell, str] = {}
        self.marks = Marks()

    def put(self, place: Cell, text: str, last_row: int, struck: bool, partly: bool) -> None:
        if text.strip():
            self.texts[place] = text
            if last_row > place[0]:
                self.marks.merged[place] = last_row
            if struck or partly:
                (self.marks.struck if struck else self.marks.partly_struck).add(place)

    def sheet(self, name: str, hidden: bool = False, separator: str = "") -> Sheet:
        height, width = (max((at[axis] + 1 for at in self.texts), default=0) for axis in (0, 1))
        check_size(height, width, self.file)
        self.spent += height * width
        if self.spent > MAX_CELLS:
            raise InputError(f"its sheets are over the limit of {MAX_CELLS:,} cells", self.file)
        rows = [[""] * width for _ in range(height)]
        for (row, column), text in self.texts.items():
            rows[row][column] = text
        marks, self.marks, self.texts = self.marks, Marks(), {}
        return Sheet(name, rows, hidden, separator, marks=marks)


def _whole(text: str, default: int) -> int:
    return int(text) if re.fullmatch("0*[1-9][0-9]{0,8}", text) else default


def _worksheets(data: bytes, file: object) -> list[Sheet]:
    root = etree.fromstring(data, etree.XMLParser(resolve_entities=False, no_network=True))
    struck, indents = set(), {}
    for style in root.iter("{*}Style"):
        for setting in style.iterchildren("*"):
            if attribute(setting, "StrikeThrough") == "1":
                struck.add(attribute(style, "ID"))
            if indent := _whole(attribute(setting, "Indent"), 0):
                indents[attribute(style, "ID")] = min(indent, 250)
    cells, sheets = _Cells(file), []
    for sheet in root.iter("{*}Worksheet"):
        row = 0
        for line in sheet.iter("{*}Row"):
            row, column = _whole(attribute(line, "Index"), row + 1), 0
            if attribute(line, "Hidden") == "1":
                cells.marks.hidden.add(row - 1)
            for cell in line.iterchildren("{*}Cell"):
                column = _whole(attribute(cell, "Index"), column + 1)
                if (value := cell.find("{*}Data")) is not None:
                    name = attribute(cell, "StyleID") or attribute(line, "StyleID")
                    text = "  " * indents.get(name, 0) + _value(value)
                    last = row - 1 + _whole(attribute(cell, "MergeDown"), 0)
                    partly = value.find(".//{*}S") is not None
                    cells.put((row - 1, column - 1), text, last, name in struck, partly)
                column += _whole(attribute(cell, "MergeAcross"), 0)
            row += _whole(attribute(line, "Span"), 0)
        hidden = "Hidden" in sheet.findtext("{*}WorksheetOptions/{*}Visible", "")
        sheets.append(cells.sheet(attribute(sheet, "Name"), hidden))
    return sheets


def _value(data: Any) -> str:
    text = "".join(data.itertext())
    if attribute(data, "Type") == "Number" and re.fullmatch(r"-?\d+\.?\d*(E[+-]?\d\d?)?", text):
        return cell_text(float(text))
    return cell_text(text)


def _tables(data: bytes, file: object) -> list[Sheet]:
    root = etree.fromstring(data, etree.HTMLParser(encoding="utf-8", no_network=True))
    if root is None:
        return []
    etree.strip_elements(root, "script", "style", etree.Comment, with_tail=False)
    for gap in root.iter("br", "p", "div"):
        gap.tail = "\u2028" + (gap.tail or "")
    # A table that holds others only lays the page out.
    tables = [table for table in root.iter("table") if table.find(".//table") is None]
    if tables and not re.search(rb"</table\s*>", data[data.lower().rfind(b"<table") :], re.I):
        raise InputError("not a table, or one that is cut short; export it again", file)
    cells, sheets = _Cells(file), []
    for number, table in enumerate(tables, 1):
        covered: dict[int, int] = {}  # column -> the last row of the cell that spans it
        for row, line in enumerate(table.iter("tr")):
            if re.search(r"display\s*:\s*none", line.get("style", "")):
                cells.marks.hidden.add(row)
            column = 0
            for cell in line.iterchildren("td", "th"):
                while covered.get(column, -1) >= row:
                    column += 1
                last = row + _whole(cell.get("rowspan", ""), 1) - 1
                end = column + min(_whole(cell.get("colspan", ""), 1), 1000)
                check_size(row + 1, end, file)
                text = _shown(cell)
                struck = [_shown(e) for e in cell.iter("*") if _is_struck(e)]
                whole = _is_struck(line) or text in struck
                cells.put((row, column), text, last, whole, any(struck))
                covered.update(dict.fromkeys(range(column, end) if last > row else (), last))
                column = end
        sheets.append(cells.sheet(f"Table {number}" if len(tables) > 1 else "", separator="<td>"))
    return sheets


def _shown(element: Any) -> str:
    """As a browser shows it. Leading no-break spaces stay, as they may be indentation."""
    text = re.sub(r"[ \t\r\n]+", " ", "".join(element.itertext())).strip(" \u2028")
    return re.sub(" ?\u2028 ?", "\n", text).rstrip()


def _is_struck(element: Any) -> bool:
    return element.tag in ("s", "del", "strike") or "line-through" in element.get("style", "")
