"""How each job of a pass ended: logged, counted, and entered in the ledger."""

import json
import logging
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path

from .ledger import Ledger, Run, storable
from .pending import Due
from .published import Published
from .task import Failure

MOST_ATTEMPTS = 3

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Job:
    due: Due
    hashes: dict[str, str]
    product: str = ""
    revision: str = ""


class Outcomes:
    """settings: their hash. quiet: about a job that is stuck just as it was in the last pass."""

    def __init__(self, ledger: Ledger, out: Path, settings: str, quiet: bool) -> None:
        self.ledger, self.out, self.settings, self.quiet = ledger, out, settings, quiet
        self.ends: list[str] = []

    def published(self, job: Job, seconds: float) -> None:
        self._published(job.due.export.name, self._run(job, "published", seconds))

    def published_late(self, waited: Run) -> None:
        self._published(waited.job, replace(waited, status="published", finished=_now(), cause=""))

    def dropped(self, waited: Run, cause: str) -> None:
        log.error("%s: failed: %s", waited.job, cause)
        self.ends.append("failed")
        self.ledger.record(replace(waited, status="retrying", finished=_now(), cause=cause))

    def _published(self, name: str, run: Run) -> None:
        place = (
            Published(self.out, run.product).place(run.revision).relative_to(self.out).as_posix()
        )
        log.info("%s: published %s in %.1f s", name, place, run.seconds)
        self.ends.append("published")
        self.ledger.record(replace(run, result=place))

    def waiting(self, job: Job, cause: str, seconds: float) -> None:
        run = replace(self._run(job, "waiting", seconds), cause=cause)
        repeated = _repeats(run, job.due.last)
        if not (repeated and self.quiet):
            log.warning("%s: waiting: %s", job.due.export.name, cause)
        self.ends.append("waiting")
        if not repeated:
            self.ledger.record(run)

    def failed(self, job: Job, failure: Failure, seconds: float) -> None:
        run, last = self._run(job, "failed", seconds), job.due.last
        same = (
            last
            and last.status == "retrying"
            and (last.inputs, last.settings) == (run.inputs, run.settings)
        )
        attempts = (last.attempts if last and same else 0) + (
            not (failure.disk_full or failure.cheap)
        )
        again = failure.cheap or (failure.may_pass and attempts < MOST_ATTEMPTS)
        status = "retrying" if again else "failed"
        run = replace(run, status=status, cause=failure.cause, attempts=attempts)
        repeated = failure.cheap and _repeats(run, last)
        hint = "it will be tried again" if again else "it will be tried again when it changes"
        if not (repeated and self.quiet):
            log.error("%s: failed: %s (%s)", job.due.export.name, failure.cause, hint)
        self.ends.append("still failing" if repeated else "failed")
        if not repeated:
            self.ledger.record(run)

    def _run(self, job: Job, status: str, seconds: float) -> Run:
        key, inputs = storable(job.due.export.key), json.dumps(job.hashes)
        run = Run(
            key, _now(), status, inputs, self.settings, job.due.signature, job.product, job.revision
        )
        return replace(run, seconds=round(seconds, 2))


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


def _repeats(run: Run, last: Run | None) -> bool:
    def outcome(run: Run) -> tuple[str, ...]:
        return run.status, storable(run.cause), run.inputs, run.settings

    return last is not None and outcome(last) == outcome(run)
