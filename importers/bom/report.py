"""Compare what the BOM asks for with what the CAD has."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from masp_cad.model.bom import BomLine
from masp_cad.model.findings import Finding, listed

from .cells import counts_pieces
from .evidence import Verdict
from .lookup import Label, NearNames
from .names import clean_name, full_name
from .tree import Item, Totals, Tree

Shortfall = tuple[BomLine, float | None]


def _by_row() -> dict[int, list[Label]]:
    return defaultdict(list)


@dataclass
class Outcome:
    """What matching found. Lines are known by their row."""

    matched: dict[int, list[Label]] = field(default_factory=_by_row)
    by_word: dict[int, list[Label]] = field(default_factory=_by_row)  # by a number inside the name
    by_quantity: dict[int, list[Label]] = field(default_factory=_by_row)  # among equal names
    elsewhere: dict[int, list[Label]] = field(default_factory=_by_row)  # in another sub-assembly
    damaged: dict[int, list[Label]] = field(default_factory=_by_row)  # the CAD's number is kept
    disputed: dict[tuple[int, Verdict], list[Label]] = field(default_factory=dict)
    ambiguous: dict[int, tuple[list[int], list[Label]]] = field(default_factory=dict)
    unlisted: list[Label] = field(default_factory=list)
    whole: set[int] = field(default_factory=set)  # rows that are one part, or one bought-in unit
    covered: set[int] = field(default_factory=set)  # rows of parts inside such a unit


def compare(
    tree: Tree, totals: Totals, outcome: Outcome, ignored: set[int]
) -> tuple[list[Shortfall], list[Finding]]:
    """The rows that lack geometry, each with how many are lacking, and the findings."""
    in_doubt = {row for rows, _ in outcome.ambiguous.values() for row in rows}
    for row, verdict in outcome.disputed:
        in_doubt.update(() if verdict.taken else (row, *verdict.rivals))
    present = outcome.matched.keys() | in_doubt
    partly = {above for row in present for above in tree.above(row)}
    whole = (
        outcome.whole
        | {
            row
            for row, line in tree.lines.items()
            if line.structure == "purchased" and row not in present and row not in partly
        }
        - ignored
    )
    holders = {tree.repeats.get(row, row) for row in whole}
    covered = (outcome.covered | tree.below(holders) | in_doubt) - outcome.matched.keys()
    items: dict[Item, list[int]] = defaultdict(list)
    for row, line in tree.lines.items():
        is_item = row in whole or (tree.is_leaf(row) and line.structure != "phantom")
        if row not in ignored and row not in covered and (is_item or row in outcome.matched):
            items[tree.items[row]].append(row)

    shortfalls: list[Shortfall] = []
    findings, missing = list(_doubts(tree, outcome)), []
    for rows in items.values():
        if any(row in outcome.matched for row in rows):
            findings += _quantities(tree, totals, outcome, rows, shortfalls)
        elif rows := [row for row in rows if totals[row] != 0]:
            shortfalls += [(tree.lines[row], totals[row]) for row in rows]
            missing.append(rows)
    findings += _one_sided(tree, missing, outcome.unlisted)
    return sorted(shortfalls, key=lambda entry: entry[0].row), findings


def _quantities(
    tree: Tree, totals: Totals, outcome: Outcome, rows: list[int], shortfalls: list[Shortfall]
) -> list[Finding]:
    if any(totals[row] is None or not counts_pieces(tree.lines[row].unit) for row in rows):
        return []
    labels = [label for row in rows for label in outcome.matched.get(row, ())]
    wanted = sum(totals[row] or 0 for row in rows)
    if abs(lacking := wanted - len(labels)) < 1e-6:
        return []
    if lacking >= 1 and not outcome.whole.isdisjoint(rows):
        for row in rows:
            share = min((totals[row] or 0) - len(outcome.matched.get(row, ())), lacking)
            if share > 0:
                shortfalls.append((tree.lines[row], share))
                lacking -= share
    message = f"{_rows(tree, rows)}: the BOM has {wanted:.10g}, the CAD has {len(labels)}."
    return [Finding("quantity-mismatch", _ids(labels), message)]


def _doubts(tree: Tree, outcome: Outcome) -> Iterator[Finding]:
    for rows, labels in outcome.ambiguous.values():
        options = listed(_rows(tree, [row]) for row in rows)
        message = (
            f"{_cad(labels)} fits several BOM rows, so none was taken: {options}. Settle it under "
            f'[aliases] in line.toml, for example "row {rows[0]}" = "{labels[0].id}".'
        )
        yield Finding("ambiguous-match", _ids(labels), message)
    for (row, verdict), labels in outcome.disputed.items():
        yield Finding("ambiguous-match", _ids(labels), _dispute(tree, row, verdict, labels))
    for row, labels in outcome.by_quantity.items():
        message = (
            f"{_cad(labels)} fits several BOM rows, and was matched to {_rows(tree, [row])} "
            "by its quantity."
        )
        yield Finding("matched-by-quantity", _ids(labels), message, "note")
    if labels := [label for each in outcome.elsewhere.values() for label in each]:
        options = listed(_rows(tree, [row]) for row in outcome.elsewhere)
        message = (
            f"{_cad(labels)} was matched by name, but the BOM lists it in another sub-assembly: "
            f"{options}. An entry under [aliases] in line.toml confirms it."
        )
        yield Finding("ambiguous-match", _ids(labels), message)
    if labels := [label for each in outcome.damaged.values() for label in each]:
        pairs = listed(
            f"{each[0].product_id!r} for {tree.lines[row].part_number!r} in row {row}"
            for row, each in outcome.damaged.items()
        )
        message = (
            f"Excel seems to have damaged part numbers in the BOM, so the CAD's are used: {pairs}. "
            "Export the BOM again, with that column as text."
        )
        yield Finding("cad-number-kept", _ids(labels), message)
    for row, labels in outcome.by_word.items():
        message = f"{_cad(labels)} was matched to {_rows(tree, [row])} by the number in its name."
        several = len({label.name for label in labels}) > 1
        code = "ambiguous-match" if several else "matched-by-number"
        yield Finding(code, _ids(labels), message, "warning" if several else "note")


def _dispute(tree: Tree, row: int, verdict: Verdict, labels: list[Label]) -> str:
    if verdict.taken:
        return (
            f"{_cad(labels)} was matched to {_rows(tree, [row])}, but {verdict.doubt}. "
            "An entry under [aliases] in line.toml confirms it."
        )
    rivals = listed(_rows(tree, [rival]) for rival in verdict.rivals)
    return (
        f"{_cad(labels)} was not matched to {_rows(tree, [row])}: {verdict.doubt}. "
        + (f"Its name fits {rivals}. " if rivals else "")
        + "Correct the CAD or the BOM, or settle it under [aliases] in line.toml, for example "
        f'"row {row}" = "{labels[0].id}".'
    )


def _one_sided(tree: Tree, missing: list[list[int]], unlisted: list[Label]) -> Iterator[Finding]:
    products: dict[tuple[str, str], list[Label]] = defaultdict(list)
    for label in unlisted:
        products[label.name, label.product_id].append(label)
    lines = [tree.lines[rows[0]] for rows in missing]
    in_cad = NearNames((repr(clean_name(texts[0])), texts) for texts in products if missing)
    in_bom = NearNames(
        (_rows(tree, [line.row]), (line.name, line.part_number)) for line in lines if products
    )
    for rows, line in zip(missing, lines, strict=True):
        hint = _hint(in_cad.near(line.name, line.part_number))
        message = f"{_rows(tree, rows)} is not in the CAD.{hint}"
        yield Finding("bom-missing-in-cad", (), message, bom_lines=tuple(rows))
    for texts, labels in products.items():
        message = f"{_cad(labels)} is not in the BOM.{_hint(in_bom.near(*texts))}"
        yield Finding("cad-missing-in-bom", _ids(labels), message)


def _hint(near: list[str]) -> str:
    if not near:
        return ""
    return f" Is it {' or '.join(near)}? If so, say it under [aliases] in line.toml."


def _rows(tree: Tree, rows: list[int]) -> str:
    line = tree.lines[rows[0]]
    number = line.part_number if tree.items[line.row][0] and line.part_number != line.name else ""
    where = f"BOM row{'s' if len(rows) > 1 else ''} {listed(map(str, rows))}"
    name = full_name(line) if line.configuration else line.name
    return f"{name!r} ({', '.join(filter(None, (number, where)))})"


def _cad(labels: list[Label]) -> str:
    names = dict.fromkeys(label.name or label.id for label in labels)
    return f"{listed((repr(clean_name(name)) for name in names), 4)} ({len(labels)} in the CAD)"


def _ids(labels: list[Label]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(label.id for label in labels))
