"""A few characters by which people tell one plan's pages from another's."""

import hashlib
import json

from masp_cad.model.plan import Plan

from .text import figure


def plan_mark(plan: Plan) -> str:
    """Of what operators are told. It is the same once the plan has been read from plan.json."""
    tasks = {task.id: task for task in plan.problem.tasks}
    said: list[object] = [plan.product, plan.revision, plan.language, plan.translations]
    for station in plan.stations:
        said += [station.id, station.name, station.operators]
        for step in station.steps:
            task = tasks[step.task]
            said += [step.id, step.parts, step.workpiece, step.tools, figure(step.time, 2)]
            said += [[figure(x, 3) for x in way or ()] for way in (step.direction, step.up)]
            said += [task.name, task.label, task.item, task.wording, task.notes, task.torque]
            said += [task.photo, [(each.name, each.quantity) for each in task.materials]]
    for part in plan.parts:
        box = [figure(x) for corner in part.bbox or () for x in corner]
        said += [part.name, part.part_number, part.quantity, part.fingerprint, box]
    return hashlib.sha256(json.dumps(said, sort_keys=True).encode()).hexdigest()[:6].upper()
