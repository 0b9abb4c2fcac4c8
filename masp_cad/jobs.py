"""Read all that a run is given, ready to be balanced. Libraries load when they are needed."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from time import perf_counter
from typing import TYPE_CHECKING

from .editing import NO_EDITS, Edits, edited
from .goal import Goal, settle_goal
from .importers.problems import apply_line, read_problem
from .importers.settings import merge_options, read_line, table_files
from .model.draft import Draft
from .model.errors import InputError
from .model.findings import Finding
from .model.line import Line, Options
from .model.plan import Plan, PlanPart, Source
from .model.problem import Station

if TYPE_CHECKING:
    from .model.assembly import Assembly

Progress = Callable[[str], None]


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


class Given:
    """An assembly and its BOM: each a file, or an object in memory."""

    def __init__(self, assembly: object, bom: object = None) -> None:
        self._assembly, self._bom = assembly, bom
        self._step, self._table = as_file(assembly), as_file(bom)
        self._hashed: tuple[Source, ...] = ()

    def prepare(self, settings: Path | None, request: Request, progress: Progress) -> Job:
        findings: list[Finding] = []
        line = read_line(settings, report=findings.append) if settings else Line()
        return self.prepare_for(line, settings, findings, request, progress)

    def prepare_for(
        self,
        line: Line,
        settings: Path | None,
        findings: Sequence[Finding],
        request: Request,
        progress: Progress,
    ) -> Job:
        """settings, findings: the file that `line` was read from, and what was noted on the way."""
        given = merge_options(line.options, request.flags)
        if not (
            given.stations or given.takt or line.stations or request.previous or request.counts
        ):
            line = replace(line, options=replace(line.options, stations=1))
            message = "No stations were given, so all steps are on one. Use --stations for a line."
            findings = [*findings, Finding("one-station", (), message, "note")]
        goals = request.goals(line.options, line.stations)  # a fault shows before the slow work
        self._hashed = _sources(None, assembly=self._step)
        sources = self._hashed + _sources(settings, bom=self._table)
        draft = self._draft(line, progress)
        draft = replace(draft, findings=(*findings, *draft.findings))
        return Job(edited(draft, request.edits), goals, sources, request.previous)

    @cached_property
    def exact(self) -> "Assembly":
        """The assembly with its B-rep. A file is read again for that."""
        if self._step is None:
            from .importers.step.in_memory import assembly_from_memory

            return assembly_from_memory(self._assembly)
        from .importers.step import read_step

        if self._hashed and self._hashed != _sources(None, assembly=self._step):
            raise InputError("it has changed since it was planned", self._step)
        return read_step(self._step, keep_brep=True)

    def _draft(self, line: Line, progress: Progress) -> Draft:
        from .draft import draft_from_assembly, draft_from_step
        from .importers.bom import bom_from_frame, read_bom

        bom = None
        if self._table:
            bom = read_bom(self._table, line.bom)
        elif self._bom is not None:
            bom = bom_from_frame(self._bom, line.bom)
        if self._step:
            return draft_from_step(self._step, bom, line, progress)
        return draft_from_assembly(self.exact, bom, line, progress)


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
        _sources(settings, problem=path),
        request.previous,
    )


def as_file(value: object) -> Path | None:
    return Path(value) if isinstance(value, str | PathLike) else None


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
