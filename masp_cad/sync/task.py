"""Plan one job from its snapshot. This runs in a worker, here or on another machine."""

import errno
import re
from dataclasses import dataclass, replace
from pathlib import Path
from uuid import uuid4

from masp_cad.importers.bom import read_bom
from masp_cad.importers.plans import read_plan
from masp_cad.importers.settings import merge_options, read_line_over
from masp_cad.importers.step import top_file
from masp_cad.model.errors import InputError, MaspError
from masp_cad.model.findings import Finding
from masp_cad.model.line import Line, Options
from masp_cad.revisions import edits_published_in
from masp_cad.run import CadInput, Output, Request, Settings, run_pipeline

from .names import says_bom
from .snapshot import Roles, only_one


@dataclass(frozen=True)
class Task:
    folder: Path  # holds the snapshot in "in"; the result goes beside it
    roles: Roles
    shared: Line  # the inbox's line.toml
    product: str
    revision: str
    flags: Options
    without: tuple[str, ...]
    formats: tuple[str, ...] | None
    previous: Path | None  # the folder of the result to start from


@dataclass(frozen=True)
class Failure:
    cause: str
    may_pass: bool
    disk_full: bool = False
    cheap: bool = False  # found without planning, so every pass may look again


def run_task(task: Task) -> Path | Failure:
    """The folder of finished outputs. Each attempt has its own, as a lost worker may live on."""
    try:
        return _plan(task)
    except Exception as error:
        return failure_of(error, task.folder / "in")


def failure_of(error: BaseException, snapshot: Path | None = None) -> Failure:
    """Faults of the export last until it changes; those of the machine may pass."""
    behind: BaseException | None = error
    while behind is not None and not isinstance(behind, OSError):
        behind = behind.__cause__ or behind.__context__
    cause = (
        str(error) if isinstance(error, MaspError | OSError) else f"{type(error).__name__}: {error}"
    )
    if snapshot:
        cause = re.sub(re.escape(str(snapshot)) + r"[\\/]|" + re.escape(f"{snapshot}: "), "", cause)
    machine = behind is not None or re.search("OCCT (did not finish|crashed)", cause) is not None
    full = behind is not None and behind.errno in (errno.ENOSPC, errno.EDQUOT)
    return Failure(cause, machine or not isinstance(error, MaspError), full)


def settings_of(shared: Line, roles: Roles, findings: list[Finding]) -> Line:
    return read_line_over(shared, roles.settings, findings.append) if roles.settings else shared


def bom_of(roles: Roles, line: Line, findings: list[Finding]) -> Path | None:
    """The job's table or PLM export; else the text file that reads as a BOM."""
    boms, notes = [], []
    for path in roles.texts:
        try:
            read_bom(path, line.bom)
            boms.append(path)
        except InputError as error:
            if says_bom(path.name):
                raise
            message = f"{path.name} was not taken for a BOM: {error.cause}."
            notes.append(Finding("bom-passed-over", (), message, "note"))
    findings += [] if boms else notes
    return roles.bom or only_one(boms, "BOMs", roles.job)


def _plan(task: Task) -> Path:
    findings: list[Finding] = []
    line = settings_of(task.shared, task.roles, findings)
    line = replace(line, product=task.product, revision=task.revision, lenient=True)
    request = Request(task.flags, without=task.without)
    earlier = read_plan(task.previous / "plan.json") if task.previous else None
    if task.previous and earlier:
        request = replace(request, edits=edits_published_in(task.previous, earlier))
        if merge_options(line.options, task.flags).algorithm != "paper":
            request = replace(request, previous=earlier)
    source = top_file(task.folder / "in", task.roles.steps)
    bom = bom_of(task.roles, line, findings)
    given = CadInput(source, bom, Settings(line, task.roles.settings, tuple(findings)))
    formats = task.formats and (*task.formats, "json")  # the next revision starts from plan.json
    output = Output(task.folder / f"out-{uuid4().hex[:8]}", formats, earlier)
    run_pipeline(given, request, output=output)
    return output.folder
