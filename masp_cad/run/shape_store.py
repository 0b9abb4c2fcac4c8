"""What was measured of each shape, on disk, so that a revision measures only those that changed."""

import hashlib
import json
import logging
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from masp_cad.importers.cache import cache_folder, content_key, store, trim
from masp_cad.importers.geometry import Outline, Shape, measure_shape
from masp_cad.importers.tasks import Measured, fingerprint, measured, size_of
from masp_cad.model.assembly import Assembly, Body
from masp_cad.model.memo import OncePerShape
from masp_cad.model.plan import Size

from .cache import entry_for, most_similar

LARGEST = 256 * 1024**2  # bytes
MEASURING = (
    "model/*.py",
    "importers/geometry/**/*.py",
    "importers/recognition/**/*.py",
    "importers/tasks/*.py",
)
_MEASURES: tuple[OncePerShape[Any], ...] = measure_shape, measured, size_of, fingerprint
_RECORDS = {record.__name__: record for record in (Shape, Outline, Measured, Size)}

log = logging.getLogger(__name__)


class ShapeStore:
    """Making it recalls the parts' measures, as far as the most similar product has them."""

    def __init__(self, assembly: Assembly) -> None:
        distinct = dict.fromkeys(part.bodies for part in assembly.parts)
        shapes = ([assembly.bodies[row] for row in rows] for rows in distinct)
        self._shapes = [(_digest(bodies), bodies) for bodies in shapes]
        self._digests = [digest for digest, _ in self._shapes]
        self._folder, self._version = cache_folder() / "shapes", content_key(MEASURING)
        earlier: dict[str, list[Any]] = {}
        try:
            if path := most_similar(self._folder, self._version, self._digests):
                earlier = _load(path)
        except (OSError, ValueError) as error:
            log.debug("no usable measures in the cache: %s", error)
        for digest, bodies in self._shapes:
            for measure, result in zip(_MEASURES, earlier.get(digest.hex(), ()), strict=False):
                measure.remember(bodies, _restored(result))
        self._unsaved = any(digest.hex() not in earlier for digest in self._digests)

    def keep(self) -> None:
        if self._unsaved:
            measures = {
                digest.hex(): [measure(bodies) for measure in _MEASURES]
                for digest, bodies in self._shapes
            }
            store(entry_for(self._folder, self._version, self._digests), measures, _save)
            self._unsaved = False
            with suppress(OSError):
                trim(self._folder, LARGEST)


def _digest(bodies: Sequence[Body]) -> bytes:
    digest = hashlib.sha256()
    for body in bodies:
        for array in (body.vertices, body.triangles, body.face_of, *body.faces):
            digest.update(f"{body.solid}{array.dtype}{array.shape}".encode() + array.tobytes())
    return digest.digest()


def _save(measures: dict[str, list[Any]], path: Path) -> None:
    text = json.dumps(measures, default=_plain).encode("ascii")
    path.write_bytes(hashlib.sha256(text).digest() + text)


def _load(path: Path) -> dict[str, list[Any]]:
    data = path.read_bytes()
    if hashlib.sha256(data[32:]).digest() != data[:32]:
        raise ValueError(f"the checksum of {path} is wrong")
    return dict(json.loads(data[32:]))


def _plain(value: Any) -> object:
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, np.ndarray):
        return {"array": [value.dtype.str, value.shape, value.tobytes().hex()]}
    return {type(value).__name__: [getattr(value, field.name) for field in fields(value)]}


def _restored(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(map(_restored, value))
    if not isinstance(value, dict):
        return value
    ((kind, content),) = value.items()
    if kind == "array":
        return np.frombuffer(bytearray.fromhex(content[2]), content[0]).reshape(content[1])
    return _RECORDS[kind](*_restored(content))
