"""What has changed from one plan to the next, worked out from the two plans alone."""

from collections.abc import Iterator

import numpy as np

from masp_cad.exporters.plan_mark import plan_mark
from masp_cad.exporters.text import figure
from masp_cad.model.changes import Changes, Edition, PartChange, StepChange
from masp_cad.model.directions import Vector, direction_label
from masp_cad.model.plan import Plan, PlanPart, Step
from masp_cad.model.problem import Task
from masp_cad.model.turns import Lying, lying

from .pairing import Pairing, pair_parts, pair_tasks, same_shape, same_turn
from .places import STILL, Motion, same_place, turn_between, way_between
from .reprints import station_changes


def changes_between(old: Plan, new: Plan) -> Changes:
    pairing = pair_parts(old.parts, new.parts)
    was = pair_tasks(old.problem.tasks, new.problem.tasks, pairing)
    parts = tuple(_parts(pairing))
    steps = tuple(_steps(old, new, was, pairing.alignment.motion))
    moved = sum(
        step.task in was and step.old_station != step.new_station for step in steps if step.new_step
    )
    return Changes(
        old=_edition(old),
        new=_edition(new),
        parts=parts,
        steps=steps,
        stations=station_changes(old, new, pairing, was, parts, steps),
        shared_steps=len(was),
        kept_steps=len(was) - moved,
        notes=(*_outages(old, new), *_notes(pairing, was)),
    )


def _edition(plan: Plan) -> Edition:
    count, cycle_time = len(plan.stations), plan.summary.cycle_time
    return Edition(plan.product, plan.revision, count, cycle_time, plan_mark(plan))


def _outages(old: Plan, new: Plan) -> Iterator[str]:
    for id_ in new.without_stations:
        yield f"Station {id_} is {'still ' * (id_ in old.without_stations)}down."
    for station in new.stations:
        if station.id in old.without_stations:
            yield f"Station {station.id} is working again."


def _notes(pairing: Pairing, was: dict[str, str]) -> Iterator[str]:
    if not was:
        yield "The plans have no step in common; are they of different products?"
    motion = pairing.alignment.motion
    if motion.turns:
        angle = figure(motion.degrees)
        yield f"The whole product has turned by {angle}° in the CAD. That counts as no change."
    elif motion.moves:
        by = ", ".join(map(figure, pairing.shift))
        yield f"The whole product has moved by ({by}) mm in the CAD. That counts as no change."
    if any(a.fingerprint and b.fingerprint and not (a.shape and b.shape) for a, b in pairing.pairs):
        yield "A plan lacks the measures of its parts, so another mesh counts as another shape."


def _parts(pairing: Pairing) -> Iterator[PartChange]:
    for part in pairing.added:
        yield PartChange("added", part.id, part.name, part.part_number)
    for part in pairing.removed:
        yield PartChange("removed", part.id, part.name, part.part_number)
    motion = pairing.alignment.motion
    for a, b in pairing.pairs:
        who = b.id, b.name, b.part_number
        if not same_shape(a, b):
            yield PartChange("reshaped", *who)
        elif a.bbox and b.bbox and (_is_turned(a, b, motion) or not same_place(a, b, motion)):
            way = way_between(a, b, motion)
            far = [f"by {figure(way)} mm"] if way >= 0.1 else []
            turned = [] if far and not _is_turned(a, b, motion) else ["turned"]
            yield PartChange("moved", *who, ", ".join(far + turned))
        labels = {
            "name": (a.name, b.name),
            "part number": (a.part_number, b.part_number),
            "quantity": (a.quantity, b.quantity),
        }
        if details := _differences(labels):
            yield PartChange("relabelled", *who, "; ".join(details))


def _is_turned(a: PlanPart, b: PlanPart, motion: Motion) -> bool:
    """Besides the product's own turn, as far as the plans tell."""
    if not motion.turns:
        return not same_turn(a, b)
    own = turn_between(a, b)
    return own is not None and Motion(own @ motion.turn.T).turns


def _steps(old: Plan, new: Plan, was: dict[str, str], motion: Motion) -> Iterator[StepChange]:
    before = _by_task(old)
    for id_, (task, (station, step, up, _)) in _by_task(new).items():
        if id_ not in was:
            yield StepChange(id_, task.name or id_, None, step.id, None, station)
            continue
        old_task, (old_station, old_step, old_up, _) = before.pop(was[id_])
        then, now = _facts(old_task, old_step, old_up, motion), _facts(task, step, up, STILL)
        details = _differences({key: (then[key], now[key]) for key in now})
        if details or station != old_station:
            name = task.name or id_
            yield StepChange(id_, name, old_step.id, step.id, old_station, station, details)
    for id_, (task, (station, step, _, _)) in before.items():
        yield StepChange(id_, task.name or id_, step.id, None, station, None)


def _by_task(plan: Plan) -> dict[str, tuple[Task, Lying]]:
    tasks = {task.id: task for task in plan.problem.tasks}
    return {each.step.task: (tasks[each.step.task], each) for each in lying(plan)}


def _facts(task: Task, step: Step, up: Vector, motion: Motion) -> dict[str, str]:
    def label(direction: Vector) -> str:
        x, y, z = (motion.turn @ np.array(direction)).tolist()
        return direction_label((x, y, z))

    return {
        "time": f"{figure(step.time, 2)} s",
        "tools": ", ".join(sorted(step.tools)),
        "notes": task.notes,
        "torque": task.torque,
        "materials": ", ".join(f"{m.name} {m.quantity}".strip() for m in task.materials),
        "direction": label(step.direction) if step.direction else "",
        "up": label(up) if step.direction else "",
        "view": label(task.view) if task.view else "",
        "photo": task.photo[:8],
    }


def _differences(values: dict[str, tuple[str, str]]) -> tuple[str, ...]:
    return tuple(f"{key} {a or 'none'} → {b or 'none'}" for key, (a, b) in values.items() if a != b)
