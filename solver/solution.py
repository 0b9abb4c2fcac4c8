"""What the solver hands back."""

from dataclasses import dataclass, field
from typing import NamedTuple

from masp_cad.model.findings import Finding
from masp_cad.model.plan import StationPlan, Summary
from masp_cad.model.problem import Problem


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
