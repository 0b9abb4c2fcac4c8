"""Plan a job for one version of line.toml after another, keeping what is costly in memory."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from masp_cad.importers.bom import read_bom
from masp_cad.importers.settings import line_of, load_line_file, photo_files, table_files
from masp_cad.importers.step import input_files
from masp_cad.importers.tasks import StepNames
from masp_cad.importers.text import decode
from masp_cad.model.bom import Bom
from masp_cad.model.findings import Finding
from masp_cad.model.line import Line, Options
from masp_cad.model.plan import Plan, Source
from masp_cad.model.problem import Task
from masp_cad.revisions import Edits, edits_left_in
from masp_cad.run.geometry_cache import GeometryCache
from masp_cad.run.inputs import (
    Design,
    Job,
    Settings,
    file_hash,
    photo_sources,
    read_design,
    with_a_station,
)
from masp_cad.run.matching import Matched
from masp_cad.run.mentions import known_names
from masp_cad.run.pipeline import Drafted, draft_of, plan_of
from masp_cad.run.progress import Progress
from masp_cad.run.request import Request
from masp_cad.run.review import for_review
from masp_cad.run.saved_sequence import Keep
from masp_cad.run.writing import require_valid

from .photos import lost_photos, without_photos

Stamps = dict[Path, tuple[int, int] | None]  # when each file was written, and its size


class Files(NamedTuple):
    assembly: Path
    bom: Path | None
    line: Path
    out: Path


class Prepared(NamedTuple):
    """All but the balancing."""

    content: bytes  # of line.toml
    text: str
    stamps: Stamps  # of the other files, from before they were read
    flags: Options
    edits: Edits
    job: Job
    drafted: Drafted
    lost_photos: tuple[str, ...]  # as line.toml names them


@dataclass(frozen=True)
class Planned:
    source: Prepared
    cases: Plan  # its findings are not yet grouped

    @cached_property
    def plan(self) -> Plan:
        return for_review(self.cases)

    @cached_property
    def matched(self) -> Matched:
        assert self.source.drafted.matched
        return self.source.drafted.matched

    @property
    def line(self) -> Line:
        return self.source.job.settings.line

    @cached_property
    def tasks(self) -> dict[str, Task]:
        return {task.id: task for task in self.source.drafted.draft.problem.tasks}

    @cached_property
    def step_names(self) -> StepNames:
        return StepNames(list(self.tasks.values()), self.matched.requirements.select)

    @cached_property
    def names(self) -> dict[str, str]:
        """What the instructions call each part and step."""
        operations = {t.id: t.label or t.name for t in self.tasks.values() if not t.parts}
        return operations | known_names(self.cases)

    @cached_property
    def stations(self) -> dict[str, list[str]]:
        return {each.id: [step.task for step in each.steps] for each in self.cases.stations}

    @cached_property
    def locked(self) -> frozenset[str]:
        """Those that line.toml locks and that are still in place, and those moved in line.xlsx."""
        saved, edits = self.source.drafted.saved, self.source.drafted.draft.edits
        at = {task: station for station, tasks in self.stations.items() for task in tasks}
        kept = set(saved.locked) - set(saved.displaced(at)) if saved else ()
        return frozenset((*kept, *(e.task for e in edits if e.station or e.after or e.before)))

    @property
    def follows_sequence(self) -> bool:
        return any(finding.code == "sequence-kept" for finding in self.cases.findings)


class Planner:
    """It runs the stages of `run_pipeline`, so that `plan` gives the same for the same files."""

    def __init__(self, files: Files, request: Request) -> None:
        self._files, self.request = files, request
        self._cad: tuple[Stamps, str | None, Design, Source] | None = None
        self._geometry: tuple[object, GeometryCache] | None = None
        self._bom: tuple[object, Bom, Source] | None = None
        self._edits: tuple[object, Edits] | None = None

    def prepare(self, content: bytes, flags: Options, progress: Progress) -> Prepared:
        files, request = self._files, replace(self.request, flags=flags)
        text = decode(content, files.line)
        given = load_line_file(files.line, text)
        lost = lost_photos(given, files.line)
        given = without_photos(given, lost)
        tables, workbook = table_files(files.line, given), files.out / "line.xlsx"
        others = [*tables, *photo_files(files.line, given), workbook]
        others += [files.line.parent / name.replace("\\", "/") for name in lost]
        stamps = stamps_of([*others, *filter(None, [files.bom])])

        findings = [
            Finding("photo-lost", (), f"A photo is not used, since {cause}.")
            for cause in lost.values()
        ]
        line = line_of(given, files.line, Line(), findings.append)
        settings = with_a_station(Settings(line, files.line, tuple(findings)), request)
        line = settings.line
        goals = request.goals(line.options, line.stations)
        if files.bom and (not self._bom or self._bom[0] != (stamps[files.bom], line.bom)):
            source = Source("bom", files.bom.name, file_hash(files.bom))
            self._bom = (stamps[files.bom], line.bom), read_bom(files.bom, line.bom), source
        if not self._edits or self._edits[0] != stamps[workbook]:
            self._edits = stamps[workbook], edits_left_in(files.out, request.edits)
        cad_stamps, _, design, cad_source = self._read_cad(line.step_encoding, progress)
        if not self._geometry or self._geometry[0] != (design.key, line.clearance):
            cache = GeometryCache(design.assembly, line.clearance, design.key, lasting=True)
            self._geometry = (design.key, line.clearance), cache

        sources = (
            cad_source,
            *(self._bom[2:] if self._bom else ()),
            Source("line", files.line.name, hashlib.sha256(content).hexdigest()),
            *(Source("line", path.name, file_hash(path)) for path in tables),
            *photo_sources(line),
        )
        job = Job(design._replace(bom=self._bom and self._bom[1]), settings, goals, sources)
        drafted = draft_of(job, self._edits[1], progress, self._geometry[1])
        stamps |= cad_stamps
        return Prepared(content, text, stamps, flags, self._edits[1], job, drafted, tuple(lost))

    def balance(self, source: Prepared, progress: Progress, keep: Keep = "all") -> Planned:
        """keep: which steps of the saved sequence stay in place. `plan` keeps all, if it can."""
        drafted, job = source.drafted, source.job
        if drafted.saved:
            drafted = drafted._replace(saved=drafted.saved._replace(keep=keep))
        plan = plan_of(drafted, job, self.request.previous, job.goals[0], progress)
        require_valid(plan)
        return Planned(source, plan)

    def plan(self, content: bytes, flags: Options, progress: Progress) -> Planned:
        return self.balance(self.prepare(content, flags, progress), progress)

    def _read_cad(
        self, encoding: str | None, progress: Progress
    ) -> tuple[Stamps, str | None, Design, Source]:
        step = self._files.assembly
        if not self._cad or self._cad[:2] != (stamps_of(self._cad[0]), encoding):
            progress(f"Reading {step.name}")
            stamps = stamps_of([step])
            source = Source("assembly", step.name, file_hash(step), encoding or "")
            stamps = stamps_of(input_files(step)) | stamps
            self._cad = stamps, encoding, read_design(step, None, encoding, progress), source
        return self._cad


def stamps_of(paths: Iterable[Path]) -> Stamps:
    stamps: Stamps = {}
    for path in paths:
        try:
            status = path.stat()
            stamps[path] = status.st_mtime_ns, status.st_size
        except (OSError, ValueError):
            stamps[path] = None
    return stamps
