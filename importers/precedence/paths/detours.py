"""A second look at each locked step: it may have a slanting way in, or one in two moves."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from masp_cad.model.assembly import Floats
from masp_cad.model.bitsets import bitset, members
from masp_cad.model.problem import WaiverReason

from ...geometry import Indices, free_run, in_the_way_from, runs_free, slants
from ...recognition import frame_of
from .pieces import Piece, Pieces
from .placing import Detour, Placing

UPHILL = 0.499  # the cosine of 60°
SLANTS_TRIED = 8
WAYS_TRIED = 10
PLACES_TRIED = 6  # along the first move, at which to turn off
LONGEST_RUN = 40.0  # mm, and the part's own length


def unlocked(pieces: Pieces, placing: Placing, present: int, later: int) -> Placing:
    """present, later: the items of its workpiece that come before it, and after it."""
    if "locked" not in placing.waived.values():
        return placing
    finder = _Finder(pieces, placing, present)
    return finder.slanting() or finder.in_two_moves(later) or placing


def gets_past(pieces: Pieces, piece: Piece, others: int) -> bool:
    """Whether it has a way in two moves, with these items in place."""
    if others not in piece.passed:
        way = piece.directions()[0]
        finder = _Finder(pieces, Placing(piece.items, way, way), others)
        piece.passed[others] = finder.in_two_moves(0) is not None
    return piece.passed[others]


class _Finder:
    def __init__(self, pieces: Pieces, placing: Placing, present: int) -> None:
        self._product, self._placing, self._present = pieces.product, placing, present
        self._piece, self._blocking = pieces[placing.items], pieces.product.blocking
        items = [self._product.items[i] for i in self._piece.members]
        self._largest = max(items, key=lambda item: float(item.sides.sum()))
        self._movers = self._solids(placing.items)
        self._fixed = self._piece.item in pieces.orders.forced.keys() | pieces.orders.axial.keys()
        self._up = self._blocking.vectors[placing.up]

    def slanting(self) -> Placing | None:
        if self._fixed or self._largest.is_fastener:
            return None
        ways = [self._placing.way, *self._product.square]
        pairs = dict.fromkeys(pair for way in ways for pair in self._pairs(way))
        free = slants(self._product.scene, list(pairs), frame_of(self._largest))
        for vector in free[np.argsort(free @ self._up < -UPHILL, kind="stable")][:SLANTS_TRIED]:
            if not self._piece.blockers(way := self._blocking.direction(vector)) & self._present:
                return replace(self._placing, way=way, waived={})
        return None

    def in_two_moves(self, later: int) -> Placing | None:
        """The step keeps a waiver for all that lies along the whole line of its last move."""
        scene, vectors, piece = self._product.scene, self._blocking.vectors, self._piece
        placed, hooked = self._solids(self._present), dict[int, float]()
        for way, stroke, onward in self._candidates():
            offset, hit = vectors[way] * stroke, piece.blockers(way) & self._present
            near = np.concatenate([self._solids(hit), placed])  # the likeliest first
            if (
                stroke >= hooked.get(way, np.inf)
                or next(in_the_way_from(scene, self._movers, near, offset, onward), -1) >= 0
                or self._lies_in(piece.overlapping & self._present, offset)
            ):
                continue
            if not runs_free(scene, self._pairs(way), vectors[way], stroke):
                hooked[way] = stroke
                continue
            shut = set(in_the_way_from(scene, self._movers, self._solids(later), offset, onward))
            owners = (i for i in members(later) if shut & {*self._product.items[i].solids})
            detour = Detour(self._blocking.direction(onward), stroke, bitset(owners))
            waived: dict[int, WaiverReason] = dict.fromkeys(members(hit), "locked")
            return replace(self._placing, way=way, waived=waived, detour=detour)
        return None

    def _candidates(self) -> Iterator[tuple[int, float, Floats]]:
        """A way out, how far along it to go, and the direction from there: upwards if it can."""
        vectors, most = self._blocking.vectors, LONGEST_RUN + float(self._largest.sides[0])
        ways = list(dict.fromkeys([self._placing.way, *self._piece.directions()]))
        ways.sort(key=lambda way: bool(vectors[way] @ self._up < -UPHILL))
        runs = {
            way: run
            for way in ways[: 2 * WAYS_TRIED]
            if (pairs := self._pairs(way))
            and len(run := free_run(self._product.scene, pairs, vectors[way], most))
        }
        axes = np.concatenate([vectors[list(self._product.square)], frame_of(self._largest)])
        axes = np.unique(np.concatenate([axes, -axes]).round(12) + 0.0, axis=0)
        for onward in axes[np.argsort(-(axes @ self._up).round(6), kind="stable")]:
            for way, run in list(runs.items())[:WAYS_TRIED]:
                if abs(onward @ vectors[way]) < 0.9:
                    rows = np.linspace(0, len(run) - 1, PLACES_TRIED).round().astype(int)
                    yield from ((way, float(stroke), onward) for stroke in np.unique(run[rows]))

    def _lies_in(self, items: int, offset: Floats) -> bool:
        """Whether it has yet to come clear of a part that it is drawn into."""
        a, b = (each.ravel() for each in np.meshgrid(self._movers, self._solids(items)))
        return bool(len(a) and self._product.scene.overlap_from(a, b, offset).any())

    def _pairs(self, way: int) -> list[tuple[int, int]]:
        """The solids of it and of the workpiece that collide along the whole line."""
        hit = self._piece.blockers(way) & self._present
        return [pair for i in self._piece.members for pair in self._blocking.colliding(i, way, hit)]

    def _solids(self, items: int) -> Indices:
        own = [self._product.items[i].solids for i in members(items)]
        return np.concatenate(own) if own else np.zeros(0, dtype=np.int64)
