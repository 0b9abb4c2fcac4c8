"""An assembly's parts as meshes that are ready to draw."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from masp_cad.model.assembly import Assembly, Body, Floats, Ints

from .raster import Array

_SAMPLES = 96  # points on a part, by which to tell how much of it is in sight
_SMOOTH_COSINE = 0.7


@dataclass(frozen=True, eq=False)
class Mesh:
    """All bodies of one product, in its own frame."""

    vertices: Floats  # (v, 3) mm
    triangles: Ints  # (t, 3)
    faces: Ints  # (t,)
    normals: Array  # (t, 3, 3) at each corner, smooth within a face
    closed: bool
    corners: Floats  # (8, 3) of its box
    samples: Floats  # (_SAMPLES, 3) spread evenly over its surface


@dataclass(frozen=True, eq=False)
class Piece:
    """A mesh in its place."""

    number: int
    mesh: Mesh
    placement: Floats  # (4, 4)
    corners: Floats  # (8, 3) in the world

    @property
    def vertices(self) -> Floats:
        return _placed(self.mesh.vertices, self.placement)

    @property
    def samples(self) -> Floats:
        return _placed(self.mesh.samples, self.placement)


def pieces_of(assembly: Assembly, only: set[str] | None = None) -> dict[str, Piece]:
    """By part id. A part without triangles is left out."""
    meshes: dict[tuple[int, ...], Mesh] = {}
    pieces = {}
    for number, part in enumerate(assembly.parts):
        rows = tuple(row for row in part.bodies if len(assembly.bodies[row].triangles))
        if not rows or (only is not None and part.id not in only):
            continue
        if rows not in meshes:
            meshes[rows] = _mesh([assembly.bodies[row] for row in rows])
        corners = _placed(meshes[rows].corners, part.placement)
        pieces[part.id] = Piece(number, meshes[rows], part.placement, corners)
    return pieces


def _placed(points: Floats, placement: Floats) -> Floats:
    return points @ placement[:3, :3].T + placement[:3, 3]


def _mesh(bodies: list[Body]) -> Mesh:
    vertices = np.concatenate([body.vertices for body in bodies])
    triangles = _renumbered([b.triangles for b in bodies], [len(b.vertices) for b in bodies])
    faces = _renumbered([b.face_of for b in bodies], [len(b.faces.kind) for b in bodies])
    corners = vertices[triangles]
    flat = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    areas = np.linalg.norm(flat, axis=1) + 1e-30
    box = np.array(list(product(*zip(vertices.min(axis=0), vertices.max(axis=0), strict=True))))
    normals = _corner_normals(triangles, faces, flat / areas[:, None])
    closed = all(body.solid for body in bodies) and np.vdot(corners[:, 0], flat) > 0
    return Mesh(vertices, triangles, faces, normals, bool(closed), box, _samples(corners, areas))


def _renumbered(rows: list[Ints], counts: list[int]) -> Ints:
    starts = np.cumsum([0, *counts[:-1]])
    joined = np.concatenate([each + start for each, start in zip(rows, starts, strict=True)])
    return np.ascontiguousarray(joined, dtype=np.int32)


def _corner_normals(triangles: Ints, faces: Ints, flat: Floats) -> Array:
    """The mean over the triangles of one face that meet at a vertex, unless they form a tip."""
    keys = faces[:, None].astype(np.int64) << 32 | triangles
    group = np.unique(keys.ravel(), return_inverse=True)[1]
    own = np.repeat(flat, 3, axis=0)
    mean = np.stack([np.bincount(group, own[:, axis]) for axis in range(3)], axis=1)
    mean = (mean / (np.linalg.norm(mean, axis=1, keepdims=True) + 1e-30))[group]
    smooth = np.einsum("ij,ij->i", mean, own) > _SMOOTH_COSINE
    return np.where(smooth[:, None], mean, own).reshape(-1, 3, 3).astype(np.float32)


def _samples(corners: Floats, areas: Floats) -> Floats:
    shares = (np.arange(_SAMPLES) + 0.5) / _SAMPLES
    rows = np.searchsorted(np.cumsum(areas), shares * areas.sum())
    weights = np.random.default_rng(0).dirichlet(np.ones(3), _SAMPLES)
    return np.asarray(np.einsum("sc,scx->sx", weights, corners[rows]))
