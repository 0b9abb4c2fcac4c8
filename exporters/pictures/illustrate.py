"""Give the instructions their pictures."""

from dataclasses import replace

from masp_cad.model.assembly import Assembly
from masp_cad.model.plan import Plan

from ..instructions import LineInstructions, Pick
from . import part_picture, step_pictures


def illustrated(line: LineInstructions, plan: Plan, assembly: Assembly) -> LineInstructions:
    runs = [
        [placement.step.id for placement in instruction.placements]
        for station in line.stations
        for instruction in station.instructions
    ]
    pictures = iter(step_pictures(plan, assembly, runs))
    stations = tuple(
        replace(
            station,
            instructions=tuple(replace(i, picture=next(pictures)) for i in station.instructions),
        )
        for station in line.stations
    )
    return replace(line, stations=stations)


def thumbnails(line: LineInstructions, plan: Plan, assembly: Assembly) -> dict[Pick, bytes | None]:
    """One piece of each line of the pick lists. Equal parts are drawn once."""
    prints = {part.id: part.fingerprint or part.id for part in plan.parts}
    drawn: dict[tuple[str, ...], bytes | None] = {}
    found = {}
    for pick in (pick for station in line.stations for pick in station.picks if pick.parts):
        parts = pick.parts[: max(1, len(pick.parts) // pick.count)]
        shape = tuple(prints.get(part, part) for part in parts)
        if shape not in drawn:
            drawn[shape] = part_picture(plan, assembly, parts)
        found[pick] = drawn[shape]
    return found
