"""Whether a growing workpiece stands on the bench by itself."""

from collections.abc import Sequence

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from masp_cad.model.assembly import Body, Floats, Part
from masp_cad.model.directions import Vector

from .scene import frames_along

# A point reaches the bench if it is this near the lowest: in mm, or as a share of the diagonal.
LEAST_REACH, REACH_SHARE = 1.0, 0.03
# The footprint is found anew only when that height has moved by this share of the reach.
SLACK = 0.05
# A workpiece stands if it can lean by this slope, about 6°, and still right itself.
LEAN = 0.1


class Stance:
    """One workpiece, lying one way up."""

    def __init__(self, bodies: Sequence[Body], up: Vector) -> None:
        self._bodies = bodies
        self._frame = frames_along(np.array([up]) / np.linalg.norm(up), np.eye(3)[None])[0]
        self._parts: list[Part] = []
        self._soles: list[float] = []  # each part's lowest height
        self._lowest = np.inf
        self._low, self._high = np.full(3, np.inf), np.full(3, -np.inf)
        self._level = -np.inf  # points up to this height are in the footprint
        self._corners = np.zeros((0, 2))
        self._sides = np.zeros((0, 3))  # outward normal and offset; none without an area
        self.feet: list[str] = []  # the parts that reach the bench

    def __len__(self) -> int:
        return len(self._parts)

    def add(self, parts: Sequence[Part]) -> None:
        first = len(self._parts)
        for part in parts:
            self._parts.append(part)
            self._soles.append(float(self._points(part)[:, 2].min(initial=np.inf)))
            self._lowest = min(self._lowest, self._soles[-1])
            self._low = np.minimum(self._low, part.bbox[0])
            self._high = np.maximum(self._high, part.bbox[1])
        reach = max(LEAST_REACH, REACH_SHARE * float(np.linalg.norm(self._high - self._low)))
        if abs(self._lowest + reach - self._level) > SLACK * reach:
            first, self._level = 0, self._lowest + reach
            self._corners, self.feet = np.zeros((0, 2)), []
        rows = first + np.flatnonzero(np.array(self._soles[first:]) <= self._level)
        if len(rows):
            self._stand_on([self._parts[row] for row in rows])

    def stands(self, centre: Floats) -> bool:
        """With its centre of mass here."""
        x, y, z = self._frame @ centre
        margin = -(self._sides @ (x, y, 1.0)).max() if len(self._sides) else -np.inf
        return bool(margin > LEAN * (z - self._lowest))

    def _stand_on(self, parts: Sequence[Part]) -> None:
        self.feet += [part.id for part in parts]
        low = (points[points[:, 2] <= self._level, :2] for points in map(self._points, parts))
        points = np.concatenate([self._corners, *low])
        try:
            hull = ConvexHull(points)
        except QhullError:  # a point or a line
            ends = np.lexsort(points.round(6).T)[[0, -1]]
            self._corners, self._sides = points[ends], np.zeros((0, 3))
        else:
            self._corners, self._sides = points[hull.vertices], hull.equations

    def _points(self, part: Part) -> Floats:
        pose = self._frame @ part.placement[:3]
        vertices = np.concatenate([self._bodies[row].vertices for row in part.bodies])
        return np.asarray(vertices @ pose[:, :3].T + pose[:, 3])
