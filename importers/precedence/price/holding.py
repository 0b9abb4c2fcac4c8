"""The terms for loose pieces: those that a hand must hold, and those that a turn would tip out."""

import numpy as np

from masp_cad.model.assembly import Floats
from masp_cad.model.costs import Costs

from ...geometry import Indices
from .facts import Course, Flags, Relation

HANDS = 2
SLIPPING = 0.4  # of the cost of holding a part, where friction holds it meanwhile
SPILT = 8  # times the cost of an unsecured part, where a turn would tip it out


class Holding:
    """Each table is (steps, ups)."""

    def __init__(self, course: Course, benched: Flags) -> None:
        """benched: whether the step's own piece stands on the bench."""
        self._course, self._benched, facts = course, benched, course.facts
        self._secured = course.first(Relation.SECURES)
        at_once = (self._secured < course.places) | course.waived | course.fed | facts.tacked
        self._safe = at_once | facts.fast[course.rows] | (course.places == 0)

        steps, others, ups = course.stops()
        stopped = np.full((course.count, len(facts.ups)), course.count)
        np.minimum.at(stopped, (steps, ups), others)
        gripper = course.first(Relation.GRIPS)
        gripped = gripper < course.places
        secured = np.where(gripped, self._secured, np.minimum(self._secured, gripper))
        until = np.minimum(stopped, secured[:, None]) * ~self._safe[:, None]
        # The step that first keeps each piece in place; the count if none does.
        self._loose, self._slipping = until * ~gripped[:, None], until * gripped[:, None]
        self._held = _in_hand(self._loose, benched)

    def hold(self, costs: Costs) -> Floats:
        return costs.hold * (self._held + SLIPPING * _in_hand(self._slipping, self._benched))

    def third_hand(self, costs: Costs) -> Floats:
        return costs.third_hand * np.maximum(self._held - HANDS, 0)

    def unsecured(self, costs: Costs) -> Floats:
        return np.where((self._loose == self._course.count) & ~self._benched, costs.unsecured, 0.0)

    def turning_with_hands_full(self, costs: Costs) -> Floats:
        """Of a turn from that way up, after each step. It takes both hands."""
        return HANDS * costs.third_hand * _in_hand(self._loose, np.False_)

    def spilling(self, costs: Costs) -> Floats:
        """(steps, from, to): of the pieces that a turn after each step would newly set loose."""
        course, until = self._course, self._grounded()
        count, ups = until.shape
        start = np.maximum(until, course.places[:, None])[:, :, None].repeat(ups, axis=2)
        end = until[:, None, :].repeat(ups, axis=1)
        _, before, after = found = np.nonzero(end > start)
        changes = np.zeros((count + 1, ups, ups))
        seconds = SPILT * costs.unsecured
        np.add.at(changes, (start[found], before, after), seconds)
        np.add.at(changes, (end[found], before, after), -seconds)
        return changes.cumsum(axis=0)[:-1]

    def _grounded(self) -> Indices:
        """The step from which each piece is kept by something that is not loose itself.
        So a stack that waits for its screws does not survive a turn by lying on its last part.
        """
        course, ups = self._course, len(self._course.facts.ups)
        until = np.where(self._safe, 0, self._secured).repeat(ups)
        steps, others, up = course.stops()
        gripped, grippers = course.pairs(Relation.GRIPS)
        stays = ~course.facts.loose_bolt[course.rows[gripped]]
        every = np.arange(ups)
        held = np.concatenate([steps * ups + up, (gripped[stays, None] * ups + every).ravel()])
        holder = np.concatenate([others * ups + up, (grippers[stays, None] * ups + every).ravel()])
        while np.any((through := np.maximum(until[holder], holder // ups)) < until[held]):
            np.minimum.at(until, held, through)
        return until.reshape(-1, ups)


def _in_hand(until: Indices, benched: Flags | np.bool_) -> Floats:
    """How many pieces have to be held after each step."""
    steps, ups = until.shape
    rows, columns = np.nonzero((until > np.arange(steps)[:, None]) & (until < steps) & ~benched)
    changes = np.zeros((steps + 1, ups))
    changes[rows, columns] = 1
    np.add.at(changes, (until[rows, columns], columns), -1)
    return changes.cumsum(axis=0)[:-1]
