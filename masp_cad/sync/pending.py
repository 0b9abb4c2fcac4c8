"""Decide which jobs need a run: those that are new or changed, and have stopped changing."""

import logging
import time
from dataclasses import dataclass, field
from pathlib import Path

from .inbox import TABLES, Export, Glance, file_hashes, glance
from .ledger import Ledger, Run, storable

SECOND_LOOK = 2.0  # seconds, for files that a copy may be filling under an old date

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Due:
    export: Export
    signature: str
    last: Run | None


@dataclass
class Pending:
    due: list[Due] = field(default_factory=list)
    waiting: list[Export] = field(default_factory=list)
    unchanged: list[Run] = field(default_factory=list)


def find_pending(
    exports: list[Export], ledger: Ledger, out: Path, settings: str, settle: float, retry: bool
) -> Pending:
    """An unchanged job costs no more than a look at its files' sizes and times."""
    found, latest, now = Pending(), ledger.latest(), time.time()
    candidates: list[tuple[Export, Glance, Run | None, bool]] = []
    for export in exports:
        key = storable(export.key)
        last = latest.get(key)
        if last and not export.key.endswith("/"):
            export = export.with_files(_references(last, export))
        seen = glance(export)
        stands = last is not None and _stands(last, out, settings, retry)
        if last and stands and last.signature == seen.signature:
            found.unchanged.append(last)
            continue
        # A date in the future, from another machine's clock, counts from when we first saw it.
        since = (
            seen.written
            if seen.written <= now - settle
            else ledger.first_seen(key, seen.signature, now)
        )
        if now - min(since, seen.written) < settle or (
            seen.unfinished and now - since < 10 * settle
        ):
            found.waiting.append(export)
        else:
            candidates.append((export, seen, last, stands))
    if any(now - seen.touched < settle for _, seen, _, _ in candidates):
        time.sleep(min(settle, SECOND_LOOK))
    for export, seen, last, stands in candidates:
        if glance(export).signature != seen.signature:
            found.waiting.append(export)
        elif last and stands and _same_content(export, last):
            ledger.touched(last.job, seen.signature)
            found.unchanged.append(last)
        else:
            found.due.append(Due(export, seen.signature, last))
    return found


def _stands(last: Run, out: Path, settings: str, retry: bool) -> bool:
    """Whether the same files would come to the same end."""
    if last.settings != settings:
        return False
    if last.status == "published":
        return (out / last.result / "plan.json").is_file()
    return last.status == "failed" and not retry


def _references(last: Run, export: Export) -> list[str]:
    """The other loose files that the job's STEP file referred to."""
    own = {*export.files, *export.superseded}
    return [
        name for name in last.hashes if name not in own and not name.casefold().endswith(TABLES)
    ]


def _same_content(export: Export, last: Run) -> bool:
    try:
        return file_hashes(export.root, export.files) == last.hashes
    except OSError as error:
        log.debug("%s cannot be read: %s", export.name, error)
        return False
