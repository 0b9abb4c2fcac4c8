"""Compiled tests of two bodies at rest: where they mate, whether they overlap, how near they are.

Each query's `pose` takes body B into the frame of body A.
"""

import numpy as np

from masp_cad.model.assembly import Floats, Ints
from masp_cad.model.compiled import inner, kernel
from masp_cad.model.directions import Vector

from ..tolerances import FACING, REACH, TIGHT
from .bvh import Bvh, descend
from .rays import Scratch, spans
from .triangles import distance, height_at, pierces, shared_shadow
from .vectors import (
    Frame,
    Triangle,
    along,
    cross,
    dot,
    minus,
    moved,
    moved_back,
    moved_triangle,
    rotated,
    rows_of,
    spread,
)

# Rows of one result, of shape (5, 3). The first three are the sum of area × n nᵀ over A's normals.
MEAN, FACTS = 3, 4  # the sum of area × n; then the three facts below
GAP, OVERLAP, AREA = range(3)
LOOSE_WEIGHT = 0.2


@kernel
def touching(
    bvh: Bvh,
    roots_a: Ints,
    roots_b: Ints,
    poses: Floats,
    reach: float,
    work: Scratch,
    out: Floats,
) -> None:
    """out: (q, 5, 3), zeroed. The gap is infinite where it is more than `reach`."""
    for q in range(len(out)):
        a, b, pose, result = roots_a[q], roots_b[q], rows_of(poses, q), out[q]
        result[FACTS, GAP] = np.inf
        _walk(bvh, a, b, pose, REACH, True, work, result)
        if result[FACTS, OVERLAP] or _buried(bvh, a, b, pose, work):
            result[FACTS, OVERLAP], result[FACTS, GAP] = 1.0, 0.0
        elif result[FACTS, AREA] == 0:
            _walk(bvh, a, b, pose, reach, False, work, result)


@inner
def _box_gap(
    centre_a: Vector, half_a: Vector, centre_b: Vector, half_b: Vector, pose: Frame
) -> float:
    """A lower bound on the distance between two boxes."""
    offset = minus(moved(pose, centre_b), centre_a)
    squared = 0.0
    for c in range(3):
        gap = max(0.0, abs(offset[c]) - half_a[c] - spread(pose[c], half_b))
        squared += gap * gap
    least = float(np.sqrt(squared))
    for c in range(3):
        axis = (pose[0][c], pose[1][c], pose[2][c])
        least = max(least, abs(dot(axis, offset)) - half_b[c] - spread(axis, half_a))
    return least


@inner
def _walk(
    bvh: Bvh,
    root_a: int,
    root_b: int,
    pose: Frame,
    reach: float,
    mating: bool,
    work: Scratch,
    out: Floats,
) -> None:
    """Visit near facets: all of them if `mating`, else only to find the gap, to within a tenth."""
    boxes, links, facets, stack = bvh.boxes, bvh.links, bvh.facets, work.pairs
    polygon, shrunk = work.polygon, 2 * bvh.shrink
    stack[0, 0], stack[0, 1] = root_a, root_b
    top, limit = 1, reach + shrunk
    while top:
        top -= 1
        a, b = stack[top, 0], stack[top, 1]
        box_a, box_b = rows_of(boxes, a), rows_of(boxes, b)
        apart = _box_gap(box_a[0], box_a[1], box_b[0], box_b[1], pose)
        if apart > limit:
            continue
        if mating and (apart > 0 or out[FACTS, OVERLAP]):
            opposed = (-box_a[2][0], -box_a[2][1], -box_a[2][2])
            turn = (pose[0], pose[1], pose[2], (0.0, 0.0, 0.0))
            if _box_gap(opposed, box_a[3], box_b[2], box_b[3], turn) > np.sqrt(2 + 2 * FACING):
                continue
        grown = descend(links, stack, top, a, b, dot(box_a[1], box_a[1]) > dot(box_b[1], box_b[1]))
        if grown > top:
            top = grown
            continue
        for j in range(links[b, 0], links[b, 0] + links[b, 1]):
            facet_b = rows_of(facets, j)
            other, normal_b = moved_triangle(pose, facet_b[:3]), rotated(pose, facet_b[3])
            for i in range(links[a, 0], links[a, 0] + links[a, 1]):
                facet_a = rows_of(facets, i)
                own = facet_a[:3]
                apart = _bounds_gap(own, other)
                if apart > limit:
                    continue
                if not mating:
                    apart = distance(own, other)
                    if apart < limit:
                        out[FACTS, GAP], limit = max(0.0, apart - shrunk), 0.9 * apart
                        if out[FACTS, GAP] < TIGHT:
                            return
                    continue
                if apart <= 0 and not out[FACTS, OVERLAP]:
                    out[FACTS, OVERLAP] = pierces(own, other) or pierces(other, own)
                if dot(facet_a[3], normal_b) < FACING:
                    area, gap = _mate(own, facet_a[3], other, polygon)
                    if area > 0 and abs(gap - shrunk) < REACH:
                        _add_patch(out, facet_a[3], area, max(0.0, gap - shrunk))


@inner
def _bounds_gap(a: Triangle, b: Triangle) -> float:
    gap = -np.inf
    for c in range(3):
        gap = max(gap, min(a[0][c], a[1][c], a[2][c]) - max(b[0][c], b[1][c], b[2][c]))
        gap = max(gap, min(b[0][c], b[1][c], b[2][c]) - max(a[0][c], a[1][c], a[2][c]))
    return gap


@inner
def _mate(own: Triangle, normal: Vector, other: Triangle, polygon: Floats) -> tuple[float, float]:
    """The area over which two facets face each other, and the gap there."""
    u = cross(normal, (1.0, 0.0, 0.0) if abs(normal[0]) < 0.7 else (0.0, 1.0, 0.0))
    u = along((0.0, 0.0, 0.0), u, 1 / np.sqrt(dot(u, u)))
    view = (u, cross(normal, u), normal, (0.0, 0.0, 0.0))
    own, other = moved_triangle(view, own), moved_triangle(view, other)
    area, x, y = shared_shadow(own, other, False, polygon)
    return area, (height_at(other, x, y) - height_at(own, x, y) if area else 0.0)


@inner
def _add_patch(out: Floats, normal: Vector, area: float, gap: float) -> None:
    area *= 1.0 if gap < TIGHT else LOOSE_WEIGHT
    out[FACTS, AREA] += area
    out[FACTS, GAP] = min(out[FACTS, GAP], gap)
    for r in range(3):
        out[MEAN, r] += area * normal[r]
        for c in range(3):
            out[r, c] += area * normal[r] * normal[c]


@inner
def _buried(bvh: Bvh, root_a: int, root_b: int, pose: Frame, work: Scratch) -> bool:
    """Whether one body lies wholly in the other's material, so that no facets cross."""
    level = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0), (0.0, 0.0, 0.0))
    for side in range(2):
        node, host = (root_a, root_b) if side else (root_b, root_a)
        while bvh.links[node, 1] == 0:
            node = bvh.links[node, 0]
        p, q, r, normal = rows_of(bvh.facets, bvh.links[node, 0])
        p = along(along(along(p, minus(q, p), 0.31), minus(r, p), 0.37), normal, -1e-3)
        x, y, z = moved_back(pose, p) if side else moved(pose, p)
        for i in range(spans(bvh, host, level, x, y, work, work.spans_a)):
            if work.spans_a[i, 0] + bvh.shrink < z < work.spans_a[i, 1] - bvh.shrink:
                return True
    return False
