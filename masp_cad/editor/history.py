"""line.toml and the dropped files, now and earlier. Undo and redo put another version back."""

import hashlib
import os
import shutil
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from uuid import uuid4

from filelock import FileLock, Timeout
from pydantic import TypeAdapter

from masp_cad.importers.text import read_bytes
from masp_cad.model.errors import InputError

from .errors import Refused, Stale
from .uploads import Dropped

FOLDER = ".masp-cad-history"  # in the output folder
MOST_VERSIONS = 500
PATIENCE = 10  # seconds, for another editor to finish saving
OUTSIDE = "Change line.toml outside the editor"


@dataclass(frozen=True)
class Version:
    digest: str
    label: str  # of the change that made it
    flags: str = ""  # the command's flags that have been written into it
    dropped: dict[str, str] | None = None  # as Dropped.names; 4406624 did not record them


@dataclass
class Record:
    versions: list[Version] = field(default_factory=list)
    place: int = -1
    published: str = ""


_RECORD = TypeAdapter(Record)


class History:
    """The record is written before line.toml. After a kill between the two, the file is still the
    version beside the recorded one, and the change can be redone.
    """

    def __init__(self, line: Path, out: Path) -> None:
        self._line = line
        name = hashlib.sha256(os.fsencode(os.path.normcase(line.resolve()))).hexdigest()[:12]
        self._folder = out / FOLDER / name
        self._record, self._dropped = Record(), Dropped(out)

    def read(self) -> bytes:
        """A file that is not there yet says nothing."""
        return read_bytes(self._line) if self._line.exists() else b""

    def catch_up(self) -> bytes:
        """What is on disk, which becomes the present version."""
        with self._saving():
            return self._caught_up()

    def beside(self, step: int) -> Version | None:
        """-1 for the version that undo gives, 0 for the present one, 1 for redo's."""
        place, versions = self._record.place + step, self._record.versions
        return versions[place] if 0 <= place < len(versions) else None

    @property
    def is_begun(self) -> bool:
        return self._folder.exists()

    @property
    def undo(self) -> str:
        """What it would take back, in words; empty if nothing."""
        present = self.beside(0)
        return present.label if present and self.beside(-1) else ""

    @property
    def redo(self) -> str:
        return later.label if (later := self.beside(1)) else ""

    def content(self, version: Version) -> bytes:
        with suppress(OSError, zlib.error):
            content = zlib.decompress((self._folder / version.digest).read_bytes())
            if _digest(content) == version.digest:
                return content
        raise Refused(f"That version of {self._line.name} is no longer in {self._folder}.")

    def save(
        self, earlier: bytes, content: bytes, label: str, flags: str, keep_redo: bool = False
    ) -> None:
        with self._replacing(earlier, content):
            self._append(content, label, flags, self._dropped.names(), keep_redo)

    def save_files(
        self, earlier: bytes, content: bytes, label: str, dropped: dict[str, str]
    ) -> None:
        with self._replacing(earlier, content):
            present = self._record.versions[self._record.place]
            self._append(content, label, present.flags, dropped)

    def withdraw_files(self, dropped: dict[str, str]) -> None:
        """The present version has only these after all. No undo brings the others back."""
        with self._saving():
            self._caught_up()
            record, before = self._record, self.beside(-1)
            record.versions[record.place] = now = replace(
                record.versions[record.place], dropped=dropped
            )
            if before and (before.digest, before.dropped) == (now.digest, dropped):
                del record.versions[record.place]
                record.place -= 1
            self._store()
            self._dropped.remember(dropped)

    def step(self, earlier: bytes, content: bytes, step: int) -> None:
        with self._replacing(earlier, content):
            wanted = self.beside(step)
            if not wanted or wanted.digest != _digest(content):
                raise Stale("Another editor has made changes in the meantime.")
            self._record.place += step
            self._store()

    @property
    def published(self) -> str:
        return self._record.published

    def note_published(self, stamp: str) -> None:
        with self._saving():
            self._caught_up()
            self._record.published = stamp
            self._store()

    @contextmanager
    def _replacing(self, earlier: bytes, content: bytes) -> Iterator[None]:
        target = self._line.resolve()
        with self._saving(target.with_name(f".{target.name}.lock")), self._saving():
            if self._caught_up() != earlier:
                raise Stale(f"{self._line.name} was changed on disk, so your change was not saved.")
            if content != earlier and target.exists() and not os.access(target, os.W_OK):
                raise InputError("it is read-only, so nothing can be saved", self._line)
            yield
            try:
                if content != earlier:
                    write_whole(target, content)
                self._dropped.remember(self._record.versions[self._record.place].dropped or {})
            finally:
                self._caught_up()

    @contextmanager
    def _saving(self, lock: Path | None = None) -> Iterator[None]:
        lock = lock or self._folder / "lock"
        try:
            lock.parent.mkdir(parents=True, exist_ok=True)
            with FileLock(lock, timeout=PATIENCE):
                yield
        except Timeout:
            raise InputError("another editor is saving it; try again", self._line) from None
        except OSError as error:
            raise InputError(f"cannot be saved: {error.strerror}", self._line) from None

    def _caught_up(self) -> bytes:
        content, dropped = self.read(), self._dropped.names()
        try:
            self._record = _RECORD.validate_json((self._folder / "record.json").read_bytes())
        except (OSError, ValueError):
            self._record = Record()
        self._record.versions = [
            replace(each, dropped=dropped) if each.dropped is None else each
            for each in self._record.versions
        ]
        for step in (0, -1, 1):
            version = self.beside(step)
            if version and (version.digest, version.dropped) == (_digest(content), dropped):
                self._record.place += step
                if step:
                    self._store()
                return content
        present = self.beside(0)
        self._append(content, OUTSIDE, present.flags if present else "", dropped)
        return content

    def _append(
        self,
        content: bytes,
        label: str,
        flags: str,
        dropped: dict[str, str],
        keep_redo: bool = False,
    ) -> None:
        record, new = self._record, Version(_digest(content), label, flags, dropped)
        write_whole(self._folder / new.digest, zlib.compress(content))
        earlier = record.versions
        past = [*earlier[: record.place + 1], new][-MOST_VERSIONS:]
        record.versions = past + earlier[record.place + 1 :] * keep_redo
        record.place = len(past) - 1
        self._store()
        unused = {each.digest for each in earlier} - {each.digest for each in record.versions}
        for path in self._folder.iterdir():
            if path.name in unused:
                path.unlink(missing_ok=True)

    def _store(self) -> None:
        write_whole(self._folder / "record.json", _RECORD.dump_json(self._record))


def write_whole(path: Path, content: bytes) -> None:
    """All of it or nothing, whenever the program or the power stops."""
    partial = path.with_name(f".{uuid4().hex}.tmp")
    try:
        with partial.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(path, partial)
        for wait in (0.02, 0.1, 0.5):  # Windows replaces no file while it is being read
            with suppress(PermissionError):
                partial.replace(path)
                return
            time.sleep(wait)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:24]
