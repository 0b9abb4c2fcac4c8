"""The continuous sweep: does body A, leaving along z, run into body B?

It does when a facet of A that faces forward and one of B that faces back overlap seen along z,
with B's ahead. Nothing is stepped, so no wall is too thin. Where the two overlap at rest, such a
pair of facets only names a line to look at. `cells` finds the other lines that matter, and
`overlap` judges each.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from masp_cad.model.assembly import Floats, Ints
from masp_cad.model.compiled import inner, kernel
from masp_cad.model.directions import Vector

from ..tolerances import GROWTH, INTERFERENCE_RAYS, PARALLEL
from .bundles import MOST_KEPT, Bundle, cast_bundle
from .bvh import Bvh, descend
from .cells import collides_behind
from .overlap import Move, collides, grows_all_round, growth, most_gained
from .rays import Scratch, misses_box, spans_between
from .triangles import height_at, shared_shadow, winding_at
from .vectors import Frame, dot, moved, moved_triangle, rows_of, spread

UNSURE = -1.0
TRIES = 4  # lines on which to look for a collision before searching for one


class Sweeps(NamedTuple):
    """Queries. Each view takes a body into a frame whose z is the direction in which A leaves."""

    roots_a: Ints  # (q,)
    roots_b: Ints
    views_a: Floats  # (q, 4, 3)
    views_b: Floats

    def part(self, rows: slice | NDArray[np.int64]) -> "Sweeps":
        return Sweeps(*(array[rows] for array in self))  # type: ignore[arg-type]


@kernel
def blocked(
    bvh: Bvh,
    queries: Sweeps,
    overlapping: NDArray[np.bool_],
    widths: Floats,
    work: Scratch,
    out: NDArray[np.bool_],
) -> None:
    """widths: the least patch that counts; 0 for bodies that are not `overlapping`."""
    for q in range(len(out)):
        view_a, view_b = rows_of(queries.views_a, q), rows_of(queries.views_b, q)
        move = queries.roots_a[q], queries.roots_b[q], view_a, view_b, GROWTH * bvh.shrink
        plain = not overlapping[q] and _plainly(bvh, move, work)
        out[q] = plain or _runs_into(bvh, move, overlapping[q], widths[q], work)


@inner
def _can_meet(
    low_a: float, high_a: float, low_b: float, high_b: float, fronts: bool, backs: bool
) -> bool:
    """Whether facets whose normals' z lie in these ranges could show that the move is blocked.

    A front of A and a back of B always could. Two fronts, or two backs, count if asked for.
    """
    forward, back = high_a > PARALLEL, low_b < -PARALLEL
    if backs and back and low_a < -PARALLEL:
        return True
    return forward and (back or (fronts and high_b > PARALLEL))


@inner
def _runs_into(bvh: Bvh, move: Move, overlapping: bool, width: float, work: Scratch) -> bool:
    """Between overlapping bodies, only a collision over a patch of at least `width` counts."""
    root_a, root_b, view_a, view_b, _ = move
    boxes, links, facets = bvh.boxes, bvh.links, bvh.facets
    stack, polygon = work.pairs, work.polygon
    least_area = 0.15 * width**2
    # Through a leak a line may meet a front and no back, or the reverse, and so lie in no cell.
    leaky = overlapping and (bvh.leaky[root_a] or bvh.leaky[root_b])
    stack[0, 0], stack[0, 1] = root_a, root_b
    top = 1
    while top:
        top -= 1
        a, b = stack[top, 0], stack[top, 1]
        box_a, box_b = rows_of(boxes, a), rows_of(boxes, b)
        at_a, at_b = moved(view_a, box_a[0]), moved(view_b, box_b[0])
        ua, ub = spread(view_a[0], box_a[1]), spread(view_b[0], box_b[1])
        va, vb = spread(view_a[1], box_a[1]), spread(view_b[1], box_b[1])
        if abs(at_a[0] - at_b[0]) >= ua + ub or abs(at_a[1] - at_b[1]) >= va + vb:
            continue
        if at_a[2] - at_b[2] > spread(view_a[2], box_a[1]) + spread(view_b[2], box_b[1]):
            continue
        na, sa = dot(view_a[2], box_a[2]), spread(view_a[2], box_a[3])
        nb, sb = dot(view_b[2], box_b[2]), spread(view_b[2], box_b[3])
        if not _can_meet(na - sa, na + sa, nb - sb, nb + sb, overlapping, leaky):
            continue
        grown = descend(links, stack, top, a, b, ua + va > ub + vb)
        if grown > top:
            side = 0 if stack[top, 0] != a else 1  # the child nearer to the other node goes first
            view, aim = (view_b, at_a) if side else (view_a, at_b)
            child = stack[top, side]
            one, two = rows_of(boxes, child), rows_of(boxes, child + 1)
            if _aside(one, view, aim) < _aside(two, view, aim):
                stack[top, side], stack[top + 1, side] = child + 1, child
            top = grown
            continue
        for i in range(links[a, 0], links[a, 0] + links[a, 1]):
            facet_a = rows_of(facets, i)
            na = dot(view_a[2], facet_a[3])
            if na <= PARALLEL and not leaky:
                continue
            mover = moved_triangle(view_a, facet_a[:3])
            for j in range(links[b, 0], links[b, 0] + links[b, 1]):
                facet_b = rows_of(facets, j)
                nb = dot(view_b[2], facet_b[3])
                if not _can_meet(na, na, nb, nb, overlapping, leaky):
                    continue
                other = moved_triangle(view_b, facet_b[:3])
                area, u, v = shared_shadow(mover, other, overlapping, polygon)
                if area <= least_area or height_at(other, u, v) < height_at(mover, u, v):
                    continue
                if not overlapping:
                    return True
                facing = max(0.0, min(na, -nb))
                if (facing or leaky) and collides(bvh, move, (u, v), width, facing, work):
                    return True
                if nb > 0 and collides_behind(bvh, move, mover, other, width, work):
                    return True
    return False


@inner
def _aside(box: Frame, view: Frame, aim: Vector) -> float:
    """How far a node's centre lies from a point, seen along z, squared."""
    u, v, _ = moved(view, box[0])
    return (u - aim[0]) * (u - aim[0]) + (v - aim[1]) * (v - aim[1])


@inner
def _plainly(bvh: Bvh, move: Move, work: Scratch) -> bool:
    """Whether a few lines happen on a pair of facets that `_runs_into` would have to search for."""
    a, b, view_a, view_b, _ = move
    box_a, box_b = rows_of(bvh.boxes, a), rows_of(bvh.boxes, b)
    u0, u1 = _common_range(box_a, box_b, view_a, view_b, 0)
    v0, v1 = _common_range(box_a, box_b, view_a, view_b, 1)
    for k in range(TRIES if u0 < u1 and v0 < v1 else 0):
        u, v = _spot(u0, u1, v0, v1, k + 1)
        i = _facing(bvh, a, view_a, u, v, 1.0, work.nodes)
        j = _facing(bvh, b, view_b, u, v, -1.0, work.nodes) if i >= 0 else -1
        if j >= 0:
            mover = moved_triangle(view_a, rows_of(bvh.facets, i)[:3])
            other = moved_triangle(view_b, rows_of(bvh.facets, j)[:3])
            area, u, v = shared_shadow(mover, other, False, work.polygon)
            if area > 0 and height_at(other, u, v) >= height_at(mover, u, v):
                return True
    return False


@inner
def _facing(bvh: Bvh, root: int, view: Frame, u: float, v: float, way: float, nodes: Ints) -> int:
    """A facet on the line that faces forward (1) or back (-1); or -1."""
    boxes, links, facets = bvh.boxes, bvh.links, bvh.facets
    nodes[0], top = root, 1
    while top:
        top -= 1
        node = nodes[top]
        centre, half, normal, cone = rows_of(boxes, node)
        if misses_box(view, u, v, centre, half):
            continue
        if way * dot(view[2], normal) + spread(view[2], cone) <= PARALLEL:
            continue
        first = links[node, 0]
        if links[node, 1] == 0:
            nodes[top], nodes[top + 1] = first, first + 1
            top += 2
        for t in range(first, first + links[node, 1]):
            facet = rows_of(facets, t)
            if way * dot(view[2], facet[3]) > PARALLEL and winding_at(
                moved_triangle(view, facet[:3]), u, v
            ):
                return t
    return -1


@kernel
def interference(
    bvh: Bvh, queries: Sweeps, widths: Floats, lines: Bundle, work: Scratch, out: Floats
) -> None:
    """Sample how badly each move collides.

    out: (q, 4), zeroed: the volume forced through; the lines that collide; those of them that
    cross ribs, as on a thread; and 1 if a patch wider than `widths` collides. That is UNSURE
    where such a patch could lie between the lines, so that `blocked` has to look for it.
    """
    points, live, counts, crossings = lines
    spans_a, spans_b = work.spans_a, work.spans_b
    for q in range(len(out)):
        view_a, view_b = rows_of(queries.views_a, q), rows_of(queries.views_b, q)
        a, b = queries.roots_a[q], queries.roots_b[q]
        move = a, b, view_a, view_b, GROWTH * bvh.shrink
        box_a, box_b = rows_of(bvh.boxes, a), rows_of(bvh.boxes, b)
        u0, u1 = _common_range(box_a, box_b, view_a, view_b, 0)
        v0, v1 = _common_range(box_a, box_b, view_a, view_b, 1)
        cell = (u1 - u0) * (v1 - v0) / INTERFERENCE_RAYS
        for k in range(INTERFERENCE_RAYS):
            points[k, 0], points[k, 1] = _spot(u0, u1, v0, v1, k)
            counts[0, k] = counts[1, k] = 0
        for body in range(2):
            wanted = 0
            for k in range(INTERFERENCE_RAYS):
                live[wanted] = k
                wanted += body == 0 or counts[0, k] > 0
            root, view = (b, view_b) if body else (a, view_a)
            cast_bundle(bvh, root, view, body, wanted, lines, work.pairs)
        for k in range(INTERFERENCE_RAYS):
            if not counts[1, k]:
                continue
            at = points[k, 0], points[k, 1]
            if max(counts[0, k], counts[1, k]) > MOST_KEPT:
                rise, count_a, count_b = growth(bvh, move, at, at, work)
            else:
                count_a = spans_between(crossings[0, k], int(counts[0, k]), bvh.shrink, spans_a)
                count_b = spans_between(crossings[1, k], int(counts[1, k]), bvh.shrink, spans_b)
                rise = most_gained(spans_a, count_a, spans_b, count_b, work.events)
            if rise > move[4]:
                out[q, 0] += rise * cell
                out[q, 1] += 1
                out[q, 2] += max(count_a, count_b) >= 4
                if not out[q, 3]:
                    out[q, 3] = grows_all_round(bvh, move, at, widths[q], work)
        if not out[q, 3] and cell > widths[q] ** 2 / 4:
            out[q, 3] = UNSURE


@inner
def _spot(u0: float, u1: float, v0: float, v1: float, k: int) -> tuple[float, float]:
    """One of a series of points that cover a rectangle evenly, however many are taken."""
    u, v = 0.5 + k * 0.7548776662466927, 0.5 + k * 0.5698402909980532
    return u0 + (u1 - u0) * (u - np.floor(u)), v0 + (v1 - v0) * (v - np.floor(v))


@inner
def _common_range(
    box_a: Frame, box_b: Frame, view_a: Frame, view_b: Frame, axis: int
) -> tuple[float, float]:
    a, reach_a = moved(view_a, box_a[0])[axis], spread(view_a[axis], box_a[1])
    b, reach_b = moved(view_b, box_b[0])[axis], spread(view_b[axis], box_b[1])
    return max(a - reach_a, b - reach_b), min(a + reach_a, b + reach_b)
