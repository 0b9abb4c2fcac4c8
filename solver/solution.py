"""What the solver hands back."""

from collections.abc import Container
from dataclasses import dataclass, field
from typing import NamedTuple

from masp_cad.model.directions import Vector
from masp_cad.model.findings import Finding
from masp_cad.model.plan import StationPlan, Step, Summary
from masp_cad.model.problem import Move, Problem, Task


class Balanced(NamedTuple):
    """What a search gives."""

    problem: Problem  # with the stations used
    stations: tuple[StationPlan, ...]
    bound: float  # on the objective
    findings: list[Finding]


@dataclass(frozen=True)
class Solution:
    problem: Problem  # with exactly the stations used
    stations: tuple[StationPlan, ...]
    summary: Summary
    levels: dict[str, int] = field(default_factory=dict)  # each task's ISM level, from 1
    history: tuple[float, ...] = ()  # the best objective value after each iteration
    findings: tuple[Finding, ...] = ()


def step_of(
    count: int,
    task: Task,
    move: Move | None,
    change_time: float,
    tools: tuple[str, ...],
    placed: Container[str],
    up: Vector | None = None,
) -> Step:
    """The line's step number `count`. It waives only the parts that are `placed` already."""
    return Step(
        id=str(10 * count),
        task=task.id,
        parts=task.parts,
        workpiece=task.workpiece,
        direction=move.direction if move else None,
        time=task.time,
        change_time=change_time,
        tools=tools,
        waivers=tuple(w for w in move.waivers if w.against in placed) if move else (),
        up=up,
    )
