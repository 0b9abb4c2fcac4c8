"""The terms that depend on the order alone. Each gives the seconds for every step."""

import numpy as np

from masp_cad.model.assembly import Floats
from masp_cad.model.costs import Costs

from .facts import Course, Relation

SLIGHTLY = 0.3  # of `unsupported`, for a part that touches something, but is not mounted on it
OVERHANG = 1.25  # times the size of the workpiece that it goes onto


def joint_order(course: Course, costs: Costs) -> Floats:
    """Twice for a part that comes after the screw that clamps it."""
    clamped = _late(course, Relation.CLAMPS) > 0
    late = clamped | (_late(course, Relation.FOLLOWS_IN_JOINT) > 0)
    return np.where(clamped, 2 * costs.joint_order, late * costs.joint_order)


def tool_access(course: Course, costs: Costs) -> Floats:
    return np.where(course.first(Relation.CROWDS_THE_TOOL) < course.places, costs.tool_access, 0.0)


def habit(course: Course, costs: Costs) -> Floats:
    return costs.habit * _late(course, Relation.FOLLOWS_BY_HABIT)


def unsupported(course: Course, costs: Costs) -> Floats:
    facts, rows = course.facts, course.rows
    carrier = course.first(Relation.CARRIES)
    afloat = np.minimum(course.first(Relation.TOUCHES), carrier) > course.places
    unmounted = (carrier > course.places) & (carrier < course.count) & ~facts.hardware[rows]
    share = np.maximum(afloat, SLIGHTLY * unmounted) * (course.places > 0) * ~course.fed
    return np.asarray(costs.unsupported * share)


def split_joint(course: Course, costs: Costs) -> Floats:
    """For each part whose hardware could go in, but waits for another part or the next station."""
    hardware, served = course.pairs(Relation.IS_FASTENED)
    ready = np.zeros(course.count, np.int64)
    np.maximum.at(ready, hardware, served)
    parts = np.cumsum(~course.facts.hardware[course.rows] & ~course.fed)
    own = ~course.facts.hardware[course.rows]
    waits = (parts - own > parts[ready]) | (course.stations > course.stations[ready])
    split = np.zeros(course.count)
    split[ready[waits & (ready > 0) & (ready < course.places)]] = 1
    return costs.split_joint * split


def turning_amid_a_joint(course: Course, costs: Costs) -> Floats:
    """Of a turn before each step: a little before a part's hardware, much among its equal screws,
    and most while a bolt is held part of the way in, or when the base has just been put down.
    """
    like, hardware = course.facts.like[course.rows], course.facts.hardware[course.rows]
    amid = np.diff(like, prepend=-1) == 0
    senseless = np.roll(course.fed, 1) | (course.places == 1)
    seconds = hardware * np.where(amid, costs.split_joint, 2 * costs.hold)
    return np.asarray(seconds + costs.unsupported * senseless)


def changeover(course: Course, costs: Costs) -> Floats:
    """For going back to a kind of part that has been left for another."""
    parts = np.flatnonzero(~course.facts.hardware[course.rows])
    like = course.facts.like[course.rows[parts]]
    again = np.diff(like, prepend=-1) != 0
    again[np.unique(like, return_index=True)[1]] = False
    seconds = np.zeros(course.count)
    seconds[parts[again]] = costs.changeover
    return seconds


def overhang(course: Course, costs: Costs) -> Floats:
    """For fitting a sub-assembly onto a workpiece much smaller than itself."""
    box = course.facts.box[course.rows]
    own = np.linalg.norm(box[:, 1] - box[:, 0], axis=1)
    ratios = own / (OVERHANG * np.roll(course.diagonals, 1) + 1e-9)
    fitted = course.facts.assembled[course.rows] & (course.places > 0)
    return np.asarray(2 * costs.small_base * np.log2(np.maximum(ratios, 1)) * fitted)


def _late(course: Course, relation: Relation) -> Floats:
    """For each step, how many that should follow it have come before. The base is excused."""
    steps, others = course.pairs(relation)
    return np.bincount(steps[(others < steps) & (others > 0)], None, course.count).astype(float)
