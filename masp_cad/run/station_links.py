"""Keep a joint's pieces at one station, as far as the line allows."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from masp_cad.model.errors import InfeasibleError
from masp_cad.model.findings import Finding, interrupted
from masp_cad.model.line import Options
from masp_cad.model.plan import Summary
from masp_cad.model.problem import Link, Problem
from masp_cad.solver import Solution
from masp_cad.solver.sequencing import TOLERANCE, summarise

ALLOWANCE = 0.03  # of the cycle time, which keeping equal fasteners together may cost
LARGEST_FAMILY = 0.75  # of a station's time

Search = Callable[[Problem, Options], Solution]


def solve_linked(
    search: Search, problem: Problem, wanted: tuple[Link, ...], options: Options
) -> Solution:
    """`wanted` links are dropped only if no plan has them; families, also if they cost much.

    Families are only a preference, so the lower bound holds for plans that part them too.
    """
    best = None
    if families := tuple(_families(problem, options)):
        if options.time_limit:  # two searches share it
            options = replace(options, time_limit=options.time_limit / 2)
        with suppress(InfeasibleError):
            best = search(_with(problem, *wanted, *families), options)
    if best and (interrupted(best.findings) or _is_good(best)):
        return _bounded(best, _plain_bound(best))
    try:
        free = search(_with(problem, *wanted), options)
    except KeyboardInterrupt:
        if best is None:
            raise
        return _cut_short(_bounded(best, _plain_bound(best)))
    except InfeasibleError:
        if not wanted and not best:
            raise
        free = best or search(problem, options)
        return replace(free, findings=(*free.findings, *_parted(wanted, free)))
    if best is None or not _is_worth_it(best.summary, free.summary):
        return free
    best = _bounded(best, free.summary.lower_bound)
    best = replace(best, findings=(*best.findings, *_price(best.summary, free.summary)))
    return _cut_short(best) if interrupted(free.findings) else best


def _is_worth_it(linked: Summary, free: Summary) -> bool:
    if linked.objective == "stations":
        return linked.stations <= free.stations
    return linked.cycle_time <= free.cycle_time * (1 + ALLOWANCE)


def _cut_short(solution: Solution) -> Solution:
    message = "The search was interrupted; this is the best plan so far."
    finding = Finding("interrupted", (), message, "note")
    return replace(solution, findings=(*solution.findings, finding))


def _with(problem: Problem, *links: Link) -> Problem:
    return replace(problem, together=(*problem.together, *links))


def _families(problem: Problem, options: Options) -> Iterator[Link]:
    stations = options.stations or len(problem.stations) or 1
    room = options.takt or sum(task.time for task in problem.tasks) / stations
    members: dict[str, dict[str, float]] = {}
    for task in problem.tasks:
        members.setdefault(task.family, {})[task.id] = task.time
    for family, times in members.items():
        if family and len(times) > 1 and sum(times.values()) <= LARGEST_FAMILY * room:
            yield Link(tuple(times), "equal fasteners of one joint")


def _is_good(solution: Solution) -> bool:
    """Whether a freer search could give neither a much better plan nor a better bound."""
    summary, bound = solution.summary, _plain_bound(solution)
    if summary.objective == "stations":
        return summary.stations <= bound
    return summary.efficiency * (1 + ALLOWANCE) >= 1 and summary.lower_bound <= bound


def _plain_bound(solution: Solution) -> float:
    """A bound that no link has any part in."""
    summary, line = solution.summary, solution.problem.stations
    work = math.fsum(task.time for task in solution.problem.tasks)
    if summary.objective == "stations" and summary.takt:
        return math.ceil(work / summary.takt / max(each.operators for each in line) - 1e-9)
    return work / sum(each.operators for each in line) if summary.objective == "cycle" else 0.0


def _bounded(solution: Solution, bound: float) -> Solution:
    summary = solution.summary
    bound = min(bound, summary.lower_bound)
    return replace(
        solution, summary=summarise(solution.stations, bound, summary.objective, summary.takt)
    )


def _price(linked: Summary, free: Summary) -> Iterator[Finding]:
    if linked.cycle_time > free.cycle_time + TOLERANCE:
        message = (
            "Equal fasteners of one joint are kept at one station. Parting them would shorten "
            f"the cycle time from {linked.cycle_time:g} s to {free.cycle_time:g} s."
        )
        yield Finding("fasteners-together", (), message, "note")


def _parted(links: tuple[Link, ...], solution: Solution) -> Iterator[Finding]:
    steps = {step.task: (each.id, step) for each in solution.stations for step in each.steps}
    for link in links:
        if len({steps[task][0] for task in link.tasks}) > 1:
            parts = tuple(part for task in link.tasks for part in steps[task][1].parts)
            message = f"{link.reason}, which is at a later station: secure it for the way there."
            yield Finding("travels-loose", parts, message)
