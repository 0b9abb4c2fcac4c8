"""The formats, and the one call that writes them. Each format loads its libraries when asked."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from masp_cad.model.errors import InputError

from .folder import file_stems

if TYPE_CHECKING:
    from masp_cad.model.assembly import Assembly
    from masp_cad.model.changes import Changes
    from masp_cad.model.plan import Plan

    from .instructions import LineInstructions, StationInstructions

Files = Iterator[tuple[str, bytes]]  # each file's place in the output folder, and its content


@dataclass(frozen=True)
class _Job:
    """What the formats share, worked out once."""

    plan: Plan
    assembly: Assembly | None

    @cached_property
    def instructions(self) -> LineInstructions:
        from .instructions import line_instructions

        return line_instructions(self.plan)

    @cached_property
    def illustrated(self) -> LineInstructions:
        if self.assembly is None and not any(source.image for source in self.plan.sources):
            return self.instructions
        from .pictures import illustrated

        return illustrated(self.instructions, self.plan, self.assembly)

    def stations(self, suffix: str) -> Iterator[tuple[str, StationInstructions]]:
        stations = self.illustrated.stations
        for stem, station in zip(file_stems([s.id for s in stations]), stations, strict=True):
            yield f"stations/{stem}{suffix}", station


def _json(job: _Job) -> Files:
    from .plan_json import plan_json

    yield "plan.json", plan_json(job.plan)


def _xml(job: _Job) -> Files:
    from .xml import line_xml, station_xml

    yield "work-instructions.xml", line_xml(job.plan, job.illustrated)
    for name, station in job.stations(".xml"):
        yield name, station_xml(job.instructions, station)
        yield from ((i.picture_file, i.picture) for i in station.instructions if i.picture)


def _xlsx(job: _Job) -> Files:
    from .workbooks import line_workbook, station_workbook

    yield "line.xlsx", line_workbook(job.plan, job.instructions)
    for name, station in job.stations(".xlsx"):
        yield name, station_workbook(job.instructions, station)


def _pdf(job: _Job) -> Files:
    from .pdf import station_pdfs

    names = [name for name, _ in job.stations(".pdf")]
    yield from zip(names, station_pdfs(job.illustrated), strict=True)


def _b2mml(job: _Job) -> Files:
    from .xml import b2mml_xml

    yield "b2mml.xml", b2mml_xml(job.plan, job.instructions)


def _html(job: _Job) -> Files:
    from .page import index_html, tablet_html

    yield "index.html", index_html(job.plan, job.instructions, job.assembly)
    for name, station in job.stations(".html"):
        yield name, tablet_html(job.illustrated, station)


def _change_report(changes: Changes | None) -> Files:
    if changes is not None:
        from .page import changes_html, changes_json

        yield "changes.html", changes_html(changes)
        yield "changes.json", changes_json(changes)


_WRITERS: dict[str, Callable[[_Job], Files]] = {
    "json": _json,
    "xml": _xml,
    "xlsx": _xlsx,
    "b2mml": _b2mml,
    "html": _html,
    "pdf": _pdf,
}
FORMATS = tuple(_WRITERS)


def write_outputs(
    plan: Plan,
    folder: Path,
    formats: Collection[str] | None = None,
    assembly: Assembly | None = None,
    changes: Changes | None = None,
) -> list[Path]:
    """Write `formats` (all by default) into `folder`, and return the files' paths.

    `assembly` is the geometry behind the plan, with the same part ids.
    With `changes`, the change report is written too, whatever the formats.
    Raises InputError for an unknown format or a folder that cannot be written.
    """
    from .folder import publish

    wanted = set(FORMATS if formats is None else formats)
    known = ", ".join(FORMATS)
    if unknown := sorted(wanted - set(FORMATS)):
        raise InputError(f"unknown output format {unknown[0]!r}; choose from {known}")
    if not wanted:
        raise InputError(f"no output format is named; choose from {known}")
    job = _Job(plan, assembly)
    files = (file for name in FORMATS if name in wanted for file in _WRITERS[name](job))
    edition = hashlib.sha256(ascii(replace(plan, timings={})).encode("ascii")).hexdigest()
    return publish(chain(files, _change_report(changes)), Path(folder), edition)
