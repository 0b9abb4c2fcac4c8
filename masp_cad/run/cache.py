"""Records of the geometry in the cache."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from pydantic import TypeAdapter

from masp_cad.importers.cache import cached, content_key

__all__ = ["ANALYSING", "cached_record", "content_key"]

T = TypeVar("T")

ANALYSING = (
    "model/*.py",
    "importers/geometry/**/*.py",
    "importers/recognition/**/*.py",
    "importers/precedence/**/*.py",
)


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
