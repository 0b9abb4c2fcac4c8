"""The solver stage from end to end: validate, diagnose, search, finish."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from masp_cad.model.errors import InputError
from masp_cad.model.findings import Finding
from masp_cad.model.line import Options
from masp_cad.model.plan import Summary
from masp_cad.model.problem import Problem

from .bounds import smoothness_bound
from .feasibility import feasible_order, station_windows
from .instance import Split, index_problem, ism_levels, validate_options, validate_problem
from .paper import fly_swarm
from .search import search_line
from .sequencing import Sequencer, summarise
from .solution import Solution
from .stations import stations_in_use
from .swarm import Control


def solve(
    problem: Problem,
    options: Options,
    *,
    progress: Callable[[int, float], None] | None = None,
    previous: Mapping[str, str] | None = None,
    earlier: Summary | None = None,
    guided: bool = True,
) -> Solution:
    """Order the tasks and split them over the stations, as well as the search can.

    `progress` is given each iteration's number, from 1, and the objective's best value so far.
    `previous` maps task ids to their station ids in an earlier plan, which is then disturbed as
    little as possible; `earlier` is that plan's summary.
    `guided=False` draws each particle anew, to measure what the swarm adds.
    Raises InputError for a faulty problem or option, and InfeasibleError where there is no plan.
    Ctrl-C gives the best plan so far, or raises KeyboardInterrupt if there is none yet.
    """
    validate_options(options)
    validate_problem(problem)

    control = Control(options, progress, guided)
    objective: str = options.objective or "smooth"
    takt = options.takt
    findings: list[Finding] = []
    with control.running():
        if options.algorithm == "paper":
            _refuse_other_goals(options, previous)
            sequencer, split, bound = _follow_paper(problem, control)
        else:
            takt = takt or (None if options.stations else problem.takt)
            objective = "stations" if takt and not options.stations else objective
            sequencer, split, bound, findings = search_line(
                problem, objective, takt, previous, earlier, control
            )
        stopped = control.stopped
        stations = sequencer.stations(split)
    if stopped:
        cause = "The time limit" if stopped == "time-limit" else "An interruption"
        message = (
            f"{cause} ended the search after {len(control.history)} iterations. "
            "The plan is valid, but another run may differ."
        )
        findings.append(Finding(stopped, (), message, "note"))
    levels = ism_levels(sequencer.indexed.graph)
    return Solution(
        problem=sequencer.indexed.problem,
        stations=stations,
        summary=summarise(stations, bound, objective, takt),
        levels={task.id: level for task, level in zip(problem.tasks, levels, strict=True)},
        history=tuple(map(float, control.history)),
        findings=tuple(findings),
    )


def _follow_paper(problem: Problem, control: Control) -> tuple[Sequencer, Split, float]:
    problem = replace(problem, stations=stations_in_use(problem, control.options.stations))
    indexed = index_problem(problem)
    order = feasible_order(indexed)
    windows = station_windows(indexed, order)
    sequencer, bound = Sequencer(indexed, order), smoothness_bound(problem)

    return sequencer, fly_swarm(sequencer, windows, bound, control), bound


def _refuse_other_goals(options: Options, previous: Mapping[str, str] | None) -> None:
    for asked, what in (
        (options.takt is not None, "plan to a takt time"),
        (options.objective == "cycle", "minimise the cycle time"),
        (previous is not None, "start from an earlier plan"),
    ):
        if asked:
            raise InputError(f"--algorithm paper cannot {what}; use --algorithm swarm")
