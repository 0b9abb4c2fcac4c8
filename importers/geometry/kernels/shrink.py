"""Shrink a mesh, so that faces which touch and slide do not block."""

import numpy as np
from numpy.typing import NDArray

from masp_cad.model.assembly import Body, Floats, Ints
from masp_cad.model.compiled import kernel

from ..tolerances import LONGEST_MITRE, RIBBON
from .vectors import cross, dot, minus


def shrunk_facets(body: Body, depth: float) -> Floats:
    """(t, 4, 3): each triangle's corners, moved `depth` into the material, and its true normal.

    A wall thinner than twice `depth` turns inside out but keeps its normals, so it still blocks.
    An open sheet has no inside: it becomes two such walls back to back, and ribbons on its rim.
    """
    vertices = np.ascontiguousarray(body.vertices, dtype=np.float64)
    triangles = np.ascontiguousarray(body.triangles, dtype=np.int32)
    sides = [triangles]
    if not body.solid:
        flipped = np.ascontiguousarray(triangles[:, ::-1])
        if not _nearly_closed(vertices, triangles):
            sides.append(flipped)
        elif np.linalg.det((vertices - vertices.mean(axis=0))[triangles]).sum() < 0:
            sides = [flipped]
    facets = np.zeros((len(sides), len(triangles), 4, 3))
    for side, out in zip(sides, facets, strict=True):
        _shrink(vertices, side, depth, np.zeros((len(vertices), 4, 3)), out)
    walls = facets.reshape(-1, 4, 3)
    if len(sides) == 1:
        return walls
    return np.concatenate([walls, _ribbons(vertices, triangles, facets[0, :, 3], depth)])


def _ribbons(vertices: Floats, triangles: Ints, normals: Floats, depth: float) -> Floats:
    """Narrow two-sided walls across a sheet's rim, which block it when it moves edge first."""
    start, end, alone = _edges(vertices, triangles)
    p, q, normal = vertices[start[alone]], vertices[end[alone]], normals[np.flatnonzero(alone) // 3]
    out = np.cross(q - p, normal)
    out /= np.maximum(np.linalg.norm(out, axis=1, keepdims=True), 1e-30)
    p, q, up = p - depth * out, q - depth * out, normal * depth * RIBBON / 2
    halves = (p - up, q - up, q + up), (p - up, q + up, p + up)
    facets = [(*t, out) for t in halves] + [(*t[::-1], -out) for t in halves]
    return np.concatenate([np.stack(facet, axis=1) for facet in facets])


def _edges(
    vertices: Floats, triangles: Ints
) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.bool_]]:
    """Each triangle's edges, by start and end, and which of them lack an opposite twin."""
    start = triangles.ravel().astype(np.int64)
    end = np.roll(triangles, -1, axis=1).ravel().astype(np.int64)
    return start, end, ~np.isin(start * len(vertices) + end, end * len(vertices) + start)


def _nearly_closed(vertices: Floats, triangles: Ints) -> bool:
    """Whether the edges that lack an opposite twin are short beside the mesh."""
    start, end, alone = _edges(vertices, triangles)
    rim = np.linalg.norm(vertices[start[alone]] - vertices[end[alone]], axis=1).sum()
    return bool(rim < 0.5 * np.linalg.norm(np.ptp(vertices, axis=0)))


@kernel
def _shrink(vertices: Floats, triangles: Ints, depth: float, sums: Floats, out: Floats) -> None:
    """Move each vertex so that all its faces sink by `depth`, in the least-squares sense."""
    for t in range(len(triangles)):
        for corner in range(3):
            i, j, k = triangles[t, corner], triangles[t, corner - 2], triangles[t, corner - 1]
            p = (vertices[i, 0], vertices[i, 1], vertices[i, 2])
            u = minus((vertices[j, 0], vertices[j, 1], vertices[j, 2]), p)
            v = minus((vertices[k, 0], vertices[k, 1], vertices[k, 2]), p)
            normal = cross(u, v)
            size = np.sqrt(dot(normal, normal))
            if size < 1e-14:
                continue
            angle = np.arctan2(size, dot(u, v))
            # A needle's normal is unreliable, and its blunt corner must not carry it.
            weight = min(angle, np.pi - angle)
            for r in range(3):
                out[t, 3, r] = normal[r] / size
                sums[i, 3, r] += weight * normal[r] / size
                for c in range(3):
                    sums[i, r, c] += weight * normal[r] * normal[c] / (size * size)
    for i in range(len(vertices)):
        m = sums[i]
        damping = 0.004 * (m[0, 0] + m[1, 1] + m[2, 2]) + 1e-30
        x = (m[0, 0] + damping, m[0, 1], m[0, 2])
        y = (m[1, 0], m[1, 1] + damping, m[1, 2])
        z = (m[2, 0], m[2, 1], m[2, 2] + damping)
        wanted = (m[3, 0], m[3, 1], m[3, 2])
        shift = (dot(cross(y, z), wanted), dot(cross(z, x), wanted), dot(cross(x, y), wanted))
        divisor = max(dot(x, cross(y, z)), np.sqrt(dot(shift, shift)) / LONGEST_MITRE)
        for r in range(3):
            m[3, r] = vertices[i, r] - depth * shift[r] / divisor
    for t in range(len(triangles)):
        for corner in range(3):
            for r in range(3):
                out[t, corner, r] = sums[triangles[t, corner], 3, r]
