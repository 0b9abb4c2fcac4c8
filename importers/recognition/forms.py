"""What a part's faces show of how it was made: turned, cut from stock, or drawn out as a cord."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from masp_cad.model.assembly import CYLINDER, OTHER, PLANE, REVOLVED, Body, Floats

from ..geometry import Outline, frame_from, measure_shape, merged_mesh

DIRECTIONS = 120  # in which a shape's outermost vertices are sought


class Hole(NamedTuple):
    axis: Floats
    centre: Floats
    radius: float
    depth: float


class Prism(NamedTuple):
    axis: Floats
    length: float
    share: float  # of the area, on faces that run along the axis
    faces: int  # that run most of its length


class Cord(NamedTuple):
    """A round section that follows a bent path."""

    diameter: float
    length: float
    hollow: bool
    endless: bool
    free_form: bool  # its path is no chain of lines and arcs


class Form:
    """One distinct shape, in its own frame. Each measure is taken when first asked for."""

    def __init__(self, bodies: Sequence[Body]) -> None:
        self.shape = measure_shape(bodies)
        self.bodies = len(bodies)
        self.has_surfaces = not all(body.solid for body in bodies)
        self.vertices, self._triangles, self._face_of, self._faces = merged_mesh(bodies)
        self.faces = len(self._faces.kind)
        # A sheet's thickness, a tube's wall, or a wire's radius.
        self.wall = 2 * self.shape.volume / max(self.shape.area, 1e-9)
        self.fill = self.shape.volume / max(float(self.shape.sides.prod()), 1e-9)

    @cached_property
    def outline(self) -> Outline | None:
        """The shape's, less a hexagon that lies within a round rim, where no spanner can grip."""
        o, faces = self.shape.outline, self._faces
        if o and o.six_sided:
            rim = (faces.kind == CYLINDER) & (faces.radius > 0.97 * o.outer)
            return replace(o, drive="", across_flats=0.0) if self._share(rim) > 0.1 else o
        return o

    @cached_property
    def corners(self) -> Floats:
        """(k, 3): the vertices that lie farthest out, along its own axes and in many directions."""
        own = self._frame
        outward = np.concatenate([own, -own, _sphere(DIRECTIONS) @ own])
        return np.asarray(self.vertices[np.unique((self.vertices @ outward.T).argmax(axis=0))])

    @cached_property
    def centre(self) -> Floats:
        """Of its box along its own axes."""
        placed = self.corners @ self._frame.T
        return np.asarray((placed.min(axis=0) + placed.max(axis=0)) / 2 @ self._frame)

    @cached_property
    def _frame(self) -> Floats:
        return frame_from(self.shape.axes)

    @cached_property
    def is_turned(self) -> bool:
        """Whether it is a body of revolution, with no flat, tooth or hole off its axis."""
        o, faces = self.shape.outline, self._faces
        if o is None:
            return False
        central = np.linalg.norm(np.cross(faces.origin - o.start, o.axis), axis=1) < 0.02 * o.outer
        square = np.abs(faces.axis @ o.axis) > 0.999
        return self._share(square & (central | (faces.kind == PLANE))) > 0.99

    @cached_property
    def is_ball(self) -> bool:
        longest, _, shortest = self.shape.sides
        even = shortest > 0.9 * longest and abs(self.wall / longest - 1 / 3) < 0.025
        return bool(even and self._share(self._faces.kind == PLANE) < 0.05)

    @cached_property
    def roundness(self) -> float:
        """How much it fills of the solid that its outline sweeps."""
        o = self.shape.outline
        if o is None or self.has_surfaces:
            return float(o is not None)
        swept = np.pi * float((o.radii**2 - o.bore**2).clip(0).mean()) * o.length
        return self.shape.volume / max(swept, 1e-9)

    @cached_property
    def prisms(self) -> list[Prism]:
        """How it runs along each of its main axes, the longest first."""
        axes = self.shape.axes[:4]
        across = [np.cross(a, b) for k, a in enumerate(axes) for b in axes[:k]]
        found: list[Prism] = []
        for vector in (*axes, *(each for each in across if each @ each > 0.1)):
            axis = vector / np.linalg.norm(vector)
            if all(abs(axis @ other.axis) < 0.9999 for other in found):
                found.append(self._prism(axis))
        return sorted(found, key=lambda prism: -prism.length)

    @cached_property
    def holes(self) -> list[Hole]:
        """Its round holes and the round ends of its slots."""
        faces, middles = self._faces, self.vertices[self._triangles].mean(axis=1)
        axes, offsets = faces.axis[self._face_of], middles - faces.origin[self._face_of]
        outward = offsets - axes * np.einsum("ij,ij->i", offsets, axes)[:, None]
        facing = np.einsum("ij,ij->i", outward, self._normals)
        hollow = np.bincount(self._face_of, facing, self.faces) < 0
        found = []
        for face in np.flatnonzero(hollow & (faces.kind == CYLINDER)).tolist():
            axis, origin, radius = faces.axis[face], faces.origin[face], float(faces.radius[face])
            heights = (self._points(face) - origin) @ axis
            depth = float(np.ptp(heights))
            if self._areas[face] > 0.8 * np.pi * radius * depth:  # more than a fillet
                middle = origin + axis * (heights.min() + depth / 2)
                found.append(Hole(axis, middle, radius, depth))
        return found

    @cached_property
    def cord(self) -> Cord | None:
        kinds, shape = self._faces.kind, self.shape
        if self.fill > 0.4 or not shape.volume or self._share(kinds == PLANE) > 0.15:
            return None
        ends = np.flatnonzero((kinds == PLANE) & (self._areas > 0))
        free_form = self._share(kinds == OTHER) > 0.3
        outer, inner = self._radii(ends[0]) if len(ends) == 2 else (0.0, 0.0)
        if abs(self.wall - (outer - inner)) > 0.2 * (outer - inner):  # no end shows its section
            outer, inner = self.wall, 0.0
            gauge = (kinds == CYLINDER) & (np.abs(self._faces.radius - outer) < 0.15 * outer)
            thin = outer < 1 and shape.area < 20 * outer * shape.sides[0]
            if self._share(gauge) < 0.5 and not (thin and self._share(kinds == OTHER) > 0.7):
                return None
        length = shape.area / (2 * np.pi * (outer + inner))
        if length < 10 * outer or shape.sides[1] < 3 * outer:
            return None
        return Cord(2 * outer, length, inner > 0, not len(ends), free_form)

    @cached_property
    def curved_share(self) -> float:
        return self._share(np.isin(self._faces.kind, (CYLINDER, REVOLVED, OTHER)))

    @cached_property
    def _normals(self) -> Floats:
        """(t, 3), each as long as its triangle's area."""
        a, b, c = (self.vertices[self._triangles[:, corner]] for corner in range(3))
        return np.asarray(np.cross(b - a, c - a) / 2, dtype=float)

    @cached_property
    def _areas(self) -> Floats:
        sizes = np.linalg.norm(self._normals, axis=1)
        return np.bincount(self._face_of, sizes, self.faces).astype(float)

    def _share(self, faces: np.ndarray) -> float:
        return float(self._areas[faces].sum() / max(self.shape.area, 1e-9))

    def _points(self, face: int) -> Floats:
        return np.asarray(self.vertices[np.unique(self._triangles[self._face_of == face])])

    def _radii(self, face: int) -> tuple[float, float]:
        """Of a flat face taken as a ring; the inner is 0 for a disc."""
        own = self._face_of == face
        middles = self.vertices[self._triangles[own]].mean(axis=1)
        centre = np.average(middles, 0, np.linalg.norm(self._normals[own], axis=1))
        radii = np.linalg.norm(self._points(face) - centre, axis=1)
        return float(radii.max()), float(radii.min()) * bool(radii.min() < 0.9 * radii.max())

    def _prism(self, axis: Floats) -> Prism:
        heights = self.vertices @ axis
        length = float(np.ptp(heights))
        slant = np.bincount(self._face_of, np.abs(self._normals @ axis), self.faces)
        along = slant < 0.02 * self._areas
        low, high = np.full(self.faces, np.inf), np.full(self.faces, -np.inf)
        np.minimum.at(low, self._face_of, heights[self._triangles].min(axis=1))
        np.maximum.at(high, self._face_of, heights[self._triangles].max(axis=1))
        long = int((along & (high - low > 0.6 * length)).sum())
        return Prism(axis, length, self._share(along), long)


@cache
def _sphere(count: int) -> Floats:
    """(count, 3): directions spread evenly, on a Fibonacci spiral."""
    heights = np.linspace(-1, 1, count + 2)[1:-1]
    angles, radii = np.arange(count) * np.pi * (3 - 5**0.5), np.sqrt(1 - heights**2)
    return np.stack([radii * np.cos(angles), radii * np.sin(angles), heights], axis=1)
