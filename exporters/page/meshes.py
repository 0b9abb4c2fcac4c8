"""The product's meshes, thinned and packed for the page."""

import base64
import zlib
from typing import Any

import numpy as np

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
    meshes = [(body.vertices, body.triangles, body.face_of) for body in bodies]
    cells = 256
    while cells >= 4:
        counts = np.array([len(triangles) for _, triangles, _ in meshes])
        if counts.sum() <= MOST_STORED and counts @ uses <= MOST_DRAWN:
            break
        meshes, cells = [_clustered(body, cells) for body in bodies], cells // 2
    return meshes


def _clustered(body: Body, cells: int) -> tuple[Floats, Ints, Ints]:
    """The mesh with the vertices merged that share a cell of a grid over its box."""
    size = np.maximum(np.ptp(body.vertices, axis=0), 1e-6)
    cell = ((body.vertices - body.vertices.min(axis=0)) / size * cells).astype(np.int64)
    _, first, merged = np.unique(
        cell @ [1, 1 << 10, 1 << 20], return_index=True, return_inverse=True
    )
    triangles = merged[body.triangles].astype(np.int32)
    kept = (triangles != np.roll(triangles, 1, axis=1)).all(axis=1)
    return body.vertices[first], triangles[kept], body.face_of[kept]


def _creases(triangles: Ints, faces: Ints) -> Ints:
    """(e, 2): the edges between two different faces."""
    ends = np.sort(np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=2).reshape(-1, 2))
    order = np.lexsort((ends[:, 1], ends[:, 0]))
    ends, face = ends[order], np.repeat(faces, 3)[order]
    return np.asarray(ends[1:][(ends[1:] == ends[:-1]).all(axis=1) & (face[1:] != face[:-1])])
