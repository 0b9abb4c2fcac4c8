"""The product's meshes, thinned and packed for the page."""

import base64
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from masp_cad.model.assembly import Assembly, Body, Floats, Ints

MOST_STORED = 500_000  # triangles in the file
MOST_DRAWN = 2_500_000  # triangles over all instances
STEPS = 65_535  # a coordinate is stored in 16 bits


def packed_model(assembly: Assembly) -> dict[str, Any]:
    """Each body's box and counts, each part's bodies and pose, and one deflated block of numbers.

    For each body in turn, the block has its vertices (3 × uint16 each, padded to four bytes), its
    triangles and its crease edges (uint32, each as the difference from the one before).
    """
    uses = np.bincount([row for part in assembly.parts for row in part.bodies]).astype(np.int32)
    rows = np.flatnonzero(uses).tolist()
    meshes = _within_budget([assembly.bodies[row] for row in rows], uses[rows])
    bodies, chunks = [], []
    for vertices, triangles, faces in meshes:
        low, size = vertices.min(axis=0), np.maximum(np.ptp(vertices, axis=0), 1e-6)
        points = np.rint((vertices - low) / size * STEPS).astype("<u2").tobytes()
        edges = _creases(triangles, faces)
        corners = np.concatenate([triangles.ravel(), edges.ravel()]).astype(np.int64)
        chunks += [
            points,
            bytes(-len(points) % 4),
            np.diff(corners, prepend=0).astype("<i4").tobytes(),
        ]
        counts = [len(vertices), triangles.size, edges.size]
        bodies.append({"low": low.tolist(), "size": size.tolist(), "counts": counts})
    place = {row: k for k, row in enumerate(rows)}
    parts = {
        part.id: {
            "bodies": [place[row] for row in part.bodies],
            "pose": part.placement.T.ravel().round(6).tolist(),
            "box": part.bbox,
        }
        for part in assembly.parts
    }
    block = base64.b64encode(zlib.compress(b"".join(chunks), 4)).decode("ascii")
    return {"bodies": bodies, "parts": list(parts.items()), "block": block}


def _within_budget(bodies: list[Body], uses: Ints) -> list[tuple[Floats, Ints, Ints]]:
    """If need be, with the vertices merged that share a cell of a grid over their body's box."""

    def fits(counts: list[int]) -> bool:
        return bool(sum(counts) <= MOST_STORED and np.dot(counts, uses) <= MOST_DRAWN)

    if fits([len(body.triangles) for body in bodies]):
        return [(body.vertices, body.triangles, body.face_of) for body in bodies]
    places = [_places(body.vertices) for body in bodies]
    for count in (256, 128, 64, 32, 16, 8, 4):
        cells = [x | y << 10 | z << 20 for x, y, z in ((p * count).astype(int) for p in places)]
        corners = (cell[body.triangles.T] for cell, body in zip(cells, bodies, strict=True))
        kept = [(a != b) & (b != c) & (c != a) for a, b, c in corners]
        if fits([int(np.count_nonzero(each)) for each in kept]):
            break
    return [_merged(*each) for each in zip(bodies, cells, kept, strict=True)]


def _places(vertices: Floats) -> Floats:
    """(3, v): from 0 to 1 across their box."""
    columns = np.ascontiguousarray(vertices.T)
    size = np.maximum(np.ptp(columns, axis=1, keepdims=True), 1e-6)
    return np.asarray((columns - columns.min(axis=1, keepdims=True)) / size)


def _merged(body: Body, cells: Ints, kept: NDArray[np.bool_]) -> tuple[Floats, Ints, Ints]:
    _, first, merged = np.unique(cells, return_index=True, return_inverse=True)
    return body.vertices[first], merged[body.triangles[kept]].astype(np.int32), body.face_of[kept]


def _creases(triangles: Ints, faces: Ints) -> Ints:
    """(e, 2): the edges between two different faces."""
    starts, ends = triangles.ravel(), np.roll(triangles, -1, axis=1).ravel()
    edges = np.minimum(starts, ends).astype(np.int64) << 32 | np.maximum(starts, ends)
    order = np.argsort(edges, kind="stable")
    edges, face = edges[order], faces[order // 3]
    edges = edges[1:][(edges[1:] == edges[:-1]) & (face[1:] != face[:-1])]
    return np.column_stack([edges >> 32, edges & 0xFFFFFFFF]).astype(np.int32)
