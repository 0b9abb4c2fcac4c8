"""Finished results that wait for a reader to let go of the folder that they will replace."""

import hashlib
import json
import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from .ledger import STATE, storable


class Origin(NamedTuple):
    """What a result was made from."""

    content: str
    basis: str


class Held:
    """At most one result for each job."""

    def __init__(self, out: Path) -> None:
        self.folder = out / STATE / "held"

    def keep(self, job: str, result: Path, origin: Origin) -> None:
        if result == self.result(job):
            return
        shutil.rmtree(self._place(job), ignore_errors=True)
        self._place(job).mkdir(parents=True)
        try:
            result.rename(self.result(job))
        except PermissionError:  # a virus scanner is reading the new files
            shutil.copytree(result, self.result(job))
        (self._place(job) / "origin.json").write_text(json.dumps(origin), encoding="ascii")

    def origin(self, job: str) -> Origin | None:
        """None unless a whole result is held."""
        with suppress(OSError, ValueError, TypeError):
            if self.result(job).is_dir():
                return Origin(*json.loads((self._place(job) / "origin.json").read_bytes()))
        return None

    def result(self, job: str) -> Path:
        return self._place(job) / "result"

    def drop_all_but(self, jobs: Iterable[str]) -> None:
        for place in set(self.folder.glob("*")).difference(map(self._place, jobs)):
            with suppress(OSError):
                (place / "origin.json").unlink(missing_ok=True)
                shutil.rmtree(place)

    def _place(self, job: str) -> Path:
        return self.folder / hashlib.sha256(storable(job).encode()).hexdigest()[:16]
