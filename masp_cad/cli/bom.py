"""`masp-cad bom`: show how a BOM was read."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from masp_cad.model.bom import Bom, BomLine
from masp_cad.model.errors import InputError
from masp_cad.model.findings import listed
from masp_cad.model.line import BomSettings


def bom(
    file: Annotated[
        Path, typer.Argument(help="The BOM: xlsx, xls, ods, csv, tsv, Creo .bom or PLM XML.")
    ],
    as_json: Annotated[bool, typer.Option("--json", help="Print the lines as JSON.")] = False,
    line: Annotated[
        Path | None, typer.Option(help="Take the BOM settings from this line.toml.")
    ] = None,
    sheet: Annotated[str | None, typer.Option(help="The sheet that holds the BOM.")] = None,
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="FIELD=HEADER", help="Name a column, as in quantity=Qty. Repeatable."),
    ] = None,
) -> None:
    """Show how a BOM or PLM export is read: its sheet, header row, columns and tree."""
    from masp_cad.importers.bom import read_bom

    found = read_bom(file, _settings(line, sheet, column or []))
    if as_json:
        typer.echo(json.dumps({"lines": [_record(entry) for entry in found.lines]}, indent=1))
    else:
        typer.echo("\n".join(map(_printable, _describe(found))))
    for finding in found.findings:
        typer.echo(_printable(f"{finding.severity}: {finding.message}"), err=as_json)


def _settings(line: Path | None, sheet: str | None, columns: list[str]) -> BomSettings:
    settings = BomSettings()
    if line is not None:
        from masp_cad.importers.settings import read_line

        settings = read_line(line).bom
    named = dict(settings.columns)
    for entry in columns:
        field, equals, header = entry.partition("=")
        if not equals:
            raise InputError(f"{entry!r} is not FIELD=HEADER, as in quantity=Qty", place="--column")
        named[field.strip()] = header.strip()
    return replace(settings, sheet=sheet or settings.sheet, columns=named)


def _record(line: BomLine) -> dict[str, object]:
    quantity = line.quantity
    return {
        "part_number": line.part_number,
        "name": line.name,
        "quantity": int(quantity) if quantity is not None and quantity % 1 == 0 else quantity,
        "level": line.level,
    }


def _describe(found: Bom) -> list[str]:
    from rich.cells import cell_len

    text = [f"File        {found.file}"]
    facts = {
        "Format": found.system,
        "Product": found.product,
        "Revision": found.revision,
        "Geometry": listed(found.geometry_files, 4),
        "Sheet": found.sheet,
    }
    text += [f"{label:12}{fact}" for label, fact in facts.items() if fact]
    if found.header_row:
        text.append(f"Header row  {found.header_row}")
    for index, (field, header) in enumerate(found.columns.items()):
        text.append(f'{"" if index else "Columns":12}{field} = "{header}"')
    table = [("Row", "Quantity", "Part number", "Name")]
    for line in _as_tree(found.lines):
        amount = (
            line.quantity_text if line.quantity is None else f"{line.quantity:.10g} {line.unit}"
        )
        name = "  " * line.level + line.name + _details(line)
        table.append((str(line.row), amount.strip(), line.part_number, name))
    widths = [min(max(cell_len(row[index]) for row in table), 30) for index in range(3)]
    text.append("")
    for row in table:
        padded = [
            cell + " " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=False)
        ]
        text.append("  ".join((*padded, row[3])))
    return [*text, "", f"{len(found.lines):,} row{'' if len(found.lines) == 1 else 's'}"]


def _as_tree(lines: tuple[BomLine, ...]) -> list[BomLine]:
    """Each line straight after its parent, which a parent column does not ensure."""
    rows = {line.row for line in lines}
    children: dict[int | None, list[BomLine]] = {}
    for line in reversed(lines):
        children.setdefault(line.parent if line.parent in rows else None, []).append(line)
    ordered, waiting = [], children.pop(None, [])
    while waiting:
        ordered.append(waiting.pop())
        waiting += children.pop(ordered[-1].row, [])
    return ordered


def _details(line: BomLine) -> str:
    lists = {"tools": line.tools, "stations": line.stations, "after": line.predecessors}
    details = [
        "" if line.structure == "normal" else line.structure,
        "" if line.time is None else f"{line.time:g} s",
        line.material,
        "" if line.mass is None else f"{line.mass:.4g} kg",
        line.torque and f"torque {line.torque}",
        *(f"{label} {', '.join(entries)}" for label, entries in lists.items() if entries),
    ]
    return f"  [{'; '.join(filter(None, details))}]" if any(details) else ""


def _printable(text: str) -> str:
    """A cell must not steer the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text)
