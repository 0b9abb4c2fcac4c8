"""Orthographic cameras. A view is (3, 3): right, down and towards the eye, in the world."""

from dataclasses import dataclass

import numpy as np

from masp_cad.model.assembly import Floats
from masp_cad.model.directions import Vector

from ..instructions.records import Stance
from .meshes import Array

USUAL = 32, 30  # degrees to the operator's right, and above the bench


@dataclass(frozen=True, eq=False)
class Camera:
    view: Floats
    centre: Floats  # (3,) mm along the view's rows
    scale: float  # pixels to a millimetre
    size: tuple[int, int]  # pixels

    def matrix(self, fine: int = 1) -> Floats:
        """(3, 4) from the world to pixels, or to `fine` times as many each way."""
        shift = np.array([*self.size, 0]) / 2 - self.scale * self.centre
        return fine * np.column_stack([self.scale * self.view, shift])

    def pixels(self, points: Floats) -> Floats:
        """(..., 2) for points (..., 3) in the world."""
        seen = points @ self.view[:2].T - self.centre[:2]
        return np.asarray(seen * self.scale + np.array(self.size) / 2)

    def shows(self, bounds: Floats) -> bool:
        reach = np.abs(bounds - self.centre)[:, :2] * self.scale
        return bool((reach <= 0.47 * np.array(self.size)).all())

    def meets(self, boxes: Floats) -> Array:
        """(n,): whether each of the boxes (n, 2, 3), along the view's rows, is in the picture."""
        half, centre = np.array(self.size) / (2 * self.scale), self.centre[:2]
        inside = (boxes[:, 1, :2] >= centre - half) & (boxes[:, 0, :2] <= centre + half)
        return np.asarray(inside[:, 0] & inside[:, 1])


def framing(view: Floats, bounds: Floats, size: tuple[int, int], margin: float = 1.2) -> Camera:
    width, height, _ = np.maximum(bounds[1] - bounds[0], 1e-6)
    scale = min(size[0] / width, size[1] / height) / margin
    return Camera(view, (bounds[0] + bounds[1]) / 2, float(scale), size)


def united(*bounds: Floats) -> Floats:
    every = np.concatenate(bounds)
    return np.array([every.min(axis=0), every.max(axis=0)])


def any_stance(up: Vector) -> Stance:
    """For a picture that goes with no words, and so needs no particular front."""
    x, y, z = np.cross(frame_along(np.array(up, float))[0], up)
    return Stance(up, (float(x), float(y), float(z)))


def frame_along(way: Floats) -> Floats:
    """A view from the unit vector `way`, with an axis of the model across it where one is."""
    right = np.eye(3)[np.argmin(np.abs(way).round(3))]
    right = right - way * (right @ way)
    right /= np.linalg.norm(right)
    return np.array([right, cross(right, way), way])


def cross(a: Floats, b: Floats) -> Floats:
    """Of two vectors, for which numpy's is ten times as slow."""
    (ax, ay, az), (bx, by, bz) = a.tolist(), b.tolist()
    return np.array([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx])


def bench_frame(stance: Stance) -> Floats:
    """(3, 3): the operator's right, front and up."""
    return np.array([np.cross(stance.up, stance.front), stance.front, stance.up], float)


def view_at(bench: Floats, azimuth: float, elevation: float) -> Floats:
    """In degrees, from the front towards the right, and upwards."""
    a, e = np.radians([azimuth, elevation])
    sa, ca, se, ce = np.sin(a), np.cos(a), np.sin(e), np.cos(e)
    rows = np.array([[ca, -sa, 0], [sa * se, ca * se, -ce], [sa * ce, ca * ce, se]])
    return np.asarray(rows @ bench)


def view_from(bench: Floats, eye: Vector) -> Floats:
    """Upright; from straight above, the front is at the bottom."""
    right, front, up = bench @ np.array(eye, float)
    level = np.hypot(right, front)
    azimuth = np.degrees(np.arctan2(right, front)) if level > 1e-6 else 0
    return view_at(bench, azimuth, np.degrees(np.arctan2(up, level)))
