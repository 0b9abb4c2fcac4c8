"""Which way up each workpiece lies, step by step."""

from collections.abc import Iterator
from typing import NamedTuple

from .directions import Vector, same_direction
from .plan import Plan, Step
from .problem import MAIN


class Lying(NamedTuple):
    station: str
    step: Step
    up: Vector
    turned_from: Vector | None  # the workpiece's earlier `up`, if this step begins with a turn


def lying(plan: Plan) -> Iterator[Lying]:
    """Every step in line order. One without `up` leaves its workpiece as it lies.

    At first, `main` has the plan's `up`, and a sub-assembly the opposite of its first direction.
    """
    ups: dict[str, Vector] = {}
    for station in plan.stations:
        for step in station.steps:
            earlier = ups.get(step.workpiece)
            up = step.up or earlier or _first_up(step, plan)
            if step.up or step.direction:
                ups[step.workpiece] = up
            turned = earlier is not None and not same_direction(earlier, up)
            yield Lying(station.id, step, up, earlier if turned else None)


def _first_up(step: Step, plan: Plan) -> Vector:
    if step.workpiece == MAIN or step.direction is None:
        return plan.up
    x, y, z = step.direction
    return -x, -y, -z
