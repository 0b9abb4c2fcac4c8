"""One pass over the inbox. Workers only compute; this process alone publishes and records."""

import hashlib
import json
import logging
import os
import re
import shutil
import sqlite3
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from uuid import uuid4

from filelock import FileLock, Timeout

from masp_cad.importers.settings import read_line, table_files
from masp_cad.importers.step import STEP_SUFFIXES, input_files
from masp_cad.model.errors import InputError
from masp_cad.model.line import Line, Options

from .identity import folder_name, identify, revision_order
from .inbox import SETTINGS, Export, file_hashes, find_exports, glance
from .ledger import STATE, Ledger, Run, storable
from .overview import write_overview
from .pending import Due, find_pending
from .published import Published
from .snapshot import take_snapshot
from .task import Failure, Task, failure_of
from .workers import DaskWorkers, LocalWorkers, Workers

MOST_ATTEMPTS = 3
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


@dataclass(frozen=True)
class _Job:
    due: Due
    hashes: dict[str, str]
    product: str = ""
    revision: str = ""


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
        self.ends: list[str] = []
        self.stopping = False
        own = next((p for p in settings.inbox.iterdir() if p.name.casefold() == SETTINGS), None)
        self.shared_files = [own, *table_files(own)] if own else []
        self.shared = replace(read_line(own), product="", revision="") if own else Line()
        files = sorted(file_hashes(Path(), map(str, self.shared_files)).values())
        flags = replace(settings.flags, workers=None)
        asked = flags, settings.without, settings.formats, settings.pattern.pattern
        self.hash = hashlib.sha256(ascii((files, asked)).encode()).hexdigest()

    def run(self) -> Counter[str]:
        settings = self.settings
        shutil.rmtree(self.work, ignore_errors=True)  # what a killed run left
        exports = find_exports(settings.inbox, self.shared_files)
        found = find_pending(
            exports, self.ledger, settings.out, self.hash, settings.settle, settings.retry
        )
        self.ends += ["waiting"] * len(found.waiting)
        self.ends += [
            "unchanged" if r.status == "published" else "still failing" for r in found.unchanged
        ]
        for export in found.waiting:
            log.debug("%s: waiting for its files to settle", export.name)
        products: dict[str, list[_Job]] = {}
        for job in filter(None, map(self._identify, found.due)):
            products.setdefault(folder_name(job.product).casefold(), []).append(job)
        if products:
            self._plan_all(list(products.values()))
        shutil.rmtree(self.work, ignore_errors=True)
        write_overview(settings.out, self.ledger.latest(), {export.key for export in exports})
        return Counter(self.ends)

    def _identify(self, due: Due) -> _Job | None:
        job, folder = _Job(due, {}), self.work / uuid4().hex
        try:
            job = replace(job, hashes=file_hashes(due.export.root, due.export.files))
            if (export := _with_references(due.export)) != due.export:
                due = replace(due, export=export, signature=glance(export).signature)
                job = _Job(due, file_hashes(export.root, export.files))
            roles = take_snapshot(export, folder, geometry=False)
            product, revision = identify(export.name, roles, self.shared, self.settings.pattern)
        except Exception as error:
            self._failed(job, failure_of(error, folder), 0.0)
            return None
        finally:
            shutil.rmtree(folder, ignore_errors=True)
        return replace(job, product=product, revision=revision)

    def _plan_all(self, products: list[list[_Job]]) -> None:
        """Products run side by side; one product's revisions in their order."""
        scheduler, jobs = self.settings.scheduler, self.settings.jobs
        local = jobs or min(os.cpu_count() or 1, MOST_LOCAL_JOBS)
        workers: Workers = DaskWorkers(scheduler) if scheduler else LocalWorkers(local)

        def in_turn(revisions: list[_Job]) -> None:
            for job in sorted(revisions, key=lambda job: revision_order(job.revision)):
                if not self.stopping:
                    self._plan(job, workers)

        with ThreadPoolExecutor(jobs or workers.slots) as threads:
            try:
                list(threads.map(in_turn, products))
            finally:
                self.stopping = True
                workers.close()

    def _plan(self, job: _Job, workers: Workers) -> None:
        settings, start, folder = self.settings, time.monotonic(), self.work / uuid4().hex
        content = hashlib.sha256(ascii((job.hashes, self.hash)).encode()).hexdigest()
        try:
            published = Published(settings.out.absolute(), job.product)
            if not published.holds(job.revision, content):  # else a killed run got this far
                roles = take_snapshot(job.due.export, folder / "in")
                task = Task(
                    folder,
                    roles,
                    self.shared,
                    job.product,
                    job.revision,
                    settings.flags,
                    settings.without,
                    settings.formats,
                    published.previous(job.revision),
                )
                result = None if self._has_moved(job) else workers.run(task)
                if result is None or self._has_moved(job):
                    self.ends.append("waiting")
                    return
                if isinstance(result, Failure):
                    self._failed(job, result, time.monotonic() - start)
                    return
                published.publish(result, job.revision, content)
        except sqlite3.Error:
            raise
        except Exception as error:
            shutil.rmtree(folder, ignore_errors=True)  # the ledger may need the room
            self._failed(job, failure_of(error, folder / "in"), time.monotonic() - start)
            return
        finally:
            shutil.rmtree(folder, ignore_errors=True)
        place = published.place(job.revision).relative_to(settings.out.absolute()).as_posix()
        run = replace(self._run(job, "published", time.monotonic() - start), result=place)
        log.info("%s: published %s in %.1f s", job.due.export.name, place, run.seconds)
        self.ends.append("published")
        self.ledger.record(run)

    def _has_moved(self, job: _Job) -> bool:
        return glance(job.due.export).signature != job.due.signature

    def _failed(self, job: _Job, failure: Failure, seconds: float) -> None:
        if self.stopping:
            return
        run, last = self._run(job, "failed", seconds), job.due.last
        same = (
            last
            and last.status == "retrying"
            and (last.inputs, last.settings) == (run.inputs, run.settings)
        )
        attempts = (last.attempts if last and same else 0) + (not failure.disk_full)
        again = failure.may_pass and attempts < MOST_ATTEMPTS
        hint = "it will be tried again" if again else "it will be tried again when it changes"
        log.error("%s: failed: %s (%s)", job.due.export.name, failure.cause, hint)
        self.ends.append("failed")
        status = "retrying" if again else "failed"
        self.ledger.record(replace(run, status=status, cause=failure.cause, attempts=attempts))

    def _run(self, job: _Job, status: str, seconds: float) -> Run:
        now = datetime.now(UTC).isoformat(timespec="seconds")
        key, inputs = storable(job.due.export.key), json.dumps(job.hashes)
        run = Run(key, now, status, inputs, self.hash, job.due.signature, job.product, job.revision)
        return replace(run, seconds=round(seconds, 2))


def _with_references(export: Export) -> Export:
    """A loose STEP file may refer to other files in the inbox."""
    for name in export.files if not export.key.endswith("/") else ():
        if name.casefold().endswith(STEP_SUFFIXES):
            with suppress(InputError):  # the run itself will report it
                paths = input_files(export.root / name)
                export = export.with_files(p.relative_to(export.root).as_posix() for p in paths)
    return export
