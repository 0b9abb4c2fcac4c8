"""Follow line.toml's [sequence]: as it stands while it fits, and else its locked steps."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Literal, NamedTuple

from masp_cad.importers.tasks import StepNames
from masp_cad.model.errors import InfeasibleError
from masp_cad.model.findings import Finding, listed
from masp_cad.model.line import Options, SavedSequence
from masp_cad.model.problem import Problem, Rule, station_id
from masp_cad.solver import Solution
from masp_cad.solver.solving import lay_out
from masp_cad.solver.stations import longest_line, stations_for_parts

Keep = Literal["all", "most", "locked"]  # which steps stay in their places

LOCKED = "both are locked"
MOST_RETRIES = 4  # each without the locks that the last conflict named


class Saved(NamedTuple):
    """A [sequence] in terms of the present tasks."""

    places: dict[str, str]  # task id -> station, in line order
    stations: tuple[str, ...]
    takt: float | None
    locked: tuple[str, ...]  # in line order
    lost_locks: tuple[str, ...]  # the names of locked steps that are gone
    keep: Keep = "all"  # if it fits


def saved_for(sequence: SavedSequence, problem: Problem, names: StepNames) -> Saved:
    stations = {station_id(id_, problem.stations): steps for id_, steps in sequence.steps.items()}
    places: dict[str, str] = {}
    for station, steps in stations.items():
        for task in filter(None, map(names.find, steps)):
            places.setdefault(task, station)
    locks = {name: names.find(name) for name in sequence.locked}
    locked = set(locks.values())
    return Saved(
        places,
        tuple(stations),
        sequence.takt,
        tuple(task for task in places if task in locked),
        tuple(name for name, task in locks.items() if task not in places),
    )


# Balances a problem, near to these places if there are any.
Search = Callable[[Problem, Mapping[str, str] | None], Solution]


def follow(saved: Saved, problem: Problem, options: Options, search: Search) -> Solution:
    same_goal = bool(saved.stations) and _has_this_goal(saved, problem, options)
    cause = _misfit(saved, problem) if same_goal else "the stations or the takt have changed"
    findings = []
    if saved.lost_locks:
        message = f"These locked steps are no longer steps of the plan: {listed(saved.lost_locks)}."
        findings.append(Finding("locks-released", (), message))
    if not cause and saved.keep == "all":
        split: dict[str, list[str]] = {station: [] for station in saved.stations}
        for task, station in saved.places.items():
            split[station].append(task)
        try:
            solution = lay_out(problem, options, list(split.values()))
        except InfeasibleError as error:
            cause = str(error)
        else:
            message = (
                "The order and the stations are those under [sequence] in line.toml. "
                "Balance the line in the editor, or remove that section, to have them found anew."
            )
            findings.append(Finding("sequence-kept", (), message, "note"))
            return replace(solution, findings=(*solution.findings, *findings))

    stays = same_goal and saved.keep != "locked" and options.algorithm != "paper"
    near = saved.places if stays else None
    solution, released = _with_locks(
        saved, problem, _line(problem, options), lambda each: search(each, near or None)
    )
    if cause:
        message = (
            f"The line was balanced anew, since [sequence] in line.toml no longer fits: {cause}."
        )
        findings.append(Finding("sequence-revised", (), message, "note"))
    if released:
        message = f"No plan was found that keeps these locked steps in place: {listed(released)}."
        parts = dict.fromkeys(p for t in problem.tasks if t.id in released for p in t.parts)
        findings.append(Finding("locks-released", tuple(parts), message))
    return replace(solution, findings=(*solution.findings, *findings))


def _has_this_goal(saved: Saved, problem: Problem, options: Options) -> bool:
    line = _line(problem, options)
    if options.takt and not options.stations:
        return saved.takt == options.takt and saved.stations == line[: len(saved.stations)]
    return saved.stations == line


def _line(problem: Problem, options: Options) -> tuple[str, ...]:
    """The stations that a plan may use."""
    if options.takt and not options.stations:
        return tuple(station.id for station in longest_line(problem))
    return tuple(station.id for station in stations_for_parts(problem, options.stations)[0])


def _misfit(saved: Saved, problem: Problem) -> str:
    new = [task.id for task in problem.tasks if task.id not in saved.places]
    return f"it lacks {listed(new)}" if new else ""


def _with_locks(
    saved: Saved, problem: Problem, line: tuple[str, ...], search: Callable[[Problem], Solution]
) -> tuple[Solution, list[str]]:
    """The plan, and the locked tasks that it could not keep."""
    allowed = {
        task.id: {*(task.stations or line)} & {*line}
        for task in problem.tasks
        if task.id in saved.locked
    }
    kept = [t for t in saved.locked if saved.places[t] in allowed[t]]
    neighbours, retries = True, 0
    while True:
        try:
            solution = search(_locked(saved, problem, kept, neighbours))
        except InfeasibleError as error:
            if not kept:
                raise
            named = set(re.findall(r"[\w.-]*\w", str(error)))
            blamed = {task for task in kept if task in named}
            blamed = blamed or {task for task in kept if saved.places[task] in named}
            if not neighbours:
                retries += 1
                kept = [t for t in kept if t not in blamed and blamed and retries <= MOST_RETRIES]
            neighbours = False
        else:
            return solution, [task for task in saved.locked if task not in kept]


def _locked(saved: Saved, problem: Problem, locked: list[str], neighbours: bool) -> Problem:
    """With `neighbours`, a step that was moved past the one beside it stays on that side of it."""
    places, rules = saved.places, []
    rules += [Rule(a, b, LOCKED) for a, b in pairwise(locked) if places[a] == places[b]]
    fixed, usual = set(locked), {task: k for k, task in enumerate(problem.known_order)}
    undrawn = {task.id for task in problem.tasks if not task.moves}
    for a, b in pairwise(places) if neighbours else ():
        own = fixed & {a, b}
        if len(own) == 1 and places[a] == places[b] and (usual[a] > usual[b] or own <= undrawn):
            rules.append(Rule(a, b, f"{own.pop()} is locked there"))
    tasks = (replace(t, stations=(places[t.id],)) if t.id in fixed else t for t in problem.tasks)
    return replace(problem, tasks=tuple(tasks), rules=(*problem.rules, *rules))
