"""The bill for one workpiece: every term, for each step, way in and way up."""

import numpy as np

from masp_cad.model.assembly import Floats
from masp_cad.model.costs import Costs

from ...geometry import Indices
from ..paths.placing import Bill, Setup
from . import ordering, standing
from .facts import Course, Tariff
from .holding import Holding
from .moving import moving_terms

Terms = list[tuple[str, Floats]]  # by the names of Costs


class Tables:
    """What each step of a course would cost, however the workpiece lies and whichever way in."""

    def __init__(self, course: Course, tariff: Tariff) -> None:
        costs, ups = tariff.costs, len(course.facts.ups)
        self.benched = standing.benched(course)
        holding = Holding(course, self.benched)
        self.ordering: Terms = [  # (steps,)
            ("joint_order", ordering.joint_order(course, costs)),
            ("tool_access", ordering.tool_access(course, costs)),
            ("habit", ordering.habit(course, costs)),
            ("unsupported", ordering.unsupported(course, costs)),
            ("split_joint", ordering.split_joint(course, costs)),
            ("changeover", ordering.changeover(course, costs)),
            ("small_base", ordering.overhang(course, costs)),
        ]
        self.lying: Terms = [  # (steps, ups)
            ("fixture", standing.fixture(course, costs)),
            ("on_edge", standing.on_edge(course, costs)),
            ("hold", holding.hold(costs)),
            ("third_hand", holding.third_hand(costs)),
            ("unsecured", holding.unsecured(costs)),
        ]
        self.moving: Terms = list(moving_terms(course, costs).items())  # (moves, ups)
        amid = np.roll(ordering.turning_amid_a_joint(course, costs), -1)
        turned = 1 - np.eye(ups)
        self.turning: Terms = [  # (steps, from, to): of a turn after the step
            ("turn", (standing.turn(course, tariff) + amid)[:, None, None] * turned),
            ("third_hand", holding.turning_with_hands_full(costs)[:, :, None] * turned),
            ("unsecured", holding.spilling(costs) * turned),
        ]

    def along(self, ups: Indices, moves: Indices) -> Terms:
        """(steps,) each, with these ways up and rows of the moves. A turn is the next step's."""
        places = np.arange(len(ups))
        turns = places[:-1], ups[:-1], ups[1:]
        return [
            *self.ordering,
            *((name, table[places, ups]) for name, table in self.lying),
            *((name, table[moves, ups]) for name, table in self.moving),
            *((name, np.append(0.0, table[turns])) for name, table in self.turning),
        ]


def price(course: Course, ups: Indices, tariff: Tariff) -> Bill:
    """Of a workpiece's steps, each done by its first move, with these rows of `Facts.ups`."""
    return summed(Tables(course, tariff).along(ups, course.first_moves))


def price_of_setup(setup: Setup, costs: Costs) -> Bill:
    """Of having a workpiece at all, and of what it starts on and takes in."""
    return Bill(
        sub_assembly=costs.sub_assembly * setup.aside,
        small_base=costs.small_base * setup.shortfall,
        in_place=costs.in_place * setup.piecemeal,
    )


def summed(terms: Terms) -> Bill:
    bill = Bill()
    for name, seconds in terms:
        bill.charge(**{name: seconds.sum()})
    return bill
