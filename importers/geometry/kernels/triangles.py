"""Compiled tests between two triangles."""

import numpy as np

from masp_cad.model.assembly import Floats
from masp_cad.model.compiled import inner
from masp_cad.model.directions import Vector

from ..tolerances import SLIVER
from .vectors import Triangle, along, cross, dot, minus


@inner
def _turn(a: Vector, b: Vector, u: float, v: float) -> float:
    """Twice the signed area of a, b and (u, v), seen along z."""
    return (b[0] - a[0]) * (v - a[1]) - (b[1] - a[1]) * (u - a[0])


@inner
def shared_shadow(a: Triangle, b: Triangle, ahead: bool, polygon: Floats) -> Vector:
    """Area and centre (x, y) of the overlap of two triangles seen along z.

    With `ahead`, only of that part where `b` is the higher. polygon: (5, 16, 3) scratch.
    """
    for c in range(2):
        if max(a[0][c], a[1][c], a[2][c]) <= min(b[0][c], b[1][c], b[2][c]):
            return 0.0, 0.0, 0.0
        if max(b[0][c], b[1][c], b[2][c]) <= min(a[0][c], a[1][c], a[2][c]):
            return 0.0, 0.0, 0.0
    normal = cross(minus(b[1], b[0]), minus(b[2], b[0]))
    if abs(normal[2]) < SLIVER:
        return 0.0, 0.0, 0.0
    for i in range(3):
        for c in range(3):
            polygon[0, i, c] = a[i][c]
    count, cuts = 3, 4 if ahead else 3
    for cut in range(cuts):  # by the upright planes through b's edges, then by b's own plane
        start, end, kept = b[cut % 3], b[(cut + 1) % 3], 0
        inward = (start[1] - end[1], end[0] - start[0], 0.0)
        if cut == 3:
            inward = (-normal[0], -normal[1], -normal[2])
        p = (polygon[cut, count - 1, 0], polygon[cut, count - 1, 1], polygon[cut, count - 1, 2])
        side_p = dot(minus(p, start), inward) * normal[2]
        for i in range(count):
            q = (polygon[cut, i, 0], polygon[cut, i, 1], polygon[cut, i, 2])
            side_q = dot(minus(q, start), inward) * normal[2]
            if (side_p >= 0) != (side_q >= 0):
                crossing = along(p, minus(q, p), side_p / (side_p - side_q))
                for c in range(3):
                    polygon[cut + 1, kept, c] = crossing[c]
                kept += 1
            if side_q >= 0:
                for c in range(3):
                    polygon[cut + 1, kept, c] = q[c]
                kept += 1
            p, side_p = q, side_q
        count = kept
        if count < 3:
            return 0.0, 0.0, 0.0
    u0, v0 = polygon[cuts, 0, 0], polygon[cuts, 0, 1]
    area = u = v = 0.0
    for i in range(1, count - 1):
        u1, v1 = polygon[cuts, i, 0] - u0, polygon[cuts, i, 1] - v0
        u2, v2 = polygon[cuts, i + 1, 0] - u0, polygon[cuts, i + 1, 1] - v0
        piece = abs(u1 * v2 - u2 * v1) / 2
        area, u, v = area + piece, u + piece * (u1 + u2) / 3, v + piece * (v1 + v2) / 3
    if area < SLIVER:
        return 0.0, 0.0, 0.0
    return area, u0 + u / area, v0 + v / area


@inner
def height_at(t: Triangle, u: float, v: float) -> float:
    """The z of a triangle's plane above (u, v)."""
    a, b, c = _turn(t[1], t[2], u, v), _turn(t[2], t[0], u, v), _turn(t[0], t[1], u, v)
    return (a * t[0][2] + b * t[1][2] + c * t[2][2]) / (a + b + c)


@inner
def winding_at(t: Triangle, u: float, v: float) -> float:
    """+1 or -1 where the triangle covers (u, v) seen along z, by the way it faces; else 0."""
    a, b, c = _turn(t[1], t[2], u, v), _turn(t[2], t[0], u, v), _turn(t[0], t[1], u, v)
    if a > 0 and b > 0 and c > 0:
        return 1.0
    return -1.0 if a < 0 and b < 0 and c < 0 else 0.0


@inner
def _above(t: Triangle, normal: Vector, p: Vector) -> bool:
    """Whether p lies over the triangle, seen along its normal."""
    for i in range(3):
        if dot(cross(minus(t[(i + 1) % 3], t[i]), minus(p, t[i])), normal) <= 0:
            return False
    return True


@inner
def pierces(a: Triangle, b: Triangle) -> bool:
    """Whether an edge of `a` passes through `b`."""
    normal = cross(minus(b[1], b[0]), minus(b[2], b[0]))
    for i in range(3):
        p, q = a[i], a[(i + 1) % 3]
        hp, hq = dot(minus(p, b[0]), normal), dot(minus(q, b[0]), normal)
        if hp * hq < 0 and _above(b, normal, along(p, minus(q, p), hp / (hp - hq))):
            return True
    return False


@inner
def distance(a: Triangle, b: Triangle) -> float:
    """Between two triangles that do not cross."""
    least = min(_corners_to_face(a, b), _corners_to_face(b, a))
    for i in range(3):
        for j in range(3):
            least = min(least, _edge_to_edge(a[i], a[(i + 1) % 3], b[j], b[(j + 1) % 3]))
    return float(np.sqrt(least))


@inner
def _corners_to_face(a: Triangle, b: Triangle) -> float:
    normal = cross(minus(b[1], b[0]), minus(b[2], b[0]))
    least = np.inf
    for p in a:
        if _above(b, normal, p):
            height = dot(minus(p, b[0]), normal)
            least = min(least, height * height / dot(normal, normal))
    return least


@inner
def _edge_to_edge(p0: Vector, p1: Vector, q0: Vector, q1: Vector) -> float:
    """The squared distance between two segments."""
    u, v, w = minus(p1, p0), minus(q1, q0), minus(p0, q0)
    uu, vv, uv = dot(u, u) + 1e-30, dot(v, v) + 1e-30, dot(u, v)
    uw, vw = dot(u, w), dot(v, w)
    s = min(1.0, max(0.0, (uv * vw - vv * uw) / max(uu * vv - uv * uv, 1e-30)))
    t = min(1.0, max(0.0, (uv * s + vw) / vv))
    s = min(1.0, max(0.0, (uv * t - uw) / uu))
    gap = minus(along(p0, u, s), along(q0, v, t))
    return dot(gap, gap)
