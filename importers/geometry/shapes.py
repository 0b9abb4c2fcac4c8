"""Measure a part's shape: its axes and, where it is round, its outline along the axis."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from masp_cad.model.assembly import CYLINDER, PLANE, REVOLVED, Body, Faces, Floats, Ints
from masp_cad.model.memo import once_per_shape

Drive = Literal["", "hexagon", "socket", "recess"]

SLICES = 48
MOST_AXES = 12


@dataclass(frozen=True, eq=False)
class Outline:
    """A part that is roughly round. Its thicker end, if it has one, lies towards +axis."""

    axis: Floats
    start: Floats  # the point on the axis at its lower end
    length: float
    radii: Floats  # (SLICES,) outer radius, from the lower end
    outer: float
    bore: float  # the radius of a hole right through, or 0
    drive: Drive
    across_flats: float
    toroidal: bool

    def placed(self, placement: Floats) -> "Outline":
        turn = placement[:3, :3]
        return replace(self, axis=turn @ self.axis, start=turn @ self.start + placement[:3, 3])

    @cached_property
    def shank(self) -> float:
        """Over the crests, where a thread is drawn as rings."""
        radii = self.radii[2 : SLICES // 3]
        rises = np.diff(radii)[np.abs(np.diff(radii)) > 0.02 * radii.max()] > 0
        ringed = np.count_nonzero(rises[1:] != rises[:-1]) >= 3
        return float(radii.max() if ringed else np.median(radii))

    @property
    def headed(self) -> bool:
        return self.outer > 1.15 * self.shank

    @property
    def six_sided(self) -> bool:
        """`drive` also takes a square for a hexagon."""
        return self.drive == "hexagon" and 0.83 < self.across_flats / (2 * self.outer) < 0.94

    @property
    def waist(self) -> float:
        """The radius of the middle if both ends are clearly thicker, as a set rivet's are; or 0."""
        third = SLICES // 3
        middle = float(self.radii[SLICES // 2 - 2 : SLICES // 2 + 2].max())
        ends = min(self.radii[:third].max(), self.radii[-third:].max())
        return middle if ends > 1.25 * middle else 0.0

    @property
    def head_length(self) -> float:
        thick = np.flatnonzero(self.radii > 1.15 * self.shank)
        return self.length * (SLICES - int(thick[0]) if len(thick) else 0.5) / SLICES


@dataclass(frozen=True, eq=False)
class Shape:
    axes: Floats  # (k, 3) of its round and flat faces, those with most area first
    sides: Floats  # (3,) of a box round it along those axes, longest first
    outline: Outline | None
    volume: float  # mm³; 0 for bodies that are only surfaces
    area: float
    centroid: Floats


@once_per_shape
def measure_shape(bodies: Sequence[Body]) -> Shape:
    """In the frame of the part that the bodies make up."""
    vertices, triangles, face_of, faces = merged_mesh(bodies)
    a, b, c = (vertices[triangles[:, corner]] for corner in range(3))
    areas = (
        np.bincount(face_of, np.linalg.norm(np.cross(b - a, c - a), axis=1), len(faces.kind)) / 2
    )
    is_round = (faces.kind == CYLINDER) | (faces.kind == REVOLVED)
    axes = _main_axes(faces.axis, areas * np.where(is_round, 2, 1))
    sides = np.sort(np.ptp(frame_from(axes) @ vertices.T, axis=1))[::-1]
    outline = None
    for axis in axes[:3]:
        on_axis = is_round & (np.abs(faces.axis @ axis) > 0.9999)
        centre = _centre(vertices, axis, faces.origin[on_axis], areas[on_axis])
        if centre is not None:
            outline = _outline(vertices, triangles, face_of, faces, areas, axis, centre)
            break
    return Shape(axes, sides, outline, *_bulk(bodies, vertices, float(areas.sum())))


def _bulk(bodies: Sequence[Body], vertices: Floats, area: float) -> tuple[float, float, Floats]:
    """Volume, area and centroid, from the tetrahedra between each triangle and the middle."""
    middle = (vertices.min(axis=0) + vertices.max(axis=0)) / 2
    volume, moment = 0.0, np.zeros(3)
    for body in (body for body in bodies if body.solid):
        a, b, c = ((body.vertices - middle)[body.triangles[:, corner]] for corner in range(3))
        volumes = np.einsum("ij,ij->i", a, np.cross(b, c)) / 6
        volume, moment = volume + float(volumes.sum()), moment + volumes @ (a + b + c) / 4
    return (volume, area, middle + moment / volume) if volume > 0 else (0.0, area, middle)


def merged_mesh(bodies: Sequence[Body]) -> tuple[Floats, Ints, Ints, Faces]:
    """The vertices, triangles, face of each triangle and faces of all the bodies."""
    vertex_starts = np.cumsum([0, *(len(body.vertices) for body in bodies)])
    face_starts = np.cumsum([0, *(len(body.faces.kind) for body in bodies)])
    return (
        np.concatenate([body.vertices for body in bodies]),
        np.concatenate([body.triangles + vertex_starts[i] for i, body in enumerate(bodies)]),
        np.concatenate([body.face_of + face_starts[i] for i, body in enumerate(bodies)]),
        Faces(*map(np.concatenate, zip(*(body.faces for body in bodies), strict=True))),
    )


def _main_axes(axes: Floats, weights: Floats) -> Floats:
    left = weights * (np.abs(axes).sum(axis=1) > 0)
    found: list[tuple[float, Floats]] = []
    while left.any() and len(found) < 2 * MOST_AXES:
        axis = axes[left.argmax()]
        parallel = np.abs(axes @ axis) > 1 - 1e-8
        parallel[left.argmax()] = True
        found.append((left[parallel].sum(), axis))
        left[parallel] = 0
    found.sort(key=lambda pair: -pair[0])
    return np.array([axis for _, axis in found[:MOST_AXES]]).reshape(-1, 3)


def frame_from(axes: Floats) -> Floats:
    """Rows at right angles: the first of `axes`, then the next that lies across it."""
    choices = np.concatenate([axes, np.eye(3)])
    second = np.cross(choices[0], choices[np.argmax(np.abs(choices @ choices[0]) < 0.6)])
    second /= np.linalg.norm(second)
    return np.array([choices[0], second, np.cross(choices[0], second)])


def _centre(vertices: Floats, axis: Floats, origins: Floats, areas: Floats) -> Floats | None:
    """A point of the round faces' axis that runs through the middle of the part, if one does."""
    across = frame_from(axis[None])[1:]
    flat = across @ vertices.T
    low, high = flat.min(axis=1), flat.max(axis=1)
    widths = high - low
    if widths.min() < 0.6 * widths.max():
        return None
    central = np.linalg.norm(origins @ across.T - (low + high) / 2, axis=1) < 0.08 * widths.max()
    return np.asarray(origins[np.argmax(areas * central)]) if central.any() else None


def _outline(
    vertices: Floats,
    triangles: Ints,
    face_of: Ints,
    faces: Faces,
    areas: Floats,
    axis: Floats,
    centre: Floats,
) -> Outline | None:
    z, u, v = frame_from(axis[None]) @ (vertices - centre).T
    length, radius = float(np.ptp(z)), np.hypot(u, v)
    if length <= 0:
        return None
    radii = _radii((z - z.min()) / length, u, v, triangles)
    on_axis = _heights_on_axis(z, u, v, triangles)
    lean = radii[SLICES // 2 :].max() - radii[: SLICES // 2].max()
    if abs(lean) < 0.1 * radius.max():
        # A short screw's head fills both halves, and a grub screw has only its socket to tell by.
        lean = radii[-SLICES // 4] - radii[SLICES // 4]
        if abs(lean) < 0.1 * radius.max() and len(on_axis):
            lean = (z.max() - on_axis.max()) - (on_axis.min() - z.min())
    if lean < 0:
        axis, z, radii, on_axis = -axis, -z, radii[::-1], -on_axis
    recessed = len(on_axis) > 0 and z.max() - on_axis.max() > 0.2 * radius.max()

    flats = (faces.kind == PLANE) & (np.abs(faces.axis @ axis) < 0.02) & (areas > 0)
    offsets = np.abs(np.einsum("ij,ij->i", faces.origin - centre, faces.axis))
    outside = _polygon(offsets[flats & (offsets > 0.66 * radius.max())], 4)
    inside = (
        _polygon(offsets[flats & (np.abs(offsets / radius.max() - 0.45) <= 0.21)], 6) * recessed
    )
    drive: Drive = "hexagon" if outside else "socket" if inside else "recess" if recessed else ""
    used = faces.kind[np.unique(face_of)]
    return Outline(
        axis=axis,
        start=centre + axis * z.min(),
        length=length,
        radii=radii,
        outer=float(radius.max()),
        bore=0.0 if len(on_axis) else float(radius.min()),
        drive=drive,
        across_flats=outside or inside,
        toroidal=not np.isin(used, (PLANE, CYLINDER)).any(),
    )


def _radii(height: Floats, u: Floats, v: Floats, triangles: Ints) -> Floats:
    """The farthest that any edge lies from the axis at each slice; `height` runs from 0 to 1."""
    a, b = triangles.ravel(), np.roll(triangles, -1, axis=1).ravel()
    level = height * SLICES - 0.5
    first = np.ceil(level[a]).astype(np.int64)
    counts = np.maximum(0, np.ceil(level[b]).astype(np.int64) - first)
    slices = np.repeat(first - (np.cumsum(counts) - counts), counts) + np.arange(counts.sum())
    a, b = np.repeat(a, counts), np.repeat(b, counts)
    share = (slices - level[a]) / (level[b] - level[a])
    radii = np.zeros(SLICES)
    np.maximum.at(
        radii, slices, np.hypot(u[a] + share * (u[b] - u[a]), v[a] + share * (v[b] - v[a]))
    )
    return radii


def _heights_on_axis(z: Floats, u: Floats, v: Floats, triangles: Ints) -> Floats:
    """Where the axis passes through the surface."""
    x, y = (u - 1.3e-3)[triangles], (v - 0.7e-3)[triangles]
    turns = np.roll(x, -1, 1) * np.roll(y, -2, 1) - np.roll(y, -1, 1) * np.roll(x, -2, 1)
    hit = (turns > 0).all(axis=1) | (turns < 0).all(axis=1)
    return np.asarray((turns[hit] * z[triangles[hit]]).sum(axis=1) / turns[hit].sum(axis=1))


def _polygon(offsets: Floats, sides: int) -> float:
    """The width across flats, where `sides` or a few more lie equally far from the axis."""
    if sides <= len(offsets) <= 24:
        equal = (np.abs(offsets[:, None] - offsets) < 0.02).sum(axis=1)
        if equal.max() >= sides:
            return 2 * float(offsets[equal.argmax()])
    return 0.0
