"""Tell whether an indented BOM's quantities are for one parent, or already multiplied."""

from collections.abc import Collection, Sequence

from masp_cad.model.findings import Finding

from .cells import counts_pieces
from .tree import Totals, Tree

_MAJORITY = 3  # parts that must speak for totals, for each one that speaks against


def settle_totals(
    tree: Tree, roots: Collection[int], counted: Sequence[tuple[Sequence[int], int]]
) -> tuple[Totals, list[Finding]]:
    """Each row's quantity in one product. `counted` has rows, and the CAD's number of them.

    Totals must divide by their parents', and the CAD must have that many.
    """
    multiplied = tree.totals(roots)
    shares = _shares(tree, roots)
    if not shares:
        return multiplied, []
    written = tree.totals(roots, shares)
    for_totals, against = [], 0
    for rows, count in counted:
        if not all(counts_pieces(tree.lines[row].unit) for row in rows):
            continue
        as_written, product = (sum(each[r] or 0 for r in rows) for each in (written, multiplied))
        if as_written != product:
            for_totals += [(rows[0], count, product)] if count == as_written else []
            against += count == product
        elif count < as_written and not tree.is_leaf(rows[0]):
            against += 1  # the CAD lacks whole sub-assemblies, and so their parts
    if len(for_totals) <= _MAJORITY * against:
        return multiplied, []
    row, count, product = for_totals[0]
    message = (
        "The BOM's quantities were read as totals for one product, and not multiplied by their "
        f"parents': the CAD has {count} of {tree.lines[row].name!r} (BOM row {row}), "
        f"not {product:.10g}."
    )
    return written, [Finding("total-quantities", (), message, "note")]


def _shares(tree: Tree, roots: Collection[int]) -> dict[int, float]:
    """The quantities for one parent, if those written are totals; empty if they cannot be."""
    shares: dict[int, float] = {}
    held: dict[int | None, float] = {}
    for row in tree.order:
        line = tree.lines[row]
        parents = held.get(line.parent, 1.0)
        held[row] = 1.0 if row in roots else line.quantity or parents
        if line.quantity and parents != 1:
            shares[row] = share = line.quantity / parents
            whole = counts_pieces(line.unit) and line.quantity % 1 == 0
            if whole and round(share, 6) % 1:
                return {}
    return shares
