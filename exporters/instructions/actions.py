"""What the operator does in a step: the verb, and the parts that it is done to."""

from dataclasses import dataclass

from masp_cad.model.problem import MAIN

from .sequence import Entry, Sequence

_OFF_AXIS = 0.5  # mm
_CARRIERS = ("screw", "stud", "shaft", "pin")  # what a ring is put onto
_THROUGH = ("screw", "stud", "pin", "rivet")
_RINGS = {  # the verb onto a carrier; the verb and preposition without one
    "washer": ("Slide", "Place", "on"),
    "gear": ("Slide", "Fit", "to"),
    "bearing": ("Slide", "Fit", "into"),
    "circlip": ("Snap", "Snap", "into"),
    "seal": ("Slide", "Seat", "against"),
    "spring": ("Slide", "Fit", "to"),
}
_OTHERS = {
    "shaft": ("Insert", "into"),
    "key": ("Seat", "in"),
    "belt": ("Lay", "around"),
    "item": ("Add", "to"),
}
_FIXED = {  # however tightly they are drawn
    "insert": ("Press", "into"),
    "magnet": ("Seat", "in"),
    "tie": ("Fasten", "around"),
    "hose": ("Route", "along"),
    "cable": ("Route", "along"),
}

Phrase = tuple[str, list[Entry]]  # a preposition, and parts that are already placed


@dataclass(frozen=True)
class Action:
    verb: str
    phrases: tuple[Phrase, ...] = ()
    place: str = ""  # for a part that comes first, and so has no mates
    finish: str = ""  # a second verb
    awaits: Entry | None = None  # the nut with which this screw will be tightened
    tightens: Entry | None = None  # the loose screw that this nut goes onto


def action(entry: Entry, sequence: Sequence) -> Action:
    task = entry.task
    if sequence.is_base(entry):
        # A plan without `up` on its steps does not know whether a workpiece stands by itself.
        held = entry.step.fixture if entry.step.up else entry.step.workpiece == MAIN
        return Action("Place", place="in the fixture" if held else "on the bench")
    mates = sequence.before(entry, task.touches)
    threaded = sequence.waived(entry, "thread")
    pressed = sequence.waived(entry, "press-fit")
    if not pressed and any("press" in tool.casefold().split() for tool in entry.step.tools):
        pressed = mates[:1]
    if task.kind in _THROUGH:
        return _fastener(entry, sequence, mates, bool(threaded), bool(pressed))
    carriers = [mate for mate in mates if mate.task.kind in _CARRIERS]
    engaged = sequence.before(entry, task.engages)
    if task.kind == "nut":
        return _nut(entry, sequence, mates, engaged[:1] or carriers[:1] or threaded)
    if task.kind == "threaded" and (hosts := threaded or engaged):
        preposition = "onto" if hosts[0].task.kind in (*_CARRIERS, "threaded") else "into"
        phrases = (preposition, hosts), ("against", _less(mates, hosts))
        return Action("Screw", phrases, finish="tighten")
    if task.kind in _RINGS:
        onto, verb, preposition = _RINGS[task.kind]
        if task.kind != "washer":  # a screw head beside a gear does not carry it
            carriers = [mate for mate in carriers if mate.task.kind == "shaft"] or [
                mate for mate in carriers if task.id in mate.task.holds
            ]
        if pressed and task.kind != "circlip":
            onto = verb = "Press"
        if carriers:
            return Action(onto, _carried(entry, carriers[0], mates))
        return Action(verb, _seated(preposition, mates))
    if task.kind in _FIXED:
        verb, preposition = _FIXED[task.kind]
        return Action(verb, _seated(preposition, mates))
    verb, preposition = _OTHERS.get(task.kind, ("Fit", "to"))
    if pressed:
        return Action("Press", _engaged(pressed, mates))
    if threaded and not any(mate.task.kind in _THROUGH for mate in threaded):
        return Action("Screw", (("to", threaded), ("against", _less(mates, threaded))))
    shafts = [mate for mate in mates if mate.task.kind == "shaft"]
    if task.kind == "key" and shafts:
        return Action(verb, ((preposition, shafts), ("against", _less(mates, shafts))))
    if task.kind == "part" and shafts and _coaxial(entry, shafts[0]):
        return Action("Slide", _carried(entry, shafts[0], mates))
    return Action(verb, ((preposition, mates),))


def _fastener(
    entry: Entry, sequence: Sequence, mates: list[Entry], threaded: bool, pressed: bool
) -> Action:
    kind = entry.task.kind
    stack = sequence.before(entry, entry.task.holds)
    nut = sequence.later_nut(entry)
    if nut is not None:
        verb = "Screw" if threaded else "Insert"
        return Action(verb, (("through", stack or mates),), awaits=nut)
    tapped = [e for e in sequence.before(entry, entry.task.engages) if e.task.kind != "nut"]
    if kind == "stud" and len(tapped) == 1:
        clear = _less(stack, tapped)
        return Action("Screw in" if clear else "Screw", (("through", clear), ("into", tapped)))
    nuts = any(e.task.kind == "nut" for e in sequence.after(entry, entry.task.touches))
    waits = sequence.after(entry, entry.task.holds) or (kind == "stud" and nuts)
    if waits and not threaded and not pressed:
        return Action("Insert", (("through", stack or mates),))  # more goes onto it later
    if kind == "rivet":
        return Action("Insert", (("through", stack or mates),), finish="set")
    if stack:
        stack += _less([n for n in sequence.nuts(entry) if n.index < entry.index], stack)
    phrases = (("through", stack[:-1]), ("into", stack[-1:] or mates))
    if kind == "screw":
        return Action("Screw in" if stack[1:] else "Screw", phrases, finish="tighten")
    return Action("Screw" if threaded else "Press" if pressed else "Insert", phrases)


def _nut(entry: Entry, sequence: Sequence, mates: list[Entry], carriers: list[Entry]) -> Action:
    if carriers:
        phrases = (("onto", carriers), ("against", _less(mates, carriers)))
        loose = carriers[0] if sequence.later_nut(carriers[0]) is entry else None
        seated = len(mates) > 1 or carriers[0].task.kind not in _CARRIERS
        return Action("Screw", phrases, finish="tighten" if seated else "", tightens=loose)
    if any(e.task.kind in _CARRIERS for e in sequence.after(entry, entry.task.touches)):
        return Action("Place", (("against", mates),))  # it waits for its screw
    return Action("Screw on", (("against", mates),), finish="tighten")


def _carried(entry: Entry, carrier: Entry, mates: list[Entry]) -> tuple[Phrase, ...]:
    """A ring goes onto its shaft and over its key. A gear meshes with those off its own axis."""
    keys = [m for m in mates if m.task.kind == "key" and _within(m, entry)]
    gears = [mate for mate in mates if mate.task.kind == entry.task.kind == "gear"]
    meshed = [gear for gear in gears if carrier.task.id not in gear.task.touches]
    rest = _less(mates, [carrier, *keys, *meshed])
    return ("onto", [carrier]), ("over", keys), ("against", rest), ("to mesh with", meshed)


def _within(key: Entry, hub: Entry) -> bool:
    if hub.task.kind == "gear" or key.box is None or hub.box is None:
        return True
    centre = [(low + high) / 2 for low, high in zip(*key.box, strict=True)]
    return all(low <= c <= high for c, low, high in zip(centre, *hub.box, strict=True))


def _coaxial(entry: Entry, shaft: Entry) -> bool:
    """Whether a part travels along a shaft's length, with their centres on one line."""
    direction = entry.step.direction
    if entry.box is None or shaft.box is None or direction is None:
        return False
    sides = [high - low for low, high in zip(*shaft.box, strict=True)]
    offset = [(a + b - c - d) / 2 for a, b, c, d in zip(*entry.box, *shaft.box, strict=True)]
    along = sum(o * d for o, d in zip(offset, direction, strict=True))
    lengthwise = abs(direction[sides.index(max(sides))]) > 0.99
    return lengthwise and sum(o * o for o in offset) - along**2 < _OFF_AXIS**2


def _seated(preposition: str, mates: list[Entry]) -> tuple[Phrase, ...]:
    """The largest contact is the seat; the other mates only lie against it."""
    if preposition in ("in", "into"):
        return (preposition, mates[:1]), ("against", mates[1:])
    return ((preposition, mates),)


def _engaged(tight: list[Entry], mates: list[Entry]) -> tuple[Phrase, ...]:
    preposition = "onto" if tight[0].task.kind in _CARRIERS else "into"
    return (preposition, tight), ("against", _less(mates, tight))


def _less(entries: list[Entry], others: list[Entry]) -> list[Entry]:
    return [entry for entry in entries if entry not in others]
