"""Replay straight moves against the exact B-rep, with OCCT's line and face intersections.

This shares no method with the planner's sweeps, so that each can catch the other's mistakes.
A move is played backwards: the part leaves its place, and must meet nothing on the way out.
"""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from masp_cad.model.assembly import Assembly, Floats
from masp_cad.model.directions import Vector

from .aim import aim, rim_points
from .exact import ExactBody
from .spans import shared, strike
from .view import View, frame_along, moved, moved_boxes, undone

TURNS = np.arange(8) * np.pi / 4
SIDEWAYS = np.column_stack([np.cos(TURNS), np.sin(TURNS)])
BATCH = 512


class Piece(NamedTuple):
    """Some or all bodies of one part."""

    part: int  # row in Assembly.parts
    bodies: tuple[int, ...]  # rows in Assembly.bodies
    offset: Vector = (0.0, 0.0, 0.0)  # from its place in the product


class Replay:
    """`assembly` was read with its B-rep. Rubbing up to `tolerance` mm deep is no collision."""

    def __init__(self, assembly: Assembly, tolerance: float) -> None:
        self._assembly, self._tolerance = assembly, tolerance
        self._exact = cache(lambda row: ExactBody(assembly.bodies[row]))
        self._view = lru_cache(maxsize=256)(self._look)
        self._box = cache(self._bound)
        self._known: dict[object, Floats | None] = {}  # hits, in the mover's own frame

    def collision(
        self, mover: Piece, fixed: Piece, direction: Vector, stroke: float = np.inf
    ) -> Vector | None:
        """A point of `fixed` that `mover` passes through in its last `stroke` mm of travel."""
        a, b = self._box(mover, direction), self._box(fixed, direction)
        window = np.array([np.maximum(a[0], b[0]), np.minimum(a[1], b[1])])[:, :2]
        if b[1, 2] < a[0, 2] or (window[1] < window[0]).any():
            return None
        placement = self._placement(mover)
        back = undone(placement)
        relative = back @ self._placement(fixed)
        pose = np.append(relative, back[:3, :3] @ direction).round(6) + 0.0
        key = mover.bodies, fixed.bodies, pose.tobytes(), stroke
        if key not in self._known:
            leaving, staying = self._view(mover, direction), self._view(fixed, direction)
            hit = first_hit(leaving, staying, window, self._tolerance, stroke)
            self._known[key] = None if hit is None else moved(hit, undone(leaving.pose))
        if (hit := self._known[key]) is None:
            return None
        x, y, z = moved(hit, placement).tolist()
        return x, y, z

    def _pose(self, piece: Piece, direction: Vector) -> Floats:
        way_out = -np.array(direction) / np.linalg.norm(direction)
        return frame_along(way_out) @ self._placement(piece)

    def _placement(self, piece: Piece) -> Floats:
        placement = self._assembly.parts[piece.part].placement.copy()
        placement[:3, 3] += piece.offset
        return placement

    def _look(self, piece: Piece, direction: Vector) -> View:
        return View([self._exact(row) for row in piece.bodies], self._pose(piece, direction))

    def _bound(self, piece: Piece, direction: Vector) -> Floats:
        faces = np.concatenate([self._exact(row).boxes for row in piece.bodies])
        boxes = moved_boxes(faces, self._pose(piece, direction))
        return np.array([boxes[:, 0].min(0, initial=np.inf), boxes[:, 1].max(0, initial=-np.inf)])


def first_hit(
    mover: View, fixed: View, window: Floats, tolerance: float, stroke: float = np.inf
) -> Floats | None:
    """A point at which `mover`, leaving along z, runs into `fixed`."""
    points = aim(mover, fixed, window, tolerance)
    for first in range(0, len(points), BATCH):
        batch = points[first : first + BATCH]
        ours, theirs = mover.under(batch), fixed.under(batch)
        rear = np.where(ours, mover.boxes[:, 0, 2], np.inf).min(axis=1, initial=np.inf)
        front = np.where(theirs, fixed.boxes[:, 1, 2], -np.inf).max(axis=1, initial=-np.inf)
        simpler = ours.sum(axis=1) < theirs.sum(axis=1)
        for row in np.flatnonzero(front > rear):
            point = batch[row]
            # Most lines miss one of the parts, so the one with fewer faces here is asked first.
            if simpler[row] and not mover.spans(point, ours[row]):
                continue
            ahead = fixed.spans(point, theirs[row])
            if not ahead or ahead[-1][1] < rear[row]:
                continue
            height = strike(mover.spans(point, ours[row]), ahead, tolerance, stroke)
            if height is not None and _too_deep(mover, fixed, point, tolerance, stroke):
                return np.append(point, height)
    return _edge_hit(mover, fixed, window, tolerance, stroke)


def _too_deep(mover: View, fixed: View, point: Floats, tolerance: float, stroke: float) -> bool:
    """Whether they still collide here when pushed apart by `tolerance`, whichever way.

    The push is given to one part, to the other, or to both, so that a thin fin is not lost.
    Where the parts already overlap, a step in either surface must be wider than `tolerance` too.
    Beside such an overlap no push parts them, so a hairline there is known by its width.
    """

    def collide(ours: Floats, theirs: Floats) -> bool:
        spans = mover.spans(point + ours), fixed.spans(point + theirs)
        return strike(*spans, tolerance, stroke) is not None

    def buried(shift: Floats) -> bool:
        return shared(mover.spans(point + shift), fixed.spans(point + shift), 0.0) > tolerance

    def hairline(shift: Floats) -> bool:
        return buried(shift) and not collide(shift, shift) and not collide(-shift, -shift)

    here = buried(np.zeros(2))
    if here and not all(collide(shift, shift) for shift in SIDEWAYS * tolerance / 2):
        return False
    return all(
        any(collide(-share * push, (1 - share) * push) for share in (0.5, 0.0, 1.0))
        for push in SIDEWAYS * tolerance
    ) and (here or not any(map(hairline, SIDEWAYS * tolerance / 4)))


def _edge_hit(
    mover: View, fixed: View, window: Floats, tolerance: float, stroke: float
) -> Floats | None:
    """The same for the free edges of sheets, each point of which is a span without length."""
    for sheet, other in ((mover, fixed), (fixed, mover)):
        for point in rim_points(sheet, other, window):
            edge = [(point[2], point[2])]
            for push in SIDEWAYS * tolerance:
                spans = other.spans(point[:2] + push)
                ours, theirs = (edge, spans) if sheet is mover else (spans, edge)
                height = strike(ours, theirs, tolerance, stroke)
                if height is None:
                    break
            else:
                return np.array([*point[:2], height])
    return None
