"""Results kept on disk by the content that they came from. The cache may be deleted at any time."""

import hashlib
import logging
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import TypeVar
from uuid import uuid4

from platformdirs import user_cache_path

T = TypeVar("T")

LARGEST = 2 * 1024**3  # bytes; the entries used longest ago go first
SUFFIX = ".masp"
READING = (
    "model/assembly.py",
    "model/directions.py",
    "model/findings.py",
    "importers/code_pages.py",
    "importers/step/**/*.py",
)

log = logging.getLogger(__name__)


def cache_folder() -> Path:
    return Path(os.environ.get("MASP_CAD_CACHE") or user_cache_path("masp-cad", appauthor=False))


def content_key(code: tuple[str, ...], *pieces: str | bytes, files: Iterable[Path] = ()) -> str:
    """code: the source files that make the entry, such as READING."""
    digest = hashlib.sha256(_code_version(code))
    for piece in pieces:
        digest.update(hashlib.sha256(piece.encode() if isinstance(piece, str) else piece).digest())
    for path in files:
        with path.open("rb") as file:
            digest.update(hashlib.file_digest(file, "sha256").digest())
    return digest.hexdigest()[:40]


def cached(
    key: str, make: Callable[[], T], save: Callable[[T, Path], object], load: Callable[[Path], T]
) -> tuple[T, bool]:
    """The value, and whether it came from the cache. A damaged entry is made anew."""
    path = entry(key)
    try:
        value = load(path)
    except (OSError, ValueError) as error:
        log.debug("no usable cache entry %s: %s", path, error)
    else:
        with suppress(OSError):
            path.touch()
        return value, True
    value = make()
    store(path, value, save)
    with suppress(OSError):
        trim(path.parent, LARGEST)
    return value, False


def entry(key: str) -> Path:
    return cache_folder() / f"{key}{SUFFIX}"


def store(path: Path, value: T, save: Callable[[T, Path], object]) -> None:
    """Whole or not at all. A cache that cannot be written is no fault."""
    partial = path.with_name(f".{uuid4().hex}{SUFFIX}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        save(value, partial)
        partial.replace(path)
    except (OSError, ValueError) as error:
        log.debug("cannot write the cache entry %s: %s", path, error)
        with suppress(OSError):
            partial.unlink()


def code_files(code: tuple[str, ...]) -> Iterator[Path]:
    for pattern in code:
        package, _, files = pattern.partition("/")
        spec = find_spec(f"masp_cad.{package}")  # without loading it
        assert spec and spec.origin, package
        yield from sorted(Path(spec.origin).parent.glob(files))


@cache
def _code_version(code: tuple[str, ...]) -> bytes:
    """A hash of the code that fills the cache, so that no other release's entries are used."""
    digest = hashlib.sha256()
    for path in code_files(code):
        digest.update(path.read_bytes())
    return digest.digest()


def trim(folder: Path, largest: int) -> None:
    entries = [(path.stat(), path) for path in folder.glob(f"*{SUFFIX}")]
    total = 0
    for stat, path in sorted(entries, key=lambda entry: -entry[0].st_mtime):
        total += stat.st_size
        if total > largest:
            path.unlink()
