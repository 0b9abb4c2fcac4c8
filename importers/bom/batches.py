"""Bring the quantities of a BOM that says that it is for a batch down to one product."""

from dataclasses import replace
from itertools import pairwise

from masp_cad.model.bom import BomLine
from masp_cad.model.findings import Finding, listed

from .cells import read_quantity
from .header import Table
from .words import HEADERS, word_key


def for_one_product(
    table: Table, lines: list[BomLine], decimal: str | None
) -> tuple[list[BomLine], list[Finding]]:
    """The base quantity is beside each row, or else in the title, for the outermost rows.

    A top row's own quantity is left to `totals`, since only the CAD can show what it means.
    """
    tops = [line.row for line in lines if line.parent is None]
    product = tops[0] if len(tops) == 1 and len(lines) > 1 else None
    column, title = table.columns.get("base_quantity"), _in_title(table)
    result, batches = [], dict[float, None]()
    for line in lines:
        text = title if line.parent == product else ""
        text = text if column is None else table.sheet.rows[line.row - 1][column]
        batch, _ = read_quantity(text, "." if table.stores_number(text) else decimal)
        if batch and batch != 1 and line.quantity:
            batches[batch] = None
            share = round(line.quantity / batch, 9)
            line = replace(line, quantity=share, quantity_text=f"{share:.10g}")
        result.append(line)
    message = (
        f"The BOM is for a batch of {listed(f'{batch:.10g}' for batch in batches)}, so its "
        'quantities were divided by that. If they are for one, set base_quantity = "" under '
        "[bom.columns] in line.toml."
    )
    return result, [Finding("bom-batch", (), message, "note")] if batches else []


def _in_title(table: Table) -> str:
    """What follows "Base quantity" above the header, in its cell or the next."""
    for row in () if "base_quantity" in table.ignored else table.sheet.rows[: table.header_row - 1]:
        cells = [piece for cell in row for piece in cell.split(":") if piece.strip()]
        for label, value in pairwise(cells):
            if word_key(label) in HEADERS["base_quantity"]:
                return value
    return ""
