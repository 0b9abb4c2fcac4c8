"""The terms for the way in which each piece goes in."""

import numpy as np

from masp_cad.model.assembly import Floats
from masp_cad.model.costs import Costs

from ..paths.detours import UPHILL
from .facts import Course, Flags, Passage

UNBACKED = 6  # times the cost of a move from the side, for a part that is pressed in
THREADED = 0.25  # of the cost of a move from below, for a tie or belt, which is fed through
ACROSS = 3  # times `joint_order`, for a fastener that goes in across its axis


def sideways(costs: Costs, cosines: Floats, pressed: Flags | bool) -> Floats:
    """cosines: between the direction of leaving and up."""
    level = np.minimum(1.0, 1.5 * (1 - cosines)) * (cosines >= -UPHILL)
    return np.asarray(costs.sideways * level * (1 + (UNBACKED - 1) * pressed))


def uphill(costs: Costs, cosines: Floats, wraps: Flags | bool) -> Floats:
    return np.asarray(costs.uphill * (cosines < -UPHILL) * (1 - (1 - THREADED) * wraps))


def moving_terms(course: Course, costs: Costs) -> dict[str, Floats]:
    """(moves, ups) each. The base is only put down."""
    facts, moves = course.facts, course.moves
    rows, cosines = course.rows[moves.place], moves.leaving @ facts.ups.T
    pressed = facts.pressed[rows] & ~course.fed[moves.place]
    axes = facts.axis[rows]
    across = axes.any(axis=1) & (np.abs(np.sum(axes * moves.leaving, axis=1)) < 0.999)
    terms = {
        "sideways": sideways(costs, cosines, pressed[:, None]),
        "uphill": uphill(costs, cosines, facts.wraps[rows, None]),
        "feed": costs.feed * moves.snags[:, None],
        "joint_order": ACROSS * costs.joint_order * across[:, None],
        "waiver": costs.waiver * (moves.passage == Passage.EXPLAINED)[:, None],
        "locked": costs.locked * (moves.passage == Passage.LOCKED)[:, None],
    }
    fitted = np.broadcast_to(moves.place[:, None] > 0, cosines.shape)
    return {name: table * fitted for name, table in terms.items()}
