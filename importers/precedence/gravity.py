"""What gravity does to a workpiece: which parts would drop, and whether it stands."""

from collections.abc import Sequence
from functools import cache, cached_property
from itertools import pairwise
from itertools import product as combinations

import numpy as np

from masp_cad.model.assembly import Assembly, Floats
from masp_cad.model.bitsets import bitset, members

from ..geometry import TIGHT, frames_along
from ..recognition import Product
from .orders import Orders
from .pieces import Piece

STEADY = 0.35  # the footprint's margin round the centre of mass, over that centre's height
BENCH = 0.03  # of a workpiece's diagonal: a part this near its lowest point reaches the bench
DROP = 5.0  # mm; a part that is stopped within this has not fallen
_FAST = {"nut", "stud", "rivet", "threaded", "circlip", "seal", "insert", "magnet", "tie", "screw"}
_GRIPPING = {"pin", "key", "bearing"}
_OUTWARD = np.array([each for each in combinations((-1.0, 0.0, 1.0), repeat=3) if any(each)])
_ANGLES = np.arange(12) * np.pi / 6
_AROUND = np.stack([np.cos(_ANGLES), np.sin(_ANGLES)])


class Gravity:
    def __init__(self, assembly: Assembly, product: Product, orders: Orders) -> None:
        self._product, self._orders = product, orders
        self._bodies = [body for part in assembly.parts for body in part.bodies]
        self._vertices = [body.vertices for body in assembly.bodies]
        self._nuts: dict[int, int] = {}
        for nut, screw in orders.nutted.items():
            self._nuts[screw] = self._nuts.get(screw, 0) | 1 << nut
        self._corners = cache(self._body_corners)
        self.points = cache(self._piece_points)
        self.holders = cache(self._holders)
        self.securers = cache(self._securers)
        self.grips = cache(self._grips)

    def _holders(self, piece: Piece, up: int) -> int:
        """The items of which any one stops it from dropping."""
        blocking = self._product.blocking
        down = blocking.vectors[up ^ 1]
        if piece.item is None:
            blocking.sweep((i, up ^ 1) for i in piece.members)
        return ~piece.items & bitset(
            j
            for i in piece.members
            for j, contact in self._product.contacts.of[i].items()
            if blocking.blockers(i, up ^ 1) >> j & 1
            and (contact.area_facing(down) >= 1e-3 * contact.area or self._clamps(j, i))
        )

    def catchers(self, piece: Piece, up: int, among: int) -> int:
        """Those of the items that lie under it, near enough that they might stop its drop."""
        product, below = self._product, piece.blockers(up ^ 1) & among
        solids = [
            (a, b, j)
            for i in piece.members
            for j in members(below)
            for a, b in product.blocking.colliding(i, up ^ 1, 1 << j)
        ]
        a, b, _ = np.array(solids, dtype=np.int64).reshape(-1, 3).T
        low, high = self._boxes
        near = ((low[a] <= high[b] + DROP) & (low[b] <= high[a] + DROP)).all(axis=1)
        found = set(product.scene.touches(a[near], b[near], DROP).b.tolist()) if near.any() else ()
        return bitset(j for _, solid, j in solids if solid in found)

    @cached_property
    def _boxes(self) -> tuple[Floats, Floats]:
        return self._product.scene.extents(np.eye(3))

    def is_fast(self, piece: Piece) -> bool:
        """Whether it keeps itself in place, as a tightened screw does."""
        return self.securers(piece) == self._product.everything

    def is_bolt(self, piece: Piece) -> bool:
        """Whether it is a screw that waits for a nut."""
        return piece.item in self._nuts and self._product.items[piece.item].kind == "screw"

    def _clamps(self, screw: int, part: int) -> bool:
        return part in self._orders.holds.get(screw, ())

    def _securers(self, piece: Piece) -> int:
        """The items of which any one keeps it in place, however the workpiece lies."""
        orders, item = self._orders, piece.item
        fasteners = bitset(
            j for j, _ in piece.contacts if bitset(orders.holds.get(j, ())) & piece.items
        )
        found = piece.overlapping | fasteners & ~bitset(self._nuts)
        if item is None:
            return found
        if item in orders.captive:
            return piece.overlapping | 1 << orders.captive[item]
        if item in orders.nutted:
            return 1 << orders.nutted[item]
        kind = self._product.items[item].kind
        if kind == "screw" and item in self._nuts:
            return self._nuts[item]
        if item in orders.partner:
            found |= 1 << orders.partner[item]
        afloat = kind == "nut" and all(c.gap > TIGHT and not c.area for _, c in piece.contacts)
        return self._product.everything if kind in _FAST and not afloat else found

    def _grips(self, piece: Piece) -> int:
        """The items in which friction is likely to keep it: a pocket, a close bore or a groove."""
        item = None if piece.item is None else self._product.items[piece.item]
        if item and (piece.item in self._orders.captive or item.is_flexible):
            return piece.touching
        fit = np.inf if item and item.kind in _GRIPPING else TIGHT
        return bitset(
            j for j, c in piece.contacts if c.gap < fit and np.linalg.norm(c.mean) < 0.5 * c.area
        )

    def stance(self, pieces: Sequence[Piece], ups: Sequence[int]) -> tuple[Floats, Floats]:
        """(steps, ups) each: how unsteady the workpiece is after each step, from 0 to 1, and
        whether the step's own piece reaches the bench.
        """
        items, clouds = self._product.items, [self.points(piece) for piece in pieces]
        counts = [len(cloud) for cloud in clouds]
        points, step = np.concatenate(clouds), np.repeat(np.arange(len(pieces)), counts)
        starts = np.cumsum([0, *counts[:-1]])
        own = [[items[i] for i in piece.members] for piece in pieces]
        masses = np.cumsum([sum(i.mass + 1e-12 for i in each) for each in own])
        moments = np.cumsum([sum((i.mass + 1e-12) * i.centroid for i in each) for each in own], 0)
        centres = moments / masses[:, None]
        slack = np.maximum(1.0, BENCH * self.diagonals(pieces))

        unsteady, benched = np.zeros((2, len(pieces), len(ups)))
        turns = self._product.scene.turns[[own[0][0].solids[0]] * len(ups)]
        for k, frame in enumerate(frames_along(self._product.blocking.vectors[list(ups)], turns)):
            heights, outward = points @ frame[2], frame[:2].T @ _AROUND
            lowest = np.minimum.reduceat(heights, starts)
            floor = np.minimum.accumulate(lowest)
            benched[:, k] = lowest <= floor + 0.5
            reach = np.full((len(pieces), len(_ANGLES)), -np.inf)
            changes = [0, *(np.flatnonzero(np.diff(floor) < -0.5) + 1), len(pieces)]
            for first, end in pairwise(changes):
                feet = np.flatnonzero((heights <= floor[first] + slack[first]) & (step < end))
                np.maximum.at(reach, np.maximum(step[feet], first), points[feet] @ outward)
                reach[first:end] = np.maximum.accumulate(reach[first:end])
            margin = (reach - centres @ outward).min(axis=1)
            unsteady[:, k] = 1 - margin / (STEADY * np.maximum(centres @ frame[2] - floor, 1e-3))
        return unsteady.clip(0, 1), benched

    def diagonals(self, pieces: Sequence[Piece]) -> Floats:
        """Of the box round the workpiece after each step."""
        clouds = [self.points(piece) for piece in pieces]
        low = np.minimum.accumulate([cloud.min(axis=0) for cloud in clouds])
        high = np.maximum.accumulate([cloud.max(axis=0) for cloud in clouds])
        return np.asarray(np.linalg.norm(high - low, axis=1))

    def _piece_points(self, piece: Piece) -> Floats:
        """(k, 3) its outermost points, in the world frame."""
        scene = self._product.scene
        solids = (s for i in piece.members for s in self._product.items[i].solids.tolist())
        points = np.concatenate(
            [self._corners(self._bodies[s]) @ scene.turns[s].T + scene.shifts[s] for s in solids]
        )
        return points if len(points) <= len(_OUTWARD) else _outermost(points)

    def _body_corners(self, body: int) -> Floats:
        return _outermost(self._vertices[body])


def _outermost(points: Floats) -> Floats:
    """Also in directions just off each axis, which find the corners of a level face."""
    corners = _OUTWARD[np.abs(_OUTWARD).sum(axis=1) == 3]
    tilts = np.concatenate([_OUTWARD, *(corners * (0.03 + np.eye(3)[axis]) for axis in range(3))])
    return np.asarray(points[np.unique((tilts @ points.T).argmax(axis=1))])
