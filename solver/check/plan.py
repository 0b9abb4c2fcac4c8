"""The whole check, and its first part: ids, tasks and parts."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from masp_cad.model.plan import Plan
from masp_cad.model.problem import MAIN

from .sequence import sequence_faults
from .stance import stance_faults
from .stations import station_faults
from .times import time_faults
from .transfer import transfer_faults, up_faults


def check_plan(plan: Plan) -> list[str]:
    """Every constraint that the plan breaks, in words. An empty list means that it is valid."""
    faults = [*_id_faults(plan), *_task_faults(plan), *_part_faults(plan)]
    faults += [*sequence_faults(plan), *station_faults(plan), *time_faults(plan)]
    faults += [*up_faults(plan), *transfer_faults(plan), *stance_faults(plan)]
    return list(dict.fromkeys(faults))


def _id_faults(plan: Plan) -> Iterator[str]:
    problem = plan.problem
    for kind, ids in (
        ("parts", [part.id for part in plan.parts]),
        ("tasks", [task.id for task in problem.tasks]),
        ("stations", [station.id for station in plan.stations]),
        ("steps", [step.id for station in plan.stations for step in station.steps]),
    ):
        for name, count in Counter(ids).items():
            if count > 1:
                yield f"{count} {kind} have the id {name}"
    named = [name for rule in problem.rules for name in (rule.before, rule.after)]
    named += [name for link in (*problem.together, *problem.apart) for name in link.tasks]
    named += [name for setup in problem.setups for name in (setup.before, setup.after)]
    for task in problem.tasks:
        named += [*task.supports, *(name for move in task.moves for name in move.blocked_by)]
        named += [name for hold in task.held_by for name in hold.tasks]
    for name in sorted(set(named) - {task.id for task in problem.tasks}):
        yield f"a constraint names the unknown task {name}"


def _task_faults(plan: Plan) -> Iterator[str]:
    tasks = {task.id: task for task in plan.problem.tasks}
    steps = [step for station in plan.stations for step in station.steps]
    counts = Counter(step.task for step in steps)
    for name in tasks:
        if counts[name] != 1:
            yield f"task {name} is done {counts[name]} times, not once"
    for step in steps:
        task, where = tasks.get(step.task), f"step {step.id} ({step.task})"
        if task is None:
            yield f"{where} does an unknown task"
            continue
        if sorted(step.parts) != sorted(task.parts):
            yield f"{where} moves the parts {list(step.parts)}, but its task has {list(task.parts)}"
        if step.workpiece != task.workpiece:
            yield f"{where} is on workpiece {step.workpiece}, but its task is on {task.workpiece}"
        if not abs(step.time - task.time) <= 1e-6:
            yield f"{where} has a time of {step.time:g} s, but its task takes {task.time:g} s"


def _part_faults(plan: Plan) -> Iterator[str]:
    steps = [step for station in plan.stations for step in station.steps]
    known = {part.id for part in plan.parts}
    fitted = Counter(part for step in steps if step.workpiece == MAIN for part in step.parts)
    for part in plan.parts:
        if fitted[part.id] != 1:
            yield f"part {part.id} is in {fitted[part.id]} steps on the main workpiece, not in one"
    for step in steps:
        for name in step.parts:
            if name not in known:
                yield f"step {step.id} ({step.task}) moves the unknown part {name}"
    place = {step.task: i for i, step in enumerate(steps)}
    aside = defaultdict(list)
    for i, step in enumerate(steps):
        if step.workpiece != MAIN:
            aside[step.workpiece].append((i, step))
    for workpiece, building in aside.items():
        if workpiece not in place:
            yield f"sub-assembly {workpiece} is built but never fitted"
            continue
        for i, step in building:
            if i >= place[workpiece]:
                yield f"step {step.id} ({step.task}) adds to {workpiece} after that is fitted"
        built = sorted(part for _, step in building for part in step.parts)
        moved = sorted(steps[place[workpiece]].parts)
        if built != moved:
            yield f"sub-assembly {workpiece} is built from {built}, but is fitted as {moved}"
    built_ones = {step.workpiece for step in steps}
    for task in plan.problem.tasks:
        if task.kind == "sub-assembly" and task.id not in built_ones:
            yield f"sub-assembly {task.id} is fitted but never built"
