"""Where parts lie, and where they come to lie when they are moved as one."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import product

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

from masp_cad.model.assembly import Floats
from masp_cad.model.plan import PlanPart

NEAR = 0.11  # mm by which the boxes of two meshes of one part may differ
NEAR_CENTRE = 0.3  # mm by which their centres may, after a turn that was fitted to others
SAME_TURN = 1e-3  # by which the entries of two rotation matrices may differ


@dataclass(frozen=True, eq=False)
class Motion:
    """A turn about the origin, and then a shift."""

    turn: Floats = field(default_factory=lambda: np.eye(3))  # (3, 3)
    shift: Floats = field(default_factory=lambda: np.zeros(3))  # (3,) mm

    @property
    def turns(self) -> bool:
        return bool(np.abs(self.turn - np.eye(3)).max() > SAME_TURN)

    @property
    def moves(self) -> bool:
        return self.turns or bool(np.abs(self.shift).max() > NEAR)

    @property
    def is_square(self) -> bool:
        """Whether it takes axes to axes, and so a part's box to its new box."""
        return bool(np.abs(self.turn - self.turn.round()).max() < 1e-5)

    @property
    def degrees(self) -> float:
        return float(np.degrees(Rotation.from_matrix(self.turn).magnitude()))

    @property
    def undone(self) -> "Motion":
        return Motion(self.turn.T, -self.turn.T @ self.shift)

    def points(self, points: Floats) -> Floats:
        return points @ self.turn.T + self.shift

    def boxes(self, boxes: Floats) -> Floats:
        """(n, 2, 3). After a turn that is not square, they are larger than their parts."""
        middles = self.points(boxes.mean(axis=1))
        halves = (boxes[:, 1] - boxes[:, 0]) / 2 @ np.abs(self.turn).T
        return np.stack([middles - halves, middles + halves], axis=1)


STILL = Motion()


class Places:
    """Of the parts with geometry in two revisions. Each array holds the old, then the new."""

    def __init__(self, old: Sequence[PlanPart], new: Sequence[PlanPart]) -> None:
        self.old, self.new = ([part for part in side if part.bbox] for side in (old, new))
        sides = self.old, self.new
        self.boxes = [np.array([p.bbox for p in side], float).reshape(-1, 2, 3) for side in sides]
        self.has_centres = all(part.centre for side in sides for part in side)
        if self.has_centres:
            self.centres = [np.array([p.centre for p in s], float).reshape(-1, 3) for s in sides]
        else:  # older files have no centres
            self.centres = [boxes.mean(axis=1) for boxes in self.boxes]
        self._by_box = KDTree(self.boxes[1].reshape(-1, 6))
        self._by_centre = KDTree(self.centres[1])

    def coinciding(
        self, motion: Motion, rows: Sequence[int] | None = None
    ) -> list[tuple[int, int]]:
        """Each of these old rows with each new row that lies where the motion takes it."""
        chosen = list(range(len(self.old)) if rows is None else rows)
        if not (chosen and self.new):
            return []
        if motion.is_square:
            boxes = motion.boxes(self.boxes[0][chosen]).reshape(-1, 6)
            found = self._by_box.query_ball_point(boxes, NEAR, p=np.inf)
        else:
            centres = motion.points(self.centres[0][chosen])
            found = self._by_centre.query_ball_point(centres, NEAR_CENTRE)
        return [pair for i, js in zip(chosen, found, strict=True) for pair in product([i], js)]

    def offsets(self, motion: Motion, row: int) -> Floats:
        """(new, 3): from where the motion takes an old part, to each new one."""
        if motion.is_square:
            here, there = self.boxes[0][row].mean(axis=0), self.boxes[1].mean(axis=1)
        else:
            here, there = self.centres[0][row], self.centres[1]
        return np.asarray(there - motion.points(here))


def same_place(old: PlanPart, new: PlanPart, motion: Motion) -> bool:
    if not (old.bbox and new.bbox):
        return False
    if motion.is_square:
        return bool(np.abs(motion.boxes(np.array([old.bbox]))[0] - new.bbox).max() <= NEAR)
    return way_between(old, new, motion) <= NEAR_CENTRE


def way_between(old: PlanPart, new: PlanPart, motion: Motion) -> float:
    """The mm that a part with geometry has moved, besides the motion."""
    if old.centre and new.centre and not motion.is_square:
        here, there = np.array(old.centre), np.array(new.centre)
    else:
        here, there = np.array(old.bbox).mean(axis=0), np.array(new.bbox).mean(axis=0)
    return float(np.linalg.norm(there - motion.points(here)))


def turn_between(old: PlanPart, new: PlanPart) -> Floats | None:
    """(3, 3), where the two are one shape in one frame of its own, and their rotations known."""
    if not (old.rotation and new.rotation and old.fingerprint == new.fingerprint):
        return None
    return np.asarray(_matrix(new.rotation) @ _matrix(old.rotation).T)


def shared(box: Floats, others: Floats) -> Floats:
    """Intersection over union. box: (2, 3); others: (n, 2, 3)."""
    sides = np.minimum(box[1], others[:, 1]) - np.maximum(box[0], others[:, 0]) + NEAR
    both = sides.clip(0).prod(axis=1)
    each = (box[1] - box[0] + NEAR).prod() + (others[:, 1] - others[:, 0] + NEAR).prod(axis=1)
    return np.asarray(both / (each - both))


def _matrix(rotation: Sequence[float]) -> Floats:
    return np.asarray(Rotation.from_rotvec(rotation, degrees=True).as_matrix())
