"""All of a scene's triangles in a few arrays, and the compiled loops that prepare them."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from masp_cad.model.compiled import brief, kernel

Array = NDArray[Any]

_SMOOTH_COSINE = 0.7


class Meshes(NamedTuple):
    """Each shape is held once, in its own frame, and placed for each of its parts."""

    vertices: Array  # (v, 3) mm
    triangles: Array  # (t, 3) counted from their shape's first vertex
    faces: Array  # (t,)
    normals: Array  # (t, 3, 3) at each corner
    first_vertex: Array  # (shapes + 1,)
    first_triangle: Array  # (shapes + 1,)
    closed: Array  # (shapes,)
    shape: Array  # (parts,)
    placements: Array  # (parts, 3, 4)


@kernel
def smooth(
    vertices: Array,
    triangles: Array,
    faces: Array,
    order: Array,
    sums: Array,
    normals: Array,
    areas: Array,
) -> float:
    """Fill in one shape's `normals` and `areas`, and give six times its volume.

    A corner has the mean normal of its face's triangles there, unless they form a tip.
    `order` sorts the triangles by face, and `sums` (v, 3) is zero.
    """
    volume, start = 0.0, 0
    for end in range(1, len(order) + 1):
        if end < len(order) and faces[order[end]] == faces[order[start]]:
            continue
        for t in order[start:end]:
            a, b, c = triangles[t, 0], triangles[t, 1], triangles[t, 2]
            p, q, r = vertices[a], vertices[b], vertices[c]
            x = (q[1] - p[1]) * (r[2] - p[2]) - (q[2] - p[2]) * (r[1] - p[1])
            y = (q[2] - p[2]) * (r[0] - p[0]) - (q[0] - p[0]) * (r[2] - p[2])
            z = (q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0])
            volume += x * p[0] + y * p[1] + z * p[2]
            areas[t] = np.sqrt(x * x + y * y + z * z) + 1e-30
            for corner in range(3):
                for k, value in enumerate((x, y, z)):
                    normals[t, corner, k] = value / areas[t]
                    sums[triangles[t, corner], k] += value / areas[t]
        for t in order[start:end]:
            for corner in range(3):
                own, mean = normals[t, corner], sums[triangles[t, corner]]
                length = np.sqrt(mean[0] ** 2 + mean[1] ** 2 + mean[2] ** 2) + 1e-30
                if own[0] * mean[0] + own[1] * mean[1] + own[2] * mean[2] > _SMOOTH_COSINE * length:
                    for k in range(3):
                        own[k] = mean[k] / length
        for t in order[start:end]:
            for corner in range(3):
                for k in range(3):
                    sums[triangles[t, corner], k] = 0
        start = end
    return volume


@brief
def measure(meshes: Meshes, rows: Array, frame: Array, known: Array, found: Array) -> None:
    """Fill `found` (n, 2, 3) with the parts' boxes in `frame`. `known` keeps them, or has NaN."""
    for index, row in enumerate(rows):
        shape, placed = meshes.shape[row], meshes.placements[row]
        for k in range(3):
            low, high = known[row, 0, k], known[row, 1, k]
            if np.isnan(low) or np.isnan(high):
                i, j, m = frame[k, 0], frame[k, 1], frame[k, 2]
                x = i * placed[0, 0] + j * placed[1, 0] + m * placed[2, 0]
                y = i * placed[0, 1] + j * placed[1, 1] + m * placed[2, 1]
                z = i * placed[0, 2] + j * placed[1, 2] + m * placed[2, 2]
                shift = i * placed[0, 3] + j * placed[1, 3] + m * placed[2, 3]
                low, high = np.inf, -np.inf
                for v in range(meshes.first_vertex[shape], meshes.first_vertex[shape + 1]):
                    point = meshes.vertices[v]
                    value = x * point[0] + y * point[1] + z * point[2] + shift
                    low, high = min(low, value), max(high, value)
                known[row, 0, k], known[row, 1, k] = low, high
            found[index, 0, k], found[index, 1, k] = low, high
