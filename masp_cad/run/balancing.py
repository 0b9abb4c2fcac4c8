"""From a draft to a plan on stations."""

import logging
from collections.abc import Mapping
from dataclasses import replace
from time import perf_counter

from masp_cad.model.draft import Draft
from masp_cad.model.errors import CheckError
from masp_cad.model.findings import Finding
from masp_cad.model.line import Options
from masp_cad.model.plan import Plan, Source
from masp_cad.model.problem import Problem
from masp_cad.revisions import earlier_places, in_earlier_order, renumbered, what_moved
from masp_cad.solver import Solution, solve
from masp_cad.solver.stations import line_findings

from .goal import Goal
from .progress import Progress
from .saved_sequence import Saved, follow

STAGES = ("read", "mesh", "geometry", "solve")

log = logging.getLogger(__name__)


def balance(
    draft: Draft,
    sources: tuple[Source, ...],
    previous: Plan | None,
    goal: Goal,
    progress: Progress,
    saved: Saved | None = None,
) -> Plan:
    draft = replace(draft, problem=goal.applied(draft.problem))
    plan = _solve(draft, goal.options, sources, progress, previous, goal.down, saved)
    plan = replace(plan, language=goal.language, translations=goal.translations)
    if goal.line is None or len(goal.line) == len(draft.problem.stations):
        return plan
    # The solver took the goal's spare stations for ones that the user had named.
    kept = (f for f in plan.findings if f.code not in ("stations-added", "stations-unused"))
    return replace(plan, findings=(*kept, *line_findings(goal.line, plan.problem.stations)))


def _solve(
    draft: Draft,
    options: Options,
    sources: tuple[Source, ...],
    progress: Progress,
    previous: Plan | None,
    down: tuple[str, ...],
    saved: Saved | None,
) -> Plan:
    progress("Balancing the line")

    def searching(iteration: int, best: float) -> None:
        log.debug("Iteration %d: best %.6g", iteration, best)
        progress(f"Balancing the line: iteration {iteration}, best {best:.4g}")

    start = perf_counter()
    problem = draft.problem
    places = earlier_places(previous, problem, draft.parts) if previous else {}
    if places and problem.split_cost is None:  # a fitter's order is not the earlier plan's to set
        problem = in_earlier_order(problem, places)
    elif previous and not places:
        message = "The earlier plan has none of these steps; is it of another product?"
        draft = replace(draft, findings=(*draft.findings, Finding("unrelated-plan", (), message)))
    earlier = previous.summary if previous and places else None

    def search(problem: Problem, near: Mapping[str, str] | None = None) -> Solution:
        return solve(problem, options, progress=searching, previous=places or near, earlier=earlier)

    solution = follow(saved, problem, options, search) if saved else search(problem)
    if used := [station.id for station in solution.stations if station.id in down]:
        raise CheckError(f"the plan uses {used[0]}, which is down, so nothing was written")
    timings = dict.fromkeys(STAGES, 0.0) | draft.timings | {"solve": perf_counter() - start}
    plan = Plan(
        product=draft.product,
        revision=draft.revision,
        summary=solution.summary,
        timings={stage: round(seconds, 4) for stage, seconds in timings.items()},
        parts=draft.parts,
        stations=solution.stations,
        findings=(*draft.findings, *solution.findings),
        up=draft.up,
        clearance=draft.clearance,
        left_out=draft.left_out,
        sources=sources,
        options=options,
        levels=solution.levels,
        history=solution.history,
        without_stations=down,
        edits=draft.edits,
        replanning=what_moved(previous, places, solution.stations) if previous else None,
        problem=solution.problem,
        cost=draft.cost,
    )
    return renumbered(plan, previous) if previous else plan
