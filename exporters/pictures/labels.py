"""Item balloons and tightening numbers, each set where it covers least."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from masp_cad.model.assembly import Floats

from . import pen
from .colours import BENCH, BENCH_EDGE, BLUE, INK, IS_NEW, PALETTE, WHITE, index_of
from .marks import CUE
from .meshes import Array
from .spots import anchor_among, spot_near

_BALLOON, _NUMBER = 25, 16  # pixels from the middle to the top
_AROUND = np.column_stack([f(np.radians(np.arange(10, 370, 20))) for f in (np.cos, np.sin)])
_NEAR, _FAR = np.array([10.0, 24, 44, 70]), np.array([34.0, 60, 95, 140, 200, 270])  # pixels
_OLD = 1.0 - IS_NEW
_WARMTH = PALETTE[:, 0].astype(int) - PALETTE[:, 2]
_COVERING = np.where(abs(_WARMTH) > 55, 8.0, 1.0)  # by index: new parts, seats and arrows cost most
_COVERING[[index_of(free) for free in (WHITE, BENCH, BENCH_EDGE)]] = 0


@dataclass(frozen=True, eq=False)
class Label:
    text: str
    points: Floats  # (n, 2) pixels on what it names
    count: int = 1
    tightening: bool = False  # a place in the tightening order, not an item


def draw_labels(picture: Array, labels: Sequence[Label], cued: bool = False) -> None:
    """With `cued`, the top left corner is kept free."""
    taken = np.zeros((len(labels) + 1, 4))  # the middle and half the size of each
    taken[0] = (CUE / 2,) * 4 if cued else (-1e3, -1e3, 0, 0)
    anchors = [_anchor(picture, label.points) for label in labels]
    placed = []
    for row, (label, anchor) in enumerate(zip(labels, anchors, strict=True), 1):
        half, count = _half(label), _count_width(label)
        whole = half + np.array([count / 2, 0])
        centre = _spot(picture, anchor, whole, taken[:row], label.tightening)
        taken[row] = *centre, *whole
        centre = centre + np.array([count / 2, 0])
        placed.append((label, anchor, centre))
    for label, anchor, centre in placed:
        pen.line(picture, np.array([centre, anchor]), WHITE, 4.5)
        pen.line(picture, np.array([centre, anchor]), BLUE if label.tightening else INK, 2)
        pen.disc(picture, anchor, BLUE if label.tightening else INK, 3.2)
    for label, _, centre in placed:
        if label.tightening:
            _number(picture, label, centre)
        else:
            _balloon(picture, label, centre)


def _anchor(picture: Array, points: Floats) -> Floats:
    return np.array(anchor_among(picture, np.ascontiguousarray(points, float), _OLD))


def _spot(picture: Array, anchor: Floats, half: Floats, taken: Floats, close: bool) -> Floats:
    reaches, leash = (_NEAR, 40.0) if close else (_FAR, 170.0)
    return np.array(spot_near(picture, anchor, half, taken, reaches, _AROUND, leash, _COVERING))


def _half(label: Label) -> Floats:
    height = _NUMBER if label.tightening else _BALLOON
    width = pen.lettering(label.text, _size(label)).shape[1]
    return np.array([max(height, width / 2 + 0.28 * height), height], float)


def _size(label: Label) -> int:
    return 23 if label.tightening else 27


def _count_width(label: Label) -> float:
    return pen.lettering(f"{label.count}×", 27).shape[1] + 10 if label.count > 1 else 0


def _balloon(picture: Array, label: Label, centre: Floats) -> None:
    half = _half(label)
    if width := _count_width(label):
        at = centre - np.array([half[0] + width / 2, 0])
        pen.line(picture, at + np.outer([-1, 1], [width / 2 - 13, 0]), WHITE, 32)
        pen.write(picture, at, f"{label.count}×", INK, 27)
    ends = centre + np.outer([-1, 1], [half[0] - half[1], 0])
    pen.line(picture, ends, INK, 2 * _BALLOON)
    pen.line(picture, ends, WHITE, 2 * _BALLOON - 5)
    pen.write(picture, centre, label.text, INK, _size(label))


def _number(picture: Array, label: Label, centre: Floats) -> None:
    square = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    pen.polygon(picture, centre + square * (_half(label) + 1.5), WHITE)
    pen.polygon(picture, centre + square * _half(label), BLUE)
    pen.write(picture, centre, label.text, WHITE, _size(label))
