"""Tell whether an indented BOM's quantities are for one parent, multiplied, or for a batch."""

from collections.abc import Collection, Sequence

from masp_cad.model.findings import Finding

from .cells import counts_pieces
from .tree import Totals, Tree

Counted = Sequence[tuple[Sequence[int], float]]

_MAJORITY = 3  # parts that must speak for totals, for each one that speaks against


def settle_totals(
    tree: Tree, roots: Collection[int], counted: Counted
) -> tuple[Totals, list[Finding]]:
    """Each row's quantity in one product. `counted` has rows, and the CAD's number of them.

    The product's own row may be for a batch. The CAD shows whether the rows below it are too.
    """
    totals, notes = _multiplied_or_not(tree, roots, counted)
    batch = max((tree.lines[row].quantity or 1 for row in roots if row in tree.children), default=1)
    if batch <= 1:
        return totals, notes
    in_batch = [(rows, count * batch) for rows, count in counted]
    for_batch, _ = _multiplied_or_not(tree, roots, in_batch)
    if _agreeing(for_batch, in_batch) <= _agreeing(totals, counted):
        return totals, notes
    message = (
        f"The BOM's top row makes {batch:.10g}, and the CAD shows that its quantities are for "
        f"that batch, so they were divided by {batch:.10g}."
    )
    below = tree.below(roots)
    divided = {
        row: round(total / batch, 9) if total and row in below else total
        for row, total in for_batch.items()
    }
    return divided, [Finding("bom-batch", (), message, "note")]


def _agreeing(totals: Totals, counted: Counted) -> int:
    return sum(sum(totals[row] or 0 for row in rows) == count for rows, count in counted)


def _multiplied_or_not(
    tree: Tree, roots: Collection[int], counted: Counted
) -> tuple[Totals, list[Finding]]:
    """Totals must divide by their parents', and the CAD must have that many."""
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
        f"parents': the CAD has {count:.10g} of {tree.lines[row].name!r} (BOM row {row}), "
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
