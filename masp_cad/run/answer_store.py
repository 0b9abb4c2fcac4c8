"""An analysis's contacts and sweeps on disk, where a revision of the product finds them."""

import hashlib
import json
import logging
from contextlib import suppress
from pathlib import Path

import numpy as np

from masp_cad.importers.cache import LARGEST, cache_folder, content_key, store, trim
from masp_cad.importers.geometry import Answers, Table

from .cache import entry_for, most_similar

SWEEPING = ("model/*.py", "importers/geometry/**/*.py")

log = logging.getLogger(__name__)


def recall_answers(answers: Answers) -> None:
    """From the entry that has most bodies in common. A damaged one is passed over."""
    try:
        if best := most_similar(cache_folder(), content_key(SWEEPING), answers.digests):
            answers.recall(_load(best))
    except (OSError, ValueError) as error:
        log.debug("no usable sweeps in the cache: %s", error)


def keep_answers(answers: Answers) -> None:
    store(
        entry_for(cache_folder(), content_key(SWEEPING), answers.digests), answers.tables(), _save
    )
    with suppress(OSError):
        trim(cache_folder(), LARGEST)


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
