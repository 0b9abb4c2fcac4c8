"""One pass over the inbox. Workers only compute; this process alone publishes and records."""

import logging
import os
import re
import shutil
import sqlite3
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from uuid import uuid4

from filelock import FileLock, Timeout

from masp_cad.importers.edits import read_edits
from masp_cad.importers.settings import photo_files, read_language, read_line, table_files
from masp_cad.importers.step import STEP_SUFFIXES, input_files
from masp_cad.model.errors import InputError
from masp_cad.model.languages import is_catalogue
from masp_cad.model.line import Line, Options
from masp_cad.model.waiting import LONGEST_BLOCK

from .fingerprints import basis_hash, content_hash, settings_hash
from .held import Held, Origin
from .identity import folder_name, has_revision, identify, revision_order
from .inbox import SETTINGS, Export, file_hashes, find_exports, glance
from .ledger import STATE, Ledger, Run, storable
from .names import folded
from .outcomes import Job, Outcomes
from .overview import write_overview
from .pending import Due, find_pending
from .published import InUse, Published
from .snapshot import take_snapshot
from .task import Failure, Task, failure_of
from .workers import DaskWorkers, LocalWorkers, Workers

MOST_LOCAL_JOBS = 4

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Settings:
    inbox: Path
    out: Path
    pattern: re.Pattern[str]
    settle: float
    flags: Options
    without: tuple[str, ...] = ()
    formats: tuple[str, ...] | None = None
    scheduler: str | None = None
    jobs: int | None = None
    retry: bool = False
    quiet: bool = False  # about a job that is stuck just as it was in the last pass


def run_pass(settings: Settings) -> Counter[str] | None:
    """How many jobs came to each end; None if another run is at work on this output folder."""
    if not settings.inbox.is_dir():
        raise InputError("the inbox is not a folder", settings.inbox)
    if settings.out.resolve().is_relative_to(settings.inbox.resolve()):
        raise InputError("the output folder must lie outside the inbox", settings.out)
    (settings.out / STATE).mkdir(parents=True, exist_ok=True)
    try:
        with (
            FileLock(settings.out / STATE / "lock", timeout=0),
            closing(Ledger(settings.out)) as ledger,
        ):
            return _Pass(settings, ledger).run()
    except Timeout:
        return None
    except sqlite3.Error as error:
        raise InputError(f"the ledger cannot be written: {error}", settings.out / STATE) from None


class _Pass:
    def __init__(self, settings: Settings, ledger: Ledger) -> None:
        self.settings, self.ledger = settings, ledger
        self.work = settings.out.absolute() / STATE / "work"
        self.held = Held(settings.out.absolute())
        self.stopping = False
        own = next((p for p in settings.inbox.iterdir() if p.name.casefold() == SETTINGS), None)
        self.shared_files = [own, *table_files(own), *photo_files(own)] if own else []
        if is_catalogue(language := settings.flags.language or ""):
            read_language(language)  # a fault in it is not each job's
            self.shared_files.append(Path(language))
        self.shared = replace(read_line(own), product="", revision="") if own else Line()
        asked = settings.flags, settings.without, settings.formats, settings.pattern.pattern
        self.hash = settings_hash(self.shared_files, *asked)
        self.outcomes = Outcomes(ledger, settings.out.absolute(), self.hash, settings.quiet)

    def run(self) -> Counter[str]:
        settings = self.settings
        shutil.rmtree(self.work, ignore_errors=True)  # what a killed run left
        exports = find_exports(
            settings.inbox, self.shared_files, partial(has_revision, settings.pattern)
        )
        found = find_pending(
            exports, self.ledger, settings.out, self.hash, settings.settle, settings.retry
        )
        self.outcomes.ends += ["waiting"] * len(found.waiting)
        self.outcomes.ends += [
            "unchanged" if r.status == "published" else "still failing" for r in found.unchanged
        ]
        for export in found.waiting:
            log.debug("%s: waiting for its files to settle", export.name)
        products: dict[str, list[Job]] = {}
        for job in filter(None, map(self._identify, found.due)):
            products.setdefault(folded(folder_name(job.product)), []).append(job)
        if products:
            self._plan_all(list(products.values()))
        present = {storable(export.key) for export in exports}
        for run in self.ledger.latest().values():
            if run.job not in present and run.status == "waiting" and self._publish_orphan(run):
                present.add(run.job)
        latest = self.ledger.latest()
        self.held.drop_all_but(job for job, run in latest.items() if run.status == "waiting")
        shutil.rmtree(self.work, ignore_errors=True)
        write_overview(settings.out, latest, present)
        return Counter(self.outcomes.ends)

    def _identify(self, due: Due) -> Job | None:
        job, folder = Job(due, {}), self.work / uuid4().hex
        try:
            job = replace(job, hashes=file_hashes(due.export.root, due.export.files))
            if (export := _with_references(due.export)) != due.export:
                due = replace(due, export=export, signature=glance(export).signature)
                job = Job(due, file_hashes(export.root, export.files))
            roles = take_snapshot(export, folder, geometry=False)
            product, revision = identify(export.name, roles, self.shared, self.settings.pattern)
        except Exception as error:
            locked = isinstance(error, PermissionError)
            self._failed(job, replace(failure_of(error, folder), cheap=locked), 0.0)
            return None
        finally:
            shutil.rmtree(folder, ignore_errors=True)
        return replace(job, product=product, revision=revision)

    def _plan_all(self, products: list[list[Job]]) -> None:
        """Products run side by side; one product's revisions in their order."""
        scheduler, jobs = self.settings.scheduler, self.settings.jobs
        local = jobs or min(os.cpu_count() or 1, MOST_LOCAL_JOBS)
        workers: Workers = DaskWorkers(scheduler) if scheduler else LocalWorkers(local)

        def in_turn(revisions: list[Job]) -> None:
            for job in sorted(revisions, key=lambda job: revision_order(job.revision)):
                if not self.stopping:
                    self._plan(job, workers)

        with ThreadPoolExecutor(jobs or workers.slots) as threads:
            try:
                for future in [threads.submit(in_turn, revisions) for revisions in products]:
                    while wait([future], LONGEST_BLOCK).not_done:
                        pass
                    future.result()
            finally:
                self.stopping = True
                workers.close()

    def _plan(self, job: Job, workers: Workers) -> None:
        settings, start, folder = self.settings, time.monotonic(), self.work / uuid4().hex
        key, content = job.due.export.key, content_hash(job.hashes, self.hash)
        try:
            published = Published(settings.out.absolute(), job.product)
            if not published.holds(job.revision, content):  # else a killed run got this far
                previous = published.previous(job.revision)
                origin = Origin(content, _basis(previous))
                result: Path | Failure | None = self.held.result(key)
                if self.held.origin(key) != origin:
                    result = _unreadable_edits(previous) or self._work(
                        job, previous, folder, workers
                    )
                if result is None or self._has_moved(job):
                    self.outcomes.ends.append("waiting")
                    return
                if isinstance(result, Failure):
                    self._failed(job, result, time.monotonic() - start)
                    return
                try:
                    if _basis(previous) != origin.basis:
                        raise InUse("line.xlsx was saved meanwhile; the next pass takes its edits")
                    published.publish(result, job.revision, content)
                except InUse:
                    self.held.keep(key, result, origin)
                    raise
        except InUse as cause:
            self.outcomes.waiting(job, str(cause), time.monotonic() - start)
            return
        except sqlite3.Error:
            raise
        except Exception as error:
            shutil.rmtree(folder, ignore_errors=True)  # the ledger may need the room
            self._failed(job, failure_of(error, folder / "in"), time.monotonic() - start)
            return
        finally:
            shutil.rmtree(folder, ignore_errors=True)
        self.outcomes.published(job, time.monotonic() - start)

    def _work(
        self, job: Job, previous: Path | None, folder: Path, workers: Workers
    ) -> Path | Failure | None:
        """None if the export changed while it was copied."""
        settings, export = self.settings, job.due.export
        for name in export.superseded:
            log.warning("%s: %s is passed over for a newer copy", export.name, name)
        task = Task(
            folder,
            take_snapshot(export, folder / "in"),
            self.shared,
            job.product,
            job.revision,
            settings.flags,
            settings.without,
            settings.formats,
            previous,
        )
        return None if self._has_moved(job) else workers.run(task)

    def _publish_orphan(self, run: Run) -> bool:
        """Publish the held result of an export that has left the inbox. True if it must wait on."""
        if not (origin := self.held.origin(run.job)):
            return False
        published = Published(self.settings.out.absolute(), run.product)
        try:
            if _basis(published.previous(run.revision)) != origin.basis:
                cause = "the result that it would replace has changed since; export it again"
                self.outcomes.dropped(run, cause)
                return False
            published.publish(self.held.result(run.job), run.revision, origin.content)
        except InUse:
            self.outcomes.ends.append("waiting")
            return True
        self.outcomes.published_late(run)
        return False

    def _has_moved(self, job: Job) -> bool:
        return glance(job.due.export).signature != job.due.signature

    def _failed(self, job: Job, failure: Failure, seconds: float) -> None:
        if not self.stopping:
            self.outcomes.failed(job, failure, seconds)


def _basis(previous: Path | None) -> str:
    try:
        return basis_hash(previous)
    except PermissionError as error:
        file = error.filename or f"line.xlsx in {previous}"
        raise InUse(f"{file} is locked or cannot be read, and its edits are needed") from error


def _unreadable_edits(previous: Path | None) -> Failure | None:
    try:
        if previous and (previous / "line.xlsx").exists():
            read_edits(previous / "line.xlsx")
    except InputError as error:
        return Failure(f"the edits cannot be carried over: {error}", may_pass=True, cheap=True)
    return None


def _with_references(export: Export) -> Export:
    """A loose STEP file may refer to other files in the inbox."""
    for name in export.files if not export.key.endswith("/") else ():
        if name.casefold().endswith(STEP_SUFFIXES):
            with suppress(InputError):  # the run itself will report it
                paths = input_files(export.root / name)
                export = export.with_files(p.relative_to(export.root).as_posix() for p in paths)
    return export
