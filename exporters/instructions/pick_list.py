"""What a station takes from stock, and what earlier stations hand on to it."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

from masp_cad.model.directions import Box
from masp_cad.model.plan import PlanPart
from masp_cad.model.problem import MAIN

from ..text import figure, one_line
from .records import Pick
from .sequence import Entry, Sequence

# One piece, what tells it from another of that name, and its box.
_Piece = tuple[Pick, tuple[str, ...], Box | None]


def pick_list(entries: list[Entry], sequence: Sequence) -> tuple[Pick, ...]:
    """In the order of first use. Along the line, each part is picked once."""
    bins: dict[object, list[tuple[Pick, Box | None, Entry]]] = defaultdict(list)
    for entry in entries:
        for pick, shape, box in _pieces(entry, sequence):
            key = (pick.name, pick.part_number, pick.amount, pick.from_station, pick.material)
            bins[key, shape].append((pick, box, entry))
    alike = Counter((found[0][0].name, found[0][0].part_number) for found in bins.values())
    picks = []
    for found in bins.values():
        pick, box, _ = found[0]
        if box is not None and alike[pick.name, pick.part_number] > 1:
            pick = replace(
                pick, description="; ".join(filter(None, (pick.description, _size(box))))
            )
        parts = tuple(part for piece, _, _ in found for part in piece.parts)
        steps = sequence.span(entry for _, _, entry in found)
        count = 1 if pick.material else len(found)  # a material's amount is for one product
        picks.append(replace(pick, count=count, parts=parts, steps=steps))
    return tuple(picks)


def _pieces(entry: Entry, sequence: Sequence) -> Iterator[_Piece]:
    task = entry.task
    if entry.step.workpiece != MAIN:
        yield from _handed_on(entry.step.workpiece, entry, sequence)
    if built := sequence.building(entry):
        yield from _handed_on(task.id, entry, sequence)
        picked = {part for each in built for part in each.step.parts}
        yield from (_part(part) for part in entry.parts if part.id not in picked)
    elif len(entry.parts) > 1 and task.kind in ("part", "item"):
        yield from map(_part, entry.parts)
    elif entry.parts and not (entry.abstract and entry.nameless):
        only = entry.parts[0] if len(entry.parts) == 1 else PlanPart("", "")
        ids = entry.step.parts
        pick = Pick(entry.name, entry.number, 1, only.quantity, only.description, ids, "")
        yield pick, entry.identity[2:], entry.box
    for used in task.materials:
        name, amount = one_line(used.name), used.quantity or "as needed"
        yield Pick(name, used.part_number, 1, amount, "", (), "", material=True), (), None


def _handed_on(workpiece: str, entry: Entry, sequence: Sequence) -> Iterator[_Piece]:
    """The sub-assembly, if another station last worked on it."""
    earlier = [e for e in sequence.on_workpiece[workpiece] if e.index < entry.index]
    if earlier and earlier[-1].station != entry.station:
        owner = sequence.by_task.get(workpiece)
        name, number = (owner.name, owner.number) if owner else (workpiece, "")
        station = earlier[-1].station
        state = "Sub-assembly" if owner is entry else "Unfinished sub-assembly"
        pick = Pick(name, number, 1, "", f"{state} from station {station}", (), "", station)
        yield pick, (state,), None


def _part(part: PlanPart) -> _Piece:
    name, number = one_line(part.name) or part.id, one_line(part.part_number)
    pick = Pick(name, number, 1, part.quantity, part.description, (part.id,), "")
    return pick, () if number else (part.fingerprint,), part.bbox


def _size(box: Box) -> str:
    sides = sorted((high - low for low, high in zip(*box, strict=True)), reverse=True)
    return f"about {' × '.join(figure(side) for side in sides)} mm"
