"""Records of the geometry in the cache."""

import hashlib
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TypeVar

from pydantic import TypeAdapter

from masp_cad.importers.cache import SUFFIX, cached, content_key

__all__ = ["ANALYSING", "cached_record", "content_key", "entry_for", "most_similar"]

T = TypeVar("T")

ANALYSING = (
    "model/*.py",
    "importers/geometry/**/*.py",
    "importers/recognition/**/*.py",
    "importers/precedence/**/*.py",
    "solver/instance/*.py",
    "solver/swarm/*.py",  # which searches the ways of building
)
MARKS = 8  # bodies in an entry's name


def cached_record(key: str, make: Callable[[], T], kind: type[T]) -> T:
    """As `cached`, for a value that JSON can hold. A checksum shows any damage."""
    adapter = TypeAdapter(kind)

    def save(value: T, path: Path) -> None:
        text = adapter.dump_json(value)
        path.write_bytes(hashlib.sha256(key.encode() + text).digest() + text)

    def load(path: Path) -> T:
        data = path.read_bytes()
        if hashlib.sha256(key.encode() + data[32:]).digest() != data[:32]:
            raise ValueError("the checksum is wrong")
        return adapter.validate_json(data[32:])

    return cached(key, make, save, load)[0]


def entry_for(folder: Path, version: str, digests: Iterable[bytes]) -> Path:
    """Named after the few bodies whose digests come first.

    A revision keeps most of those, whatever its file is called.
    """
    return folder / ("-".join([version[:16], *_marks(digests)]) + SUFFIX)


def most_similar(folder: Path, version: str, digests: Iterable[bytes]) -> Path | None:
    """Of the entries that `entry_for` named, the one that has most bodies in common."""
    marks = set(_marks(digests))

    def shared(path: Path) -> int:
        return len(marks.intersection(path.stem.split("-")))

    paths = filter(shared, folder.glob(f"{version[:16]}-*{SUFFIX}"))
    return max(paths, key=lambda path: (shared(path), path.stat().st_mtime), default=None)


def _marks(digests: Iterable[bytes]) -> list[str]:
    return [digest[-3:].hex() for digest in sorted(set(digests))[:MARKS]]
