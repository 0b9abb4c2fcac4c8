"""Many parallel lines through one body in one walk, which finds just what `rays.spans` would."""

from typing import NamedTuple

import numpy as np

from masp_cad.model.assembly import Floats, Ints
from masp_cad.model.compiled import inner

from ..tolerances import INTERFERENCE_RAYS
from .bvh import Bvh
from .rays import OFF_U, OFF_V
from .triangles import height_at, winding_at
from .vectors import Frame, dot, moved_triangle, rows_of, spread

MOST_KEPT = 24  # crossings of one line; a line with more has to be cast alone


class Bundle(NamedTuple):
    """One thread's lines, and where they cross each of two bodies."""

    points: Floats  # (lines, 2) u and v
    live: Ints  # (lines,) those to be cast come first
    counts: Ints  # (2, lines)
    crossings: Floats  # (2, lines, MOST_KEPT, 2) position and step


def bundle() -> Bundle:
    lines = INTERFERENCE_RAYS
    return Bundle(
        np.empty((lines, 2)),
        np.empty(lines, dtype=np.int32),
        np.empty((2, lines), dtype=np.int32),
        np.empty((2, lines, MOST_KEPT, 2)),
    )


@inner
def cast_bundle(
    bvh: Bvh, root: int, view: Frame, body: int, wanted: int, lines: Bundle, stack: Ints
) -> None:
    """Add the crossings of the first `wanted` live lines. Each node sorts its own to the front."""
    boxes, links, facets = bvh.boxes, bvh.links, bvh.facets
    points, live, counts, crossings = lines
    stack[0, 0], stack[0, 1] = root, wanted
    top = 1
    while top:
        top -= 1
        node, inside = stack[top, 0], 0
        centre, half, _, _ = rows_of(boxes, node)
        u, v = dot(view[0], centre) + view[3][0], dot(view[1], centre) + view[3][1]
        reach_u, reach_v = spread(view[0], half), spread(view[1], half)
        for i in range(stack[top, 1]):
            k = live[i]
            live[i], live[inside] = live[inside], k
            off_u, off_v = u - (points[k, 0] + OFF_U), v - (points[k, 1] + OFF_V)
            if (abs(off_u) <= reach_u) & (abs(off_v) <= reach_v):
                inside += 1
        if inside == 0:
            continue
        first = links[node, 0]
        if links[node, 1] == 0:
            stack[top, 0], stack[top + 1, 0] = first, first + 1
            stack[top, 1] = stack[top + 1, 1] = inside
            top += 2
        for t in range(first, first + links[node, 1]):
            triangle = moved_triangle(view, rows_of(facets, t)[:3])
            for i in range(inside):
                k = live[i]
                x, y = points[k, 0] + OFF_U, points[k, 1] + OFF_V
                step = winding_at(triangle, x, y)
                if step != 0:
                    count = counts[body, k]
                    counts[body, k] = count + 1
                    if count < MOST_KEPT:
                        crossings[body, k, count, 0] = height_at(triangle, x, y)
                        crossings[body, k, count, 1] = step
