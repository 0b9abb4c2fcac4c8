"""Follow line.toml's [sequence]: as it stands while it fits, and else its locked steps."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import pairwise, product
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

    @property
    def closed(self) -> set[str]:
        """The stations whose steps are all locked. They are given no other work."""
        locked = set(self.locked)
        return {*self.places.values()} - {s for t, s in self.places.items() if t not in locked}

    def displaced(self, now: Mapping[str, str]) -> list[str]:
        """The locked steps that have left their station, or their order there.

        now: each task's station, in line order.
        """
        stayed = [task for task in self.locked if now[task] == self.places[task]]
        rank = {task: k for k, task in enumerate(now)}
        runs = SequenceMatcher(None, stayed, sorted(stayed, key=rank.__getitem__), autojunk=False)
        kept = {task for k, _, size in runs.get_matching_blocks() for task in stayed[k : k + size]}
        return [task for task in self.locked if task not in kept]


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
    solution = _with_locks(
        saved, problem, _line(problem, options), lambda each: search(each, near or None)
    )
    if cause:
        message = (
            f"The line was balanced anew, since [sequence] in line.toml no longer fits: {cause}."
        )
        findings.append(Finding("sequence-revised", (), message, "note"))
    return replace(solution, findings=(*solution.findings, *findings, *_unkept(saved, solution)))


def _unkept(saved: Saved, solution: Solution) -> Iterator[Finding]:
    now = {step.task: station.id for station in solution.stations for step in station.steps}

    def finding(message: str, tasks: list[str]) -> Finding:
        parts = dict.fromkeys(p for t in solution.problem.tasks if t.id in tasks for p in t.parts)
        return Finding("locks-released", tuple(parts), message)

    if moved := saved.displaced(now):
        yield finding(
            f"No plan was found that keeps these locked steps in place: {listed(moved)}.", moved
        )
    closed = saved.closed - {saved.places[task] for task in moved}
    for station in filter(closed.__contains__, saved.stations):
        if gained := [t for t, was in saved.places.items() if now[t] == station != was]:
            message = (
                f"{station} is locked, but no plan was found unless it takes {listed(gained)}."
            )
            yield finding(message, gained)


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
) -> Solution:
    """First it gives up what the locks only imply, and then those that the conflict names."""
    allowed = {task.id: {*(task.stations or line)} & {*line} for task in problem.tasks}
    kept = [t for t in saved.locked if saved.places[t] in allowed[t]]
    demands, retries = list(product((True, False), repeat=2)), 0
    while True:
        held = saved._replace(locked=tuple(kept))
        tried: list[Problem] = []
        for closed, neighbours in demands:
            locked = _locked(held, problem, neighbours)
            locked = _closed(held, locked, line) if closed else locked
            if locked in tried:
                continue
            tried.append(locked)
            try:
                return search(locked)
            except InfeasibleError as error:
                conflict = error
        if not kept:
            raise conflict
        named = set(re.findall(r"[\w.-]*\w", str(conflict)))
        blamed = {task for task in kept if task in named}
        blamed = blamed or {task for task in kept if saved.places[task] in named}
        demands, retries = [(True, False), (False, False)], retries + 1
        kept = [t for t in kept if t not in blamed and blamed and retries <= MOST_RETRIES]


def _closed(saved: Saved, problem: Problem, line: tuple[str, ...]) -> Problem:
    """No step comes to a closed station from another, unless it can be done nowhere else."""
    if not (closed := saved.closed & {*line}):
        return problem
    tasks = list(problem.tasks)
    for k, task in enumerate(tasks):
        if task.id in saved.places and saved.places[task.id] not in closed:
            others = tuple(s for s in task.stations or line if s in line and s not in closed)
            tasks[k] = replace(task, stations=others or task.stations)
    return replace(problem, tasks=tuple(tasks))


def _locked(saved: Saved, problem: Problem, neighbours: bool) -> Problem:
    """With `neighbours`, a step that was moved past the one beside it stays on that side of it."""
    places, locked, rules = saved.places, saved.locked, []
    rules += [Rule(a, b, LOCKED) for a, b in pairwise(locked) if places[a] == places[b]]
    fixed, usual = set(locked), {task: k for k, task in enumerate(problem.known_order)}
    undrawn = {task.id for task in problem.tasks if not task.moves}
    for a, b in pairwise(places) if neighbours else ():
        own = fixed & {a, b}
        if len(own) == 1 and places[a] == places[b] and (usual[a] > usual[b] or own <= undrawn):
            rules.append(Rule(a, b, f"{own.pop()} is locked there"))
    tasks = (replace(t, stations=(places[t.id],)) if t.id in fixed else t for t in problem.tasks)
    return replace(problem, tasks=tuple(tasks), rules=(*problem.rules, *rules))
