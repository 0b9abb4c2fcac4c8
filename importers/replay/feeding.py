"""Replay a bolt that is held part of the way in while its riders are threaded on.

The bolt's own step replays its whole way in, with every rider in place.
"""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from masp_cad.model.assembly import Assembly, Floats
from masp_cad.model.plan import Plan, Step
from masp_cad.model.problem import Task

from .moves import Piece
from .view import frame_along

ALONG = 0.999  # the cosine within which a rider comes in along its bolt
PLAY = 0.5  # mm


def feeding_faults(plan: Plan, assembly: Assembly, pieces: Mapping[str, Piece]) -> Iterator[str]:
    """Each rider lies round its bolt, which follows it at its station unless a finding says not."""
    tasks = {task.id: task for task in plan.problem.tasks}
    line = [(station.id, step) for station in plan.stations for step in station.steps]
    place = {step.task: number for number, (_, step) in enumerate(line)}
    loose = {part for f in plan.findings if f.code == "travels-loose" for part in f.parts}
    for number, (station, step) in enumerate(line):
        if not (task := tasks.get(step.task)) or not task.fed_by:
            continue
        where = f"station {station}, step {step.id}: {step.task}"
        bolt_station, bolt = line[place.get(task.fed_by, number)]
        if place.get(task.fed_by, number) <= number or bolt.workpiece != step.workpiece:
            yield f"{where} is threaded onto {task.fed_by}, which does not follow it"
        elif bolt_station != station and loose.isdisjoint(step.parts):
            yield f"{where} is threaded onto {task.fed_by}, which comes only at {bolt_station}"
        elif not _surrounds(step, bolt, assembly, pieces):
            yield f"{where} does not lie round {task.fed_by}"


def part_way_in(
    rider: Step,
    steps: Mapping[str, Step],
    tasks: Mapping[str, Task],
    assembly: Assembly,
    pieces: Mapping[str, Piece],
) -> Iterator[Piece]:
    """The bolt of a rider that comes in from the side, with its tip just short of that rider."""
    bolt = steps.get(tasks[rider.task].fed_by) if rider.task in tasks else None
    if bolt is None or bolt.direction is None or rider.direction is None:
        return
    way = np.array(bolt.direction)
    own, shank = (_points(step.parts, assembly, pieces) @ way for step in (rider, bolt))
    if abs(way @ rider.direction) < ALONG and len(own) and len(shank):
        x, y, z = (way * (own.min() - shank.max() - PLAY)).tolist()
        yield from (pieces[p]._replace(offset=(x, y, z)) for p in bolt.parts if p in pieces)


def _surrounds(rider: Step, bolt: Step, assembly: Assembly, pieces: Mapping[str, Piece]) -> bool:
    if bolt.direction is None or not np.any(bolt.direction):
        return False
    frame = frame_along(np.array(bolt.direction) / np.linalg.norm(bolt.direction))[:3, :3]
    own, shank = (_points(step.parts, assembly, pieces) @ frame.T for step in (rider, bolt))
    if not len(own) or not len(shank):
        return True  # a part that is missing is reported as such
    low, high, first, last = own.min(axis=0), own.max(axis=0), shank.min(axis=0), shank.max(axis=0)
    axis = (first + last)[:2] / 2
    reached = first[2] < high[2] + PLAY and low[2] < last[2] + PLAY
    return bool(reached and (low[:2] < axis).all() and (axis < high[:2]).all())


def _points(parts: Iterable[str], assembly: Assembly, pieces: Mapping[str, Piece]) -> Floats:
    placed = [
        assembly.bodies[body].vertices @ at[:3, :3].T + at[:3, 3]
        for piece in (pieces[part] for part in parts if part in pieces)
        for at in [assembly.parts[piece.part].placement]
        for body in piece.bodies
    ]
    return np.concatenate([np.zeros((0, 3)), *placed])
