"""The pictures' colours. A picture is an array (h, w) of indices into one palette."""

import struct
import zlib
from functools import cache

import numpy as np
from PIL import Image

from .meshes import Array
from .shading import CREASE, CUT, EMPTY, HATCH, OUTLINE

Colour = tuple[int, int, int]

WHITE, INK, BLUE = (255, 255, 255), (36, 40, 46), (0, 82, 204)
BENCH, BENCH_EDGE = (234, 242, 226), (150, 178, 134)
CUT_FACE = (178, 206, 230)
_GREY = (112, 117, 124), (240, 242, 244)
_NEW = (176, 58, 0), (255, 150, 36)
_GHOST = (236, 184, 130), (255, 230, 196)
_NEW_EDGE, _GHOST_EDGE, _HATCH = (70, 22, 0), (226, 104, 10), (96, 130, 166)


def _ramp(dark: Colour, light: Colour, count: int) -> Array:
    return np.linspace(dark, light, count).round().astype(np.uint8)


def _tones() -> Array:
    """(4, 256) for the workpiece, new parts, ghosts and hidden ghosts; ten bits to a primary."""
    tones = np.array([_ramp(*ends, 256) for ends in (_GREY, _NEW, _GHOST, (_GHOST_EDGE,) * 2)])
    tones[0, [EMPTY, CUT, HATCH]] = WHITE, CUT_FACE, _HATCH
    tones[:3, OUTLINE] = INK, _NEW_EDGE, _GHOST_EDGE
    tones[:3, CREASE] = (72, 77, 84), (110, 38, 0), (238, 156, 88)
    return np.asarray(tones.astype(np.int64) @ (1 << 20, 1 << 10, 1))


def _palette() -> Array:
    ramps = [(INK, _GREY[0], 6), (*_GREY, 26), (*_NEW, 20), (*_GHOST, 10), (_NEW_EDGE, _NEW[0], 4)]
    ramps += [(edge, (226, 228, 230), 7) for edge in (_NEW_EDGE, _GHOST_EDGE, BLUE)]
    ramps += [(_GHOST_EDGE, _GHOST[1], 6), (_NEW_EDGE, _NEW[1], 6), (_HATCH, CUT_FACE, 4)]
    ramps += [(BENCH_EDGE, BENCH, 4)]
    return np.concatenate([np.array([WHITE], np.uint8), *(_ramp(*ramp) for ramp in ramps)])


TONES, PALETTE = _tones(), _palette()
IS_NEW = (PALETTE[:, 0] > 170) & (PALETTE[:, 2] < 40)  # by index


def index_of(colour: Colour) -> int:
    return int(np.equal(PALETTE, colour).all(axis=1).argmax())


@cache
def nearest() -> Array:
    """(64, 64, 64): the index for each red, green and blue, in steps of four."""
    levels = np.arange(2, 256, 4, dtype=np.uint8)
    every = np.stack(np.meshgrid(levels, levels, levels, indexing="ij"), axis=-1)
    palette = Image.new("P", (1, 1))
    palette.putpalette(PALETTE.tobytes())
    image = Image.fromarray(every.reshape(512, 512, 3))
    table = np.array(image.quantize(palette=palette, dither=Image.Dither.NONE)).reshape(64, 64, 64)
    for colour in (WHITE, INK, BLUE, BENCH, BENCH_EDGE, CUT_FACE):
        table[tuple(value >> 2 for value in colour)] = index_of(colour)
    return table


def png(picture: Array, pixels_per_mm: float | None = None) -> bytes:
    """With unfiltered rows, which pack best where there is a palette."""
    height, width = picture.shape
    rows = np.zeros((height, width + 1), np.uint8)
    rows[:, 1:] = picture
    chunks = {b"IHDR": struct.pack(">II5B", width, height, 8, 3, 0, 0, 0)}
    chunks[b"PLTE"] = PALETTE.tobytes()
    if pixels_per_mm:
        chunks[b"pHYs"] = struct.pack(">IIB", *[round(1000 * pixels_per_mm)] * 2, 1)
    chunks |= {b"IDAT": zlib.compress(rows.data, 2), b"IEND": b""}
    return b"\x89PNG\r\n\x1a\n" + b"".join(_chunk(*each) for each in chunks.items())


def _chunk(name: bytes, content: bytes) -> bytes:
    checksum = zlib.crc32(content, zlib.crc32(name))
    return struct.pack(">I4s", len(content), name) + content + struct.pack(">I", checksum)
