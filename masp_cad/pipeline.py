"""From the user's files to a checked plan. Each stage's libraries load when it begins."""

import hashlib
import logging
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import TYPE_CHECKING
from uuid import uuid4

from .editing import NO_EDITS, Edits, edited
from .goal import Goal, settle_goal
from .importers.problems import apply_line, read_problem
from .importers.settings import merge_options, read_line, table_files
from .model.draft import Draft
from .model.errors import CheckError, InputError
from .model.findings import Finding
from .model.line import Line, Options
from .model.plan import Plan, PlanPart, Source
from .model.problem import Station

if TYPE_CHECKING:
    from .model.assembly import Assembly

Progress = Callable[[str], None]

STAGES = ("read", "mesh", "geometry", "solve")
VIOLATIONS_SHOWN = 10

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Request:
    """What the flags ask for."""

    flags: Options
    previous: Plan | None = None
    without: tuple[str, ...] = ()  # stations that are down
    counts: tuple[int, ...] = ()  # of stations, rising, for a comparison
    edits: Edits = NO_EDITS

    def goals(
        self, settings: Options, declared: tuple[Station, ...], takt: float | None = None
    ) -> tuple[Goal, ...]:
        """One goal, or one for each number of working stations that the counts give."""

        def goal(count: int | None) -> Goal:
            options = merge_options(settings, replace(self.flags, stations=count))
            shorter = bool(self.counts) and count != self.counts[-1]
            return settle_goal(options, declared, takt, self.previous, self.without, shorter)

        goals = map(goal, self.counts or [self.flags.stations])
        return tuple({goal.options.stations: goal for goal in goals}.values())


@dataclass(frozen=True)
class Job:
    """Everything that is read, and ready to be balanced."""

    draft: Draft
    goals: tuple[Goal, ...]
    sources: tuple[Source, ...]
    previous: Plan | None = None


def prepare_assembly(
    assembly: Path, bom: Path | None, settings: Path | None, request: Request, progress: Progress
) -> Job:
    findings: list[Finding] = []
    line = read_line(settings, report=findings.append) if settings else Line()
    return prepare_files(
        assembly, bom, line, [settings] if settings else [], findings, request, progress
    )


def prepare_files(
    assembly: Path,
    bom: Path | None,
    line: Line,
    settings: Sequence[Path],
    findings: Sequence[Finding],
    request: Request,
    progress: Progress,
) -> Job:
    """settings, findings: the files that `line` was read from, and what was noted on the way."""

    def drafting(line: Line) -> Draft:
        from .draft import draft_from_files

        return draft_from_files(assembly, bom, line, progress)

    sources = partial(sources_of, settings, assembly=assembly, bom=bom)
    return prepare(drafting, line, sources, findings, request)


def prepare(
    drafting: Callable[[Line], Draft],
    line: Line,
    sources: Callable[[], tuple[Source, ...]],
    findings: Sequence[Finding],
    request: Request,
) -> Job:
    """Settle the goal, so that a fault in it shows before the geometry is worked out."""
    given = merge_options(line.options, request.flags)
    if not (given.stations or given.takt or line.stations or request.previous or request.counts):
        line = replace(line, options=replace(line.options, stations=1))
        message = "No stations were given, so all steps are on one. Use --stations for a line."
        findings = [*findings, Finding("one-station", (), message, "note")]
    goals = request.goals(line.options, line.stations)
    hashed = sources()
    draft = drafting(replace(line, options=goals[-1].options))
    draft = replace(draft, findings=(*findings, *draft.findings))
    return Job(edited(draft, request.edits), goals, hashed, request.previous)


def prepare_problem(path: Path, settings: Path | None, request: Request, progress: Progress) -> Job:
    progress(f"Reading {path.name}")
    start = perf_counter()
    findings: list[Finding] = []
    problem = read_problem(path, findings.append)
    line = Line(
        tool_change_time=problem.tool_change_time,
        direction_change_time=problem.direction_change_time,
    )
    if settings:
        line = read_line(settings, line, findings.append)
        problem = apply_line(problem, line, findings.append)
    draft = Draft(
        problem,
        parts=tuple(
            PlanPart(task.id, task.name or task.id) for task in problem.tasks if task.parts
        ),
        findings=tuple(findings),
        product=line.product or path.stem,
        revision=line.revision,
        timings={"read": perf_counter() - start},
    )
    goals = request.goals(line.options, problem.stations, problem.takt)
    return Job(
        edited(draft, request.edits),
        goals,
        sources_of([settings] if settings else [], problem=path),
        request.previous,
    )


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
    problem = draft.problem
    places = earlier_places(previous, problem, draft.parts) if previous else {}
    if places:
        problem = in_earlier_order(problem, places)
    elif previous:
        message = "The earlier plan has none of these steps; is it of another product?"
        draft = replace(draft, findings=(*draft.findings, Finding("unrelated-plan", (), message)))
    search = partial(solve, options=options, progress=searching, previous=places or None)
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


def interrupted(plan: Plan) -> bool:
    return any(finding.code == "interrupted" for finding in plan.findings)


def write_plan(
    plan: Plan,
    folder: Path,
    formats: tuple[str, ...] | None,
    assembly: "Assembly | None",
    previous: Plan | None = None,
) -> list[Path]:
    """With `previous`, a report of the changes from that plan is written too."""
    from .exporters import write_outputs

    require_writable(folder)
    require_valid(plan)
    changes = None
    if previous:
        from .changes import changes_between

        changes = changes_between(previous, plan)
    return write_outputs(plan, folder, formats, assembly, changes)


def require_valid(plan: Plan) -> None:
    from .solver import check_plan

    if violations := check_plan(plan):
        listed = "".join(f"\n  {violation}" for violation in violations[:VIOLATIONS_SHOWN])
        more = len(violations) - VIOLATIONS_SHOWN
        rest = f"\n  and {more} more" if more > 0 else ""
        raise CheckError(f"the plan failed its check, so nothing was written:{listed}{rest}")


def choose_formats(formats: str | Iterable[str] | None) -> tuple[str, ...] | None:
    """The formats in `"json, XML"` or a list. None stands for all."""
    if formats is None:
        return None
    from .exporters import FORMATS

    names = formats.replace(",", " ").split() if isinstance(formats, str) else formats
    chosen = tuple(dict.fromkeys(name.casefold().lstrip(".") for name in names))
    unknown = [name for name in chosen if name not in FORMATS]
    if unknown or not chosen:
        cause = f"unknown format {unknown[0]!r}" if unknown else "no format given"
        raise InputError(f"{cause}; choose from {', '.join(FORMATS)}", place="--formats")
    return chosen


def require_writable(folder: Path) -> None:
    """Find out, without making the folder, whether output could be written there."""
    try:
        nearest = next((p for p in (folder, *folder.absolute().parents) if p.exists()), folder)
        if nearest.is_file():
            raise InputError(f"cannot be the output folder: {nearest.name} is a file", folder)
        # Not TemporaryFile: on Windows it retries almost for ever where access is denied.
        probe = nearest / f".masp-cad-{uuid4().hex}"
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError as error:
        raise InputError(f"cannot write there: {error.strerror}", folder) from None


def sources_of(settings: Sequence[Path], **files: Path | None) -> tuple[Source, ...]:
    named = [(role, path) for role, path in files.items() if path]
    named += [("line", path) for each in settings for path in (each, *table_files(each))]
    return tuple(Source(role, path.name, _sha256(path)) for role, path in named)


def _sha256(path: Path) -> str:
    try:
        if path.exists() and not path.is_file():
            raise InputError("this is a folder" if path.is_dir() else "not an ordinary file", path)
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except FileNotFoundError:
        raise InputError("no such file", path) from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", path) from None
