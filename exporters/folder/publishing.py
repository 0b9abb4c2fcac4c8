"""Put a run's files into the output folder: all of them or none, and nobody's work lost."""

import errno
import logging
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from filelock import FileLock, Timeout

from masp_cad.model.errors import InputError
from masp_cad.model.waiting import checkpoint

from .manifest import MANIFEST, Manifest, digest
from .open_files import IN_USE

STAGING = ".masp-cad-staging"
LOCK = ".masp-cad.lock"
_PATIENCE = 60.0  # seconds to wait for another run that writes to the same folder

log = logging.getLogger(__name__)


def publish(files: Iterable[tuple[str, bytes]], folder: Path, edition: str) -> list[Path]:
    """Write each (relative name, content) aside, then move them all into `folder`.

    Our earlier files that are not written again stay only if they are of the same `edition`.
    """
    staging = folder / STAGING
    with _writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        with FileLock(folder / LOCK, timeout=_PATIENCE):
            shutil.rmtree(staging, ignore_errors=True)
            try:
                hashes = {}
                for name, content in files:
                    checkpoint()
                    with _writing(folder / name):
                        _save(staging / "new" / name, content)
                        hashes[name] = digest(staging / "new" / name)
                _move_in(folder, hashes, edition)
            finally:
                shutil.rmtree(staging, ignore_errors=True)
    return [folder / name for name in hashes]


def _move_in(folder: Path, hashes: dict[str, str], edition: str) -> None:
    earlier = Manifest.read(folder)
    others = {name: known for name, known in earlier.files.items() if name not in hashes}
    outdated = others if earlier.edition != edition else {}
    final = {name: [new] for name, new in hashes.items()} | ({} if outdated else others)
    # Until the last move both versions count as ours, so the run after a killed one tidies up.
    interim = others | {name: [*earlier.files.get(name, ()), new] for name, new in hashes.items()}
    moves = _Moves(folder)
    try:
        moves.record(Manifest("", interim))
        for name, known in outdated.items():
            with _writing(folder / name):
                moves.retire(name, known)
        for name, new in hashes.items():
            with _writing(folder / name):
                moves.install(name, new, earlier.files.get(name, []))
        moves.record(Manifest(edition, final))
    except BaseException:
        moves.undo()
        raise
    for path, kept in moves.kept:
        log.warning(
            "%s was edited, or was not written by masp-cad; it is kept as %s", path, kept.name
        )


class _Moves:
    """Renames within the output folder that can be taken back."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.staging = folder, folder / STAGING
        self.kept: list[tuple[Path, Path]] = []
        self._done: list[tuple[Path, Path | None]] = []  # a path, and where its old content is
        (self.staging / "old").mkdir(parents=True, exist_ok=True)

    def record(self, manifest: Manifest) -> None:
        _save(self.staging / MANIFEST, manifest.encode())
        self._replace(self.staging / MANIFEST, self.folder / MANIFEST)

    def retire(self, name: str, known: list[str]) -> None:
        path = self.folder / name
        if not path.is_file():
            return
        if digest(path) in known:
            self._rename(path, self._spare())
        else:
            self._keep(path)

    def install(self, name: str, new: str, known: list[str]) -> None:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.is_dir():
            raise InputError("a folder has this name; move it, or choose another --out", path)
        if path.exists():
            present = digest(path)
            if present == new:
                return
            if present not in known:
                self._keep(path)
        self._replace(self.staging / "new" / name, path)

    def undo(self) -> None:
        for path, old in reversed(self._done):
            with suppress(OSError):
                if old is None:
                    path.unlink()
                else:
                    old.replace(path)

    def _keep(self, path: Path) -> None:
        names = (path.with_stem(f"{path.stem}.kept-{n}") for n in count(1))
        staged = self.staging / "new" / path.parent.relative_to(self.folder)
        kept = next(p for p in names if not os.path.lexists(p) and not (staged / p.name).exists())
        self._rename(path, kept)
        self.kept.append((path, kept))

    def _rename(self, path: Path, to: Path) -> None:
        self._done.append((path, to))
        path.replace(to)

    def _replace(self, new: Path, path: Path) -> None:
        """The old file is copied, not moved, so that `path` is never missing."""
        old = None
        if path.exists():
            old = self._spare()
            shutil.copy2(path, old)
        self._done.append((path, old))
        new.replace(path)

    def _spare(self) -> Path:
        return self.staging / "old" / str(len(self._done))


def _save(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    """Turn what the file system refuses into one message."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot be written: {_cause(error, path)}", path) from error


def _cause(error: OSError, path: Path) -> str:
    if isinstance(error, Timeout):
        return "another run is still writing to this folder"
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return "the disk is full"
    if isinstance(error, FileExistsError | NotADirectoryError):
        return "a file stands where a folder is needed"
    if isinstance(error, PermissionError):
        if path.suffix and os.path.isfile(path):  # noqa: PTH113  Path.is_file can raise here
            return IN_USE
        return "permission denied"
    return error.strerror or str(error)
