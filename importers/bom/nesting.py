"""A BOM's tree from the best evidence in its table, with a finding where that is weak."""

from itertools import groupby, pairwise

from masp_cad.model.findings import Finding, listed

from .header import Table
from .levels import Parents, find_parents
from .names import exact_key
from .rows import IDENTITY, Row


def tree_of(table: Table, rows: list[Row]) -> tuple[Parents, list[Finding]]:
    """Raises LevelError."""
    cells = [row.cells for row in rows]
    notes = []
    if "parent" in table.columns and "level" not in table.columns and _leaves_out_repeats(cells):
        parent = ""
        cells = [{**row, "parent": (parent := row["parent"].strip() or parent)} for row in cells]
        notes.append(f"A blank under {table.header('parent')!r} was read as the entry above it.")
    parents, source = find_parents(cells)
    if source == "indentation":
        notes.append("The BOM's levels were taken from the indentation of its rows.")
    has_levels = any(row.get("level", "").strip() for row in cells)
    if source in ("", "parent") and not has_levels:
        notes += _unknown_parents(cells, parents)
    if not source and not has_levels:
        parents = _by_outline(table, rows)
        if any(parent is not None for parent in parents):
            notes.append("The BOM's levels were taken from the grouping (outline) of its rows.")
        else:
            parents, more = _by_blank_items(rows)
            notes += more
    return parents, [Finding("bom-levels", (), note, "note") for note in notes]


def _leaves_out_repeats(rows: list[dict[str, str]]) -> bool:
    """Whether each parent is written once, beside the first of its parts."""
    parents = [exact_key(row["parent"]) for row in rows]
    own = {exact_key(row.get(field, "")) for row in rows for field in (*IDENTITY, "item")}
    repeated = any(above and above == below for above, below in pairwise(parents))
    return bool(parents[0]) and parents[0] not in own and not repeated and not all(parents)


def _unknown_parents(rows: list[dict[str, str]], parents: Parents) -> list[str]:
    """One parent without a row is the product. Several leave the tree in pieces."""
    tops = (row for row, parent in zip(rows, parents, strict=True) if parent is None)
    names = dict.fromkeys(repr(name) for row in tops if (name := row.get("parent", "").strip()))
    message = f"The parents {listed(names)} have no rows, so their parts were read as one list."
    return [message] if len(names) > 1 else []


def _by_outline(table: Table, rows: list[Row]) -> Parents:
    """A group belongs to the row above it, or, where the sheet opens with a group, below it."""
    outline = table.sheet.marks.outline
    if not outline:
        return [None] * len(rows)
    index_of = {row.number: index for index, row in enumerate(rows)}
    body = [(number, outline.get(number - 1, 0)) for number, cells in table.body if any(cells)]
    if body[0][1] > body[-1][1]:
        body.reverse()
    parents: Parents = [None] * len(rows)
    open_rows: list[tuple[int, int | None]] = []  # a depth, and the row that holds what is deeper
    for number, depth in body:
        while open_rows and open_rows[-1][0] >= depth:
            open_rows.pop()
        holder = open_rows[-1][1] if open_rows else None
        if number in index_of:
            parents[index_of[number]] = holder
        open_rows.append((depth, index_of.get(number, holder)))
    return parents


def _by_blank_items(rows: list[Row]) -> tuple[Parents, list[str]]:
    """SolidWorks can number only the top level. A stray unnumbered row proves nothing."""
    parents: Parents = [None] * len(rows)
    numbered = [bool(row.cells.get("item", "").strip()) for row in rows]
    if all(numbered) or not numbered[0]:
        return parents, []
    runs = [list(run) for has, run in groupby(range(len(rows)), numbered.__getitem__) if not has]
    places = listed(f"row {rows[index].number}" for run in runs for index in run)
    if not any(len(run) > 1 and run[-1] + 1 < len(rows) for run in runs):
        return parents, [
            f"BOM rows without an item number were read as top-level parts: {places}. "
            "If they belong to the row above, add a Level column."
        ]
    for run in runs:
        parents[run[0] : run[-1] + 1] = [run[0] - 1] * len(run)
    return parents, [
        f"BOM rows without an item number were read as parts of the numbered row above: {places}. "
        "If that is wrong, or they nest deeper, add a Level column."
    ]
