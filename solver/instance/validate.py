"""Faults in a problem or in the options, as opposed to constraints that cannot be met."""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterable

from masp_cad.model.errors import InputError
from masp_cad.model.line import Options
from masp_cad.model.problem import MAIN, Problem, Task

MAX_TASKS = 20_000
MAX_SECONDS = 1e12
MAX_TOOL_CHOICES = 256  # combinations of one task's "either" tools
MAX_PARTICLES = 10_000
MAX_ITERATIONS = 10_000_000


def validate_options(options: Options) -> None:
    for flag, count, most in (
        ("--stations", options.stations, math.inf),
        ("--particles", options.particles, MAX_PARTICLES),
        ("--iterations", options.iterations, MAX_ITERATIONS),
        ("--workers", options.workers, math.inf),
    ):
        if count is not None and count < 1:
            raise InputError(f"must be at least 1, not {count}", place=flag)
        if count is not None and count > most:
            raise InputError(f"must be at most {most:,}, not {count}", place=flag)
    for flag, seconds in (("--takt", options.takt), ("--time-limit", options.time_limit)):
        if seconds is not None and not 0 < seconds < math.inf:
            raise InputError(f"must be a number of seconds above 0, not {seconds}", place=flag)
    if options.seed is not None and options.seed < 0:
        raise InputError(f"must be 0 or more, not {options.seed}", place="--seed")
    if options.objective not in (None, "smooth", "cycle"):
        raise InputError(f"must be smooth or cycle, not {options.objective}", place="--objective")
    if options.algorithm not in (None, "swarm", "paper"):
        raise InputError(f"must be swarm or paper, not {options.algorithm}", place="--algorithm")


def validate_problem(problem: Problem) -> None:
    if not problem.tasks:
        raise InputError("there are no tasks to plan")
    if len(problem.tasks) > MAX_TASKS:
        raise InputError(f"there are {len(problem.tasks):,} tasks; the limit is {MAX_TASKS:,}")
    tasks = _distinct((task.id for task in problem.tasks), "task")
    stations = _distinct((station.id for station in problem.stations), "station")
    _seconds(problem.tool_change_time, "tool_change_time")
    _seconds(problem.direction_change_time, "direction_change_time")
    for station in problem.stations:
        if station.operators < 1:
            raise InputError("needs at least 1 operator", place=f"station {station.id}")
    for task in problem.tasks:
        _validate_task(task, tasks, stations)
    for rule in problem.rules:
        _known((rule.before, rule.after), tasks, f"rule {rule.before} before {rule.after}")
    for name, links in (("together", problem.together), ("apart", problem.apart)):
        for link in links:
            _known(link.tasks, tasks, name)
    if problem.split_cost is not None:
        _seconds(problem.split_cost, "split_cost")
        if problem.setups:
            raise InputError("cannot be combined with setups", place="split_cost")
    pairs = set()
    for setup in problem.setups:
        place = f"setup from {setup.before} to {setup.after}"
        _known((setup.before, setup.after), tasks, place)
        _seconds(setup.forward, place)
        _seconds(setup.backward, place)
        if (setup.before, setup.after) in pairs:
            raise InputError("is given twice", place=place)
        pairs.add((setup.before, setup.after))
    _known(problem.known_order, tasks, "known order")


def _validate_task(task: Task, tasks: Collection[str], stations: Collection[str]) -> None:
    place = f"task {task.id}"
    _seconds(task.time, place)
    _known(task.supports, tasks, f"{place}, supports")
    if task.workpiece != MAIN:
        _known((task.workpiece,), tasks, f"{place}, workpiece")
    for move in task.moves:
        _known(move.blocked_by, tasks, f"{place}, blocked_by")
        if not abs(math.hypot(*move.direction) - 1) < 1e-6:
            raise InputError(f"the direction {move.direction} is not a unit vector", place=place)
    _seconds(task.turn_time, f"{place}, turn_time")
    for hold in task.held_by:
        _known(hold.tasks, tasks, f"{place}, held_by")
    for up in (task.up, *(hold.up for hold in task.held_by)):
        if up is not None and not abs(math.hypot(*up) - 1) < 1e-6:
            raise InputError(f"the way up {up} is not a unit vector", place=place)
    for station in task.stations:
        # --stations can add any S<k> to the line.
        if station not in stations and not re.fullmatch(r"S[1-9]\d*", station):
            listed = ", ".join(stations) or "S1, S2 and so on"
            raise InputError(f'there is no station "{station}"; the line has {listed}', place=place)
    for tool in task.tools:
        if not all(name.strip() for name in tool.split("|")):
            raise InputError(f'the tool "{tool}" has an empty name', place=place)
    if math.prod(tool.count("|") + 1 for tool in task.tools) > MAX_TOOL_CHOICES:
        raise InputError(f"its tools allow over {MAX_TOOL_CHOICES} combinations", place=place)


def _distinct(ids: Iterable[str], kind: str) -> Collection[str]:
    counts = Counter(ids)
    for name, count in counts.items():
        if not name:
            raise InputError(f"a {kind} has no id")
        if count > 1:
            raise InputError(f'{count} {kind}s have the id "{name}"')
    return counts.keys()


def _known(ids: Iterable[str], tasks: Collection[str], place: str) -> None:
    for name in ids:
        if name not in tasks:
            raise InputError(f'there is no task "{name}"', place=place)


def _seconds(value: float, place: str) -> None:
    if not 0 <= value <= MAX_SECONDS:
        raise InputError(f"a time must be 0 to {MAX_SECONDS:g} seconds, not {value}", place=place)
