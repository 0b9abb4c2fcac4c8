"""Lines, polygons and figures with smooth edges, drawn on a picture of palette indices."""

from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image, ImageDraw, ImageFont

from masp_cad.model.compiled import brief, inlined

from .colours import PALETTE, Colour, nearest
from .meshes import Array


def line(picture: Array, points: ArrayLike, colour: Colour, width: float, dash: int = 0) -> None:
    """Through points (n, 2), with round ends. `dash` is the pixels from one dash to the next."""
    path = np.ascontiguousarray(points, float)
    _stroke(picture, path, width / 2, dash, colour, PALETTE, nearest())


def disc(picture: Array, centre: ArrayLike, colour: Colour, radius: float) -> None:
    line(picture, np.array([centre, centre]), colour, 2 * radius)


def polygon(
    picture: Array, points: ArrayLike, colour: Colour, behind: Colour | None = None
) -> None:
    """A convex one. With `behind`, it covers only the pixels that have that colour."""
    only = -1 if behind is None else int(nearest()[behind[0] >> 2, behind[1] >> 2, behind[2] >> 2])
    _convex(picture, np.ascontiguousarray(points, float), only, colour, PALETTE, nearest())


def write(picture: Array, centre: ArrayLike, text: str, colour: Colour, size: int) -> None:
    mask = lettering(text, size)
    left, top = np.asarray(centre) - np.array(mask.shape[::-1]) / 2
    _stamp(picture, mask, round(left), round(top), colour, PALETTE, nearest())


@lru_cache(maxsize=4096)
def lettering(text: str, size: int) -> Array:
    """(h, w): how much of each pixel the text covers, of 255."""
    font = _font(size)
    left, top, right, bottom = font.getbbox(text)
    mask = Image.new("L", (int(right - left) + 2, int(bottom - top) + 2))
    ImageDraw.Draw(mask).text((1 - left, 1 - top), text, 255, font)
    return np.array(mask)


@lru_cache
def _font(size: int) -> ImageFont.FreeTypeFont:
    """matplotlib's, found without the second that importing it takes."""
    spec = find_spec("matplotlib")
    assert spec is not None and spec.origin is not None
    file = Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf" / "DejaVuSans-Bold.ttf"
    return ImageFont.truetype(file, size)


@brief
def _stroke(
    picture: Array,
    path: Array,
    radius: float,
    dash: int,
    colour: Colour,
    palette: Array,
    table: Array,
) -> None:
    height, width = picture.shape
    reach = radius + 1
    for k in range(len(path) - 1):
        ax, ay = path[k, 0], path[k, 1]
        dx, dy = path[k + 1, 0] - ax, path[k + 1, 1] - ay
        length = np.sqrt(dx * dx + dy * dy) + 1e-9
        top, bottom = int(ay + min(dy, 0.0) - reach), int(ay + max(dy, 0.0) + reach)
        for y in range(max(top, 0), min(bottom + 1, height)):
            low, high = ax + min(dx, 0.0) - reach, ax + max(dx, 0.0) + reach
            if abs(dy) > 1:
                middle, half = ax + (y - ay) * dx / dy, reach * length / abs(dy)
                low, high = max(low, middle - half), min(high, middle + half)
            for x in range(max(int(low), 0), min(int(high) + 1, width)):
                along = max(0.0, min(1.0, ((x - ax) * dx + (y - ay) * dy) / length**2))
                if dash == 0 or along * length % dash < 0.6 * dash:
                    away = np.sqrt((x - ax - along * dx) ** 2 + (y - ay - along * dy) ** 2)
                    _mix(picture, x, y, radius + 0.5 - away, colour, palette, table)


@brief
def _convex(
    picture: Array, points: Array, only: int, colour: Colour, palette: Array, table: Array
) -> None:
    height, width = picture.shape
    solid = table[colour[0] >> 2, colour[1] >> 2, colour[2] >> 2]
    for y in range(height):
        low, high = np.inf, -np.inf
        for k in range(len(points)):
            ax, ay, bx, by = points[k - 1, 0], points[k - 1, 1], points[k, 0], points[k, 1]
            if (ay <= y) != (by <= y):
                crossing = ax + (y - ay) * (bx - ax) / (by - ay)
                low, high = min(low, crossing), max(high, crossing)
        if low > high:
            continue
        for x in range(max(int(low), 0), min(int(high) + 2, width)):
            if only < 0 or picture[y, x] == only:
                cover = min(x - low, high - x) + 0.5
                if cover >= 1:
                    picture[y, x] = solid
                elif only < 0:
                    _mix(picture, x, y, cover, colour, palette, table)


@brief
def _stamp(
    picture: Array, mask: Array, left: int, top: int, colour: Colour, palette: Array, table: Array
) -> None:
    for y in range(max(top, 0), min(top + mask.shape[0], picture.shape[0])):
        for x in range(max(left, 0), min(left + mask.shape[1], picture.shape[1])):
            _mix(picture, x, y, mask[y - top, x - left] / 255, colour, palette, table)


@inlined
def _mix(
    picture: Array, x: int, y: int, cover: float, colour: Colour, palette: Array, table: Array
) -> None:
    if cover > 0:
        under, share = palette[picture[y, x]], min(cover, 1.0)
        red = int(share * colour[0] + (1 - share) * under[0] + 0.01)
        green = int(share * colour[1] + (1 - share) * under[1] + 0.01)
        blue = int(share * colour[2] + (1 - share) * under[2] + 0.01)
        picture[y, x] = table[red >> 2, green >> 2, blue >> 2]
