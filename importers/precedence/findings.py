"""Declare each guess and each compromise of the geometry as a finding."""

from collections.abc import Iterable, Iterator, Sequence

from masp_cad.model.findings import Finding, listed
from masp_cad.model.problem import Task

from ..recognition import FASTENERS, Product
from .orders import Orders, Strength
from .workpiece import Workpiece

_WAIVERS = {
    "thread": "is turned in on a modelled thread, and so passes through",
    "press-fit": "must be pressed or snapped past",
    "flexible": "has to flex, or make the other part flex, to pass",
}


def duplicate_findings(product: Product, twice: Iterable[tuple[int, int]]) -> Iterator[Finding]:
    for double, first in twice:
        message = (
            f"{product.label(double)} is drawn in the very place of {product.label(first)}, so "
            "only one can be fitted. Mend the model, or put it under `leave_out` in line.toml."
        )
        yield Finding("duplicate-part", _parts(product, [double, first]), message)


def contact_findings(product: Product) -> Iterator[Finding]:
    items, label, threads = product.items, product.label, []
    screwed = {*FASTENERS, "threaded"}
    for a, near in enumerate(product.contacts.of):
        overlapping = [b for b, contact in near.items() if contact.overlap]
        if overlapping and items[a].kind in screwed:
            threads.append(a)
        elif others := [b for b in overlapping if b > a and items[b].kind not in screwed]:
            message = (
                f"{label(a)} overlaps {listed(map(label, others))} in the model. "
                "This is taken as a tight fit; check that it is not a modelling error."
            )
            yield Finding("overlap", _parts(product, [a, *others]), message)
    if threads:
        names = listed(map(label, threads))
        message = f"These fasteners overlap their holes, which is taken as thread: {names}."
        yield Finding("overlap", _parts(product, threads), message, "note")
    for a, b, gap in product.contacts.gaps:
        message = (
            f"Nothing in the model joins {label(a)} to the rest. "
            f"It is planned as if it touched {label(b)}, {gap:.1f} mm away."
        )
        yield Finding("floating-part", items[a].parts, message)


def joint_findings(product: Product, orders: Orders) -> Iterator[Finding]:
    busy = {*orders.nutted.values(), *orders.captive.values(), *orders.set_screws}
    idle = [
        i
        for i, held in orders.holds.items()
        if product.items[i].kind == "screw" and len(held) < 2 and i not in busy
    ]
    if idle:
        message = (
            f"These screws join no two parts of the model: {listed(map(product.label, idle))}. "
            "If they hold something that is not drawn, it has to go in before them."
        )
        yield Finding("holds-nothing", _parts(product, idle), message)


def kind_findings(product: Product) -> Iterator[Finding]:
    for kind in (
        "screw",
        "stud",
        "rivet",
        "threaded",
        "nut",
        "washer",
        "pin",
        "shaft",
        "seal",
        "key",
    ):
        guessed = [
            i for i, item in enumerate(product.items) if item.kind == kind and not item.named
        ]
        if guessed:
            names = listed(dict.fromkeys(product.items[i].name for i in guessed))
            what = "threaded part" if kind == "threaded" else kind
            message = (
                f"Taken as a {what} from its shape alone: {names}. Set `kind` in line.toml if not."
            )
            yield Finding("kind-guessed", _parts(product, guessed), message, "note")


def workpiece_findings(product: Product, piece: Workpiece) -> Iterator[Finding]:
    label, slots = product.label, piece.slots
    for order in piece.broken:
        parts = _parts(product, [order.before, order.after])
        if order.strength == Strength.TOOL:
            message = f"{order.reason}, and has to be there first. Check that a spanner reaches it."
            yield Finding("tool-access", parts, message)
        elif order.strength > Strength.TOOL:
            message = f"{order.reason}, but the geometry needs {label(order.after)} in place first."
            yield Finding("unusual-order", parts, message)
    for a, b in piece.undroppable:
        message = (
            f"line.toml drops the rule {slots[a].id} before {slots[b].id}, but they would collide, "
            "so it stays. Use `through` to allow the collision."
        )
        yield Finding("rule-kept", (), message)
    for k, slot in enumerate(slots):
        if k and not any(j < k for j in slot.areas):
            message = f"{slot.id} has to go in before anything that it touches: it needs a fixture."
            yield Finding(
                "needs-fixture",
                _parts(product, [slot.item] if slot.item is not None else []),
                message,
            )


def loose_findings(product: Product, pieces: Iterable[Workpiece]) -> Iterator[Finding]:
    label, slots = product.label, (slot for piece in pieces for slot in piece.slots)
    if loose := [slot.item for slot in slots if slot.loose and slot.item is not None]:
        message = (
            f"Nothing in the model keeps these from falling: {listed(map(label, loose))}. "
            "They need friction, glue or a fastener that was not drawn."
        )
        yield Finding("unsecured", _parts(product, loose), message, "note")


def task_findings(tasks: Sequence[Task]) -> Iterator[Finding]:
    for task in tasks:
        if task.kind == "sub-assembly":
            message = f"{task.id} is built aside and then fitted whole: {listed(task.parts)}."
            yield Finding("sub-assembly", task.parts, message, "note")
        against: dict[str, list[str]] = {}
        for waiver in dict.fromkeys(w for move in task.moves for w in move.waivers):
            against.setdefault(waiver.reason, []).append(waiver.against)
        for reason, parts in against.items():
            if reason == "locked":
                message = (
                    f"{task.id} cannot be fitted as modelled: no straight path is free, and the "
                    f"easiest passes through {listed(parts)}. Check the model, or declare a unit "
                    "or a flexible part in line.toml."
                )
                yield Finding("locked", (*task.parts, *parts), message)
            elif reason in _WAIVERS:
                is_set = (task.kind, reason) == ("rivet", "flexible")
                how = "is drawn as set, and so passes through" if is_set else _WAIVERS[reason]
                message = f"{task.id} {how} {listed(parts)}."
                yield Finding(
                    "waiver",
                    (*task.parts, *parts),
                    message,
                    "note" if reason == "thread" or is_set else "warning",
                )


def _parts(product: Product, items: Iterable[int]) -> tuple[str, ...]:
    return tuple(part for i in items for part in product.items[i].parts)
