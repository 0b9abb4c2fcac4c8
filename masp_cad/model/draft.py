"""A problem together with all that its plan will say about where it came from."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from .costs import Costs
from .directions import Vector
from .edits import Edit
from .findings import Finding
from .plan import PlanPart
from .problem import Link, Problem

if TYPE_CHECKING:
    from .assembly import Assembly


@dataclass(frozen=True)
class Draft:
    problem: Problem
    parts: tuple[PlanPart, ...]
    findings: tuple[Finding, ...] = ()
    product: str = ""
    revision: str = ""
    up: Vector = (0.0, 0.0, 1.0)
    clearance: float = 0.1
    left_out: tuple[str, ...] = ()
    timings: dict[str, float] = field(default_factory=dict)
    assembly: "Assembly | None" = None  # its part ids are the plan's
    edits: tuple[Edit, ...] = ()  # already laid over the problem
    wanted_together: tuple[Link, ...] = ()  # not read; kept for programs that set it
    cost: dict[str, float] = field(default_factory=dict)
    lift_limit: float = 15.0
    costs: Costs = field(default_factory=Costs)
    facts: dict[str, str] = field(default_factory=dict)  # by workpiece, to price its plans
