"""An analysis's contacts and sweeps on disk, where a revision of the product finds them.

An entry is named after the few bodies whose digests come first. A revision keeps most of those,
whatever its file is called.
"""

import hashlib
import json
import logging
from contextlib import suppress
from pathlib import Path

import numpy as np

from masp_cad.importers.cache import LARGEST, SUFFIX, cache_folder, content_key, entry, store, trim
from masp_cad.importers.geometry import Answers, Table

SWEEPING = ("importers/geometry/**/*.py",)
MARKS = 8  # bodies in an entry's name

log = logging.getLogger(__name__)


def recall_answers(answers: Answers) -> None:
    """From the entry that has most bodies in common. A damaged one is passed over."""
    marks = set(_marks(answers))

    def shared(path: Path) -> int:
        return len(marks.intersection(path.stem.split("-")))

    try:
        if paths := list(filter(shared, cache_folder().glob(f"{_version()}-*{SUFFIX}"))):
            best = max(paths, key=lambda path: (shared(path), path.stat().st_mtime))
            answers.recall(_load(best))
    except (OSError, ValueError) as error:
        log.debug("no usable sweeps in the cache: %s", error)


def keep_answers(answers: Answers) -> None:
    store(entry("-".join([_version(), *_marks(answers)])), answers.tables(), _save)
    with suppress(OSError):
        trim(cache_folder(), LARGEST)


def _version() -> str:
    return content_key(SWEEPING)[:16]


def _marks(answers: Answers) -> list[str]:
    return [digest[-3:].hex() for digest in sorted(set(answers.digests))[:MARKS]]


def _save(tables: dict[str, Table], path: Path) -> None:
    """A checksum, a line that gives the tables' shapes, and their bytes."""
    shapes = {kind: [half.shape for half in table] for kind, table in tables.items()}
    halves = (half.tobytes() for table in tables.values() for half in table)
    data = b"".join([json.dumps(shapes).encode(), b"\n", *halves])
    path.write_bytes(hashlib.sha256(data).digest() + data)


def _load(path: Path) -> dict[str, Table]:
    data = path.read_bytes()
    if hashlib.sha256(memoryview(data)[32:]).digest() != data[:32]:
        raise ValueError(f"the checksum of {path} is wrong")
    start, tables = data.index(b"\n", 32) + 1, {}
    for kind, shapes in json.loads(data[32:start]).items():
        halves = []
        for rows, width in shapes:
            halves.append(np.frombuffer(data, np.uint8, rows * width, start).reshape(rows, width))
            start += rows * width
        tables[kind] = halves[0], halves[1]
    return tables
