"""The checker's walk along the line: rules, supports, directions and waivers."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator

from masp_cad.model.directions import direction_label, same_direction
from masp_cad.model.plan import Plan, Step
from masp_cad.model.problem import Task, Waiver


def sequence_faults(plan: Plan) -> Iterator[str]:
    tasks = {task.id: task for task in plan.problem.tasks}
    steps = [step for station in plan.stations for step in station.steps]
    place = {step.task: i for i, step in enumerate(steps)}
    for rule in plan.problem.rules:
        if rule.before in place and rule.after in place and place[rule.before] >= place[rule.after]:
            reason = f" ({rule.reason})" if rule.reason else ""
            yield f"{rule.before} must come before {rule.after}{reason}, but does not"
    done: set[str] = set()
    placed: defaultdict[str, set[str]] = defaultdict(set)
    for step in steps:
        if task := tasks.get(step.task):
            where = f"step {step.id} ({step.task})"
            if task.supports and done.isdisjoint(task.supports):
                yield f"{where} has no support: it needs one of {', '.join(task.supports)} first"
            if fault := _move_fault(step, task, done, placed[step.workpiece]):
                yield f"{where} {fault}"
        done.add(step.task)
        placed[step.workpiece].update(step.parts)


def _move_fault(step: Step, task: Task, done: set[str], placed: set[str]) -> str | None:
    if step.direction is None:
        if task.moves:
            return "has no direction, but its task has geometry"
        return "has waivers but no direction" if step.waivers else None
    if len(step.direction) != 3 or not abs(math.hypot(*step.direction) - 1) <= 1e-6:
        return f"has the direction {step.direction}, which is not a unit vector"
    label = direction_label(step.direction)
    moves = [move for move in task.moves if same_direction(move.direction, step.direction)]
    if not moves:
        return f"travels along {label}, which is not one of its task's directions"
    free = [move for move in moves if done.isdisjoint(move.blocked_by)]
    if not free:
        blockers = ", ".join(name for name in moves[0].blocked_by if name in done)
        return f"travels along {label}, which is blocked by {blockers}"
    due = [_listed(w for w in move.waivers if w.against in placed) for move in free]
    if _listed(step.waivers) not in due:
        return f"has the waivers [{_listed(step.waivers)}], but [{due[0]}] are due"
    return None


def _listed(waivers: Iterable[Waiver]) -> str:
    return ", ".join(sorted(f"{waiver.against}: {waiver.reason}" for waiver in waivers))
