"""Measure a shape so that another export of it gives the same figures.

The figures come from the distinct exact surfaces, so seams, split faces and the mesh do not count.
Each plane or axis has a foot: its point nearest to the centre, which is the point nearest to all.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.spatial.distance import cdist

from masp_cad.model.assembly import CYLINDER, OTHER, PLANE, REVOLVED, Body, Faces, Floats, Ints
from masp_cad.model.memo import once_per_shape
from masp_cad.model.plan import Measure

EXACT = 0.01  # mm by which two exports of one surface may differ
MESHED = 0.11  # mm by which two meshes of it may
_BLOCKS = 6  # sums that stand for one sorted list
_MOST_PAIRED = 3000  # surfaces, above which their distances from each other take too long
_PROBES = np.array([(0.9, 0.3, 0.2), (-0.2, 0.5, -0.3), (-0.3, -0.6, 1.1), (0.4, -1.0, -0.7)])


@dataclass(frozen=True, eq=False)
class Measured:
    shape: tuple[Measure, ...]
    feet: Floats  # (s, 3) from the centre, in the part's own frame

    def pose(self, placement: Floats) -> tuple[Measure, ...]:
        """Figures that change when the part is turned, unless it then looks the same."""
        if not len(self.feet):
            return ()
        feet = self.feet @ placement[:3, :3].T
        probes = _PROBES * np.sqrt((feet**2).sum(axis=1).mean())
        sums = np.linalg.norm(feet[:, None] - probes, axis=2).sum(axis=0)
        return tuple(_measure(total, EXACT * len(feet) ** 0.5) for total in sums)


@once_per_shape
def measured(bodies: Sequence[Body]) -> Measured:
    faces = Faces(*map(np.concatenate, zip(*(body.faces for body in bodies), strict=True)))
    starts = np.cumsum([0, *(len(body.faces.kind) for body in bodies)])
    face_of = np.concatenate([b.face_of + at for b, at in zip(bodies, starts, strict=False)])
    corners = np.concatenate([body.vertices[body.triangles] for body in bodies])  # (t, 3, 3)
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2
    areas = np.linalg.norm(normals, axis=1)
    if not areas.sum() > 0:
        return Measured((), np.empty((0, 3)))
    middle = areas @ _middles(corners) / areas.sum()
    corners, faces = corners - middle, faces._replace(origin=faces.origin - middle)

    first = _first_alike(faces)
    rows = np.flatnonzero(np.bincount(first[face_of]))
    rows = rows[faces.kind[rows] != OTHER]
    kind, axis, origin, radius = (column[rows] for column in faces)
    across = _across(kind, axis)
    pull = np.einsum("sij,sj->i", across, origin)
    centre = np.linalg.pinv(across.sum(axis=0), 1e-4) @ pull
    feet = np.einsum("sij,sj->si", across, origin - centre)

    shape = [_measure((kind == each).sum(), 0) for each in (PLANE, CYLINDER, REVOLVED)]
    shape += _sums(radius[kind == CYLINDER], EXACT)
    shape += _sums((feet * axis).sum(axis=1)[kind == PLANE], EXACT)
    shape += _sums(np.linalg.norm(feet[kind != PLANE], axis=1), EXACT)
    if 0 < len(feet) <= _MOST_PAIRED:
        shape += _sums(cdist(feet, feet).mean(axis=1), EXACT)
    for extents in _round_extents(faces, first[face_of], corners):
        shape += _sums(extents, 2 * MESHED)
    kinds = faces.kind[face_of]
    curved, free = areas[kinds != PLANE].sum(), areas[kinds == OTHER]
    if all(body.solid for body in bodies):
        volume = (normals * corners[:, 0]).sum() / 3
        shape.append(_measure(volume, curved * MESHED / 2 + areas.sum() * EXACT / 10))
    else:
        shape.append(_measure(areas.sum(), 0.02 * areas.sum()))
    if free.sum() > 0:
        offset = free @ _middles(corners[kinds == OTHER]) / free.sum()
        shape.append(_measure(free.sum(), 0.04 * free.sum()))
        shape.append(_measure(np.linalg.norm(offset), 2 * MESHED + 0.005 * free.sum() ** 0.5))
    return Measured(tuple(shape), feet)


def _middles(corners: Floats) -> Floats:
    return (corners[:, 0] + corners[:, 1] + corners[:, 2]) / 3


def _across(kind: Ints, axis: Floats) -> Floats:
    """(s, 3, 3): each projects onto the directions that leave its plane or axis."""
    along = axis[:, :, None] * axis[:, None]
    return np.where((kind == PLANE)[:, None, None], along, np.eye(3) - along)


def _first_alike(faces: Faces) -> Ints:
    """(f,): for each face, the one that stands for all on its surface."""
    across = _across(faces.kind, faces.axis)
    feet = np.einsum("sij,sj->si", across, faces.origin)
    facing = faces.axis * (faces.kind == PLANE)[:, None]
    keys = np.column_stack(
        [faces.kind, faces.radius, feet, 10 * facing, 10 * across.reshape(-1, 9)]
    )
    weights = np.sqrt(np.arange(2, keys.shape[1] + 2))
    line = keys @ weights / weights.sum()  # keys that are close are close on this line too
    order = np.argsort(line)
    keys, ends = keys[order], np.searchsorted(line[order], line[order] + EXACT, "right")
    first = np.full(len(keys), -1, np.int32)
    for at in np.flatnonzero(ends > np.arange(len(ends)) + 1).tolist():
        if first[order[at]] < 0:
            end = ends[at]
            first[order[at:end][np.abs(keys[at:end] - keys[at]).max(axis=1) < EXACT]] = order[at]
    alone = np.flatnonzero(first < 0)
    first[alone] = alone
    return first


def _round_extents(faces: Faces, surface_of: Ints, corners: Floats) -> Iterator[Floats]:
    """The round surfaces' lengths, and the greatest radii of those that are not cylinders."""
    chosen = np.isin(faces.kind[surface_of], (CYLINDER, REVOLVED))
    surface_of = surface_of[chosen]
    rows = np.flatnonzero(np.bincount(surface_of))
    local = corners[chosen] - faces.origin[surface_of, None]
    along = np.einsum("tcj,tj->tc", local, faces.axis[surface_of])
    x, y, z = np.moveaxis(local**2, 2, 0)
    out = np.sqrt(np.maximum(x + y + z - along**2, 0))
    greatest = np.full((3, len(faces.kind)), -np.inf)
    for found, values in zip(greatest, (along, -along, out), strict=True):
        np.maximum.at(found, surface_of.repeat(3), values.ravel())
    yield greatest[0, rows] + greatest[1, rows]
    yield greatest[2, rows[faces.kind[rows] == REVOLVED]]


def _sums(values: Floats, error: float) -> list[Measure]:
    values, (size, longer) = np.sort(values), divmod(len(values), _BLOCKS)
    cuts = pairwise(k * size + min(k, longer) for k in range(_BLOCKS + 1))
    return [_measure(values[a:b].sum(), error * (b - a) ** 0.5) for a, b in cuts if b > a]


def _measure(value: float | np.floating, tolerance: float) -> Measure:
    return round(float(value), 3) + 0.0, round(float(tolerance), 3)
