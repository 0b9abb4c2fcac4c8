"""What the operator does with a part: the sentence, and the placed part that it names."""

from typing import NamedTuple

from masp_cad.model.problem import MAIN, Kind

from ..language import marked
from .sequence import Entry, Sequence

ON_BENCH = marked("Place {part} on the bench as shown.")
IN_FIXTURE = marked("Place {part} in the fixture as shown.")
ADD = marked("Add {part}.")
FIT = marked("Fit {part} to {mate}.")
TACK = marked("Tack {part} to {mate}.")
PLACE_ON = marked("Place {part} on {mate}.")
SEAT_IN = marked("Seat {part} in {mate}.")
SLIDE_ONTO = marked("Slide {part} onto {mate}.")
INSERT_INTO = marked("Insert {part} into {mate}.")
INSERT_THROUGH = marked("Insert {part} through {mate}.")
RIVET = marked("Insert and set {part} in {mate}.")
PRESS_INTO = marked("Press {part} into {mate}.")
PRESS_ONTO = marked("Press {part} onto {mate}.")
PRESS_AT = marked("Press {part} into place at {mate}.")
SCREW_INTO = marked("Screw {part} into {mate}.")
SCREW_ONTO = marked("Screw {part} onto {mate}.")
TIGHTEN_ON = marked("Tighten {part} on {mate}.")
FASTEN = marked("Fasten {mate} with {part}.")
SNAP_ONTO = marked("Snap {part} onto {mate}.")
SNAP_AT = marked("Snap {part} into place at {mate}.")
LAY_AROUND = marked("Lay {part} around {mate}.")
CLOSE_AROUND = marked("Close {part} around {mate}.")
FEED = marked("Feed {part} through {mate}.")
THREAD_ONTO = marked("Thread {part} onto {mate}.")
ROUTE = marked("Route {part} along {mate}.")

SCREWING = (SCREW_INTO, SCREW_ONTO, TIGHTEN_ON, FASTEN, FEED)
PRESSING = (PRESS_INTO, PRESS_ONTO, PRESS_AT)

_OFF_AXIS = 0.5  # mm
_CARRIERS = ("screw", "stud", "shaft", "pin")  # what a ring is put onto
_THROUGH = ("screw", "stud", "pin", "rivet")
_RINGS: dict[Kind, str] = {  # without a carrier
    "washer": PLACE_ON,
    "gear": FIT,
    "bearing": SEAT_IN,
    "circlip": SNAP_AT,
    "seal": SEAT_IN,
    "spring": FIT,
}
_OTHERS: dict[Kind, str] = {"shaft": INSERT_INTO, "key": SEAT_IN, "belt": LAY_AROUND}
_FIXED: dict[Kind, str] = {  # however tightly they are drawn
    "insert": PRESS_INTO,
    "magnet": SEAT_IN,
    "tie": CLOSE_AROUND,
    "hose": ROUTE,
    "cable": ROUTE,
}


class Action(NamedTuple):
    sentence: str
    mate: Entry | None = None
    awaits: Entry | None = None  # the nut with which this screw will be tightened
    tightens: Entry | None = None  # the loose screw that this nut goes onto
    key: Entry | None = None  # over which a hub goes
    meshes: Entry | None = None


def action(entry: Entry, sequence: Sequence) -> Action:
    if sequence.is_base(entry):
        # A plan without `up` on its steps does not know whether a workpiece stands by itself.
        held = entry.step.fixture if entry.step.up else entry.step.workpiece == MAIN
        return Action(IN_FIXTURE if held else ON_BENCH)
    found = _joining(entry, sequence)
    if found.mate is None:
        return found._replace(sentence=ADD)
    whole = found.sentence == FASTEN  # what is fastened is what has just been fitted
    return found if whole else found._replace(mate=sequence.met(entry, found.mate))


def _joining(entry: Entry, sequence: Sequence) -> Action:
    task = entry.task
    mates = sequence.mates(entry)
    if task.kind in ("bearing", "magnet", "tie"):  # the one beside it is not its seat
        mates.sort(key=lambda mate: mate.task.kind == task.kind)
    if sequence.is_tacked(entry):
        return Action(TACK, _main(mates))
    if task.fed_by in sequence.by_task:
        return Action(THREAD_ONTO, sequence.by_task[task.fed_by])
    if sequence.is_fed(entry):
        walls = [each for each in sequence.before(entry, task.holds) if not each.task.fed_by]
        return Action(FEED, _main(walls) or _main(mates), awaits=sequence.later_nut(entry))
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
        male = hosts[0].task.kind in (*_CARRIERS, "threaded")
        return Action(SCREW_ONTO if male else SCREW_INTO, hosts[0])
    if task.kind in _RINGS:
        if task.kind != "washer":  # a screw head beside a gear does not carry it
            carriers = [mate for mate in carriers if mate.task.kind == "shaft"] or [
                mate for mate in carriers if task.id in mate.task.holds or _fills(mate, entry)
            ]
        if task.kind == "circlip" and carriers:
            return Action(SNAP_ONTO, carriers[0])
        if carriers:
            return _carried(PRESS_ONTO if pressed else SLIDE_ONTO, entry, carriers[0], mates)
        if pressed and task.kind != "circlip":
            return _pressed(entry, pressed[0])
        mate = _main(mates)
        stacked = mate and mate.task.kind == task.kind == "bearing"
        return Action(PLACE_ON if stacked else _RINGS[task.kind], mate)
    if task.kind == "insert" and carriers and len(carriers) == len(mates):
        return Action(PRESS_ONTO, carriers[0])
    if task.kind in _FIXED:
        return Action(_FIXED[task.kind], _main(mates))
    if pressed:
        return _pressed(entry, pressed[0])
    if threaded and not any(mate.task.kind in _THROUGH for mate in threaded):
        return Action(SCREW_ONTO, threaded[0])
    shafts = [mate for mate in mates if mate.task.kind == "shaft"]
    if task.kind == "key" and shafts:
        return Action(SEAT_IN, shafts[0])
    if task.kind == "part" and shafts and _coaxial(entry, shafts[0]):
        return _carried(SLIDE_ONTO, entry, shafts[0], mates)
    mate = _main(mates)
    if task.kind == "shaft" and mate and not _enters(entry, mate):
        return Action(FIT, mate)  # a pillar stands on its plate
    return Action(_OTHERS.get(task.kind, FIT), mate)


def _pressed(entry: Entry, mate: Entry) -> Action:
    """Of a sub-assembly, we do not know whether a shaft or a bore takes the part."""
    if mate.task.kind == "sub-assembly":
        return Action(PRESS_AT, mate)
    own, other = (each.parts[0].size if len(each.parts) == 1 else None for each in (entry, mate))
    inside = own and other and other.sides[1] < 1.05 * own.bore
    return Action(PRESS_ONTO if inside or mate.task.kind in _CARRIERS else PRESS_INTO, mate)


def _fills(pin: Entry, ring: Entry) -> bool:
    return pin.task.kind == "pin" and _coaxial(ring, pin)


def _enters(entry: Entry, mate: Entry) -> bool:
    if entry.box is None or mate.box is None:
        return True
    sides = zip(*entry.box, *mate.box, strict=True)
    return all(min(b, d) - max(a, c) > _OFF_AXIS for a, b, c, d in sides)


def _fastener(
    entry: Entry, sequence: Sequence, mates: list[Entry], threaded: bool, pressed: bool
) -> Action:
    kind = entry.task.kind
    stack = sequence.before(entry, entry.task.holds)
    first = _main(stack) or _main(mates)
    if nut := sequence.later_nut(entry):
        return Action(SCREW_INTO if threaded else INSERT_THROUGH, first, awaits=nut)
    tapped = [e for e in sequence.before(entry, entry.task.engages) if e.task.kind != "nut"]
    if kind == "stud" and len(tapped) == 1:
        return Action(SCREW_INTO, tapped[0])
    nuts = any(e.task.kind == "nut" for e in sequence.after(entry, entry.task.touches))
    waits = sequence.after(entry, entry.task.holds) or (kind == "stud" and nuts)
    if waits and not threaded and not pressed:
        return Action(INSERT_THROUGH, first)  # more goes onto it later
    if kind == "rivet":
        return Action(RIVET, first)
    if kind == "screw":
        clamped = clamped_by(entry, sequence)
        return Action(FASTEN, clamped) if clamped else Action(SCREW_INTO, first)
    into = _main(stack[::-1]) or first
    return Action(SCREW_INTO if threaded else PRESS_INTO if pressed else INSERT_INTO, into)


def clamped_by(screw: Entry, sequence: Sequence) -> Entry | None:
    """Of the parts that a screw holds together, the one that came last."""
    held = [sequence.by_task[id_] for id_ in screw.task.holds if id_ in sequence.by_task]
    parts = [e for e in held if e.task.kind not in ("washer", "nut", "insert")]
    placed = [e for e in parts if e.index < screw.index]
    return max(placed, key=lambda e: e.index) if len(placed) > 1 else None


def _nut(entry: Entry, sequence: Sequence, mates: list[Entry], carriers: list[Entry]) -> Action:
    if carriers:
        loose = carriers[0] if sequence.later_nut(carriers[0]) is entry else None
        seated = len(mates) > 1 or carriers[0].task.kind not in _CARRIERS
        return Action(TIGHTEN_ON if seated else SCREW_ONTO, carriers[0], tightens=loose)
    later = sequence.after(entry, entry.task.touches)
    if any(e.task.kind in _CARRIERS for e in later) or entry.step.workpiece != MAIN:
        return Action(SEAT_IN, _main(mates))  # it waits for its screw
    return Action(TIGHTEN_ON if entry.step.tools else SEAT_IN, _main(mates))


def _carried(sentence: str, entry: Entry, carrier: Entry, mates: list[Entry]) -> Action:
    """A ring goes onto its shaft and over its key. A gear meshes with those off its own axis."""
    keys = (m for m in mates if m.task.kind == "key" and _within(m, entry))
    gears = (mate for mate in mates if mate.task.kind == entry.task.kind == "gear")
    meshed = (gear for gear in gears if carrier.task.id not in gear.task.touches)
    return Action(sentence, carrier, key=next(keys, None), meshes=next(meshed, None))


def _main(mates: list[Entry]) -> Entry | None:
    """The first that is no small hardware, since the operator looks for it."""
    parts = (mate for mate in mates if mate.task.kind not in ("washer", "nut", "screw"))
    return next(parts, mates[0] if mates else None)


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
