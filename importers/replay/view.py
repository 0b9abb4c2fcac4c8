"""A part seen along a move: x and y lie across the move, and z is the way out."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from masp_cad.model.assembly import Floats

from .exact import ExactBody, free_edges
from .spans import NOISE, Span, merged

EDGE_ON = 1e-6  # a face whose normal has less than this along z meets no line
STEEP = 1e-3  # the same for a facet, whose normal is less exact
# A line that grazes an edge can enter a solid and never leave, or make OCCT fail. It is cast again,
# this far aside.
NUDGES = ((0.0, 0.0), (0.0031, 0.0017), (-0.0043, 0.0059))


def frame_along(way_out: Floats) -> Floats:
    """(4, 4): turns the world so that this unit vector becomes z."""
    across = np.cross(way_out, np.eye(3)[np.argmin(np.abs(way_out))])
    across /= np.linalg.norm(across)
    frame = np.eye(4)
    frame[:3, :3] = across, np.cross(way_out, across), way_out
    return frame


def undone(pose: Floats) -> Floats:
    return np.linalg.inv(pose).astype(np.float64)


def moved(points: Floats, pose: Floats) -> Floats:
    return points @ pose[:3, :3].T + pose[:3, 3]


def moved_boxes(boxes: Floats, pose: Floats) -> Floats:
    """(n, 2, 3): upright boxes round these boxes, once moved."""
    centres = moved(boxes.mean(axis=1), pose)
    halves = (boxes[:, 1] - boxes[:, 0]) / 2 @ np.abs(pose[:3, :3]).T
    return np.stack([centres - halves, centres + halves], axis=1)


class View:
    def __init__(self, bodies: list[ExactBody], pose: Floats) -> None:
        self.bodies, self.pose = bodies, pose
        self._back = undone(pose)
        self._known: dict[bytes, list[Span]] = {}
        crossed = [np.flatnonzero(np.abs(b.normals @ pose[2, :3]).max(1) > EDGE_ON) for b in bodies]
        chosen = list(zip(bodies, crossed, strict=True))
        # One row for each face that a line can cross.
        self._face = np.concatenate(crossed)
        self._body = np.repeat(np.arange(len(bodies)), [len(faces) for faces in crossed])
        self.boxes = moved_boxes(np.concatenate([b.boxes[faces] for b, faces in chosen]), pose)
        self.marks = moved(np.concatenate([b.points[faces, 4] for b, faces in chosen]), pose)
        self.rim = moved(np.concatenate([b.rim for b in bodies]), pose)

    @cached_property
    def _facets(self) -> tuple[Floats, Floats]:
        edges, centres = [np.zeros((0, 2, 3))], [np.zeros((0, 3))]
        for mesh in (body.mesh for body in self.bodies):
            vertices = moved(mesh.vertices, self.pose)
            corners = vertices[mesh.triangles]
            normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
            for shadow in (normals[:, 2], -normals[:, 2]):
                facing = np.flatnonzero(shadow > STEEP * np.linalg.norm(normals, axis=1))
                edges.append(vertices[free_edges(mesh.triangles[facing])])
                facing = facing[np.argsort(-shadow[facing])]
                largest = facing[np.unique(mesh.face_of[facing], return_index=True)[1]]
                centres.append(corners[largest].mean(axis=1))
        return np.concatenate(edges), np.concatenate(centres)

    @property
    def outline(self) -> Floats:
        """(e, 2, 3): the borders of the surfaces that face forward or back."""
        return self._facets[0]

    @property
    def centres(self) -> Floats:
        """(n, 3): a point well inside each face that is not edge-on."""
        return self._facets[1]

    def under(self, points: Floats) -> NDArray[np.bool_]:
        """(n, f): whether the line through each of (n, 2) points meets each face's box."""
        x, y = points[:, :1], points[:, 1:2]
        low, high = self.boxes[:, 0], self.boxes[:, 1]
        return (low[:, 0] <= x) & (x <= high[:, 0]) & (low[:, 1] <= y) & (y <= high[:, 1])

    def spans(self, point: Floats, near: NDArray[np.bool_] | None = None) -> list[Span]:
        """Where the line through `point` is in material. `near` is its row of `under`."""
        key = point.tobytes()
        if key not in self._known:
            near = self.under(point[None])[0] if near is None else near
            self._known[key] = self._cast(point, np.flatnonzero(near))
        return self._known[key]

    def _cast(self, point: Floats, rows: NDArray[np.intp]) -> list[Span]:
        faces: dict[int, list[int]] = {}
        for body, face in zip(self._body[rows].tolist(), self._face[rows].tolist(), strict=True):
            faces.setdefault(body, []).append(face)
        return merged(s for b, own in faces.items() for s in self._cut(self.bodies[b], own, point))

    def _cut(self, body: ExactBody, faces: list[int], point: Floats) -> list[Span]:
        for dx, dy in NUDGES:
            origin = self._back[:3] @ (point[0] + dx, point[1] + dy, 0.0, 1.0)
            heights, complete = body.crossings(faces, origin, self._back[:3, 2])
            if not complete:
                continue
            if len(body.rim):
                break
            if len(heights) % 2 == 0:
                spans = zip(heights[::2], heights[1::2], strict=True)
                return [(low, high) for low, high in spans if high - low > NOISE / 10]
        if not len(body.rim) and len(meshed := self._through_mesh(body, point)) % 2 == 0 and meshed:
            return list(zip(meshed[::2], meshed[1::2], strict=True))
        return [(height, height) for height in heights]

    def _through_mesh(self, body: ExactBody, point: Floats) -> list[float]:
        """The crossings with the body's facets, for a line on which OCCT misses a face."""
        x, y, z = moved(body.mesh.vertices, self.pose)[body.mesh.triangles].transpose(2, 0, 1)
        x, y = x - point[0] - NUDGES[1][0], y - point[1] - NUDGES[1][1]
        shares = np.roll(x, -1, 1) * np.roll(y, -2, 1) - np.roll(y, -1, 1) * np.roll(x, -2, 1)
        hit = (shares > 0).all(axis=1) | (shares < 0).all(axis=1)
        return sorted(((shares[hit] * z[hit]).sum(axis=1) / shares[hit].sum(axis=1)).tolist())
