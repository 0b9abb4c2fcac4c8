"""Carry an earlier plan over to the present tasks, and say afterwards what has moved."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import replace

from masp_cad.model.errors import InfeasibleError
from masp_cad.model.plan import MovedStep, Plan, PlanPart, Replanning, StationPlan
from masp_cad.model.problem import Problem, Station
from masp_cad.solver.feasibility import feasible_order
from masp_cad.solver.instance import index_problem, validate_problem

from .item_numbers import with_earlier_items
from .pairing import pair_parts, pair_tasks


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


def renumbered(plan: Plan, previous: Plan) -> Plan:
    """With as many of the earlier step numbers as can stay rising; the rest get ones between.

    Parts keep their item numbers too.
    """
    pairing = pair_parts(previous.parts, plan.parts)
    was = pair_tasks(previous.problem.tasks, plan.problem.tasks, pairing)
    earlier = {
        step.task: int(step.id)
        for station in previous.stations
        for step in station.steps
        if step.id.isdecimal() and len(step.id) < 8
    }
    tasks = [step.task for station in plan.stations for step in station.steps]
    numbers = iter(rising_numbers([earlier.get(was.get(task, ""), 0) for task in tasks]))
    stations = tuple(
        replace(station, steps=tuple(replace(s, id=str(next(numbers))) for s in station.steps))
        for station in plan.stations
    )
    return with_earlier_items(replace(plan, stations=stations), previous, was)


def rising_numbers(wanted: Sequence[int]) -> list[int]:
    """Positive and rising, with the most of `wanted` in their places; 0 is no wish."""
    # Two wishes leave room for the steps between them if number less place does not fall.
    spare: list[int] = []
    ends: list[int] = []
    follows: dict[int, int] = {}
    for place, number in enumerate(wanted):
        if number > place:
            length = bisect_right(spare, number - place)
            follows[place] = ends[length - 1] if length else -1
            spare[length : length + 1], ends[length : length + 1] = [number - place], [place]
    numbers = [0] * len(wanted)
    last = end = ends[-1] if ends else -1
    while end >= 0:
        start = follows[end]
        low = wanted[start] if start >= 0 else 0
        for place in range(start + 1, end + 1):
            numbers[place] = low + (wanted[end] - low) * (place - start) // (end - start)
        end = start
    for place in range(last + 1, len(wanted)):
        numbers[place] = (numbers[place - 1] // 10 + 1) * 10 if place else 10
    return numbers
