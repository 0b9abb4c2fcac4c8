"""The sentences for one step, or for a run of equal steps."""

from operator import mul

from masp_cad.model.directions import AXES, Vector, direction_label, same_direction
from masp_cad.model.problem import MAIN, Material

from ..text import figure, listed_in_full, one_line, sentence
from .actions import Action
from .handling import fixture, turn, workpiece_name
from .records import Caution
from .sequence import Entry, Sequence

_WAIVED = {
    "thread": "Turn, do not push: the thread engages {}.",
    "press-fit": "Press fit with {}: keep the part square and press evenly.",
    "flexible": "One part must flex to pass {}: ease it in, and check that it is undamaged.",
    "locked": "The model shows no free path past {}. Check with engineering; do not force it.",
    "user": "The model shows this move passing through {}; engineering has allowed it.",
}
_WAIVED_RIVET = _WAIVED | {
    "flexible": "It is shown as set: its tail is formed once it is through {}."
}
_DOUBLED = "The model has this part twice in one place; only one fits. Check with engineering."
_HARDWARE = ("screw", "washer", "nut", "stud", "rivet", "pin")


def approach(direction: Vector, up: Vector) -> str:
    """Where a part that travels along `direction` comes from."""
    rise = sum(d * u for d, u in zip(direction, up, strict=True))
    side = "from above" if rise < 0 else "from below"
    if abs(rise) > 0.9999:
        return side
    origin = direction_label((-direction[0], -direction[1], -direction[2]))
    if origin in AXES:
        return f"from the {origin} side"
    nearest = max(AXES, key=lambda axis: -sum(map(mul, AXES[axis], direction)))
    side = side if abs(rise) > 0.7 else f"from the {nearest} side"
    return f"{side} at an angle, along {direction_label(direction)}"


def coordinates(position: Vector) -> str:
    return ", ".join(f"{axis} {figure(value)}" for axis, value in zip("xyz", position, strict=True))


def command(run: list[Entry], actions: list[Action], sequence: Sequence) -> str:
    """A turn, if one is due, and then the work."""
    entry, text = run[0], _work(run, actions, sequence)
    if entry.step.workpiece != MAIN and not entry.abstract:
        text = text if text[:2].isupper() else text[0].lower() + text[1:]  # "TIG" stays
        text = f"Build aside, on {workpiece_name(entry, sequence)}: {text}"
    return f"{turn(entry, sequence)} {sentence(text)}".lstrip()


def _work(run: list[Entry], actions: list[Action], sequence: Sequence) -> str:
    """`Screw 4 × screw (S-5) through lid into case, from above, and tighten them`"""
    entry, first = run[0], actions[0]
    times = f"{len(run)} × " if len(run) > 1 else ""
    if entry.task.kind == "operation":
        return sentence(times + entry.name)
    if entry.abstract:
        ids = listed_in_full([one_line(e.task.id) for e in run])
        text = f"Do {'tasks' if times else 'task'} {ids}"
        return sentence(text if entry.nameless else f"{text}: {times}{entry.name}")
    amount = entry.parts[0].quantity if len(entry.parts) == 1 else ""
    if amount:
        amount = f"{amount} × " if amount.isdecimal() else f"{amount} of "
    text = f"{first.verb} {times}{amount}{entry.label}"
    if first.place:
        text = f"{text} {first.place}, with {direction_label(sequence.up_for(entry))} pointing up."
    else:
        for i, (preposition, mates) in enumerate(first.phrases):
            if mates:
                names = sequence.name(
                    (mate for each in actions for mate in each.phrases[i][1]),
                    every=preposition == "through",
                )
                text += f" {preposition} {names}"
        if entry.step.direction is not None:
            text += f", {approach(entry.step.direction, sequence.up_for(entry))}"
        if first.finish:
            text += f", and {first.finish} {'them' if times else 'it'}"
    return text


def details(run: list[Entry], actions: list[Action], sequence: Sequence) -> tuple[str, ...]:
    entry, several = run[0], len(run) > 1
    lines = [needed] if (needed := fixture(run, sequence)) else []
    if built := [e for each in run for e in sequence.building(each)]:
        lines.append(f"Built aside in {sequence.refer(built, entry)}.")
        if not same_direction(sequence.up_for(built[-1]), up := sequence.up_for(entry)):
            lines.append(f"First turn it so that {direction_label(up)} points up.")
    elif entry.task.kind == "unit":
        lines.append("Bought in as one piece.")
    if len(entry.parts) > 1 and entry.task.kind == "part":
        names = dict.fromkeys(one_line(part.name) for part in entry.parts)
        lines.append(f"Move its {len(entry.parts)} parts together: {listed_in_full(names)}.")
    if nuts := [each.awaits for each in actions if each.awaits]:
        subject = (
            "they are tightened with their nuts" if several else "it is tightened with its nut"
        )
        lines.append(f"Leave loose: {subject} in {sequence.refer(nuts, entry)}.")
    if entry.task.materials:
        used = listed_in_full([_material(material, sequence) for material in entry.task.materials])
        lines.append(sentence(f"Use {used}"))
    return tuple(lines)


def torque(entry: Entry, action: Action) -> str:
    """A loose screw's torque is given where it is tightened: with its nut."""
    if action.awaits is not None and action.awaits.task.torque in ("", entry.task.torque):
        return f"{entry.task.torque}, in step {action.awaits.step.id}" if entry.task.torque else ""
    return entry.task.torque or (action.tightens.task.torque if action.tightens else "")


def holding(entry: Entry, sequence: Sequence) -> str:
    """What to do for a part that would fall; empty for one that stays put."""
    rests_on = entry.task.rests_on
    if rests_on is None:
        loose = bool(entry.parts) and sequence.unsecured.issuperset(entry.step.parts)
    else:
        loose = not sequence.before(entry, rests_on)
    if not loose or sequence.is_base(entry):
        return ""
    holder = sequence.secured_by(entry)
    if holder is None:
        return "Nothing in the model keeps this in place: hold or secure it."
    if holder.station == entry.station and entry.task.kind == "washer":
        cap = next(iter(sequence.after(entry, rests_on or ())), holder)
        return f"It does not stay on by itself: put it on together with its {cap.task.kind}."
    if holder.station == entry.station:
        between = sequence.entries[entry.index + 1 : holder.index]
        by_hand = len(between) < 4 and all(e.task.kind in _HARDWARE for e in between)
        return f"{'Hold' if by_hand else 'Clamp or prop it'} until step {holder.step.id}."
    return f"Hold until {sequence.refer([holder], entry)}: secure it for the transfer."


def cautions(run: list[Entry], sequence: Sequence) -> tuple[Caution, ...]:
    entry = run[0]
    hold = holding(entry, sequence)
    found = [Caution("hold", hold)] if hold else []
    if sequence.floating.intersection(entry.step.parts):
        found.append(
            Caution("hold", "The model shows a gap under this part. Check how it is held.")
        )
    if not sequence.doubled.isdisjoint(part for each in run for part in each.step.parts):
        found.append(Caution("locked", _DOUBLED))
    for reason, template in (_WAIVED_RIVET if entry.task.kind == "rivet" else _WAIVED).items():
        if any(waiver.reason == reason for waiver in entry.step.waivers):
            against = [e for each in run for e in sequence.waived(each, reason)]
            found.append(Caution(reason, template.format(sequence.name(against, every=True))))
    return tuple(found)


def _material(material: Material, sequence: Sequence) -> str:
    name = one_line(material.name)
    if material.part_number not in ("", material.name):
        name += f" ({material.part_number})"
    if material.quantity in ("", "1"):
        return name
    shared = " for the whole product" if sequence.uses[material] > 1 else ""
    return f"{name}: {material.quantity}{shared}"
