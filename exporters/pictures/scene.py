"""An assembly's parts as meshes that are ready to draw. A part is known by its row."""

import hashlib
from collections.abc import Collection, Iterable
from functools import cached_property

import numpy as np

from masp_cad.model.assembly import Assembly, Body, Floats, Ints

from .meshes import Array, Meshes, measure, smooth

_SAMPLES = 96  # points on a part, by which to tell how much of it is in sight
_WEIGHTS = np.random.default_rng(0).dirichlet(np.ones(3), _SAMPLES)


class Scene:
    """A part without triangles is left out."""

    def __init__(self, assembly: Assembly, only: Collection[str] | None = None) -> None:
        self._rows: dict[str, int] = {}
        shapes: dict[tuple[int, ...], int] = {}
        shape_of: list[int] = []
        placements = []
        for part in assembly.parts:
            bodies = tuple(row for row in part.bodies if len(assembly.bodies[row].triangles))
            if bodies and (only is None or part.id in only):
                self._rows[part.id] = len(shape_of)
                shape_of.append(shapes.setdefault(bodies, len(shapes)))
                placements.append(part.placement[:3])
        self._bodies = [[assembly.bodies[row] for row in rows] for rows in shapes]
        self.meshes, self._samples = _meshes(self._bodies, shape_of, placements)
        self.most_vertices = int(np.diff(self.meshes.first_vertex).max(initial=0))
        self._boxes: dict[bytes, Floats] = {}

    def rows(self, parts: Iterable[str]) -> Ints:
        return np.array([self._rows[part] for part in parts if part in self._rows], np.int32)

    def bodies(self, row: int) -> list[Body]:
        return self._bodies[self.meshes.shape[row]]

    @cached_property
    def digests(self) -> Array:
        """(parts, 2): a hash of each part's triangles and place."""
        meshes, shapes = self.meshes, []
        for shape, closed in enumerate(meshes.closed):
            vertices = meshes.vertices[slice(*meshes.first_vertex[shape : shape + 2])]
            own = slice(*meshes.first_triangle[shape : shape + 2])
            digest = hashlib.sha256(f"{closed} {len(vertices)} ".encode())
            for array in (vertices, meshes.triangles[own], meshes.faces[own]):
                digest.update(array.data)
            shapes.append(digest.digest())
        placed = zip(meshes.shape, meshes.placements, strict=True)
        parts = (hashlib.sha256(shapes[s] + place.tobytes()).digest()[:16] for s, place in placed)
        return np.frombuffer(b"".join(parts), np.uint64).reshape(-1, 2)

    def boxes(self, rows: Ints, frame: Floats) -> Floats:
        """(n, 2, 3): each part's least and most along the rows of `frame`."""
        key = frame.tobytes()
        if key not in self._boxes:
            self._boxes.setdefault(key, np.full((len(self._rows), 2, 3), np.nan))
        found = np.empty((len(rows), 2, 3))
        measure(self.meshes, rows, np.ascontiguousarray(frame), self._boxes[key], found)
        return found

    def bounds(self, rows: Ints, frame: Floats) -> Floats:
        """(2, 3) of these parts together."""
        boxes = self.boxes(rows, frame)
        return np.array([boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0)])

    def samples(self, rows: Ints) -> Floats:
        """(n, 3) points on the surface of these parts."""
        placed = self.meshes.placements[rows]
        points = self._samples[self.meshes.shape[rows]] @ placed[:, :, :3].transpose(0, 2, 1)
        return np.asarray((points + placed[:, None, :, 3]).reshape(-1, 3)[:: len(rows)])


def _meshes(
    shapes: list[list[Body]], shape_of: list[int], placements: list[Floats]
) -> tuple[Meshes, Floats]:
    first_vertex = np.cumsum([0, *(sum(len(b.vertices) for b in each) for each in shapes)])
    first_triangle = np.cumsum([0, *(sum(len(b.triangles) for b in each) for each in shapes)])
    count = first_triangle[-1]
    meshes = Meshes(
        np.empty((first_vertex[-1], 3)),
        np.empty((count, 3), np.int32),
        np.empty(count, np.int32),
        np.empty((count, 3, 3), np.float32),
        first_vertex.astype(np.int64),
        first_triangle.astype(np.int64),
        np.zeros(len(shapes), np.bool_),
        np.array(shape_of, np.int32),
        np.array(placements, float).reshape(-1, 3, 4),
    )
    samples = np.empty((len(shapes), _SAMPLES, 3))
    for row, bodies in enumerate(shapes):
        vertices = meshes.vertices[first_vertex[row] : first_vertex[row + 1]]
        own = slice(first_triangle[row], first_triangle[row + 1])
        triangles, faces = meshes.triangles[own], meshes.faces[own]
        vertices[:] = np.concatenate([body.vertices for body in bodies])
        triangles[:] = _joined([b.triangles for b in bodies], [len(b.vertices) for b in bodies])
        faces[:] = _joined([b.face_of for b in bodies], [len(b.faces.kind) for b in bodies])
        areas, order = np.empty(len(faces)), np.argsort(faces, kind="stable")
        sums = np.zeros_like(vertices)
        volume = smooth(vertices, triangles, faces, order, sums, meshes.normals[own], areas)
        meshes.closed[row] = volume > 0 and all(body.solid for body in bodies)
        reached = np.cumsum(areas)
        chosen = np.searchsorted(reached, (np.arange(_SAMPLES) + 0.5) / _SAMPLES * reached[-1])
        samples[row] = np.einsum("sc,scx->sx", _WEIGHTS, vertices[triangles[chosen]])
    return meshes, samples


def _joined(rows: list[Ints], counts: list[int]) -> Array:
    starts = np.cumsum([0, *counts[:-1]])
    return np.concatenate([each + start for each, start in zip(rows, starts, strict=True)])
