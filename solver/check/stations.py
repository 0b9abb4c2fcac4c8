"""The checker's look at who does what: capabilities, tools and links."""

from collections.abc import Iterable, Iterator
from itertools import combinations

from masp_cad.model.plan import Plan, Step
from masp_cad.model.problem import Station, Task


def station_faults(plan: Plan) -> Iterator[str]:
    problem = plan.problem
    tasks = {task.id: task for task in problem.tasks}
    line = {station.id: station for station in problem.stations}
    used = [station.id for station in plan.stations]
    if not used:
        yield "the plan has no stations"
    if used != [station.id for station in problem.stations]:
        yield f"the plan has the stations {used}, but the line has {list(line)}"
    for station in plan.stations:
        if not station.steps:
            yield f"station {station.id} is empty"
        given = line.get(station.id, Station(station.id, operators=station.operators))
        if station.operators != given.operators or station.operators < 1:
            yield (
                f"station {station.id} has {station.operators} operators; "
                f"the line gives it {given.operators}"
            )
        for step in station.steps:
            if step.task in tasks:
                for fault in _step_faults(step, tasks[step.task], given):
                    yield f"step {step.id} ({step.task}) {fault}"
    at = {step.task: station.id for station in plan.stations for step in station.steps}
    for link in problem.together:
        if len({at[name] for name in link.tasks if name in at}) > 1:
            spread = ", ".join(f"{name} is at {at[name]}" for name in link.tasks if name in at)
            yield f"{', '.join(link.tasks)} must be together, but {spread}"
    for link in problem.apart:
        for a, b in combinations([name for name in dict.fromkeys(link.tasks) if name in at], 2):
            if at[a] == at[b]:
                yield f"{a} and {b} must be apart, but both are at {at[a]}"


def folded(tools: Iterable[str]) -> set[str]:
    """Tool names are the same in any letter case."""
    return {tool.strip().casefold() for tool in tools}


def _step_faults(step: Step, task: Task, station: Station) -> Iterator[str]:
    if task.stations and station.id not in task.stations:
        yield f"is at {station.id}, but is allowed only at {', '.join(task.stations)}"
    needs = [folded(tool.split("|")) for tool in task.tools]
    for tool, either in zip(task.tools, needs, strict=True):
        if not either & folded(step.tools):
            yield f"lacks the tool {tool}"
    serves: dict[int, str] = {}  # each need justifies one tool

    def find_need(tool: str, tried: set[int]) -> bool:
        for i, either in enumerate(needs):
            if folded([tool]) <= either and i not in tried:
                tried.add(i)
                if i not in serves or find_need(serves[i], tried):
                    serves[i] = tool
                    return True
        return False

    for tool in step.tools:
        if not find_need(tool, set()):
            yield f"uses the tool {tool}, which its task does not need"
        if station.tools is not None and not folded([tool]) <= folded(station.tools):
            yield f"uses the tool {tool}, which {station.id} does not have"
