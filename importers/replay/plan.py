"""Replay a plan against its STEP file: is every part there, and is every path free?"""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import product

import numpy as np

from masp_cad.model.assembly import Assembly, Part
from masp_cad.model.directions import Box, direction_label
from masp_cad.model.plan import Plan, PlanPart, taken_detour
from masp_cad.model.problem import MAIN, Move

from .feeding import feeding_faults, part_way_in
from .gravity import against_gravity
from .moves import Piece
from .parallel import Query, collisions

LEAST_TOLERANCE = 0.02  # mm; CAD files are seldom more exact
BOX_TOLERANCE = 0.05  # mm
MESH_ERROR = 0.01  # of a body's size; how far its mesh's box may fall short of the true one


def replay_assembly(plan: Plan, assembly: Assembly) -> list[str]:
    """Every violation, in words. Parts may rub up to twice the plan's clearance deep.

    The assembly was read with its B-rep.
    """
    pieces, violations = _identify(plan, assembly)
    violations += [*_unplanned(plan, assembly, pieces), *_collisions(plan, pieces, assembly)]
    return [*violations, *feeding_faults(plan, assembly, pieces), *against_gravity(plan, assembly)]


def _identify(plan: Plan, assembly: Assembly) -> tuple[dict[str, Piece], list[str]]:
    """Find the bodies of each plan part that has geometry."""
    rows = {part.id: row for row, part in enumerate(assembly.parts)}
    pieces, violations = {}, []
    for planned in plan.parts:
        if planned.bbox is None and not planned.cad_id:
            continue
        row = rows.get(planned.cad_id or planned.id)
        bodies = () if row is None else assembly.parts[row].bodies
        if planned.cad_body is not None:
            bodies = bodies[planned.cad_body :][:1] if planned.cad_body >= 0 else ()
        if row is None or not bodies:
            violations.append(f"{planned.id} is in the plan but not in the STEP file")
            continue
        pieces[planned.id] = Piece(row, bodies)
        box, slack = _box(planned, assembly.parts[row], assembly)
        if planned.bbox is None or not np.allclose(planned.bbox, box, rtol=0, atol=slack):
            stated = "no box" if planned.bbox is None else _box_label(planned.bbox)
            violations.append(
                f"{planned.id} has another size or place in the STEP file: "
                f"{_box_label(box)}, where the plan has {stated}"
            )
    return pieces, violations


def _box(planned: PlanPart, part: Part, assembly: Assembly) -> tuple[Box, float]:
    """Its box in the STEP file, and how far the plan's may differ."""
    if planned.cad_body is None:
        return part.bbox, BOX_TOLERANCE
    vertices = assembly.bodies[part.bodies[planned.cad_body]].vertices
    points = vertices @ part.placement[:3, :3].T + part.placement[:3, 3]
    low, high = tuple(points.min(axis=0)), tuple(points.max(axis=0))
    return (low, high), BOX_TOLERANCE + MESH_ERROR * math.dist(low, high)


def _unplanned(plan: Plan, assembly: Assembly, pieces: dict[str, Piece]) -> Iterator[str]:
    steps = [step for station in plan.stations for step in station.steps]
    fitted = {part for step in steps if step.workpiece == MAIN for part in step.parts}
    yield from (f"no step fits {part} to the product" for part in pieces if part not in fitted)
    planned: dict[int, set[int | None]] = defaultdict(set)
    for item in plan.parts:
        if item.id in pieces:
            planned[pieces[item.id].part].add(item.cad_body)
    bodies_left_out = {name.rstrip("b") for name in plan.left_out}
    for row, part in enumerate(assembly.parts):
        if None in planned[row] or {part.id, *part.groups} & set(plan.left_out):
            continue
        # A split-off body's id is its part's and its number, with a "b" for each clash.
        lost = [
            body
            for body in range(len(part.bodies))
            if body not in planned[row] and f"{part.id}.{body + 1}" not in bodies_left_out
        ]
        if len(lost) == len(part.bodies):
            yield f"{part.id} is in the STEP file but not in the plan"
            continue
        for body in lost:
            yield f"body {body + 1} of {part.id} is in the STEP file but not in the plan"


def _collisions(plan: Plan, pieces: dict[str, Piece], assembly: Assembly) -> Iterator[str]:
    placed: dict[str, list[str]] = defaultdict(list)
    queries: list[Query] = []
    words, tasks = [], {task.id: task for task in plan.problem.tasks}
    steps = {step.task: step for station in plan.stations for step in station.steps}
    for station in plan.stations:
        for step in station.steps:
            movers = [part for part in step.parts if part in pieces]
            exempt = {waiver.against for waiver in step.waivers}.union(movers)
            present = [part for part in placed[step.workpiece] if part not in movers]
            obstacles = [part for part in present if part not in exempt]
            placed[step.workpiece] += movers
            where = f"station {station.id}, step {step.id}"
            if step.direction is None or not 0 < math.hypot(*step.direction) < math.inf:
                yield from (f"{where}: {mover} has no direction to move in" for mover in movers)
                continue
            way = direction_label(step.direction)
            for mover, obstacle in product(movers, obstacles):
                queries.append((pieces[mover], pieces[obstacle], step.direction))
                words.append(f"{where}: {mover}, moving along {way}, hits {obstacle}")
            for mover, bolt in product(movers, part_way_in(step, steps, tasks, assembly, pieces)):
                queries.append((pieces[mover], bolt, step.direction))
                words.append(f"{where}: {mover} hits the bolt that is held ready for it")
            if move := taken_detour(step, tasks.get(step.task)):
                walls = {waiver.against for waiver in step.waivers if waiver.reason == "locked"}
                for mover, obstacle in product(movers, present):
                    for query in _two_moves(
                        move, pieces[mover], pieces[obstacle], obstacle in walls
                    ):
                        queries.append(query)
                        words.append(f"{where}: {mover}, in its two moves, hits {obstacle}")
    hits = collisions(assembly, max(2 * plan.clearance, LEAST_TOLERANCE), queries)
    for text, hit in zip(words, hits, strict=True):
        if hit is not None:
            yield f"{text} at {_point_label(hit)}"


def _two_moves(move: Move, mover: Piece, fixed: Piece, waived: bool) -> Iterator[Query]:
    """A `locked` waiver does not excuse either of the moves that the operator is told to make."""
    x, y, z = (-move.stroke * c for c in move.direction)
    if move.approach:
        yield mover._replace(offset=(x, y, z)), fixed, move.approach
    if waived:
        yield mover, fixed, move.direction, move.stroke


def _point_label(point: tuple[float, ...]) -> str:
    return "(" + ", ".join(f"{round(c, 2) + 0.0:g}" for c in point) + ")"


def _box_label(box: Box) -> str:
    return " to ".join(map(_point_label, box))
