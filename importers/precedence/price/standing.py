"""The terms for how a workpiece stands, and for turning it."""

import numpy as np

from masp_cad.model.assembly import Floats
from masp_cad.model.costs import Costs

from .facts import OUTWARD, Course, Flags, Tariff

STEADY = 0.35  # the footprint's margin round the centre of mass, over that centre's height
BENCH = 0.03  # of a diagonal: what is this near the lowest point reaches the bench
LEVEL = 0.5  # mm
CLAMPING = 3  # times the cost of a step in a fixture, where the base itself needs one
HAND = 200.0  # mm; a smaller workpiece is steadied and turned in the hand, which weighs less
IN_HAND = 0.5  # the least share that it weighs
RELUCTANCE = 2  # a turn weighs this many times its seconds, as it also breaks the flow of work
HOISTED = 15  # steps on edge that it is worth, not to have to stand a finished machine up
_FAR = 1e7  # mm


def turn_time(tariff: Tariff, mass: Floats, diagonal: Floats) -> Floats:
    """Seconds. Beyond what one operator can lift or reach, a turn needs help or a hoist."""
    helped = (mass > tariff.lift_limit) | (diagonal > 1500)
    seconds = tariff.costs.turn + 0.5 * mass + np.maximum(diagonal - 500, 0) / 100 + 60 * helped
    return np.asarray(np.minimum(seconds, 300 + tariff.costs.turn).round())


def turn(course: Course, tariff: Tariff) -> Floats:
    """(steps,): of a turn after each step."""
    return RELUCTANCE * turn_time(tariff, course.masses, course.diagonals) * _handiness(course)


def benched(course: Course) -> Flags:
    """(steps, ups): whether the step's own piece reaches the bench."""
    lowest = course.facts.lowest[course.rows]
    return np.asarray(lowest <= np.minimum.accumulate(lowest) + LEVEL)


def fixture(course: Course, costs: Costs) -> Floats:
    """(steps, ups): for as far as the workpiece would not stand by itself after each step."""
    facts, rows = course.facts, course.rows
    lowest, slack = facts.lowest[rows], np.maximum(1.0, BENCH * course.diagonals)[:, None]
    floor = np.minimum.accumulate(lowest)
    # Each time that the floor drops, the workpiece stands on new feet.
    era = _FAR * np.cumsum(np.diff(floor, axis=0, prepend=floor[:1]) < -slack, axis=0)[..., None]
    feet = np.where((lowest <= floor + slack)[..., None], facts.footprint[rows], -_FAR / 2)
    reach = np.maximum.accumulate(feet + era) - era
    centres = np.cumsum(facts.moment[rows], axis=0) / course.masses[:, None, None]
    margin = (reach - centres[..., :2] @ OUTWARD).min(axis=2)
    unsteady = (1 - margin / (STEADY * np.maximum(centres[..., 2] - floor, 1e-3))).clip(0, 1)
    unsteady[0] *= CLAMPING
    return np.asarray(costs.fixture * unsteady * _handiness(course)[:, None])


def on_edge(course: Course, costs: Costs) -> Floats:
    """(steps, ups): for a plate that does not lie flat, until the work on it is as tall as the
    plate is wide; and for a machine that is not on its feet.
    """
    facts, width = course.facts, course.sides[0, 1]
    flat = (2 - 2 * course.sides[:, 2] / max(width, 1e-9)).clip(0, 1)
    table = np.maximum(flat[:, None] * facts.plate_on_edge, facts.off_its_feet)
    table[-1] += HOISTED * facts.off_its_feet
    return np.asarray(costs.on_edge * table)


def _handiness(course: Course) -> Floats:
    return np.asarray((course.diagonals / HAND).clip(IN_HAND, 1))
