"""The compiled loops that find where a label points to, and where it covers least."""

import numpy as np

from masp_cad.model.compiled import brief, inlined

from .meshes import Array

_COLUMNS, _ROWS = 7, 5  # of the pixels that stand for a box
_ALONG = 0.2, 0.4, 0.6, 0.8  # of a leader, where it is tried against the other labels


@brief
def anchor_among(picture: Array, points: Array, unwanted: Array) -> tuple[float, float]:
    """The point nearest their middle, of those best in sight. `unwanted` is by palette index."""
    height, width = picture.shape
    middle_x = middle_y = 0.0
    for k in range(len(points)):
        middle_x, middle_y = middle_x + points[k, 0], middle_y + points[k, 1]
    middle_x, middle_y = middle_x / len(points), middle_y / len(points)
    least, best = np.inf, (0.0, 0.0)
    for k in range(len(points)):
        x, y = _between(points[k, 0], 0.0, width - 1.0), _between(points[k, 1], 0.0, height - 1.0)
        cost = np.sqrt((x - middle_x) ** 2 + (y - middle_y) ** 2)
        if cost < least:
            cost += 1e4 * _mean_over(picture, x, y, 4.0, 4.0, unwanted)
            if cost < least:
                least, best = cost, (x, y)
    return best


@brief
def spot_near(
    picture: Array,
    anchor: Array,
    half: Array,
    taken: Array,
    reaches: Array,
    ways: Array,
    leash: float,
    covering: Array,
) -> tuple[float, float]:
    """The middle for a box of twice `half`, at one of `reaches` along one of `ways` (n, 2).

    `taken` (t, 4) has the other labels' middles and half sizes, and `covering` the cost of hiding
    each palette index. Each `leash` of pixels from the anchor costs one.
    """
    height, width = picture.shape
    ax, ay, hx, hy = anchor[0], anchor[1], half[0], half[1]
    least, best = np.inf, (ax, ay)
    for reach in reaches:
        for k in range(len(ways)):
            x = _between(ax + ways[k, 0] * (reach + hx), hx + 6, width - hx - 6)
            y = _between(ay + ways[k, 1] * (reach + hy), hy + 6, height - hy - 6)
            away = np.sqrt((x - ax) ** 2 + (y - ay) ** 2) / leash
            if away >= least:
                continue
            cost = _mean_over(picture, x, y, hx + 4, hy + 4, covering) + away
            cost += 20 * (abs(x - ax) < hx + 6 and abs(y - ay) < hy + 6)
            overlaps, crossed = 0, False
            for t in range(len(taken)):
                tx, ty, wide, high = taken[t, 0], taken[t, 1], taken[t, 2], taken[t, 3]
                overlaps += abs(x - tx) - wide - hx < 5 and abs(y - ty) - high - hy < 5
                if max(abs(tx - ax), abs(ty - ay)) < reaches[-1]:
                    for share in _ALONG:
                        on_x, on_y = ax + share * (x - ax), ay + share * (y - ay)
                        crossed |= abs(on_x - tx) < wide and abs(on_y - ty) < high
            cost = cost + 20 * overlaps + 2 * crossed
            if cost < least:
                least, best = cost, (x, y)
    return best


@inlined
def _mean_over(picture: Array, x: float, y: float, hx: float, hy: float, values: Array) -> float:
    height, width = picture.shape
    total = 0.0
    for i in range(_ROWS):
        row = int(_between(y + (i * (2 / (_ROWS - 1)) - 1) * hy, 0.0, height - 1.0))
        for j in range(_COLUMNS):
            column = int(_between(x + (j * (2 / (_COLUMNS - 1)) - 1) * hx, 0.0, width - 1.0))
            total += values[picture[row, column]]
    return total / (_ROWS * _COLUMNS)


@inlined
def _between(value: float, low: float, high: float) -> float:
    return min(value if value > low else low, high)
