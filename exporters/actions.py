"""What the operator does in a step: the verb, and the parts that it is done to."""

from dataclasses import dataclass

from masp_cad.model.problem import MAIN

from .sequence import Entry, Sequence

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
        main = entry.step.workpiece == MAIN
        return Action("Place", place="in the fixture" if main else "on the bench")
    mates = sequence.before(entry, task.touches)
    threaded = sequence.waived(entry, "thread")
    pressed = sequence.waived(entry, "press-fit")
    if task.kind in _THROUGH:
        return _fastener(entry, sequence, mates, bool(threaded), bool(pressed))
    carriers = [mate for mate in mates if mate.task.kind in _CARRIERS]
    if task.kind == "nut":
        return _nut(entry, sequence, mates, carriers[:1] or threaded)
    if task.kind in _RINGS:
        onto, verb, preposition = _RINGS[task.kind]
        if task.kind != "washer":  # a screw head beside a gear does not carry it
            carriers = [mate for mate in carriers if mate.task.kind == "shaft"] or [
                mate for mate in carriers if task.id in mate.task.holds
            ]
        if pressed and task.kind != "circlip":
            onto = verb = "Press"
        if carriers:
            return Action(onto, (("onto", carriers[:1]), ("against", _less(mates, carriers[:1]))))
        return Action(verb, _seated(preposition, mates))
    verb, preposition = _OTHERS.get(task.kind, ("Fit", "to"))
    if pressed:
        return Action("Press", _engaged(pressed, mates))
    if threaded and not any(mate.task.kind in _THROUGH for mate in threaded):
        return Action("Screw", (("to", threaded), ("against", _less(mates, threaded))))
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
    if sequence.after(entry, entry.task.holds) and not threaded and not pressed:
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
        return Action("Screw", phrases, finish="tighten" if len(mates) > 1 else "", tightens=loose)
    if any(e.task.kind in _CARRIERS for e in sequence.after(entry, entry.task.touches)):
        return Action("Place", (("against", mates),))  # it waits for its screw
    return Action("Screw on", (("against", mates),), finish="tighten")


def _seated(preposition: str, mates: list[Entry]) -> tuple[Phrase, ...]:
    """The largest contact is the seat; the other mates only lie against it."""
    if preposition == "into":
        return ("into", mates[:1]), ("against", mates[1:])
    return ((preposition, mates),)


def _engaged(tight: list[Entry], mates: list[Entry]) -> tuple[Phrase, ...]:
    preposition = "onto" if tight[0].task.kind in _CARRIERS else "into"
    return (preposition, tight), ("against", _less(mates, tight))


def _less(entries: list[Entry], others: list[Entry]) -> list[Entry]:
    return [entry for entry in entries if entry not in others]
