"""Find the lines on which two bodies that overlap at rest can come to share more.

On such a line a front of B lies ahead of a front of A, and a back of B ahead of a back of A. The
shadow that four such facets have in common is a cell: a convex polygon, cut out edge by edge.
Each cut is written to the next row of `Scratch.cells`.
"""

import numpy as np

from masp_cad.model.assembly import Floats
from masp_cad.model.compiled import inner

from ..tolerances import PARALLEL, SLIVER
from .bvh import Bvh, descend
from .overlap import Move, Point, collides
from .rays import Scratch
from .triangles import height_at
from .vectors import Frame, Triangle, dot, moved, moved_triangle, rows_of, spread

FRONTS, BACKS = 4, 11  # the rows that hold the fronts' shadow, and the whole cell
INSET = 0.75  # how far from a cell's centre towards each corner a further line is cast


@inner
def collides_behind(
    bvh: Bvh, move: Move, front_a: Triangle, front_b: Triangle, width: float, work: Scratch
) -> bool:
    """Whether the move collides, over `width`, in any cell of these two fronts."""
    root_a, root_b, view_a, view_b, _ = move
    boxes, links, facets, stack, cells = bvh.boxes, bvh.links, bvh.facets, work.backs, work.cells
    for i in range(3):
        cells[0, i, 0], cells[0, i, 1] = front_a[i][0], front_a[i][1]
    corners = _under(cells, 0, 3, front_b)
    corners = _ahead(cells, FRONTS - 1, corners, front_a, front_b, bvh.shrink)
    if corners < 3:
        return False
    low, high = (np.inf, np.inf), (-np.inf, -np.inf)
    for i in range(corners):
        u, v = cells[FRONTS, i, 0], cells[FRONTS, i, 1]
        low, high = (min(low[0], u), min(low[1], v)), (max(high[0], u), max(high[1], v))
    stack[0, 0], stack[0, 1] = root_a, root_b
    top = 1
    while top:
        top -= 1
        a, b = stack[top, 0], stack[top, 1]
        box_a, box_b = rows_of(boxes, a), rows_of(boxes, b)
        if not (_may_back(box_a, view_a, low, high) and _may_back(box_b, view_b, low, high)):
            continue
        behind = moved(view_a, box_a[0])[2] - moved(view_b, box_b[0])[2]
        if behind > spread(view_a[2], box_a[1]) + spread(view_b[2], box_b[1]):
            continue
        grown = descend(links, stack, top, a, b, dot(box_a[1], box_a[1]) > dot(box_b[1], box_b[1]))
        if grown > top:
            top = grown
            continue
        for i in range(links[a, 0], links[a, 0] + links[a, 1]):
            facet_a = rows_of(facets, i)
            if dot(view_a[2], facet_a[3]) >= -PARALLEL:
                continue
            back_a = moved_triangle(view_a, facet_a[:3])
            under_a = _under(cells, FRONTS, corners, back_a)
            for j in range(links[b, 0], links[b, 0] + links[b, 1]):
                facet_b = rows_of(facets, j)
                if under_a < 3 or dot(view_b[2], facet_b[3]) >= -PARALLEL:
                    continue
                back_b = moved_triangle(view_b, facet_b[:3])
                count = _under(cells, FRONTS + 3, under_a, back_b)
                count = _ahead(cells, BACKS - 1, count, back_a, back_b, bvh.shrink)
                if _collides_in(bvh, move, count, width, work):
                    return True
    return False


@inner
def _may_back(box: Frame, view: Frame, low: Point, high: Point) -> bool:
    """Whether a node may hold a facet that faces back, between these corners."""
    centre = moved(view, box[0])
    for c in range(2):
        reach = spread(view[c], box[1])
        if centre[c] - reach >= high[c] or centre[c] + reach <= low[c]:
            return False
    return dot(view[2], box[2]) - spread(view[2], box[3]) < -PARALLEL


@inner
def _collides_in(bvh: Bvh, move: Move, count: int, width: float, work: Scratch) -> bool:
    """Try the cell's centre, and near its corners too if it is large: other spans may divide it."""
    cell = work.cells[BACKS]
    area = u = v = 0.0
    for i in range(1, count - 1):
        u1, v1 = cell[i, 0] - cell[0, 0], cell[i, 1] - cell[0, 1]
        u2, v2 = cell[i + 1, 0] - cell[0, 0], cell[i + 1, 1] - cell[0, 1]
        piece = abs(u1 * v2 - u2 * v1) / 2
        area, u, v = area + piece, u + piece * (u1 + u2) / 3, v + piece * (v1 + v2) / 3
    if area < SLIVER:
        return False
    u, v = cell[0, 0] + u / area, cell[0, 1] + v / area
    for i in range(-1, count if area > max(width, 2 * bvh.shrink) ** 2 else 0):
        share = INSET if i >= 0 else 0.0
        corner = max(i, 0)
        at = u + share * (cell[corner, 0] - u), v + share * (cell[corner, 1] - v)
        if collides(bvh, move, at, width, 0.0, work):
            return True
    return False


@inner
def _under(cells: Floats, row: int, count: int, t: Triangle) -> int:
    """Cut a polygon to a triangle's shadow, in three rows. Returns how many corners are left."""
    turn = (t[1][0] - t[0][0]) * (t[2][1] - t[0][1]) - (t[1][1] - t[0][1]) * (t[2][0] - t[0][0])
    if abs(turn) < SLIVER:
        return 0
    for edge in range(3):
        start, end = t[edge], t[(edge + 1) % 3]
        for i in range(count):
            u, v = cells[row + edge, i, 0] - start[0], cells[row + edge, i, 1] - start[1]
            cells[row + edge, i, 2] = ((end[0] - start[0]) * v - (end[1] - start[1]) * u) * turn
        count = _cut(cells, row + edge, count)
    return count


@inner
def _ahead(cells: Floats, row: int, count: int, a: Triangle, b: Triangle, lead: float) -> int:
    """Cut a polygon to where `b` is higher than `a` by `lead`, in one row."""
    for i in range(count):
        u, v = cells[row, i, 0], cells[row, i, 1]
        cells[row, i, 2] = height_at(b, u, v) - height_at(a, u, v) - lead
    return _cut(cells, row, count)


@inner
def _cut(cells: Floats, row: int, count: int) -> int:
    """Copy to the next row that part of a polygon where its corners' third number is positive."""
    kept = 0
    for i in range(count):
        p, q = cells[row, i - 1 if i else count - 1], cells[row, i]
        if kept + 2 > cells.shape[1]:
            break
        if (p[2] > 0) != (q[2] > 0):
            for c in range(2):
                cells[row + 1, kept, c] = p[c] + (q[c] - p[c]) * p[2] / (p[2] - q[2])
            kept += 1
        if q[2] > 0:
            cells[row + 1, kept, 0], cells[row + 1, kept, 1] = q[0], q[1]
            kept += 1
    return kept
