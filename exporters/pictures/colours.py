"""The pictures' colours, and PNG files with one palette of them."""

from io import BytesIO

import numpy as np
from PIL import Image

from .raster import CREASE, EMPTY, OUTLINE, Array

Colour = tuple[int, int, int]

WHITE, INK, ARROW = (255, 255, 255), (36, 40, 46), (0, 82, 204)
AXES = (200, 30, 45), (20, 130, 60), ARROW
_GREY = (112, 117, 124), (240, 242, 244)
_NEW = (176, 58, 0), (255, 150, 36)
_GHOST = (214, 168, 124), (255, 230, 196)
_NEW_EDGE, _GHOST_EDGE = (70, 22, 0), (226, 104, 10)


def _ramp(dark: Colour, light: Colour, count: int) -> Array:
    return np.linspace(dark, light, count).round().astype(np.uint8)


def _tones() -> Array:
    tones = np.array([_ramp(*ends, 256) for ends in (_GREY, _NEW, _GHOST, (_GHOST_EDGE,) * 2)])
    tones[0, EMPTY] = WHITE
    tones[:3, OUTLINE] = INK, _NEW_EDGE, _GHOST_EDGE
    tones[:3, CREASE] = (72, 77, 84), (110, 38, 0), (238, 156, 88)
    return tones


def _palette() -> Image.Image:
    pale = (226, 228, 230)
    ramps = [(INK, _GREY[0], 10), (*_GREY, 36), (*_NEW, 28), (*_GHOST, 16), (_NEW_EDGE, _NEW[0], 6)]
    ramps += [(edge, pale, 8) for edge in (_NEW_EDGE, _GHOST_EDGE, *AXES)]
    ramps += [(_GHOST_EDGE, _GHOST[1], 8), (_NEW_EDGE, _NEW[1], 8)]
    image = Image.new("P", (1, 1))
    image.putpalette(bytes(WHITE) + b"".join(_ramp(*ramp).tobytes() for ramp in ramps))
    return image


TONES = _tones()


def png(picture: Image.Image) -> bytes:
    file = BytesIO()
    indexed = picture.quantize(palette=_palette(), dither=Image.Dither.NONE)
    indexed.save(file, "PNG", compress_level=4)
    return file.getvalue()
