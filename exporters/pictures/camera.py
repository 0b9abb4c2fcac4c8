"""Orthographic cameras. A view is (3, 3): right, down and towards the eye, in the world."""

from dataclasses import dataclass

import numpy as np

from masp_cad.model.assembly import Floats
from masp_cad.model.directions import Vector

# Degrees. No view looks along an axis or a diagonal, where edges would hide each other.
_AZIMUTHS = (-55, 35, 125, 215)
_ELEVATIONS = {28: 1.0, 58: 0.86, -28: 0.72, -58: 0.6}  # with how natural each is to look from


@dataclass(frozen=True, eq=False)
class Camera:
    view: Floats
    centre: Floats  # (3,) mm along the view's rows
    span: float  # mm across the picture

    def matrix(self, width: int, height: int) -> Floats:
        """(3, 4) from the world to pixels."""
        scale = width / self.span
        shift = np.array([width / 2, height / 2, 0]) - scale * self.centre
        return np.column_stack([scale * self.view, shift])

    def pixels(self, points: Floats, width: int, height: int) -> Floats:
        matrix = self.matrix(width, height)
        return points @ matrix[:, :3].T + matrix[:, 3]

    def shows(self, bounds: Floats, aspect: float) -> bool:
        half = 0.48 * self.span * np.array([1, 1 / aspect])
        return bool((np.abs(bounds - self.centre)[:, :2] <= half).all())


def views_around(up: Vector) -> tuple[Floats, Floats]:
    """The views (n, 3, 3) that keep `up` upright, the usual one first, and their merits (n,)."""
    z = np.array(up) / np.linalg.norm(up)
    x = np.eye(3)[np.argmin(np.abs(z).round(3))]
    x = x - z * (x @ z)
    x /= np.linalg.norm(x)
    y = np.cross(z, x)
    views = []
    for elevation in np.radians(list(_ELEVATIONS)):
        for azimuth in np.radians(_AZIMUTHS):
            level = np.cos(azimuth) * x + np.sin(azimuth) * y
            eye = np.cos(elevation) * level + np.sin(elevation) * z
            right = np.cross(z, level)
            views.append([right, np.cross(right, eye), eye])
    return np.array(views), np.repeat(list(_ELEVATIONS.values()), len(_AZIMUTHS))


def bounds_of(points: Floats, view: Floats) -> Floats:
    """(2, 3): the least and the most along the view's rows."""
    seen = view @ points.T
    return np.array([seen.min(axis=1), seen.max(axis=1)])


def united(*bounds: Floats) -> Floats:
    every = np.concatenate(bounds)
    return np.array([every.min(axis=0), every.max(axis=0)])


def framing(view: Floats, bounds: Floats, aspect: float, margin: float = 1.14) -> Camera:
    width, height, _ = bounds[1] - bounds[0]
    return Camera(view, bounds.mean(axis=0), margin * max(width, height * aspect, 1e-6))
