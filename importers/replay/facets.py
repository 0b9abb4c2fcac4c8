"""Meshes as they lie, with z pointing up: what stops a drop, and what is stuck in its seat."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from masp_cad.model.assembly import Body, Floats

UPRIGHT = 2e-3  # a facet whose normal has less than this along z bears nothing
BATCH = 128
SAMPLES = 300  # points of a surface that are tried for lying inside another body


class Facets(NamedTuple):
    corners: Floats  # (t, 3, 3)
    normals: Floats  # (t, 3) as long as twice the area
    closed: NDArray[np.bool_]  # (t,) of a solid; either side of another facet may face out
    low: Floats  # (t, 3)
    high: Floats

    def only(self, rows: NDArray[np.bool_] | NDArray[np.intp]) -> "Facets":
        return Facets(*(column[rows] for column in self))  # type: ignore[arg-type]

    def within(self, low: Floats, high: Floats) -> "Facets":
        return self.only(np.flatnonzero(((self.low <= high) & (self.high >= low)).all(axis=1)))

    def facing(self, sign: int) -> "Facets":
        rise = self.normals[:, 2] * sign
        rise = np.where(self.closed, rise, np.abs(rise))
        return self.only(rise > UPRIGHT * np.linalg.norm(self.normals, axis=1) + 1e-12)

    @property
    def box(self) -> tuple[Floats, Floats]:
        return self.low.min(axis=0, initial=np.inf), self.high.max(axis=0, initial=-np.inf)


def facets_of(bodies: Iterable[Body], pose: Floats) -> Facets:
    meshes = [((b.vertices @ pose[:3, :3].T + pose[:3, 3])[b.triangles], b.solid) for b in bodies]
    corners = np.concatenate([mesh for mesh, _ in meshes])
    closed = np.concatenate([np.full(len(mesh), solid) for mesh, solid in meshes])
    a, b, c = corners.swapaxes(0, 1)
    low, high = np.minimum(np.minimum(a, b), c), np.maximum(np.maximum(a, b), c)
    return Facets(corners, np.cross(b - a, c - a), closed, low, high)


def lands_on(mover: Facets, other: Facets, drop: float, sunk: float, ledge: float) -> bool:
    """Whether `mover` meets `other` within `drop`, on a patch that is at least `ledge` wide.

    It may already have sunk in by `sunk`.
    """
    down, up = np.array([0.0, 0.0, drop]), np.array([0.0, 0.0, sunk])
    low, high = mover.box
    tops = other.within(low - down, high + up).facing(1)
    low, high = tops.box
    soles = mover.within(low - up, high + down).facing(-1)
    for batch in _batches(soles):
        low, high = batch.box
        near = tops.within(low - down, high + up)
        meet = np.ones((len(batch.low), len(near.low)), dtype=np.bool_)
        for axis in range(3):
            meet &= batch.low[:, axis, None] - down[axis] < near.high[:, axis]
            meet &= batch.high[:, axis, None] + up[axis] > near.low[:, axis]
        ours, theirs = np.nonzero(meet)
        for first in range(0, len(ours), BATCH * 16):
            rows = slice(first, first + BATCH * 16)
            width, least, most = _patches(batch.only(ours[rows]), near.only(theirs[rows]))
            if ((width >= ledge) & (least <= drop) & (most >= -sunk)).any():
                return True
    return False


def overlaps(one: Facets, other: Facets, depth: float) -> bool:
    """Whether a point that lies `depth` under the surface of either is inside the other."""
    return _reaches_into(one, other, depth) or _reaches_into(other, one, depth)


def _batches(facets: Facets) -> Iterator[Facets]:
    """Small sets of neighbours."""
    pending = [facets] if len(facets.low) else []
    while pending:
        each = pending.pop()
        if len(each.low) <= BATCH:
            yield each
            continue
        middles = each.low + each.high
        order = np.argsort(middles[:, np.ptp(middles, axis=0).argmax()])
        pending += map(each.only, np.array_split(order, 2))


def _patches(upper: Facets, lower: Facets) -> tuple[Floats, Floats, Floats]:
    """For pairs of facets: the width of their shared shadow, and the least and most gap over it."""
    a, b = upper.corners[..., :2], lower.corners[..., :2]
    own, theirs = (np.roll(a, -1, 1) - a)[:, :, None], (np.roll(b, -1, 1) - b)[:, None]
    turn = cross_2d(own, theirs)
    share = cross_2d(b[:, None] - a[:, :, None], theirs) / np.where(np.abs(turn) < 1e-12, 1.0, turn)
    crossings = (a[:, :, None] + own * share.clip(0, 1)[..., None]).reshape(-1, 9, 2)
    points = np.concatenate([a, b, crossings], axis=1)
    shared = np.minimum(_inset(upper, points), _inset(lower, points)) > -1e-7
    count = np.maximum(shared.sum(axis=1), 1)
    middle = (points * shared[..., None]).sum(axis=1, keepdims=True) / count[:, None, None]
    width = 2 * np.minimum(_inset(upper, middle), _inset(lower, middle))[:, 0]
    gaps = _heights(upper, points) - _heights(lower, points)
    return width, np.where(shared, gaps, np.inf).min(1), np.where(shared, gaps, -np.inf).max(1)


def _reaches_into(one: Facets, other: Facets, depth: float) -> bool:
    other = other.only(other.closed)
    near = one.within(*other.box)
    areas = np.linalg.norm(near.normals, axis=1)
    if not areas.sum():
        return False
    # Half of the points are spread by area and half by facet, so that small features have some.
    steps = (np.arange(SAMPLES) + 0.5) / SAMPLES
    weights = areas / areas.sum() + (areas > 0) / (areas > 0).sum()
    rows = np.searchsorted(np.cumsum(weights), 2 * steps)
    spread = np.sort(np.outer(np.arange(1, SAMPLES + 1), [0.754877666, 0.569840291]) % 1, axis=1)
    mix = np.diff(spread, prepend=0, append=1)
    points = np.einsum("nk,nkj->nj", mix, near.corners[rows])
    inward = -depth * near.normals[rows] / areas[rows, None]
    # A face that only touches has one of these two points outside.
    inside = _inside(other, points + inward)
    return bool(inside.any() and _inside(other, (points - inward / 4)[inside]).any())


def _inside(solid: Facets, points: Floats) -> NDArray[np.bool_]:
    low, high = points.min(axis=0), points.max(axis=0)
    roofs = solid.within(low, np.append(high[:2], np.inf))
    roofs = roofs.only(np.abs(roofs.normals[:, 2]) > 1e-12)
    under = np.ones((len(roofs.low), len(points)), dtype=np.bool_)
    for axis in range(2):
        under &= roofs.low[:, axis, None] <= points[:, axis]
        under &= roofs.high[:, axis, None] >= points[:, axis]
    rows, columns = np.nonzero(under)
    roofs, at = roofs.only(rows), points[columns, None]
    hit = ((_inset(roofs, at[..., :2]) > 0) & (_heights(roofs, at[..., :2]) > at[..., 2]))[:, 0]
    exits = np.bincount(columns[hit], np.sign(roofs.normals[hit, 2]), len(points))
    return np.asarray(exits > 0)


def _inset(facets: Facets, points: Floats) -> Floats:
    """(t, k): how far each of a facet's (k, 2) points lies within its shadow."""
    corners = facets.corners[..., :2]
    edges = np.roll(corners, -1, 1) - corners
    edges *= np.sign(facets.normals[:, 2, None, None]) / np.linalg.norm(edges, axis=2)[..., None]
    return np.asarray(
        cross_2d(edges[:, :, None], points[:, None] - corners[:, :, None]).min(axis=1)
    )


def _heights(facets: Facets, points: Floats) -> Floats:
    start, slope = facets.corners[:, :1], facets.normals[:, None, :2] / facets.normals[:, None, 2:]
    return np.asarray(start[..., 2] - ((points - start[..., :2]) * slope).sum(axis=2))


def cross_2d(a: Floats, b: Floats) -> Floats:
    return np.asarray(a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0])
