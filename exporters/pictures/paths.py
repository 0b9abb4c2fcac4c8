"""How far back along its path a part is drawn, and where its arrow goes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from masp_cad.model.assembly import Floats

from .camera import bounds_of
from .scene import Piece


@dataclass(frozen=True, eq=False)
class Path:
    """The pieces that one step moves."""

    pieces: tuple[Piece, ...]
    direction: Floats  # (3,) of travel

    @cached_property
    def vertices(self) -> Floats:
        return np.concatenate([piece.vertices for piece in self.pieces])

    @cached_property
    def samples(self) -> Floats:
        return np.concatenate([piece.samples for piece in self.pieces])

    @cached_property
    def frame(self) -> Floats:
        """(3, 3): two ways across the path, then back along it."""
        across = np.cross(self.direction, np.eye(3)[np.argmin(np.abs(self.direction))])
        across /= np.linalg.norm(across)
        return np.array([across, np.cross(self.direction, across), -self.direction])

    @cached_property
    def bounds(self) -> Floats:
        return bounds_of(self.vertices, self.frame)

    @property
    def size(self) -> float:
        return float((self.bounds[1] - self.bounds[0]).max())

    def stand_off(self, workpiece: Sequence[Piece], corners: Floats) -> float:
        """Far enough to leave its hole or shaft, within reason. `corners` (n, 8, 3) are theirs."""
        low, high = self.bounds
        boxes = corners @ self.frame.T
        near = (boxes.max(axis=1) > low - 0.01).all(axis=1)
        near &= (boxes.min(axis=1) < high + 0.01).all(axis=1)
        reach = high[2]
        for row in np.flatnonzero(near & (boxes[:, :, 2].max(axis=1) > reach)):
            points = workpiece[int(row)].vertices @ self.frame.T
            inside = ((points[:, :2] > low[:2]) & (points[:, :2] < high[:2])).all(axis=1)
            reach = points[inside, 2].max(initial=reach)
        length, width = high[2] - low[2], (high - low)[:2].max()
        whole = np.ptp(boxes.reshape(-1, 3), axis=0).max()
        gap = max(min(1.3 * width, 0.3 * max(whole, width)), 0.35 * length)
        return float(max(length + gap, min(reach - low[2] + 0.5 * gap, 4 * self.size)))

    def arrow(self, distance: float, view: Floats) -> Floats:
        """(2, 3) tail and tip: along the part's axis, or at its side where it would cover that."""
        low, high = self.bounds
        back = -self.direction
        gap = distance - (high[2] - low[2])
        on_screen = view[:2] @ back
        along = view[:2].T @ on_screen / max(float(on_screen @ on_screen), 1e-9)
        across = self.vertices - np.outer(self.vertices @ back, back)
        if np.ptp(across @ along) < 0.9 * gap:
            tip = np.array([*(low + high)[:2] / 2, high[2]]) @ self.frame
            return np.array([tip + 0.92 * gap * back, tip + 0.04 * gap * back])
        side = np.cross(view[2], back)
        tip = self.vertices[np.argmax(self.vertices @ (side - 0.01 * back))]
        return np.array([tip + 0.92 * distance * back, tip + 0.04 * distance * back])
