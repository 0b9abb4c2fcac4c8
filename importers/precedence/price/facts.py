"""What holds for the steps of one workpiece in any order, and one order of them."""

from collections.abc import Iterable
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from masp_cad.model.assembly import Floats
from masp_cad.model.costs import Costs
from masp_cad.model.problem import WaiverReason

from ...geometry import Indices

Flags = NDArray[np.bool_]

AROUND = 12  # the level directions in which a footprint is measured
_ANGLES = np.arange(AROUND) * 2 * np.pi / AROUND
OUTWARD = np.stack([np.cos(_ANGLES), np.sin(_ANGLES)])


class Relation(IntEnum):
    """What another step is to a step."""

    SECURES = 0  # it keeps the step's piece in place, however the workpiece lies
    GRIPS = 1  # friction against it does
    CARRIES = 2  # the piece is firmly mounted on it, or it on the piece
    TOUCHES = 3
    IS_FASTENED = 4  # the piece is hardware that serves it
    FOLLOWS_BY_HABIT = 5
    CROWDS_THE_TOOL = 6
    FOLLOWS_IN_JOINT = 7
    CLAMPS = 8
    STOPS_ITS_DROP = 9  # with the first way up; the next number is for the second, and so on


class Facts(NamedTuple):
    """A row is a step: n of them. There are u ways up."""

    ups: Floats  # (u, 3)
    relations: Indices  # (m, 3): a step, another, and the Relation
    # What each piece is.
    hardware: Flags  # it is fitted with a part rather than for its own sake
    assembled: Flags  # it is a sub-assembly
    fast: Flags  # it keeps itself in place, as a tightened screw does
    loose_bolt: Flags  # it waits for a nut, and slides out of its hole until then
    wraps: Flags  # it is a tie or belt
    pressed: Flags
    like: Indices  # equal for equal pieces
    stack: Indices  # the row of the bolt in whose fed stack it is, or -1
    rider: Flags  # it is threaded onto that bolt
    axis: Floats  # (n, 3): of a fastener, else zero
    # Where it is.
    mass: Floats
    moment: Floats  # (n, u, 3): its mass times its centre, in each way up's frame
    box: Floats  # (n, 2, 3), in the frame of the base, whose thinnest side comes last
    lowest: Floats  # (n, u)
    footprint: Floats  # (n, u, AROUND): how far its lowest points reach
    # Of the workpiece.
    tacked: bool  # each piece is fixed as it is placed, as in a weldment
    plate_on_edge: Floats  # (u,), from 0 to 1
    off_its_feet: Floats  # (u,), 0 or 1


class Tariff(NamedTuple):
    costs: Costs
    lift_limit: float  # kg


class Passage(IntEnum):
    """The worst that a move passes through."""

    FREE = 0
    EXPLAINED = 1
    LOCKED = 2


def passage(reasons: Iterable[WaiverReason]) -> Passage:
    """What line.toml allows is free."""
    found = set(reasons) - {"user"}
    return Passage.LOCKED if "locked" in found else Passage.EXPLAINED if found else Passage.FREE


class Moves(NamedTuple):
    """The ways in that the steps have. Each step has at least one, and they are in its order."""

    place: Indices
    leaving: Floats  # (r, 3): against the direction of travel
    snags: Floats
    passage: Indices


class Course:
    """The steps of a workpiece in one order. Its arrays are by place in that order."""

    def __init__(
        self, facts: Facts, rows: Indices, moves: Moves, stations: Indices | None = None
    ) -> None:
        self.facts, self.rows, self.moves, self.count = facts, rows, moves, len(rows)
        self.places = np.arange(self.count)
        self.stations = np.zeros(self.count, np.int64) if stations is None else stations
        place = np.empty(self.count, np.int64)
        place[rows] = self.places
        self._pairs, self._relation = place[facts.relations[:, :2]], facts.relations[:, 2]
        self.first_moves = np.searchsorted(moves.place, self.places)
        self.waived = moves.passage[self.first_moves] > Passage.FREE

        box = facts.box[rows]
        self.sides = np.maximum.accumulate(box[:, 1]) - np.minimum.accumulate(box[:, 0])
        self.diagonals = np.linalg.norm(self.sides, axis=1)
        self.masses = np.cumsum(facts.mass[rows])

        # A rider is fed if nothing but its own stack comes between it and its bolt.
        stack = facts.stack[rows]
        self.bolts = np.where(stack >= 0, place[stack], self.places)
        run = np.cumsum(np.diff(stack, prepend=-2) != 0)
        self.fed = facts.rider[rows] & (run[self.bolts] == run) & (self.bolts > self.places)
        self.fed[0] = False

    def pairs(self, relation: Relation) -> tuple[Indices, Indices]:
        """The places of the steps, and of the others."""
        steps, others = self._pairs[self._relation == relation].T
        return steps, others

    def first(self, relation: Relation) -> Indices:
        """For each step, the place of the first other that is so related; or the count."""
        found = np.full(self.count, self.count)
        np.minimum.at(found, *self.pairs(relation))
        return found

    def stops(self) -> tuple[Indices, Indices, Indices]:
        """Each step, another that stops it from dropping, and the way up for which that holds."""
        chosen = self._relation >= Relation.STOPS_ITS_DROP
        steps, others = self._pairs[chosen].T
        return steps, others, self._relation[chosen] - Relation.STOPS_ITS_DROP
