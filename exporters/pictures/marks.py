"""What is drawn over a picture: arrows, rings, the axes and the overview. All in pixels."""

from functools import lru_cache

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from masp_cad.model.assembly import Floats

from .colours import ARROW, AXES, INK, WHITE, Colour

_FINE = 3  # marks are drawn this much larger and reduced, for smooth edges


def arrow(
    picture: Image.Image, tail: Floats, tip: Floats, colour: Colour = ARROW, width: float = 5
) -> None:
    length = float(np.linalg.norm(tip - tail))
    if length < 2:
        return
    along = (tip - tail) / length
    head = min(4 * width, 0.6 * length)
    half = [(0, head / 8), (length - head, head / 8), (length - head, head / 2.4)]
    outline = np.array([*half, (length, 0), *((a, -b) for a, b in reversed(half))])
    points = tail + outline @ np.array([along, (-along[1], along[0])])
    corner = np.floor(points.min(axis=0)) - 3
    size = np.ceil(points.max(axis=0) - corner) + 3
    path = [(x, y) for x, y in (points - corner) * _FINE]
    for ink, rim in ((WHITE, 3 * _FINE), (colour, 0)):
        mask = Image.new("L", (int(size[0]) * _FINE, int(size[1]) * _FINE))
        pen = ImageDraw.Draw(mask)
        pen.polygon(path, fill=255)
        if rim:
            pen.line([*path, path[0]], fill=255, width=rim)
        picture.paste(ink, (int(corner[0]), int(corner[1])), mask.reduce(_FINE))


def ring(picture: Image.Image, centre: Floats, radius: int = 8) -> None:
    side = 2 * radius * _FINE
    mask = Image.new("L", (side, side))
    ImageDraw.Draw(mask).ellipse((0, 0, side - 1, side - 1), outline=255, width=2 * _FINE)
    picture.paste(ARROW, (round(centre[0]) - radius, round(centre[1]) - radius), mask.reduce(_FINE))


def triad(picture: Image.Image, view: Floats) -> None:
    """The model's axes, at the bottom left."""
    origin = np.array([62.0, picture.height - 62.0])
    for axis in np.argsort(view[2]):
        way = view[:2, axis]
        tip = origin + 38 * way
        arrow(picture, origin, tip, AXES[axis], 2.6)
        x, y = tip + 12 * way / max(float(np.linalg.norm(way)), 0.1) - 16
        for ink, rim in ((WHITE, 2), (AXES[axis], 0)):
            picture.paste(ink, (round(x), round(y)), _label("+" + "xyz"[axis], rim))


def inset(picture: Image.Image, overview: Image.Image, avoid: Floats) -> None:
    """Put the overview in the corner that is farthest from the points `avoid` (n, 2)."""
    ImageDraw.Draw(overview).rectangle((0, 0, overview.width - 1, overview.height - 1), outline=INK)
    right, bottom = picture.width - overview.width, picture.height - overview.height
    half = np.array(overview.size) / 2

    def room(corner: tuple[int, int]) -> float:
        return min(float((np.abs(avoid - corner - half) - half).max(axis=1).min()), 40)

    picture.paste(overview, max([(right, 0), (0, 0), (right, bottom)], key=room))


@lru_cache
def _label(text: str, rim: int) -> Image.Image:
    mask = Image.new("L", (32, 32))
    font = ImageFont.load_default(17)
    ImageDraw.Draw(mask).text((16, 16), text, 255, font, "mm", stroke_width=rim + 0.3)
    return mask
