"""Declare each guess, and what is amiss in the model. Like guesses share a finding."""

import json
from collections.abc import Iterable, Iterator, Sequence
from statistics import median

from masp_cad.model.bitsets import members
from masp_cad.model.findings import Finding, counted, listed

from ..geometry import reachable
from .kinds import FASTENERS
from .product import Product
from .weldments import Weldment

FEWEST_GAPS = 4  # of an exploded view
LEAST_GAP = 1.5  # mm, their median


def weldment_findings(product: Product, weldments: Sequence[Weldment]) -> Iterator[Finding]:
    for reason in dict.fromkeys(each.reason for each in weldments if each.reason):
        same = [each for each in weldments if each.reason == reason]
        names = counted(f"{each.name} ({each.items.bit_count()} pieces)" for each in same)
        undo = [product.label(next(iter(members(each.items)))) for each in same]
        message = (
            f"Taken as welded or bonded: {names}. {_why(reason, len(same))}. "
            f"In line.toml, `welded` sets the pieces, and this undoes it: split = {_toml(undo)}"
        )
        parts = product.parts(i for each in same for i in members(each.items))
        yield Finding("weldment-guessed", parts, message)
    for each in (each for each in weldments if each.lids):
        message = (
            f"Left out of {each.name}, since a part would have no straight way past: "
            f"{listed(map(product.label, members(each.lids)))}. The plan fits it later, with no "
            "weld. If it is welded with the rest, say so under `welded` in line.toml."
        )
        yield Finding("weldment-guessed", product.parts(members(each.lids)), message)


def duplicate_findings(product: Product, twice: Iterable[tuple[int, int]]) -> Iterator[Finding]:
    for double, first in twice:
        message = (
            f"{product.label(double)} is drawn in the very place of {product.label(first)}, so "
            "only one can be fitted. Mend the model, or put it under `leave_out` in line.toml."
        )
        yield Finding("duplicate-part", product.parts([double, first]), message)


def contact_findings(product: Product) -> Iterator[Finding]:
    yield from _overlap_findings(product)
    yield from _gap_findings(product)


def _overlap_findings(product: Product) -> Iterator[Finding]:
    items, label, threads = product.items, product.label, []
    screwed = {*FASTENERS, "threaded"}
    alike: dict[str, dict[int, list[int]]] = {}
    for a, near in enumerate(product.contacts.of):
        overlapping = [b for b, contact in near.items() if contact.overlap]
        if overlapping and items[a].kind in screwed:
            threads.append(a)
        elif others := [b for b in overlapping if b > a and items[b].kind not in screwed]:
            alike.setdefault(items[a].name, {})[a] = others
    for same in alike.values():
        others = list(dict.fromkeys(b for each in same.values() for b in each))
        message = (
            f"{listed(map(label, same))} {'overlap' if len(same) > 1 else 'overlaps'} "
            f"{listed(map(label, others))} in the model. "
            "This is taken as a tight fit; check that it is not a modelling error."
        )
        yield Finding("overlap", product.parts(dict.fromkeys([*same, *others])), message)
    if threads:
        names = listed(map(label, threads))
        message = f"These fasteners overlap their holes, which is taken as thread: {names}."
        yield Finding("overlap", product.parts(threads), message, "note")


def _gap_findings(product: Product) -> Iterator[Finding]:
    gaps, label = product.contacts.gaps, product.label
    if is_exploded(product):
        message = (
            f"The model looks like an exploded view: its {len(product.items)} parts lie in "
            f"{len(gaps) + 1} pieces, up to {max(gap for *_, gap in gaps):.0f} mm apart. Each is "
            "planned as if it touched its nearest neighbour, so do not rely on this order. "
            "Export the model again with the view collapsed."
        )
        yield Finding("exploded-view", (), message)
        return
    alike: dict[str, list[tuple[int, int, float]]] = {}
    for each in gaps:
        alike.setdefault(product.items[each[0]].name, []).append(each)
    for same in alike.values():
        nearest = listed(f"{label(b)}, {gap:.1f} mm away" for _, b, gap in same)
        message = (
            f"Nothing in the model joins {listed(label(a) for a, *_ in same)} to the rest. "
            f"{'Each' if same[1:] else 'It'} is planned as if it touched {nearest}."
        )
        yield Finding("floating-part", product.parts((a for a, *_ in same)), message)


def is_exploded(product: Product) -> bool:
    """Whether most parts float; or many do, and no piece holds half of the parts."""
    gaps, count = product.contacts.gaps, len(product.items)
    if len(gaps) < FEWEST_GAPS or median(gap for *_, gap in gaps) < LEAST_GAP:
        return False
    if 2 * len(gaps) >= count or 5 * len(gaps) < count:
        return 2 * len(gaps) >= count
    masks = list(product.contacts.masks)
    for a, b, _ in gaps:
        masks[a] &= ~(1 << b)
        masks[b] &= ~(1 << a)
    left = product.everything
    while left:
        piece = reachable(left & -left, left, masks.__getitem__)
        if 2 * piece.bit_count() >= count:
            return False
        left &= ~piece
    return True


def kind_findings(product: Product) -> Iterator[Finding]:
    guessed: dict[str, list[int]] = {}
    for i, item in enumerate(product.items):
        if item.kind != "part" and not item.named:
            guessed.setdefault(item.kind, []).append(i)
    for kind, same in guessed.items():
        names = listed(map(product.label, same))
        what = {"threaded": "a threaded part", "insert": "an insert"}.get(kind, f"a {kind}")
        message = f"Taken as {what} from its shape alone: {names}. Set `kind` in line.toml if not."
        yield Finding("kind-guessed", product.parts(same), message, "note")


def _why(reason: str, count: int) -> str:
    return f"For each, {reason}" if count > 1 else reason[0].upper() + reason[1:]


def _toml(names: Sequence[str]) -> str:
    return json.dumps(names, ensure_ascii=False)
