"""The general searches, which know no turns and no habits, put to work on a fitter's problem."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from masp_cad.model.errors import InfeasibleError
from masp_cad.model.problem import Problem, Rule

from ..feasibility import any_split, station_windows
from ..instance import Split
from ..search import search_line
from ..swarm import Control
from .arcs import barrier_arcs
from .work import Work


def with_fixed_turns(work: Work, order: list[int]) -> Problem:
    """The problem with the moves and turns of `order`, and each turn in the time of its task."""
    moves, turns, tasks = work.moves(order), set(work.turns(order)), work.tasks
    turned = {tasks[task].workpiece for task in turns}
    rules = (
        Rule(tasks[a].id, tasks[b].id, "the workpiece is turned")
        for a, b in barrier_arcs(work, order, turns)
        if tasks[a].workpiece in turned
    )
    return replace(
        work.problem,
        tasks=tuple(
            replace(
                task,
                time=task.time + task.turn_time * (i in turns),
                turn_time=0.0,
                moves=task.moves[moves[i] : moves[i] + 1],
            )
            for i, task in enumerate(tasks)
        ),
        rules=(*work.problem.rules, *rules),
        known_order=tuple(tasks[task].id for task in order),
    )


def general_splits(
    work: Work,
    order: list[int],
    named: Problem,
    objective: str,
    takt: float | None,
    control: Control,
) -> Iterator[Split]:
    """Plans that meet the user's limits, the likeliest to be tidy first.

    The last leaves out the turns' times, so its InfeasibleError holds for the true problem too.
    `named` has the stations that the user gave.
    """
    if not takt:
        with suppress(InfeasibleError):
            yield any_split(work.indexed, order, station_windows(work.indexed, order))

    def search(problem: Problem) -> Split:
        reported = len(control.history)
        line = named.stations if objective == "stations" else work.problem.stations
        options = control.options
        if objective != "stations":  # the line may be shorter than was asked for
            control.options = replace(options, stations=len(line))
        try:
            found = search_line(
                replace(problem, stations=line), objective, takt, None, None, control
            )
        finally:
            control.options = options
            del control.history[reported:]
        return [[step.task for step in steps] for steps in found.sequencer.steps(found.split)]

    if takt:
        with suppress(InfeasibleError):
            yield search(with_fixed_turns(work, order))
    yield search(replace(work.problem, known_order=tuple(work.tasks[t].id for t in order)))
