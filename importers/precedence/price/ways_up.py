"""The ways up and the moves that give an order its least price, by dynamic programming."""

from typing import NamedTuple

import numpy as np

from masp_cad.model.assembly import Floats
from masp_cad.model.errors import InfeasibleError

from ...geometry import Indices
from ..paths.placing import Bill
from .bill import Tables, summed
from .facts import Course, Flags, Tariff

FORBIDDEN = 1e9
TIE = 1e-4  # seconds, which part equal prices


class Freedom(NamedTuple):
    """What line.toml leaves open."""

    barred: Flags  # (rows, ups)
    may_turn: bool
    liking: Floats  # (ups,), from 0 for the one that wins a tie, to 1


class Settled(NamedTuple):
    """By place."""

    ups: Indices
    moves: Indices
    benched: Flags
    seconds: Floats
    bill: Bill


def cheapest(course: Course, tariff: Tariff, freedom: Freedom) -> Settled:
    tables, count = Tables(course, tariff), course.count
    moving = sum(table for _, table in tables.moving)
    here = np.minimum.reduceat(moving, course.first_moves) + sum(t for _, t in tables.lying)
    here += FORBIDDEN * freedom.barred[course.rows] + TIE * freedom.liking
    turned = 1 - np.eye(len(freedom.liking))
    turning = sum(table for _, table in tables.turning)
    turning = turning + turned * (TIE if freedom.may_turn else FORBIDDEN)

    best = [here[0]]
    for k in range(1, count):
        best.append((best[-1][:, None] + turning[k - 1]).min(axis=0) + here[k])
    if best[-1].min() >= FORBIDDEN:
        raise InfeasibleError(
            "line.toml asks for different ways up on one workpiece, and forbids turning it"
        )
    path = [int(best[-1].round(6).argmin())]
    for k in reversed(range(count - 1)):
        path.append(int((best[k] + turning[k, :, path[-1]]).round(6).argmin()))
    ups = np.array(path[::-1])

    place = course.moves.place
    seconds = np.asarray(moving)[np.arange(len(place)), ups[place]].round(6)
    moves = np.lexsort((seconds, place))[course.first_moves]
    terms = tables.along(ups, moves)
    each = np.sum([seconds for _, seconds in terms], axis=0)
    return Settled(ups, moves, tables.benched[course.places, ups], each, summed(terms))
