"""From a job to a checked plan."""

import logging
from dataclasses import replace
from functools import partial
from time import perf_counter

from .goal import Goal
from .jobs import Job, Progress
from .model.draft import Draft
from .model.errors import CheckError
from .model.findings import Finding
from .model.line import Options
from .model.plan import Plan, Source
from .warmup import await_solver

STAGES = ("read", "mesh", "geometry", "solve")
VIOLATIONS_SHOWN = 10

log = logging.getLogger(__name__)


def plan_goal(job: Job, goal: Goal, progress: Progress) -> Plan:
    draft = replace(job.draft, problem=goal.applied(job.draft.problem))
    plan = plan_draft(draft, goal.options, job.sources, progress, job.previous, goal.down)
    if goal.line is None or len(goal.line) == len(draft.problem.stations):
        return plan
    from .solver.stations import line_findings

    # The solver took the goal's spare stations for ones that the user had named.
    kept = (f for f in plan.findings if f.code not in ("stations-added", "stations-unused"))
    return replace(plan, findings=(*kept, *line_findings(goal.line, plan.problem.stations)))


def plan_draft(
    draft: Draft,
    options: Options,
    sources: tuple[Source, ...],
    progress: Progress,
    previous: Plan | None = None,
    down: tuple[str, ...] = (),
) -> Plan:
    progress("Balancing the line")
    from .linking import solve_linked
    from .replanning import earlier_places, in_earlier_order, renumbered, what_moved
    from .solver import solve

    def searching(iteration: int, best: float) -> None:
        log.debug("Iteration %d: best %.6g", iteration, best)
        progress(f"Balancing the line: iteration {iteration}, best {best:.4g}")

    start = perf_counter()
    await_solver()
    problem = draft.problem
    places = earlier_places(previous, problem, draft.parts) if previous else {}
    if places:
        problem = in_earlier_order(problem, places)
    elif previous:
        message = "The earlier plan has none of these steps; is it of another product?"
        draft = replace(draft, findings=(*draft.findings, Finding("unrelated-plan", (), message)))
    earlier = previous.summary if previous and places else None
    search = partial(solve, progress=searching, previous=places or None, earlier=earlier)
    solution = solve_linked(search, problem, draft.wanted_together, options)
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
    )
    plan = renumbered(plan, previous) if previous else plan
    require_valid(plan)
    return plan


def require_valid(plan: Plan) -> None:
    from .solver import check_plan

    if violations := check_plan(plan):
        listed = "".join(f"\n  {violation}" for violation in violations[:VIOLATIONS_SHOWN])
        more = len(violations) - VIOLATIONS_SHOWN
        rest = f"\n  and {more} more" if more > 0 else ""
        raise CheckError(f"the plan failed its check, so nothing was written:{listed}{rest}")
