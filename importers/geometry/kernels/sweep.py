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

from ..tolerances import GROWTH, INTERFERENCE_RAYS, PARALLEL
from .bvh import Bvh, descend
from .cells import collides_behind
from .overlap import Move, collides, grows_all_round, growth
from .rays import Scratch
from .triangles import height_at, shared_shadow
from .vectors import Frame, dot, moved, moved_triangle, rows_of, spread


class Sweeps(NamedTuple):
    """Queries. Each view takes a body into a frame whose z is the direction in which A leaves."""

    roots_a: Ints  # (q,)
    roots_b: Ints
    views_a: Floats  # (q, 4, 3)
    views_b: Floats

    def part(self, rows: slice) -> "Sweeps":
        return Sweeps(*(array[rows] for array in self))  # type: ignore[arg-type]


@kernel
def blocked(
    bvh: Bvh,
    queries: Sweeps,
    overlapping: NDArray[np.bool_],
    work: Scratch,
    out: NDArray[np.bool_],
) -> None:
    for q in range(len(out)):
        view_a, view_b = rows_of(queries.views_a, q), rows_of(queries.views_b, q)
        move = queries.roots_a[q], queries.roots_b[q], view_a, view_b, GROWTH * bvh.shrink
        out[q] = _runs_into(bvh, move, overlapping[q], 0.0, work)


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
            top = grown
            continue
        for i in range(links[a, 0], links[a, 0] + links[a, 1]):
            facet_a = rows_of(facets, i)
            na = dot(view_a[2], facet_a[3])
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


@kernel
def interference(bvh: Bvh, queries: Sweeps, widths: Floats, work: Scratch, out: Floats) -> None:
    """Sample how badly each move collides.

    out: (q, 4), zeroed: the volume forced through; the lines that collide; those of them that
    cross ribs, as on a thread; and 1 if a patch wider than `widths` collides.
    """
    for q in range(len(out)):
        view_a, view_b = rows_of(queries.views_a, q), rows_of(queries.views_b, q)
        a, b = queries.roots_a[q], queries.roots_b[q]
        move = a, b, view_a, view_b, GROWTH * bvh.shrink
        box_a, box_b = rows_of(bvh.boxes, a), rows_of(bvh.boxes, b)
        u0, u1 = _common_range(box_a, box_b, view_a, view_b, 0)
        v0, v1 = _common_range(box_a, box_b, view_a, view_b, 1)
        cell = (u1 - u0) * (v1 - v0) / INTERFERENCE_RAYS
        for k in range(INTERFERENCE_RAYS):
            u = u0 + (u1 - u0) * ((0.5 + k * 0.7548776662466927) % 1)
            v = v0 + (v1 - v0) * ((0.5 + k * 0.5698402909980532) % 1)
            rise, count_a, count_b = growth(bvh, move, (u, v), (u, v), work)
            if rise:
                out[q, 0] += rise * cell
                out[q, 1] += 1
                out[q, 2] += max(count_a, count_b) >= 4
                if not out[q, 3]:
                    out[q, 3] = grows_all_round(bvh, move, (u, v), widths[q], work)
        if not out[q, 3] and cell > widths[q] ** 2 / 4:  # a wide patch could lie between the lines
            out[q, 3] = _runs_into(bvh, move, widths[q] > 0, widths[q], work)


@inner
def _common_range(
    box_a: Frame, box_b: Frame, view_a: Frame, view_b: Frame, axis: int
) -> tuple[float, float]:
    a, reach_a = moved(view_a, box_a[0])[axis], spread(view_a[axis], box_a[1])
    b, reach_b = moved(view_b, box_b[0])[axis], spread(view_b[axis], box_b[1])
    return max(a - reach_a, b - reach_b), min(a + reach_a, b + reach_b)
