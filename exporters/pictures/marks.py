"""The symbols that are drawn on a picture. All in pixels."""

import numpy as np

from masp_cad.model.assembly import Floats

from . import pen
from .colours import BENCH, BENCH_EDGE, BLUE, INK, WHITE
from .meshes import Array

CUE = 116  # pixels each way, at the top left
_CIRCLE = np.column_stack([f(np.linspace(0, 2 * np.pi, 41)) for f in (np.cos, np.sin)])


def arrow(picture: Array, path: Floats, width: float = 6) -> None:
    """Along the points (n, 2), with its head at the last."""
    left = np.linalg.norm(np.diff(path, axis=0), axis=1)[::-1].cumsum()[::-1]
    if left[0] < 6:
        return
    head = min(3.6 * width, 0.7 * left[0])
    neck = np.array([np.interp(-head, [*-left, 0], path[:, axis]) for axis in (0, 1)])
    shaft = np.vstack([path[:-1][left > head], neck])
    wing = 0.48 * (path[-1] - neck)[::-1] * (-1, 1)
    tip = np.array([neck + wing, path[-1], neck - wing, neck + wing])
    pen.line(picture, shaft, WHITE, head / 3.6 + 3)
    pen.line(picture, tip, WHITE, 4)
    pen.line(picture, shaft, BLUE, head / 3.6)
    pen.polygon(picture, tip, BLUE)
    pen.line(picture, tip, BLUE, 1)


def axis(picture: Array, ends: Floats) -> None:
    pen.line(picture, ends, BLUE, 1.6, dash=11)


def ring(picture: Array, centre: Floats, radius: float) -> None:
    pen.line(picture, centre + radius * _CIRCLE, BLUE, 2.5)


def callout(picture: Array, centre: Floats, radius: float) -> None:
    """Ring what the close-up on the right shows, and lead to it."""
    edge = np.array([picture.shape[1], np.clip(centre[1], 60, picture.shape[0] - 60)])
    way = (edge - centre) / max(float(np.linalg.norm(edge - centre)), 1.0)
    for colour, width in ((WHITE, 6), (INK, 3)):
        pen.line(picture, centre + radius * _CIRCLE, colour, width)
        pen.line(picture, np.array([centre + (radius + 2) * way, edge]), colour, width)


def border(picture: Array) -> None:
    bottom, right = picture.shape[0] - 2, picture.shape[1] - 2
    pen.line(picture, [(1, 1), (right, 1), (right, bottom), (1, bottom), (1, 1)], INK, 3)


def bench(picture: Array, top: Floats, edge: Floats) -> None:
    """Behind all else. The dark edge is the operator's."""
    pen.polygon(picture, edge, BENCH_EDGE, behind=WHITE)
    pen.polygon(picture, top, BENCH, behind=WHITE)


def viewpoint(picture: Array, behind: bool, beneath: bool) -> None:
    """The operator at the bench, from the side, and an eye where the picture is taken from."""
    corners = np.array([(2, 2), (CUE, 2), (CUE, CUE), (2, CUE), (2, 2)])
    pen.polygon(picture, corners, WHITE)
    pen.line(picture, corners, BLUE, 2)
    pen.disc(picture, (17, 26), INK, 7)
    pen.line(picture, [(17, 41), (17, 66)], INK, 11)
    pen.line(picture, [(12, 98), (17, 66), (22, 98)], INK, 5)
    pen.line(picture, [(18, 42), (28, 54), (37, 52)], INK, 4)
    pen.line(picture, [(34, 65), (80, 65)], BENCH_EDGE, 5)
    pen.polygon(picture, [(45, 42), (69, 42), (69, 62), (45, 62)], (150, 154, 160))
    eye = np.array([95.0 if behind else 50.0, 99.0 if beneath else 18.0])
    lids = _CIRCLE * np.column_stack([np.full(len(_CIRCLE), 15), 9 * abs(_CIRCLE[:, 1]) ** 0.6])
    pen.line(picture, eye + lids, BLUE, 2.2)
    pen.disc(picture, eye, BLUE, 5)
    way = np.array([57, 54]) - eye
    arrow(picture, eye + np.outer([0.27, 0.8], way), 4)
