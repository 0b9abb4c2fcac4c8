"""Keep the item numbers of an earlier plan, so that its sheets and bins stay right."""

from collections.abc import Mapping
from dataclasses import replace

from masp_cad.exporters.instructions import item_numbers
from masp_cad.model.plan import Plan


def with_earlier_items(plan: Plan, earlier: Plan, was: Mapping[str, str]) -> Plan:
    """was: task id -> the earlier task's id. The BOM's own numbers come first."""
    numbers = item_numbers(earlier)
    taken = {task.item for task in plan.problem.tasks}
    tasks = []
    for task in plan.problem.tasks:
        number = numbers.get(was.get(task.id, ""), "")
        tasks.append(task if task.item or number in taken else replace(task, item=number))
    return replace(plan, problem=replace(plan.problem, tasks=tuple(tasks)))
