"""The checker's look at how each workpiece lies, and at what can drop between stations."""

import math
from collections.abc import Iterator

from masp_cad.model.directions import Vector, direction_label, same_direction
from masp_cad.model.plan import Plan, Step
from masp_cad.model.problem import Task


def is_unit(vector: Vector | None) -> bool:
    return vector is not None and len(vector) == 3 and abs(math.hypot(*vector) - 1) <= 1e-6


def up_faults(plan: Plan) -> Iterator[str]:
    tasks = {task.id: task for task in plan.problem.tasks}
    for step in (step for station in plan.stations for step in station.steps):
        due, where = tasks[step.task].up if step.task in tasks else None, _where(step)
        if step.up is None:
            if due is not None and plan.problem.split_cost is not None:
                yield f"{where} does not say which way is up, but its task does"
        elif not is_unit(step.up):
            yield f"{where} has {step.up} up, which is not a unit vector"
        elif due is None or not same_direction(step.up, due):
            wanted = direction_label(due) if due else "no way"
            yield f"{where} has {direction_label(step.up)} up, but its task has {wanted} up"


def transfer_faults(plan: Plan) -> Iterator[str]:
    tasks = {task.id: task for task in plan.problem.tasks}
    declared = {part for f in plan.findings if f.code == "travels-loose" for part in f.parts}
    done: set[str] = set()
    lying: dict[str, Vector] = {}
    unheld: list[Task] = []
    for station in plan.stations[:-1]:
        for step in station.steps:
            done.add(step.task)
            if step.up and is_unit(step.up):
                lying[step.workpiece] = step.up
            if (task := tasks.get(step.task)) and not declared.issuperset(task.parts):
                unheld.append(task)
        unheld = [
            task
            for task in unheld
            if task.workpiece not in done and any(done.isdisjoint(h.tasks) for h in task.held_by)
        ]
        for task in unheld:
            up = lying.get(task.workpiece)
            if up and any(
                same_direction(h.up, up) and done.isdisjoint(h.tasks) for h in task.held_by
            ):
                yield (
                    f"{task.id} can drop when the work leaves {station.id}, "
                    "but no travels-loose finding says so"
                )


def _where(step: Step) -> str:
    return f"step {step.id} ({step.task})"
