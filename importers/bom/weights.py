"""The mass of one piece, from a BOM's columns of weights."""

from collections import defaultdict
from dataclasses import replace
from math import isclose

from masp_cad.model.bom import BomLine
from masp_cad.model.findings import Finding

from . import cells, notices
from .header import Table
from .meanings import names_one_piece, weight_unit
from .rows import Row
from .words import KILOGRAMS, word_key

ROUNDING = 0.01  # of weights that should agree

Masses = dict[int, float]  # kg, by row


def with_masses(
    table: Table, rows: list[Row], lines: list[BomLine], decimal: str | None, unit: str
) -> tuple[list[BomLine], list[Finding]]:
    """`lines` have their quantities as written. `unit` is the user's, for bare numbers."""
    if not table.columns.keys() & {"mass", "total_mass"}:
        return lines, []
    each, findings = _column(table, "mass", rows, decimal, unit)
    totals, more = _column(table, "total_mass", rows, decimal, unit)
    several = any(line.quantity not in (0, 1, None) for line in lines if line.row in each)
    if several and not totals and not names_one_piece(table.header("mass")):
        start = f"The BOM's column {table.header('mass')!r} was read as the weight of"
        message = f"{start} one piece. If it is each row's total, name it `total_mass` under "
        message += "[bom.columns] in line.toml."
        if _are_totals(each, lines):
            each, totals = {}, each
            message = f"{start} all of a row's pieces, as its figures add up that way."
        findings.append(Finding("bom-mass", (), message, "note"))

    def mass(line: BomLine) -> float | None:
        if not cells.counts_pieces(line.unit):  # a length or a volume is handled as one piece
            return totals.get(line.row)
        if line.row in totals and line.row not in each and line.quantity:
            return totals[line.row] / line.quantity
        return each.get(line.row)

    return [replace(line, mass=mass(line)) for line in lines], findings + more


def _column(
    table: Table, field: str, rows: list[Row], decimal: str | None, unit: str
) -> tuple[Masses, list[Finding]]:
    if field not in table.columns:
        return {}, []
    header = table.header(field)
    other = "total_mass" if field == "mass" else "mass"
    named = weight_unit(header) or KILOGRAMS.get(unit)
    filled = [(row, text) for row in rows if cells.is_weight(text := row.cells[field].strip())]
    written = [text for _, text in filled if not table.stores_number(text)]
    proved, doubtful = cells.decimal_marks(written)
    decimal = decimal or (proved.pop() if len(proved) == 1 else None)
    if not decimal and table.sheet.separator == "," and all("." in written[i] for i in doubtful):
        decimal = "."
    unsettled = set() if decimal else {written[index] for index in doubtful}
    masses, odd, bare = {}, [], False
    for row, text in filled:
        number, own = cells.read_weight(text, "." if table.stores_number(text) else decimal)
        scale = own or KILOGRAMS.get(word_key(row.cells.get("mass_unit", ""))) or named
        if number is None or text in unsettled:
            odd.append((text, f"row {row.number}"))
        elif number and scale:
            masses[row.number] = number * scale
        elif number:
            bare = True
    # The other column may say the same with a unit.
    excused = other in table.columns and weight_unit(table.header(other))
    return masses, notices.odd_weights(odd, header if bare and not excused else "")


def _are_totals(masses: Masses, lines: list[BomLine]) -> bool:
    """By the rows of one part in different quantities, and by assemblies and their parts."""
    counted = [(line, line.quantity) for line in lines if line.quantity and line.row in masses]
    first: dict[tuple[str, ...], tuple[float, float]] = {}
    parts: dict[int | None, list[tuple[float, float]]] = defaultdict(list)
    votes = 0
    for line, count in counted:
        mass = masses[line.row]
        parts[line.parent].append((mass, count))
        other, its = first.setdefault(
            (line.part_number, line.name, line.description), (mass, count)
        )
        votes += _agree(mass / count, other / its) - _agree(mass, other)
    for line, count in counted:
        mass, below = masses[line.row], parts[line.row]
        votes += _agree(mass / count, sum(each for each, _ in below))
        votes -= _agree(mass, sum(each * times for each, times in below))
    return votes > 0


def _agree(one: float, other: float) -> bool:
    return isclose(one, other, rel_tol=ROUNDING)
