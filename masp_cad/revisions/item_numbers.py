"""Keep the item numbers of an earlier plan, so that its sheets and bins stay right."""

from collections.abc import Mapping
from dataclasses import replace

from masp_cad.exporters.instructions import item_numbers
from masp_cad.model.plan import Plan


def with_earlier_items(plan: Plan, earlier: Plan, was: Mapping[str, str]) -> Plan:
    """was: task id -> the earlier task's id. The BOM's own numbers come first."""
    numbers = item_numbers(earlier)
    taken = {task.item for task in plan.problem.tasks}
    kept = {task.id: numbers.get(was.get(task.id, ""), "") for task in plan.problem.tasks}
    unnamed = {kept[task.id] for task in plan.problem.tasks if not task.label}
    tasks = []
    for task in plan.problem.tasks:
        number = kept[task.id]
        set_apart = task.label and number in unnamed  # from equal parts, which keep the number
        keeps = not (task.item or number in taken or set_apart)
        tasks.append(replace(task, item=number) if keeps else task)
    return replace(plan, problem=replace(plan.problem, tasks=tuple(tasks)))
