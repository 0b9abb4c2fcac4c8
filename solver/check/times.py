"""The checker's arithmetic: change times, station times and the summary."""

import math
from collections.abc import Iterator

from masp_cad.model.directions import Vector, same_direction
from masp_cad.model.plan import Plan, Summary

from .stations import folded

SLACK = 1e-6


def time_faults(plan: Plan) -> Iterator[str]:
    problem = plan.problem
    setups = {(setup.before, setup.after): setup for setup in problem.setups}
    turn_times = {task.id: task.turn_time for task in problem.tasks}
    lying: dict[str, Vector] = {}  # each workpiece, also from one station to the next
    loads = []
    for station in plan.stations:
        in_hand: set[str] = set()
        heading: Vector | None = None
        workpiece = ""
        for i, step in enumerate(station.steps):
            due = 0.0
            if step.tools:
                if in_hand and folded(step.tools) - in_hand:
                    due += problem.tool_change_time
                in_hand = folded(step.tools)
            if step.direction is not None and len(step.direction) == 3:
                if heading and (
                    workpiece != step.workpiece or not same_direction(heading, step.direction)
                ):
                    due += problem.direction_change_time
                heading, workpiece = step.direction, step.workpiece
            if step.up is not None and len(step.up) == 3:
                if not same_direction(lying.get(step.workpiece, step.up), step.up):
                    due += turn_times.get(step.task, 0.0)
                lying[step.workpiece] = step.up
            if setup := setups.get((station.steps[i - 1].task, step.task)):
                due += setup.forward if i else setup.backward
            if _differ(step.change_time, due):
                yield (
                    f"step {step.id} ({step.task}) has a change time of {step.change_time:g} s, "
                    f"but {due:g} s is due"
                )
            if not 0 <= step.time < math.inf:
                yield f"step {step.id} ({step.task}) has an impossible time of {step.time:g} s"
        total = sum(step.time + step.change_time for step in station.steps)
        if _differ(station.time, total):
            yield (
                f"station {station.id} has a time of {station.time:g} s, "
                f"but its steps add up to {total:g} s"
            )
        loads.append(total / max(station.operators, 1))
        takt = plan.summary.takt
        if takt is not None and not loads[-1] <= takt + SLACK:
            yield f"station {station.id} takes {loads[-1]:g} s, over the takt of {takt:g} s"
    if loads:
        yield from _summary_faults(plan.summary, loads)


def _summary_faults(summary: Summary, loads: list[float]) -> Iterator[str]:
    mean, cycle = sum(loads) / len(loads), max(loads)
    spread = math.sqrt(sum((load - mean) * (load - mean) for load in loads) / len(loads))
    for name, stated, true in (
        ("number of stations", summary.stations, len(loads)),
        ("cycle time", summary.cycle_time, cycle),
        ("standard deviation", summary.std_dev, spread),
        ("efficiency", summary.efficiency, mean / cycle if cycle else 1.0),
    ):
        if _differ(stated, true, scale=cycle if name == "standard deviation" else 0.0):
            yield f"the summary gives the {name} as {stated:g}, but it is {true:g}"
    value = {"smooth": spread, "cycle": cycle, "stations": len(loads)}.get(summary.objective)
    if value is None:
        yield f"the summary has the unknown objective {summary.objective}"
        return
    bound = summary.lower_bound
    if not bound <= value and _differ(bound, value, cycle):
        yield f"the lower bound {bound:g} is above the plan's own value, {value:g}"
    elif _differ(summary.gap, value - bound, cycle):
        yield f"the summary gives the gap as {summary.gap:g}, but it is {value - bound:g}"
    if summary.optimal and _differ(bound, value, cycle):
        yield f"the plan is called optimal, but its value {value:g} is not its bound, {bound:g}"


def _differ(stated: float, true: float, scale: float = 0.0) -> bool:
    """Beyond rounding, which grows with the figures involved. NaN differs from everything."""
    return not abs(stated - true) <= SLACK + 1e-12 * max(abs(true), scale)
