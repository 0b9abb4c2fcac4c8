"""What is done to the workpiece itself: turning it, and putting it in a fixture."""

from collections.abc import Iterator
from operator import mul

from masp_cad.model.directions import Vector, direction_label
from masp_cad.model.problem import MAIN

from .sequence import Entry, Sequence

_ALIGNED, _SQUARE = 0.99, 0.1  # cosines


def turn(entry: Entry, sequence: Sequence) -> str:
    """`Turn the workpiece over, so that -z points up.` Empty for a step without a turn."""
    earlier, up = sequence.turned_from(entry), sequence.up_for(entry)
    if earlier is None:
        return ""
    first = sequence.on_workpiece[entry.step.workpiece][0]
    upright = sequence.up if entry.step.workpiece == MAIN else sequence.up_for(first)
    if _cosine(up, earlier) < -_ALIGNED:
        how = " over"
    elif abs(rise := _cosine(up, upright)) > _ALIGNED:
        how = " upright" if rise > 0 else " upside down"
    elif abs(rise) < _SQUARE:
        how = " onto another side" if abs(_cosine(earlier, upright)) < _SQUARE else " onto its side"
    else:
        how = ""
    return f"Turn {workpiece_name(entry, sequence)}{how}, so that {direction_label(up)} points up."


def fixture(run: list[Entry], sequence: Sequence) -> str:
    """A base is put straight into its fixture, and its own sentence says so."""
    if any(sequence.begins_fixture(entry) and not sequence.is_base(entry) for entry in run):
        name = workpiece_name(run[0], sequence)
        return f"First put {name} in a fixture: it would not stand by itself."
    return ""


def stance_notes(entries: list[Entry], sequence: Sequence) -> Iterator[str]:
    """For the head of a station's sheet: which way is up, or how each workpiece arrives."""
    moves = [entry for entry in entries if entry.step.direction is not None]
    ups = {entry.step.up or sequence.up for entry in moves}
    if len(ups) == 1 and not any(map(sequence.turned_from, moves)):
        yield f"Up is {direction_label(*ups)}."
        return
    for entry in {entry.step.workpiece: entry for entry in reversed(moves)}.values():
        if not sequence.is_base(entry):
            up = direction_label(sequence.turned_from(entry) or sequence.up_for(entry))
            name = workpiece_name(entry, sequence)
            yield f"Set {name} down with {up} pointing up."


def workpiece_name(entry: Entry, sequence: Sequence) -> str:
    if entry.step.workpiece == MAIN:
        return "the workpiece"
    owner = sequence.by_task.get(entry.step.workpiece)
    name = owner.label if owner else f"sub-assembly {entry.step.workpiece}"
    return f"{name} (for step {owner.step.id})" if owner and sequence.has_namesake(owner) else name


def _cosine(a: Vector, b: Vector) -> float:
    return float(sum(map(mul, a, b)))
