"""The formats, and the one call that writes them. Each format loads its libraries when asked."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Collection, Generator, Iterator
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from functools import cached_property, partial
from importlib import import_module
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from masp_cad.model.errors import InputError

from .folder import file_stems
from .plan_mark import plan_mark

if TYPE_CHECKING:
    from masp_cad.model.assembly import Assembly
    from masp_cad.model.changes import Changes
    from masp_cad.model.plan import Plan

    from .instructions import LineInstructions, StationInstructions
    from .pictures import Store

_HOMES = {
    "json": ".plan_json",
    "xml": ".xml",
    "xlsx": ".workbooks",
    "b2mml": ".xml",
    "html": ".page",
    "pdf": ".pdf",
}
FORMATS = tuple(_HOMES)
_PICTURED = {"xml", "xlsx", "html", "pdf"}
_STAGE = "Writing the instructions"

Files = Iterator[tuple[str, str, bytes]]  # each file's format, place in the folder, and content


@dataclass(frozen=True)
class _Job:
    """What the formats share, worked out once."""

    plan: Plan
    assembly: Assembly | None
    formats: Collection[str]
    progress: Callable[[str], None] | None
    store: Store | None

    @cached_property
    def instructions(self) -> LineInstructions:
        from .instructions import line_instructions

        return line_instructions(self.plan)

    @cached_property
    def mark(self) -> str:
        return plan_mark(self.plan)

    def tell(self, things: str, done: int, total: int) -> None:
        if self.progress:
            self.progress(f"{_STAGE}: {done} of {total} {things}")


def _files(job: _Job) -> Generator[tuple[str, str, bytes]]:
    """The files without pictures are written while other threads draw."""
    if _PICTURED.isdisjoint(job.formats):
        yield from _plain_files(job)
    elif job.assembly is None and not any(source.image for source in job.plan.sources):
        yield from _plain_files(job)
        yield from _pictured_files(job, job.instructions)
    else:
        from .pictures import Illustrator

        with Illustrator(job.instructions, job.plan, job.assembly, job.store) as illustrator:
            illustrator.start(partial(job.tell, "views chosen"))
            yield from _plain_files(job)
            illustrated = illustrator.finished(partial(job.tell, "pictures drawn"))
        del illustrator  # and its canvases
        yield from _pictured_files(job, illustrated)


def _plain_files(job: _Job) -> Files:
    chosen = [name for name in _PLAIN if name in job.formats]
    for done, name in enumerate(chosen):
        job.tell("files for the whole line", done, len(chosen))
        file, writer = _PLAIN[name]
        yield name, file, writer(job)


def _json(job: _Job) -> bytes:
    from .plan_json import plan_json

    return plan_json(job.plan)


def _xlsx(job: _Job) -> bytes:
    from .workbooks import line_workbook

    return line_workbook(job.plan, job.instructions)


def _b2mml(job: _Job) -> bytes:
    from .xml import b2mml_xml

    return b2mml_xml(job.plan, job.instructions)


def _html(job: _Job) -> bytes:
    from .page import index_html

    return index_html(job.plan, job.instructions, job.assembly)


_PLAIN: dict[str, tuple[str, Callable[[_Job], bytes]]] = {
    "json": ("plan.json", _json),
    "xlsx": ("line.xlsx", _xlsx),
    "b2mml": ("b2mml.xml", _b2mml),
    "html": ("index.html", _html),
}


def _pictured_files(job: _Job, line: LineInstructions) -> Files:
    """The other formats are written while other threads set the PDFs."""
    with ExitStack() as stack:
        pdfs = None
        if "pdf" in job.formats:
            from .pdf import setting_pdfs

            pdfs = stack.enter_context(setting_pdfs(line))
        if "xml" in job.formats:
            from .xml import line_xml

            yield "xml", "work-instructions.xml", line_xml(job.plan, line)
        stems = file_stems([station.id for station in line.stations])
        for done, (stem, station) in enumerate(zip(stems, line.stations, strict=True)):
            job.tell("stations", done, len(stems))
            yield from _station_files(job, line, station, f"stations/{stem}")
            if pdfs:
                yield "pdf", f"stations/{stem}.pdf", next(pdfs)


def _station_files(
    job: _Job, line: LineInstructions, station: StationInstructions, stem: str
) -> Files:
    if "xml" in job.formats:
        from .xml import station_xml

        yield "xml", f"{stem}.xml", station_xml(line, station)
        yield from (("xml", i.picture_file, i.picture) for i in station.instructions if i.picture)
    if "xlsx" in job.formats:
        from .workbooks import station_workbook

        yield "xlsx", f"{stem}.xlsx", station_workbook(line, station)
    if "html" in job.formats:
        from .page import tablet_html

        yield "html", f"{stem}.html", tablet_html(line, station, job.mark)


def _change_report(
    changes: Changes | None, formats: Collection[str]
) -> Iterator[tuple[str, bytes]]:
    if changes is not None:
        from .page import changes_html, changes_json

        yield "changes.html", changes_html(changes, formats)
        yield "changes.json", changes_json(changes)


def load_writers(formats: Collection[str] | None = None) -> None:
    """Load now what writing a product's `formats` will need, for a caller with time to spare."""
    chosen = FORMATS if formats is None else formats
    for name in chosen:
        import_module(_HOMES[name], __package__)
    if not _PICTURED.isdisjoint(chosen):
        from .pictures import load_colours

        load_colours()
    if "html" in chosen:
        from .page import load_templates

        load_templates()


def write_outputs(
    plan: Plan,
    folder: Path,
    formats: Collection[str] | None = None,
    assembly: Assembly | None = None,
    changes: Changes | None = None,
    progress: Callable[[str], None] | None = None,
    store: Store | None = None,
) -> list[Path]:
    """Write `formats` (all by default) into `folder`, and return the files' paths.

    `assembly` is the geometry behind the plan, with the same part ids.
    With `changes`, the change report is written too, whatever the formats.
    `progress` is told of the work in words, and `store` keeps pictures for later runs.
    Raises InputError for an unknown format or a folder that cannot be written.
    """
    from .folder import publish

    wanted = set(FORMATS if formats is None else formats)
    known = ", ".join(FORMATS)
    if unknown := sorted(wanted - set(FORMATS)):
        raise InputError(f"unknown output format {unknown[0]!r}; choose from {known}")
    if not wanted:
        raise InputError(f"no output format is named; choose from {known}")
    edition = hashlib.sha256(ascii(replace(plan, timings={})).encode("ascii")).hexdigest()
    ranks: dict[Path, int] = {}

    def ranked(files: Files) -> Iterator[tuple[str, bytes]]:
        for format_, name, content in files:
            ranks[Path(folder, name)] = FORMATS.index(format_)
            yield name, content

    with closing(_files(_Job(plan, assembly, wanted, progress, store))) as files:
        report = _change_report(changes, wanted)
        paths = publish(chain(ranked(files), report), Path(folder), edition)
    return sorted(paths, key=lambda path: ranks.get(path, len(FORMATS)))
