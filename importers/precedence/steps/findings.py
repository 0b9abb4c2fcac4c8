"""Declare each guess and each compromise of the geometry as a finding."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from masp_cad.model.bitsets import bitset, members
from masp_cad.model.directions import direction_label
from masp_cad.model.findings import Finding, Severity, listed
from masp_cad.model.problem import MAIN, Task

from ...recognition import Declarations, Product
from ..rules.orders import Orders, Strength
from .sequence import Sequencing
from .workpiece import Workpiece

_WAIVERS = {
    "thread": "is turned in on a modelled thread, and so passes through",
    "press-fit": "must be pressed or snapped past",
    "flexible": "has to flex, or make the other part flex, to pass",
}


def review(
    product: Product, orders: Orders, declared: Declarations, steps: Sequencing
) -> Iterator[Finding]:
    yield from _start_findings(product, declared, steps.workpieces[MAIN])
    yield from _module_findings(steps)
    yield from _aside_findings(product, declared, steps)
    yield from _turn_findings(product, steps)
    yield from _task_findings(steps.tasks)
    for piece in steps.workpieces.values():
        yield from _workpiece_findings(product, piece)
    welded = {items for items, module in steps.modules.items() if module.welded}
    loose = (piece for piece in steps.workpieces.values() if piece.items not in welded)
    yield from _loose_findings(product, loose)
    yield from _joint_findings(product, orders)


def _start_findings(product: Product, declared: Declarations, main: Workpiece) -> Iterator[Finding]:
    base = main.slots[0]
    if declared.up is None:
        up = direction_label(product.blocking.vector(base.placing.up))
        message = (
            f"The work starts with {up} pointing up, which needs the least holding and turning. "
            "Set `up` in line.toml if not."
        )
        yield Finding("up-guessed", (), message, "note")
    if not declared.base:
        message = (
            f"{base.id} is taken as the base, since it is large and much is mounted on it. "
            "Set `base` in line.toml if not."
        )
        yield Finding("base-guessed", product.parts(members(base.placing.items)), message, "note")


def _module_findings(steps: Sequencing) -> Iterator[Finding]:
    """One for each reason. A weldment has had its finding from recognition."""
    alike: dict[str, list[Task]] = {}
    for task in steps.tasks:
        if task.kind == "sub-assembly":
            module = steps.modules.get(steps.workpieces[task.id].items)
            if not (module and module.welded):
                why = module.reason if module else "its parts cannot go in one by one"
                undo = " List it under `in_place` in line.toml if not." * bool(
                    module and not module.forced
                )
                alike.setdefault(f"{why}.{undo}", []).append(task)
    for why, tasks in alike.items():
        ids = listed((task.id for task in tasks), len(tasks))
        message = f"{ids} {'are built aside, each' if tasks[1:] else 'is built aside,'} since {why}"
        yield Finding("sub-assembly", tuple(p for t in tasks for p in t.parts), message, "note")


def _aside_findings(
    product: Product, declared: Declarations, steps: Sequencing
) -> Iterator[Finding]:
    """Where a list under `aside` is not built as just that sub-assembly."""
    built = [piece.items for name, piece in steps.workpieces.items() if name != MAIN]

    def names(items: int) -> str:
        return listed(map(product.label, members(items)))

    for parts in declared.aside:
        asked = bitset(product.index[part] for part in parts)
        got = steps.attachments.complete(asked)
        said = []
        if left := asked & ~got:
            said.append(f"{names(left)} must wait for parts that are not in that list")
        if got == product.everything:
            said.append("it is the whole product, so nothing is built aside")
        elif got not in built:
            said.append("fewer than two parts are left, so nothing is built aside")
        elif added := got & ~asked:
            said.append(f"it also takes {names(added)}, which serve only its parts")
        if said and asked:
            message = f"In line.toml's `aside` with {names(asked & -asked)}: {'; '.join(said)}."
            severity: Severity = "warning" if left or got not in built else "note"
            yield Finding(
                "aside-changed", product.parts(members(asked ^ got or asked)), message, severity
            )


def _turn_findings(product: Product, steps: Sequencing) -> Iterator[Finding]:
    turns = [
        slot
        for piece in steps.workpieces.values()
        for before, slot in pairwise(piece.slots)
        if slot.placing.up != before.placing.up
    ]
    if turns:
        message = (
            f"A workpiece is turned before {listed(slot.id for slot in turns)}, so that parts do "
            "not come from below or have to be held. `turn = false` in line.toml forbids turning."
        )
        first = (next(members(slot.placing.items)) for slot in turns)
        yield Finding("turned", product.parts(first), message, "note")


def _joint_findings(product: Product, orders: Orders) -> Iterator[Finding]:
    busy = {*orders.nutted.values(), *orders.captive.values(), *orders.set_screws}
    busy |= orders.pinching.keys() | orders.feeds.keys()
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
        yield Finding("holds-nothing", product.parts(idle), message)


def _workpiece_findings(product: Product, piece: Workpiece) -> Iterator[Finding]:
    label, slots = product.label, piece.slots
    for order in {(o.after, o.strength): o for o in reversed(piece.broken)}.values():
        parts = product.parts([order.before, order.after])
        if order.strength == Strength.TOOL:
            message = f"{order.reason}, and has to be there first. Check that a spanner reaches it."
            yield Finding("tool-access", parts, message)
        elif order.strength > Strength.TOOL:
            message = f"{order.reason}, but the geometry needs {label(order.after)} in place first."
            yield Finding("unusual-order", parts, message)
    for screw, (rod, slot) in piece.pinched.items():
        if over := list(members(piece.shut_in(screw, slot))):
            message = (
                f"{label(screw)} is tightened once {label(rod)} is in, but then lies behind "
                f"{listed(map(label, over))}. Check that a key reaches it."
            )
            yield Finding("tool-access", product.parts([screw, *over]), message)
    for a, b in piece.undroppable:
        message = (
            f"line.toml drops the rule {slots[a].id} before {slots[b].id}, but they would collide, "
            "so it stays. Use `through` to allow the collision."
        )
        yield Finding("rule-kept", (), message)
    if early := [
        s for k, s in enumerate(slots) if k and not (s.placing.fed or any(j < k for j in s.areas))
    ]:
        message = (
            f"These go in before anything that they touch: {listed(slot.id for slot in early)}. "
            "They have to be held or propped until then."
        )
        items = (i for slot in early for i in members(slot.placing.items))
        yield Finding("unsupported", product.parts(items), message)


def _loose_findings(product: Product, pieces: Iterable[Workpiece]) -> Iterator[Finding]:
    label, slots = product.label, (slot for piece in pieces for slot in piece.slots)
    if loose := [slot.item for slot in slots if slot.loose and slot.item is not None]:
        message = (
            f"Nothing in the model keeps these from falling: {listed(map(label, loose))}. "
            "They need friction, glue or a fastener that was not drawn."
        )
        yield Finding("unsecured", product.parts(loose), message, "note")


def _task_findings(tasks: Sequence[Task]) -> Iterator[Finding]:
    for task in tasks:
        against: dict[str, list[str]] = {}
        for waiver in dict.fromkeys(w for move in task.moves for w in move.waivers):
            against.setdefault(waiver.reason, []).append(waiver.against)
        for reason, parts in against.items():
            if reason == "locked" and any(move.approach for move in task.moves):
                stroke = max(move.stroke for move in task.moves)
                message = (
                    f"{task.id} has no straight way in past {listed(parts)}. It goes in by two "
                    f"moves, of which the second is {stroke:.3g} mm long. Check that a hand or "
                    "pliers can guide it."
                )
                yield Finding("waiver", (*task.parts, *parts), message)
            elif reason == "locked":
                message = (
                    f"{task.id} cannot be fitted as modelled: no straight path is free, and the "
                    f"easiest passes through {listed(parts)}. Check the model, or declare a unit "
                    "or a flexible part in line.toml."
                )
                yield Finding("locked", (*task.parts, *parts), message)
            elif task.fed_by and reason in ("press-fit", "flexible"):
                message = (
                    f"{task.id} is drawn into {listed(parts)}. It goes in while the stack on "
                    f"{task.fed_by} is still slack."
                )
                yield Finding("waiver", (*task.parts, *parts), message, "note")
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
