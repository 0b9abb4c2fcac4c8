"""The BOM rows that line.toml's [[pair]] entries give to parts."""

from collections.abc import Iterator

from masp_cad.importers.tasks import Selector
from masp_cad.model.assembly import Assembly, Group, Part
from masp_cad.model.bom import Bom, BomLine
from masp_cad.model.findings import Finding, listed
from masp_cad.model.line import Line


def paired_rows(line: Line, bom: Bom, cad: Assembly, select: Selector) -> dict[str, list[int]]:
    """By the id of a part or group. A later entry wins."""
    nodes: list[Part | Group] = [*cad.parts, *cad.groups]
    paired: dict[str, list[int]] = {}
    for pair in line.pairs:
        ids = {id_ for name in pair.parts for id_ in select.known(name)}
        products = {node.product for node in nodes if node.id in ids}
        if rows := rows_named(bom, pair.row):
            paired |= {node.id: rows for node in nodes if node.product in products}
    return paired


def lost_rows(line: Line, bom: Bom | None) -> Iterator[Finding]:
    if lost := [repr(pair.row) for pair in line.pairs if not (bom and rows_named(bom, pair.row))]:
        message = f"There is no BOM row {listed(lost)}, so what [[pair]] says was not used."
        yield Finding("row-gone", (), message)


def rows_named(bom: Bom, name: str) -> list[int]:
    for k in range(3):
        if rows := [row.row for row in bom.lines if _key(_names(row)[k]) == _key(name)]:
            return rows
    return []


def row_name(bom: Bom, row: BomLine) -> str:
    """The most lasting name that no other item has. One item may have several rows."""
    same = {each.row for each in bom.lines if _names(each)[:2] == _names(row)[:2]}
    for name in filter(None, _names(row)[:2]):
        if (
            (rows := rows_named(bom, name))
            and same.issuperset(rows)
            and (row.part_number or len(rows) == 1)
        ):
            return name
    return _names(row)[2]


def _names(row: BomLine) -> tuple[str, str, str]:
    return row.part_number, row.name, f"row {row.row}"


def _key(name: str) -> str:
    return " ".join(name.casefold().split())
