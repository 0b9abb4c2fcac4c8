"""Find what lies round an axis, by two rings of lines along it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from masp_cad.model.assembly import Floats

from .scene import Indices, Scene, frames_along, owners
from .shapes import Outline

ALL_ROUND = 8  # of a ring's twelve lines

_ANGLES = (np.arange(12) + 0.37) * np.pi / 6
_RING = np.stack([np.cos(_ANGLES), np.sin(_ANGLES)], axis=1)


@dataclass(frozen=True)
class Probe:
    """The rings lie between two heights above `start`, and pass through their own item."""

    item: int
    axis: Floats
    start: Floats
    radii: tuple[float, float]
    heights: tuple[float, float]

    def is_axis_of(self, outline: Outline | None) -> bool:
        if not outline:
            return False
        offset = np.linalg.norm(np.cross(outline.start - self.start, self.axis))
        return bool(abs(outline.axis @ self.axis) > 0.99 and offset < self.radii[0] / 2)


class Met(NamedTuple):
    lines: int  # of one ring
    height: float  # of the middle of what they meet


def cast(scene: Scene, solids: Sequence[Indices], probes: Sequence[Probe]) -> list[dict[int, Met]]:
    """For each probe, the items that it meets, from the highest down."""
    found: list[dict[int, Met]] = [{} for _ in probes]
    if not probes:
        return found
    axes, starts = np.array([p.axis for p in probes]), np.array([p.start for p in probes])
    radii, heights = np.array([p.radii for p in probes]), np.array([p.heights for p in probes])
    ends = starts[:, None] + heights[:, :, None] * axes[:, None]
    low, high = ends.min(axis=1) - radii[:, 1:], ends.max(axis=1) + radii[:, 1:]
    rows, near = scene.within(low, high)
    owner = owners(solids, len(scene))
    others = owner[near] != np.array([p.item for p in probes])[rows]
    rows, near = rows[others], near[others]

    lines = np.empty((len(probes), 2, len(_RING), 4))
    lines[..., :2], lines[..., 2:] = radii[:, :, None, None] * _RING, heights[:, None, None]
    own_turns = scene.turns[[solids[p.item][0] for p in probes]]
    frames, rings = frames_along(axes, own_turns), lines.reshape(len(probes), -1, 4)
    spans = scene.material(near, frames[rows], starts[rows], rings[rows])
    met = (spans[..., 0] < spans[..., 1]).reshape(len(rows), 2, len(_RING)).sum(axis=2).max(axis=1)
    for k in np.flatnonzero(met).tolist():
        around, other = found[rows[k]], int(owner[near[k]])
        middle = float(spans[k, :, 0].min() + spans[k, :, 1].max()) / 2
        around[other] = max(around.get(other, Met(0, 0.0)), Met(int(met[k]), middle))
    return [dict(sorted(around.items(), key=lambda pair: -pair[1].height)) for around in found]
