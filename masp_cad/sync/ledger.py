"""The SQLite record of every run, with the hashes of its inputs."""

import json
import sqlite3
import threading
from dataclasses import astuple, dataclass, fields
from pathlib import Path
from typing import Any

from masp_cad.model.errors import InputError

STATE = ".masp-cad"  # in the output folder: the ledger, the lock and the work in progress
VERSION = 1
_SCHEMA = f"""
BEGIN;
CREATE TABLE runs (
    id INTEGER PRIMARY KEY,
    job TEXT NOT NULL,
    finished TEXT NOT NULL,
    status TEXT NOT NULL,
    inputs TEXT NOT NULL,
    settings TEXT NOT NULL,
    signature TEXT NOT NULL,
    product TEXT NOT NULL,
    revision TEXT NOT NULL,
    result TEXT NOT NULL,
    cause TEXT NOT NULL,
    attempts INTEGER NOT NULL,
    seconds REAL NOT NULL
);
CREATE INDEX runs_by_job ON runs (job, id);
CREATE TABLE sightings (job TEXT PRIMARY KEY, signature TEXT NOT NULL, since REAL NOT NULL);
PRAGMA user_version = {VERSION};
COMMIT;
"""


@dataclass(frozen=True)
class Run:
    job: str
    finished: str  # UTC, ISO 8601
    status: str  # "published", "failed", "retrying" after a fault that may pass, or "waiting"
    inputs: str  # JSON: each file's SHA-256
    settings: str  # a hash of the flags and the inbox's line.toml
    signature: str  # of the files' names, sizes and times, when they last had that content
    product: str = ""
    revision: str = ""
    result: str = ""  # below the output folder
    cause: str = ""
    attempts: int = 1
    seconds: float = 0.0

    @property
    def hashes(self) -> dict[str, str]:
        return dict(json.loads(self.inputs))


_COLUMNS = ", ".join(field.name for field in fields(Run))


class Ledger:
    """Threads may share it. Only reading leaves the file as it is."""

    def __init__(self, out: Path) -> None:
        self.path, self._turn = out / STATE / "ledger.sqlite", threading.Lock()
        self._base = sqlite3.connect(self.path, 60, check_same_thread=False, isolation_level=None)
        try:
            (version,) = self._base.execute("PRAGMA user_version").fetchone()
        except sqlite3.DatabaseError as error:
            self.close()
            cause = f"cannot be read ({error}); if it is damaged, delete it: no result is lost"
            raise InputError(cause, self.path) from None
        if version > VERSION:
            self.close()
            raise InputError(f"a newer masp-cad wrote this (version {version})", self.path)
        if version == 0:
            self._base.executescript(_SCHEMA)

    def close(self) -> None:
        self._base.close()

    def latest(self) -> dict[str, Run]:
        """Each job's last run."""
        query = f"SELECT {_COLUMNS} FROM runs WHERE id IN (SELECT max(id) FROM runs GROUP BY job)"
        return {row[0]: Run(*row) for row in self._do(f"{query} ORDER BY job")}

    def record(self, run: Run) -> None:
        values = [storable(value) if isinstance(value, str) else value for value in astuple(run)]
        self._do(f"INSERT INTO runs ({_COLUMNS}) VALUES ({', '.join('?' * len(values))})", *values)

    def touched(self, job: str, signature: str) -> None:
        """The job's files have new times, and the same content as in its last run."""
        last = "(SELECT max(id) FROM runs WHERE job = ?)"
        self._do(f"UPDATE runs SET signature = ? WHERE id = {last}", signature, job)

    def first_seen(self, job: str, signature: str, now: float) -> float:
        """When the job was first seen with this signature."""
        for (since,) in self._do(
            "SELECT since FROM sightings WHERE job = ? AND signature = ?", job, signature
        ):
            return float(since)
        self._do("REPLACE INTO sightings VALUES (?, ?, ?)", job, signature, now)
        return now

    def _do(self, statement: str, *values: object) -> list[Any]:
        with self._turn:
            return self._base.execute(statement, values).fetchall()


def storable(text: str) -> str:
    """File names need not be valid Unicode."""
    return text.encode("utf-8", "backslashreplace").decode()
