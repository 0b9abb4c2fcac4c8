"""Carry an earlier plan over to the present tasks, and say afterwards what has moved."""

from collections.abc import Iterable
from dataclasses import replace

from .model.errors import InfeasibleError
from .model.plan import MovedStep, Plan, PlanPart, Replanning, StationPlan
from .model.problem import Problem, Station
from .revisions import pair_parts, pair_tasks
from .solver.indexed import index_problem
from .solver.ordering import feasible_order
from .solver.validate import validate_problem


def earlier_places(earlier: Plan, problem: Problem, parts: Iterable[PlanPart]) -> dict[str, str]:
    """Present task id -> its station in the earlier plan, in the earlier order."""
    pairing = pair_parts(earlier.parts, tuple(parts))
    now = {
        old: new for new, old in pair_tasks(earlier.problem.tasks, problem.tasks, pairing).items()
    }
    return {
        now[step.task]: station.id
        for station in earlier.stations
        for step in station.steps
        if step.task in now
    }


def in_earlier_order(problem: Problem, order: Iterable[str]) -> Problem:
    """With a feasible known order near to `order`, in which a new task keeps its neighbour."""
    validate_problem(problem)
    rank = {task: float(place) for place, task in enumerate(order)}
    usual = dict.fromkeys([*problem.known_order, *(task.id for task in problem.tasks)])
    last = -1.0
    for task in usual:
        last = rank.setdefault(task, last + 0.5 / len(usual))
    bare = replace(
        problem,
        tasks=tuple(replace(task, stations=(), tools=()) for task in problem.tasks),
        stations=(Station("S1"),),
        together=(),
        apart=(),
        known_order=tuple(sorted(usual, key=rank.__getitem__)),
    )
    try:
        found = feasible_order(index_problem(bare))
    except InfeasibleError:
        return problem
    return replace(problem, known_order=tuple(problem.tasks[task].id for task in found))


def what_moved(
    earlier: Plan, places: dict[str, str], stations: Iterable[StationPlan]
) -> Replanning:
    now = {step.task: station.id for station in stations for step in station.steps}
    return Replanning(
        moved=tuple(
            MovedStep(task, places[task], station)
            for task, station in now.items()
            if places.get(task, station) != station
        ),
        added=tuple(task for task in now if task not in places),
        removed=sum(len(station.steps) for station in earlier.stations) - len(places),
        earlier=earlier.summary,
    )
