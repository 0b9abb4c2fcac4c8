"""A name for all that a picture shows, by which a later run can find it."""

import hashlib
from collections.abc import Iterator
from dataclasses import is_dataclass
from functools import cache, partial
from pathlib import Path

import numpy as np
import PIL

from .scene import Scene
from .shots import Panel, Shot


def shot_key(scene: Scene, shot: Shot) -> str:
    """Equal keys mean equal bytes. The parts' ids do not count, nor parts out of the frame."""
    panels = [_shown(scene, panel) for panel in shot.panels]
    return key_of(panels, shot.marks)


def key_of(*values: object) -> str:
    """For what this release makes of them."""
    return hashlib.sha256(b"".join((_code_version(), *_pieces(values)))).hexdigest()[:40]


def _shown(scene: Scene, panel: Panel) -> dict[str, object]:
    """Of the parts' rows only their order shows, and in a cut the slant of their hatching."""
    camera, rows = panel.camera, np.sort(panel.workpiece)
    rows = rows[camera.meets(scene.boxes(rows, camera.view))]
    return vars(panel) | {
        "workpiece": (scene.digests[rows], None if panel.cut is None else rows & 1),
        "new": (scene.digests[panel.new], np.argsort(panel.new)),
    }


def _pieces(value: object) -> Iterator[bytes]:
    if isinstance(value, np.ndarray):
        yield f"{value.dtype.char}{value.shape}".encode() + value.tobytes()
    elif isinstance(value, tuple | list):
        yield b"[%d" % len(value)
        for each in value:
            yield from _pieces(each)
    elif isinstance(value, dict):
        yield from _pieces(list(value.values()))
    elif isinstance(value, partial):
        yield from _pieces((value.func, value.args, value.keywords))
    elif is_dataclass(value):
        yield from _pieces(vars(value))
    else:
        yield ascii(getattr(value, "__name__", value)).encode() + b","


@cache
def _code_version() -> bytes:
    digest = hashlib.sha256(f"{PIL.__version__} {np.__version__}".encode())
    for path in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(path.read_bytes())
    return digest.digest()
