"""The solver stage from end to end: validate, diagnose, search, finish."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from masp_cad.model.errors import InputError
from masp_cad.model.findings import Finding
from masp_cad.model.line import Options
from masp_cad.model.plan import Summary
from masp_cad.model.problem import Problem

from .bounds import smoothness_bound
from .elements import Given, balance_elements, follow_paper
from .feasibility import feasible_order, station_windows
from .instance import (
    Split,
    index_problem,
    ism_levels,
    precedence_graph,
    validate_options,
    validate_problem,
)
from .paper import fly_swarm
from .search import search_line
from .sequencing import Sequencer, summarise
from .solution import Balanced, Solution
from .stations import stations_for_parts, stations_in_use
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
    `previous` maps task ids to their station ids in an earlier plan, in its order; that plan is
    then disturbed as little as possible, and `earlier` is that plan's summary.
    `guided=False` draws each particle anew, to measure what the swarm adds.
    Raises InputError for a faulty problem or option, and InfeasibleError where there is no plan.
    Ctrl-C gives the best plan so far, or raises KeyboardInterrupt if there is none yet.
    """
    validate_options(options)
    validate_problem(problem)

    control = Control(options, progress, guided)
    objective: str = options.objective or "smooth"
    takt = options.takt
    if options.algorithm == "paper":
        _refuse_other_goals(options, previous)
    else:
        takt = takt or (None if options.stations else problem.takt)
        objective = "stations" if takt and not options.stations else objective
    with control.running():
        if problem.split_cost is None:
            balanced = _balance_tasks(problem, objective, takt, previous, earlier, control)
        elif options.algorithm == "paper":
            balanced = follow_paper(problem, control)
        else:
            balanced = balance_elements(problem, objective, takt, previous, earlier, control)
        stopped = control.cause
    if stopped:
        cause = "The time limit" if stopped == "time-limit" else "An interruption"
        message = (
            f"{cause} ended the search after {len(control.history)} iterations. "
            "The plan is valid, but another run may differ."
        )
        balanced.findings.append(Finding(stopped, (), message, "note"))
    return _solution(balanced, objective, takt, control.history)


def lay_out(problem: Problem, options: Options, stations: Sequence[Sequence[str]]) -> Solution:
    """As `solve`, with no search: these task ids, in this order, at each station.

    Raises InfeasibleError, with the first constraint that they break.
    """
    validate_options(options)
    validate_problem(problem)
    takt, count = options.takt, options.stations
    objective = "stations" if takt and not count else options.objective or "smooth"
    if objective == "stations":
        count = len(stations)
    line, findings = stations_for_parts(problem, count)
    balanced = Given(replace(problem, stations=line), stations, takt).laid_out(problem, objective)
    balanced.findings.extend(findings)
    return _solution(balanced, objective, takt, ())


def _solution(
    balanced: Balanced, objective: str, takt: float | None, history: Sequence[float]
) -> Solution:
    problem, stations, bound, findings = balanced
    levels = ism_levels(precedence_graph(problem))
    return Solution(
        problem=problem,
        stations=stations,
        summary=summarise(stations, bound, objective, takt),
        levels={task.id: level for task, level in zip(problem.tasks, levels, strict=True)},
        history=tuple(map(float, history)),
        findings=tuple(findings),
    )


def _balance_tasks(
    problem: Problem,
    objective: str,
    takt: float | None,
    previous: Mapping[str, str] | None,
    earlier: Summary | None,
    control: Control,
) -> Balanced:
    """For a problem with no habits to keep."""
    findings: list[Finding] = []
    if control.options.algorithm == "paper":
        sequencer, split, bound = _follow_paper(problem, control)
    else:
        sequencer, split, bound, findings = search_line(
            problem, objective, takt, previous, earlier, control
        )
    _ = control.stopped
    return Balanced(sequencer.indexed.problem, sequencer.stations(split), bound, findings)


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
