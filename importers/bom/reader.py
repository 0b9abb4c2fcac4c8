"""Turn a table into the lines of a BOM."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

from masp_cad.model.bom import Bom, BomLine
from masp_cad.model.errors import InputError
from masp_cad.model.findings import Finding, listed
from masp_cad.model.line import BomSettings

from ..plm import is_xml, read_export
from ..tables import Sheet, read_sheets
from ..text import parse_number
from . import cells, notices
from .batches import for_one_product
from .doubts import damaged_numbers, without_struck
from .export import bom_from_export
from .header import Table, find_table, given_columns
from .layouts import plain_table
from .levels import LevelError, depths_of, without_markers
from .names import exact_key, one_line
from .nesting import tree_of
from .rows import Row, item_rows
from .times import with_times
from .validity import applying
from .weights import with_masses
from .words import REVISION, TOTAL_QUANTITY, word_key

_DEFAULTS = BomSettings()
_CODED_NAME = re.compile(r"\[([^\]\s]*\d[^\]\s]*)\] (.+)")  # as Odoo shows a product


def read_bom(path: Path | str, settings: BomSettings = _DEFAULTS) -> Bom:
    """The BOM in a workbook, a delimited text file or a PLM export. The content decides."""
    if is_xml(path):
        return bom_from_export(read_export(path, settings.encoding), str(path), settings)
    return bom_from_sheets(read_sheets(path, settings.encoding), str(path), settings)


def bom_from_sheets(
    sheets: Sequence[Sheet], file: str = "BOM", settings: BomSettings = _DEFAULTS
) -> Bom:
    """The BOM in sheets of text cells, header included. `file` names them in messages."""
    table = find_table([plain_table(sheet) for sheet in sheets], file, settings)
    rows, findings = item_rows(table)
    if not rows:
        raise InputError("no parts below the header", file, table.place(table.header_row))
    try:
        parents, notes = tree_of(table, rows)
        depths = depths_of(parents)
    except LevelError as error:
        raise InputError(str(error), file, table.place(rows[error.index].number)) from None
    findings += notes
    decimal = settings.decimal or _decimal_mark(table, rows, file)
    lines = [
        _line(table, row, decimal, depth, None if parent is None else rows[parent].number)
        for row, parent, depth in zip(rows, parents, depths, strict=True)
    ]
    lines, notes = without_struck(table, lines)
    if not lines:
        raise InputError("every part is struck out", file, table.place(rows[0].number))
    findings += notes
    lines, notes = applying(table, lines, date.today())
    kept = {line.row for line in lines}
    rows = [row for row in rows if row.number in kept]
    findings += notes + damaged_numbers(table, lines)
    lines, notes = _with_dashes_as_none(lines)
    findings += notes
    lines, notes = with_times(table, rows, lines, decimal)
    findings += notes
    mass_unit = given_columns(settings, file).get("mass_unit", "")
    lines, notes = with_masses(table, rows, lines, decimal, mass_unit)
    findings += notes
    if any(depths) and "quantity" in table.columns and _is_total(table.header("quantity")):
        lines = _per_parent(lines)
        message = f"{table.header('quantity')!r} was read as the total for one product."
        findings.append(Finding("bom-quantity", (), message, "note"))
    lines, notes = for_one_product(table, lines, decimal)
    findings += notes + notices.guessed_encoding(table.sheet.code_page)
    if "predecessors" in table.columns:
        lines = _with_predecessors(lines, rows)
    product, revision = _identity(table, lines, settings)
    return Bom(
        file=file,
        lines=tuple(lines),
        sheet=table.sheet.name,
        header_row=table.header_row,
        columns={field: table.header(field) for field in table.columns},
        findings=(*table.findings, *findings, *_unread(lines)),
        product=product,
        revision=revision,
    )


def _identity(table: Table, lines: list[BomLine], settings: BomSettings) -> tuple[str, str]:
    """The product and revision, where one row holds all others and the table has revisions."""
    tops = [line for line in lines if line.parent is None]
    column = table.columns.get("revision")
    if "revision" not in map(word_key, settings.columns):
        headers = [word_key(cell) for cell in table.sheet.rows[table.header_row - 1]]
        column = next((headers.index(word) for word in REVISION if word in headers), None)
    if column is None or len(tops) != 1 or len(lines) == 1:
        return "", ""
    return tops[0].part_number or tops[0].name, one_line(table.sheet.rows[tops[0].row - 1][column])


def _is_total(header: str) -> bool:
    return word_key(header) in TOTAL_QUANTITY


def _decimal_mark(table: Table, rows: list[Row], file: str) -> str | None:
    """The mark that settles numbers such as "1,250", from the file's other numbers."""
    fields = [field for field in ("quantity", "time") if field in table.columns]
    found = [(row.number, field, row.cells[field].strip()) for field in fields for row in rows]
    found = [entry for entry in found if entry[2] and not table.stores_number(entry[2])]
    proved, doubtful = cells.decimal_marks([text for _, _, text in found])
    if len(proved) == 1 or not doubtful:
        return proved.pop() if len(proved) == 1 else None
    number, field, text = found[doubtful[0]]
    marks = {"," if "," in found[index][2] else "." for index in doubtful}
    numbers = sum(f == field and t[0].isdigit() for _, f, t in found)
    # ERP systems write every quantity with three decimals.
    always = 1 < numbers == sum(found[index][1] == field for index in doubtful)
    if len(marks) == 1 and (always or (marks == {"."} and table.sheet.separator == ",")):
        return marks.pop()
    raise InputError(
        f"cannot tell whether {text!r} has a decimal mark or a thousands mark; "
        'set decimal = "." or "," under [bom] in line.toml',
        file,
        table.place(number),
    )


def _line(table: Table, row: Row, decimal: str | None, level: int, parent: int | None) -> BomLine:
    def text(field: str) -> str:
        return row.cells.get(field, "").strip()

    def mark(field: str) -> str | None:
        return "." if table.stores_number(text(field)) else decimal

    number, name, description = (
        one_line(without_markers(text(field))) for field in ("part_number", "name", "description")
    )
    if (coded := _CODED_NAME.fullmatch(name)) and number in ("", coded[1]):
        number, name = coded.groups()
    quantity, unit = cells.read_quantity(text("quantity"), mark("quantity"))
    structure = cells.read_structure(text("structure"))
    if word_key(text("quantity")) == "ref":
        structure = "reference"
    torque = one_line(text("torque"))
    if torque and (value := parse_number(torque)) is not None:
        named = re.search(r"[(\[](.+)[)\]]|[\s_,](n.?m|н.?м)$", table.header("torque"), re.I)
        torque = f"{value:g} {named[1] or named[2]}" if named else f"{value:g}"
    return BomLine(
        row=row.number,
        part_number=number,
        name=name or description or number,
        quantity=quantity if "quantity" in table.columns else 1.0,
        level=level,
        parent=parent,
        quantity_text=one_line(text("quantity")),
        unit=unit or one_line(text("unit")),
        description=description if name else "",
        structure=structure,
        tools=cells.read_list(text("tools"), decimal_commas=True),
        stations=cells.read_list(text("stations").replace("|", ",")),
        notes=text("notes").replace("\xa0", " "),
        torque=torque,
        configuration=one_line(text("configuration")),
        material=cells.read_material(text("material")),
        file_name=re.split(r"[\\/]", one_line(text("file_name")))[-1],
        item=one_line(text("item")),
    )


def _with_dashes_as_none(lines: list[BomLine]) -> tuple[list[BomLine], list[Finding]]:
    """A dash is zero, as for a part of another configuration, unless its own parts count."""
    holders = {line.parent for line in lines if not cells.is_dash(line.quantity_text)}
    none = {
        line.row: f"{line.name[:40]!r} (row {line.row})"
        for line in lines
        if cells.is_dash(line.quantity_text) and line.row not in holders
    }
    if not none:
        return lines, []
    names = listed(none.values(), notices.MOST_LISTED)
    note = Finding("bom-quantity", (), f"A dash was read as a quantity of 0: {names}.", "note")
    return [replace(line, quantity=0.0) if line.row in none else line for line in lines], [note]


def _per_parent(lines: list[BomLine]) -> list[BomLine]:
    totals = {line.row: line.quantity for line in lines}
    return [
        replace(line, quantity=line.quantity / (totals[line.parent] or 1))
        if line.parent is not None and line.quantity
        else line
        for line in lines
    ]


def _with_predecessors(lines: list[BomLine], rows: list[Row]) -> list[BomLine]:
    """Predecessors given as item numbers become part numbers or names."""
    known = {exact_key(text) for line in lines for text in (line.part_number, line.name) if text}
    items = [row.cells.get("item", "").strip() for row in rows]
    uses = Counter(items)
    named = {
        item: line.part_number or line.name
        for item, line in zip(items, lines, strict=True)
        if uses[item] == 1 and exact_key(item) not in known
    }
    result = []
    for line, row in zip(lines, rows, strict=True):
        text = row.cells["predecessors"].strip()
        entries = (one_line(text),) if exact_key(text) in known else cells.read_list(text)
        result.append(replace(line, predecessors=tuple(named.get(e, e) for e in entries)))
    return result


def _unread(lines: list[BomLine]) -> list[Finding]:
    parents = {line.parent for line in lines}
    return notices.odd_quantities(
        line
        for line in lines
        if line.quantity is None
        and (line.quantity_text or line.row not in parents)
        and line.structure != "reference"
    )
