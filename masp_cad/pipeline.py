"""From the user's files to a checked plan. Each stage's libraries load when it begins."""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from time import perf_counter
from uuid import uuid4

from .importers.problems import apply_line, read_problem
from .importers.settings import merge_options, read_line, table_files
from .model.draft import Draft
from .model.errors import CheckError, InfeasibleError, InputError
from .model.findings import Finding
from .model.line import Line, Options
from .model.plan import Plan, PlanPart, Source, StationPlan

Progress = Callable[[str], None]

STAGES = ("read", "mesh", "geometry", "solve")
VIOLATIONS_SHOWN = 10


def plan_assembly(
    assembly: Path, bom: Path | None, settings: Path | None, flags: Options, progress: Progress
) -> tuple[Draft, Plan]:
    findings: list[Finding] = []
    line = read_line(settings, report=findings.append) if settings else Line()
    options = merge_options(line.options, flags)
    if not (options.stations or options.takt or line.stations):
        options = replace(options, stations=1)
        message = "No stations were given, so all steps are on one. Use --stations for a line."
        findings.append(Finding("one-station", (), message, "note"))
    line = replace(line, options=options)
    sources = _sources(settings, assembly=assembly, bom=bom)

    from .draft import draft_from_files

    draft = draft_from_files(assembly, bom, line, progress)
    draft = replace(draft, findings=(*findings, *draft.findings))
    return draft, plan_draft(draft, line.options, sources, progress)


def plan_problem(path: Path, settings: Path | None, flags: Options, progress: Progress) -> Plan:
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
    options = merge_options(line.options, flags)
    if options.stations is not None or options.takt is not None:
        problem = replace(problem, takt=options.takt)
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
    return plan_draft(draft, options, _sources(settings, problem=path), progress)


def plan_draft(
    draft: Draft, options: Options, sources: tuple[Source, ...], progress: Progress
) -> Plan:
    progress("Balancing the line")
    from .solver import solve

    def searching(iteration: int, best: float) -> None:
        progress(f"Balancing the line: iteration {iteration}, best {best:.4g}")

    start = perf_counter()
    problem = draft.problem
    try:
        linked = replace(problem, together=(*problem.together, *draft.wanted_together))
        solution = solve(linked, options, progress=searching)
    except InfeasibleError:
        if not draft.wanted_together:
            raise
        solution = solve(problem, options, progress=searching)
        draft = replace(draft, findings=(*draft.findings, *_parted(draft, solution.stations)))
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
        problem=solution.problem,
    )
    require_valid(plan)
    return plan


def _parted(draft: Draft, stations: Iterable[StationPlan]) -> Iterator[Finding]:
    steps = {step.task: (station.id, step) for station in stations for step in station.steps}
    for link in draft.wanted_together:
        if len({steps[task][0] for task in link.tasks}) > 1:
            parts = tuple(part for task in link.tasks for part in steps[task][1].parts)
            message = f"{link.reason}, which is at a later station: secure it for the way there."
            yield Finding("travels-loose", parts, message)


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


def _sources(settings: Path | None, **files: Path | None) -> tuple[Source, ...]:
    named = [(role, path) for role, path in files.items() if path]
    if settings:
        named += [("line", path) for path in (settings, *table_files(settings))]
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
