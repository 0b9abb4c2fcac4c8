"""The solver stage from end to end: validate, diagnose, search, finish."""

import time
from collections.abc import Callable
from dataclasses import replace

from masp_cad.model.errors import InfeasibleError, InputError
from masp_cad.model.findings import Finding
from masp_cad.model.line import Options
from masp_cad.model.problem import Problem, Station

from .bounds import smoothness_bound
from .finish import Finisher, summarise
from .graph import ism_levels
from .indexed import index_problem
from .ordering import feasible_order
from .solution import Solution
from .validate import validate_options, validate_problem
from .windows import station_windows


def solve(
    problem: Problem, options: Options, *, progress: Callable[[int, float], None] | None = None
) -> Solution:
    """Order the tasks and split them over the stations, as evenly as the search can.

    `progress` is given each iteration's number, from 1, and the best deviation so far.
    Raises InputError for a faulty problem or option, and InfeasibleError where there is no plan.
    """
    validate_options(options)
    validate_problem(problem)
    _refuse_other_goals(options)
    problem = replace(problem, stations=_stations_in_use(problem, options.stations))
    indexed = index_problem(problem)
    order = feasible_order(indexed)
    windows = station_windows(indexed, order)
    bound = smoothness_bound(problem)

    from .paper import fly_swarm  # loads numba

    finisher = Finisher(indexed, order)
    started = time.monotonic()
    flight = fly_swarm(finisher, windows, options, bound, progress)
    stations = finisher.stations(flight.split)
    findings = []
    if flight.timed_out:
        message = (
            f"The time limit ended the search after {len(flight.history)} iterations "
            f"({time.monotonic() - started:.1f} s). The plan is valid, but another run may differ."
        )
        findings.append(Finding("time-limit", (), message, "note"))
    levels = ism_levels(indexed.graph)
    return Solution(
        problem=problem,
        stations=stations,
        summary=summarise(stations, bound),
        levels={task.id: level for task, level in zip(problem.tasks, levels, strict=True)},
        history=flight.history,
        findings=tuple(findings),
    )


def _refuse_other_goals(options: Options) -> None:
    if options.takt is not None:
        raise InputError("this version cannot plan to a takt time; give --stations instead")
    if options.objective == "cycle":
        raise InputError("this version cannot minimise the cycle time; use --objective smooth")
    if options.algorithm == "swarm":
        raise InputError("this version has only the paper's swarm; use --algorithm paper")


def _stations_in_use(problem: Problem, asked: int | None) -> tuple[Station, ...]:
    """The first `asked` stations of the line, with plain ones added where it is shorter."""
    count = asked or len(problem.stations)
    if not count:
        raise InputError("the number of stations is not known: give --stations or --takt")
    if count > len(problem.tasks):
        raise InfeasibleError(
            f"there are more stations ({count}) than steps ({len(problem.tasks)}), and no station "
            f"may be empty: use --stations {len(problem.tasks)} or fewer"
        )
    stations = list(problem.stations[:count])
    taken = {station.id.casefold() for station in stations}
    number = len(stations)
    while len(stations) < count:
        number += 1
        if f"s{number}" not in taken:
            stations.append(Station(f"S{number}"))
    return tuple(stations)
