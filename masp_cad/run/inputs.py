"""The first stage: read all that a run is given."""

import hashlib
from dataclasses import dataclass, replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

from masp_cad.importers.bom import bom_from_frame, read_bom
from masp_cad.importers.problems import apply_line, read_problem
from masp_cad.importers.settings import merge_options, read_line, table_files
from masp_cad.importers.step import cached_step, read_step
from masp_cad.model.assembly import Assembly
from masp_cad.model.bom import Bom
from masp_cad.model.draft import Draft
from masp_cad.model.errors import InputError
from masp_cad.model.findings import Finding
from masp_cad.model.line import Line
from masp_cad.model.plan import PlanPart, Source

from .goal import Goal
from .progress import Progress, quiet
from .request import Request


class Settings(NamedTuple):
    """line.toml as read, with the file that it came from and what was noted on the way."""

    line: Line
    file: Path | None = None
    findings: tuple[Finding, ...] = ()


class Design(NamedTuple):
    """A product as its designer left it."""

    assembly: Assembly
    bom: Bom | None = None
    key: str | None = None  # of the assembly's content, where results are to be cached


@dataclass(frozen=True)
class Job:
    """Everything that was read."""

    work: Design | Draft  # a problem file is a draft already
    settings: Settings
    goals: tuple[Goal, ...]
    sources: tuple[Source, ...]


class CadInput:
    """An assembly and its BOM: each a file, or an object in memory."""

    def __init__(
        self,
        assembly: object,
        bom: object = None,
        settings: Path | Settings | None = None,
        encoding: str | None = None,
    ) -> None:
        self._assembly, self._bom, self._settings = assembly, bom, settings
        self._step, self._table = as_file(assembly), as_file(bom)
        self._hashed: tuple[Source, ...] = ()
        self._encoding = encoding  # of the STEP file's names; `read` takes it from the settings

    def read(self, request: Request, progress: Progress) -> Job:
        settings = self._settings
        if not isinstance(settings, Settings):
            settings = _read_settings(settings, Line())
        settings = with_a_station(settings, request)
        line = settings.line
        goals = request.goals(line.options, line.stations)  # a fault shows before the slow work
        self._hashed = _sources(None, assembly=self._step)
        self._encoding = line.step_encoding
        sources = tuple(replace(each, encoding=self._encoding or "") for each in self._hashed)
        sources += _sources(settings.file, bom=self._table) + photo_sources(line)
        bom = None
        if self._table:
            bom = read_bom(self._table, line.bom)
        elif isinstance(self._bom, Bom):
            bom = self._bom
        elif self._bom is not None:
            bom = bom_from_frame(self._bom, line.bom)
        if self._step is None:
            return Job(Design(self.exact, bom), settings, goals, sources)
        progress(f"Reading {self._step.name}")
        design = read_design(self._step, bom, self._encoding, progress)
        return Job(design, settings, goals, sources)

    @cached_property
    def exact(self) -> Assembly:
        """The assembly with its B-rep. A file is read again for that."""
        if isinstance(self._assembly, Assembly):
            return self._assembly
        if self._step is None:
            from masp_cad.importers.step.in_memory import assembly_from_memory  # loads CadQuery

            return assembly_from_memory(self._assembly)
        if self._hashed and self._hashed != _sources(None, assembly=self._step):
            raise InputError("it has changed since it was planned", self._step)
        return read_step(self._step, keep_brep=True, encoding=self._encoding)


class ProblemInput(NamedTuple):
    """A problem file: tasks and rules without CAD."""

    path: Path
    settings: Path | None = None

    def read(self, request: Request, progress: Progress) -> Job:
        progress(f"Reading {self.path.name}")
        start = perf_counter()
        findings: list[Finding] = []
        problem = read_problem(self.path, findings.append)
        defaults = Line(
            tool_change_time=problem.tool_change_time,
            direction_change_time=problem.direction_change_time,
        )
        line, _, noted = _read_settings(self.settings, defaults)
        findings += noted
        if self.settings:
            problem = apply_line(problem, line, findings.append)
        draft = Draft(
            problem,
            parts=tuple(
                PlanPart(task.id, task.name or task.id) for task in problem.tasks if task.parts
            ),
            findings=tuple(findings),
            product=line.product or self.path.stem,
            revision=line.revision,
            timings={"read": perf_counter() - start},
        )
        goals = request.goals(line.options, problem.stations, problem.takt)
        sources = _sources(self.settings, problem=self.path) + photo_sources(line)
        return Job(draft, Settings(line, self.settings), goals, sources)


def read_design(
    step: Path, bom: Bom | None = None, encoding: str | None = None, progress: Progress = quiet
) -> Design:
    """From the cache, as far as the file or its solids have been read before."""
    assembly, key = cached_step(step, encoding, progress)
    return Design(assembly, bom, key)


def _read_settings(file: Path | None, defaults: Line) -> Settings:
    findings: list[Finding] = []
    line = read_line(file, defaults, findings.append) if file else defaults
    return Settings(line, file, tuple(findings))


def with_a_station(settings: Settings, request: Request) -> Settings:
    line = settings.line
    given = merge_options(line.options, request.flags)
    if given.stations or given.takt or line.stations or request.previous or request.counts:
        return settings
    message = "No stations were given, so all steps are on one. Use --stations for a line."
    return settings._replace(
        line=replace(line, options=replace(line.options, stations=1)),
        findings=(*settings.findings, Finding("one-station", (), message, "note")),
    )


def as_file(value: object) -> Path | None:
    return Path(value) if isinstance(value, str | PathLike) else None


def _sources(settings: Path | None, **files: Path | None) -> tuple[Source, ...]:
    named = [(role, path) for role, path in files.items() if path]
    if settings:
        named += [("line", path) for path in (settings, *table_files(settings))]
    return tuple(Source(role, path.name, file_hash(path)) for role, path in named)


def photo_sources(line: Line) -> tuple[Source, ...]:
    photos = dict.fromkeys(
        each.photo for said in (line.parts, line.steps) for each in said if each.photo
    )
    return tuple(Source("photo", each.name, each.sha256, image=each.image) for each in photos)


def file_hash(path: Path) -> str:
    try:
        if path.exists() and not path.is_file():
            raise InputError("this is a folder" if path.is_dir() else "not an ordinary file", path)
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except FileNotFoundError:
        raise InputError("no such file", path) from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", path) from None
