"""Where a line runs through material.

A `view` is the frame that takes a body into coordinates whose z is the line's direction.
"""

from typing import NamedTuple

import numpy as np

from masp_cad.model.assembly import Floats, Ints
from masp_cad.model.compiled import inlined, inner, kernel
from masp_cad.model.directions import Vector

from .bvh import STACK, Bvh
from .triangles import height_at, winding_at
from .vectors import Frame, dot, moved_triangle, rows_of, spread

MOST_CROSSINGS = 1024
MOST_EVENTS = 1 << 14
OFF_U, OFF_V = 7.548776e-8, 5.698403e-8  # take a line off the edges on which round numbers lie


class Scratch(NamedTuple):
    """One thread's working memory."""

    pairs: Ints  # (STACK, 2)
    nodes: Ints  # (STACK,)
    polygon: Floats  # (5, 16, 3)
    events: Floats  # (MOST_EVENTS, 2) position and step
    spans_a: Floats  # (MOST_CROSSINGS, 2) entry and exit
    spans_b: Floats
    backs: Ints  # (STACK, 2) for a walk within the walk of `pairs`
    cells: Floats  # (12, 24, 3)


def scratch() -> Scratch:
    return Scratch(
        np.empty((STACK, 2), dtype=np.int32),
        np.empty(STACK, dtype=np.int32),
        np.empty((5, 16, 3)),
        np.empty((MOST_EVENTS, 2)),
        np.empty((MOST_CROSSINGS, 2)),
        np.empty((MOST_CROSSINGS, 2)),
        np.empty((STACK, 2), dtype=np.int32),
        np.empty((12, 24, 3)),
    )


@inner
def sort_events(events: Floats, count: int) -> None:
    gap = max(1, count // 3)
    while gap:
        for i in range(gap, count):
            position, step, j = events[i, 0], events[i, 1], i
            while j >= gap and events[j - gap, 0] > position:
                events[j, 0], events[j, 1] = events[j - gap, 0], events[j - gap, 1]
                j -= gap
            events[j, 0], events[j, 1] = position, step
        gap = 1 if gap == 2 else gap // 3


@inlined
def misses_box(view: Frame, u: float, v: float, centre: Vector, half: Vector) -> bool:
    """Whether the line through (u, v) passes beside the box."""
    if abs(dot(view[0], centre) + view[3][0] - u) > spread(view[0], half):
        return True
    return abs(dot(view[1], centre) + view[3][1] - v) > spread(view[1], half)


@inner
def spans(bvh: Bvh, root: int, view: Frame, u: float, v: float, work: Scratch, out: Floats) -> int:
    """Write the stretches of the line through (u, v) that lie in the body, and count them."""
    u, v = u + OFF_U, v + OFF_V
    boxes, links, facets = bvh.boxes, bvh.links, bvh.facets
    nodes, events = work.nodes, work.events
    nodes[0] = root
    top, count = 1, 0
    while top:
        top -= 1
        node = nodes[top]
        centre, half, _, _ = rows_of(boxes, node)
        if misses_box(view, u, v, centre, half):
            continue
        first = links[node, 0]
        if links[node, 1] == 0:
            nodes[top], nodes[top + 1] = first, first + 1
            top += 2
        for t in range(first, first + links[node, 1]):
            triangle = moved_triangle(view, rows_of(facets, t)[:3])
            step = winding_at(triangle, u, v)
            if step != 0 and count < MOST_CROSSINGS:
                events[count, 0], events[count, 1] = height_at(triangle, u, v), step
                count += 1
    return spans_between(events, count, bvh.shrink, out)


@inner
def spans_between(events: Floats, count: int, shrink: float, out: Floats) -> int:
    """From a line's crossings. Each span gets back what shrinking took, so none is too thin."""
    sort_events(events, count)
    found, winding, total = 0, 0.0, 0.0
    for i in range(count):
        total += events[i, 1]
    for i in range(count):
        z = events[i, 0]
        if winding == 0 and (found == 0 or z - shrink > out[found - 1, 1]):
            out[found, 0] = z - shrink
            found += 1
        out[found - 1, 1] = z + shrink
        if total == 0:  # through a leak in the mesh, each crossing is a thin wall
            winding += events[i, 1]
    return found


@kernel
def material_between(
    bvh: Bvh, roots: Ints, views: Floats, lines: Floats, work: Scratch, out: Floats
) -> None:
    """For each body and line, the lowest and highest z of material within the line's window.

    views: (n, 4, 3). lines: (n, k, 4) as u, v, lowest z, highest z. out: (n, k, 2), left as it is
    where the line meets nothing.
    """
    for q in range(len(roots)):
        for k in range(lines.shape[1]):
            u, v, low, high = lines[q, k, 0], lines[q, k, 1], lines[q, k, 2], lines[q, k, 3]
            found = work.spans_a
            for i in range(spans(bvh, roots[q], rows_of(views, q), u, v, work, found)):
                if found[i, 1] > low and found[i, 0] < high:
                    out[q, k, 0] = min(out[q, k, 0], max(found[i, 0], low))
                    out[q, k, 1] = max(out[q, k, 1], min(found[i, 1], high))
