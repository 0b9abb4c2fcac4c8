"""The published swarm on a fitter's problem."""

from dataclasses import replace

from masp_cad.model.problem import Problem

from ..bounds import smoothness_bound
from ..feasibility import station_windows
from ..instance import index_problem
from ..paper import fly_swarm
from ..sequencing import Sequencer
from ..solution import Balanced
from ..stations import stations_for_parts
from ..swarm import Control
from .findings import habit_findings, loose_findings, split_findings
from .general import with_fixed_turns
from .repair import repaired_order
from .steps import station_plans
from .work import Work


def follow_paper(problem: Problem, control: Control) -> Balanced:
    """Tasks keep their moves and their side of each turn. No other habit is kept."""
    line, findings = stations_for_parts(problem, control.options.stations)
    work = Work(index_problem(replace(problem, stations=line)))
    order, bound = repaired_order(work), smoothness_bound(work.problem)
    indexed = index_problem(with_fixed_turns(work, order))
    sequencer = Sequencer(indexed, order)
    split = fly_swarm(sequencer, station_windows(indexed, order), bound, control)
    split = [[step.task for step in steps] for steps in sequencer.steps(split)]
    cause = "--algorithm paper weighs only the balance"
    findings += loose_findings(work, split)
    findings += split_findings(work, split, f"That is because {cause}.")
    findings += habit_findings(work, [t for tasks in split for t in tasks], f"Since {cause}")
    return Balanced(work.problem, station_plans(work, split), bound, findings)
