"""Find the flat and round faces of a body that the file holds only as facets."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from masp_cad.model.assembly import CYLINDER, OTHER, PLANE, REVOLVED, Body, Faces, Floats, Ints

from .surfaces import Surface, fit_circle

FLAT = 2e-3  # rad between two triangles of one facet
SMOOTH = np.radians(33)  # between two facets of one round face, so that twelve make a circle
LEAST_FACETS = 5  # of a round face
MOST_PLANES = 24  # of an exact body; one with more, and nothing else, is taken for a mesh
MOST_AXES = 6

Mask = NDArray[np.bool_]


def is_faceted(body: Body, exact: bool) -> bool:
    """exact: its faces have surfaces. A mesh that was converted to a solid has only planes."""
    kinds = body.faces.kind
    return not exact or (len(kinds) > MOST_PLANES and bool((kinds == PLANE).all()))


def with_faces_found(body: Body) -> Body:
    """The same triangles, sorted into planes, cylinders and other curved faces."""
    mesh = _Mesh(body)
    axes = mesh.main_axes()
    for axis in axes:
        mesh.take_cylinders(axis)
    mesh.take_curved(axes)
    return replace(body, face_of=mesh.face_of(), faces=mesh.faces())


class _Mesh:
    """A facet is a set of triangles in one plane. Those that no round face takes stay planes."""

    def __init__(self, body: Body) -> None:
        self._corners = body.vertices[body.triangles]
        a, b, c = self._corners.transpose(1, 0, 2)
        self._vectors = np.cross(b - a, c - a) / 2
        self._areas = np.linalg.norm(self._vectors, axis=1)
        self._normals = self._vectors / self._areas[:, None]
        pairs = _neighbours(body.triangles)
        bends = np.einsum("ij,ij->i", *self._normals[pairs])
        self._facet = _components(pairs[:, bends > np.cos(FLAT)], len(self._areas))
        # Where the file's own faces are curved, their borders are the true ones.
        faces = body.face_of[pairs]
        within = faces[0] == faces[1]
        is_curved = np.isin(faces, faces[0][within & (bends <= np.cos(FLAT))]).any(axis=0)
        self._smooth = pairs[:, (bends > np.cos(SMOOTH)) & (within | ~is_curved)]
        self._round: list[Surface] = []
        self._round_of = np.full(len(self._areas), -1)

    def main_axes(self) -> list[Floats]:
        """The normals of the largest facets, and the axis of a body that has no flat end."""
        normals = _summed(self._facet, self._vectors)
        areas = np.linalg.norm(normals, axis=1)
        normals /= areas[:, None].clip(1e-12)
        sides = np.bincount(self._facet) + 2
        axes: list[Floats] = []
        # A facet with many sides is more likely a round face's end than a strip of one.
        weights = areas * np.minimum(sides, 20) ** 2
        while weights.any() and len(axes) < MOST_AXES:
            axes.append(normals[weights.argmax()])
            weights[weights.argmax()] = 0
            weights[np.abs(normals @ axes[-1]) > np.cos(FLAT)] = 0
        spread, principal = np.linalg.eigh(self._vectors.T @ self._normals)
        odd_one = principal[:, 0 if spread[1] - spread[0] > spread[2] - spread[1] else 2]
        is_new = all(abs(axis @ odd_one) < 0.999 for axis in axes)
        return [*axes, odd_one] if is_new else axes

    def take_cylinders(self, axis: Floats) -> None:
        """Facets lean where a cylinder's rims are cut unevenly, but so do those of a fillet."""
        across = np.linalg.svd(axis[None])[2][1:]
        for lean in (0.15, 0.01):
            for patch in self._patches(np.abs(self._normals @ axis) < lean):
                points = self._corners[patch].reshape(-1, 3) @ across.T
                centre, radii = fit_circle(points)
                if np.ptp(radii) < 0.004 + 0.002 * radii.mean():
                    self._take(patch, (CYLINDER, axis, centre @ across, float(radii.mean())))

    def take_curved(self, axes: list[Floats]) -> None:
        """Cones, fillets and free-form faces. A facet that is square to the part is none."""
        facing = np.abs(self._normals @ np.transpose(axes))
        facet_areas = np.bincount(self._facet, self._areas)[self._facet]
        is_large = facet_areas > 0.01 * self._areas.sum()
        is_end = (facing[:, 0] > np.cos(FLAT)) | ((facing.max(axis=1) > np.cos(FLAT)) & is_large)
        for patch in self._patches(~is_end):
            turned = (surface for axis in axes if (surface := self._revolved(patch, axis)))
            self._take(patch, next(turned, (OTHER, np.zeros(3), np.zeros(3), 0.0)))

    def face_of(self) -> Ints:
        labels = np.where(self._round_of < 0, len(self._round) + self._facet, self._round_of)
        return np.unique(labels, return_inverse=True)[1].astype(np.int32)

    def faces(self) -> Faces:
        face_of = self.face_of()
        normals = _summed(face_of, self._vectors)
        origins = _summed(face_of, self._corners.mean(axis=1)) / np.bincount(face_of)[:, None]
        faces = Faces(
            np.full(len(normals), PLANE, np.int32),
            normals / np.linalg.norm(normals, axis=1, keepdims=True).clip(1e-12),
            origins,
            np.zeros(len(normals)),
        )
        for row, surface in enumerate(self._round):
            faces.kind[row], faces.axis[row], faces.origin[row], faces.radius[row] = surface
        return faces

    def _revolved(self, patch: Ints, axis: Floats) -> Surface | None:
        """Seen along its axis, the normals of a surface of revolution meet in one point."""
        sideways = np.cross(self._vectors[patch], axis)
        middles = self._corners[patch].mean(axis=1)
        offsets = np.einsum("ij,ij->i", sideways, middles)
        centre = np.linalg.lstsq(sideways, offsets, rcond=1e-6)[0]
        reach = np.linalg.norm(np.cross(middles - centre, axis), axis=1)
        miss = np.abs(sideways @ centre - offsets).sum()
        meet = miss < 0.1 * np.linalg.norm(sideways, axis=1) @ reach
        return (REVOLVED, axis, centre, 0.0) if meet else None

    def _patches(self, chosen: Mask) -> Iterator[Ints]:
        """The sets of chosen triangles that join smoothly, and that no round face has yet."""
        chosen = chosen & (self._round_of < 0)
        labels = _components(self._smooth[:, chosen[self._smooth].all(axis=0)], len(chosen))
        rows = np.flatnonzero(np.bincount(labels)[labels] >= LEAST_FACETS).astype(np.int32)
        rows = rows[np.argsort(labels[rows], kind="stable")]
        for patch in np.split(rows, np.flatnonzero(np.diff(labels[rows])) + 1):
            if len(np.unique(self._facet[patch])) >= LEAST_FACETS:
                yield patch

    def _take(self, patch: Ints, surface: Surface) -> None:
        self._round_of[patch] = len(self._round)
        self._round.append(surface)


def _neighbours(triangles: Ints) -> Ints:
    """(2, n): the triangles on either side of each edge."""
    ends = np.sort([triangles.ravel(), np.roll(triangles, 1, axis=1).ravel()], axis=0)
    edges = ends[0].astype(np.int64) << 32 | ends[1]
    order = np.argsort(edges, kind="stable")
    shared = np.flatnonzero(np.diff(edges[order]) == 0)
    return np.array([order[shared] // 3, order[shared + 1] // 3], np.int32)


def _components(pairs: Ints, count: int) -> Ints:
    from scipy.sparse import coo_array, csgraph  # slow to load, and few files need it

    graph = coo_array((np.ones(pairs.shape[1]), tuple(pairs)), shape=(count, count))
    return np.asarray(csgraph.connected_components(graph, directed=False)[1], np.int32)


def _summed(labels: Ints, vectors: Floats) -> Floats:
    return np.stack([np.bincount(labels, column) for column in vectors.T], axis=1, dtype=float)
