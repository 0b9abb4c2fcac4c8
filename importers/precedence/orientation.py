"""How a workpiece lies at each step: the turns of least cost, by dynamic programming."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from masp_cad.model.assembly import Floats
from masp_cad.model.bitsets import members
from masp_cad.model.errors import InfeasibleError

from ..geometry import WORLD
from ..recognition import Declarations, Product
from .gravity import Gravity
from .holding import HANDS, grounded, holding_costs, in_hand, loose_until, spilt
from .pieces import Piece, Way
from .placing import Bill, Step

UPHILL = 0.499  # the cosine of 60°, between a move and up
RELUCTANCE = 2  # a turn weighs this many times its seconds, as it also breaks the flow of work
SLIPPING = 0.4  # of the cost of holding a part, where friction holds it meanwhile
CLAMPING = 3  # times the cost of a step in a fixture, where the base itself needs one
HAND = 200.0  # mm; a smaller workpiece is steadied and turned in the hand, which weighs less
IN_HAND = 0.5  # the least share that it weighs
UNBACKED = 6  # times the cost of a move from the side, for a part that is pressed in
THREADED = 0.25  # of the cost of a move from below, for a tie or belt, which is fed through
SPILT = 8  # times the cost of an unsecured part, where a turn would tip it out
AS_DRAWN = {4: 0.0, 2: 0.1}  # seconds a step: CAD systems draw with +z or +y up
OTHERWISE = 0.25
HEAVY = 10.0  # times that, for a product above the lifting limit
OFF_ITS_FEET = 60.0  # seconds once for such a product, which has to be stood up with a hoist
FORBIDDEN = 1e7


class Lying(NamedTuple):
    ups: list[int]
    ways: list[Way]
    turn_times: list[float]
    benched: list[bool]
    cost: Bill


def turn_time(declared: Declarations, mass: Floats, diagonal: Floats) -> Floats:
    """Seconds. Beyond what one operator can lift or reach, a turn needs help or a hoist."""
    helped = (mass > declared.lift_limit) | (diagonal > 1500)
    seconds = declared.costs.turn + 0.5 * mass + np.maximum(diagonal - 500, 0) / 100 + 60 * helped
    return np.asarray(np.minimum(seconds, 300 + declared.costs.turn).round())


class Orientations:
    """The ways up that one workpiece may have."""

    def __init__(self, product: Product, declared: Declarations, items: int, base: Piece) -> None:
        self._product, self._declared = product, declared
        self._is_main = items == product.everything
        blocking = product.blocking
        self._forced = {
            product.index[part]: blocking.direction(np.array(up))
            for part, up in declared.ups.items()
            if items >> product.index[part] & 1
        }
        self._first = None
        if declared.up and self._is_main:
            self._first = blocking.direction(np.array(declared.up))
        square = [blocking.direction(product.items[i].axes[0]) in WORLD for i in members(items)]
        ups = [4, 2, 0, 1, 3, 5] if np.mean(square) >= 0.5 else []
        largest = max(base.members, key=lambda i: float(product.items[i].sides[:2].prod()))
        ups += [
            blocking.direction(axis) ^ side for axis in _frame(product, largest) for side in (0, 1)
        ]
        ups += [*self._forced.values(), *([] if self._first is None else [self._first])]
        self.ups = list(dict.fromkeys(ups))
        self._vectors = blocking.vectors[self.ups]
        self._slopes: dict[tuple[int, bool], Floats] = {}

    def slope(self, piece: Piece, direction: int) -> Floats:
        """For each way up, the cost of coming in against this direction of leaving."""
        if (key := (direction, piece.pressed)) not in self._slopes:
            costs = self._declared.costs
            cosines = self._vectors @ self._product.blocking.vectors[direction]
            level = costs.sideways * np.minimum(1.0, 1.5 * (1 - cosines))
            level *= UNBACKED if piece.pressed else 1
            self._slopes[key] = np.where(cosines < -UPHILL, costs.uphill, level)
        return self._slopes[key]

    def moving(self, step: Step) -> Floats:
        """For each way up, the cost of the step's best way in."""
        best = self.slope(step.piece, step.ways[0].direction) + step.prices[0]
        for way, price in zip(step.ways[1:], step.prices[1:], strict=True):
            best = np.minimum(best, self.slope(step.piece, way.direction) + price)
        return (
            np.minimum(best, THREADED * self._declared.costs.uphill) if step.piece.wraps else best
        )

    def settle(self, steps: Sequence[Step], gravity: Gravity, tacked: bool) -> Lying:
        """tacked: each piece is fixed as it is placed, as in a weldment."""
        costs, count, pieces = self._declared.costs, len(self.ups), [step.piece for step in steps]
        unsteady, benched = gravity.stance(pieces, self.ups)
        own = (i for piece in pieces for i in piece.members)
        self._product.blocking.sweep((i, up ^ 1) for i in own for up in self.ups)
        until, slipping = loose_until(steps, self.ups, gravity) * (not tacked)
        terms = holding_costs(until, benched > 0, costs.hold, costs.third_hand, costs.unsecured)
        terms["hold"] += SLIPPING * costs.hold * in_hand(slipping, benched > 0)
        sizes = gravity.diagonals(pieces)
        handy = (sizes / HAND).clip(IN_HAND, 1)
        terms["fixture"] = costs.fixture * unsteady * handy[:, None]
        terms["fixture"][0] *= CLAMPING
        moving = np.array([np.zeros(count), *(self.moving(step) for step in steps[1:])])
        preferences = self._preferences(steps)
        here = moving + sum(terms.values()) + preferences

        items = self._product.items
        masses = np.cumsum([sum(items[i].mass for i in piece.members) for piece in pieces])
        times = turn_time(self._declared, masses, sizes)
        weights = times * handy
        spills = SPILT * costs.unsecured * spilt(grounded(steps, self.ups, gravity) * (not tacked))
        # A turn takes both hands, so none is left for a part that is held, or stands on the bench.
        spills += (HANDS * costs.third_hand * in_hand(until))[:, :, None]
        spills *= 1 - np.eye(count)
        turning = (1 - np.eye(count)) * (RELUCTANCE if self._declared.turn else FORBIDDEN)
        best, came = here[0], np.zeros((len(steps), count), dtype=np.int64)
        for k in range(1, len(steps)):
            # Within a joint, a turn is a little dearer than just before it; amid its screws, much.
            amid = pieces[k].like == pieces[k - 1].like
            delay = steps[k].follows * (costs.split_joint / RELUCTANCE if amid else costs.hold)
            options = best[:, None] + turning * (weights[k - 1] + delay + 1e-3) + spills[k - 1]
            came[k] = options.argmin(axis=0)
            best = options.min(axis=0) + here[k]
        if best.min() >= FORBIDDEN * 1e-3:
            raise InfeasibleError(
                "line.toml asks for different ways up on one workpiece, and forbids turning it"
            )
        path = [int(best.round(6).argmin())]
        for k in range(len(steps) - 1, 0, -1):
            path.append(int(came[k, path[-1]]))
        path.reverse()

        terms["fixture"] += preferences * (preferences >= OFF_ITS_FEET)
        cost = Bill(
            {name: float(term[range(len(steps)), path].sum()) for name, term in terms.items()}
        )
        ways = [Way(self.ups[path[0]], {}, 0, True)]
        for k, step in enumerate(steps[1:], 1):
            slopes = [float(self.slope(step.piece, way.direction)[path[k]]) for way in step.ways]
            row = int(np.add(slopes, step.prices).round(6).argmin())
            ways.append(step.ways[row])
            slope = "uphill" if slopes[row] == costs.uphill else "sideways"
            slopes[row] *= THREADED if step.piece.wraps and slope == "uphill" else 1
            cost.charge(feed=step.prices[row], **{slope: slopes[row]})
            if path[k] != path[k - 1]:
                cost.charge(
                    turn=RELUCTANCE * weights[k - 1], unsecured=spills[k - 1, path[k - 1], path[k]]
                )
        return Lying(
            [self.ups[u] for u in path],
            ways,
            [0.0, *times[:-1].tolist()],
            (benched[range(len(steps)), path] > 0).tolist(),
            cost,
        )

    def _preferences(self, steps: Sequence[Step]) -> Floats:
        """(steps, ups): the user's wishes, and a slight leaning to the way that it was drawn."""
        usual = AS_DRAWN if self._first is None else {self._first: 0.0}
        leaning = np.array([usual.get(up, OTHERWISE) for up in self.ups])
        # A machine that no one can lift is built on its feet, and those are where it was drawn.
        heavy = sum(item.mass for item in self._product.items) > self._declared.lift_limit
        weight = (HEAVY if heavy else 1.0) if self._is_main else 0.01
        table = np.tile(leaning * weight, (len(steps), 1))
        if heavy and self._is_main and leaning.min() < OTHERWISE:
            table[0] += OFF_ITS_FEET * (leaning == OTHERWISE)
        for k, step in enumerate(steps):
            item = step.piece.item
            wanted = self._forced.get(-1 if item is None else item, None if k else self._first)
            if wanted is not None:
                table[k] += FORBIDDEN * (np.array(self.ups) != wanted)
        return table


def _frame(product: Product, item: int) -> list[Floats]:
    """Three axes at right angles, along the item's main faces."""
    axes = product.items[item].axes
    across = axes[np.abs(axes @ axes[0]) < 1e-4]
    return [axes[0], across[0], np.cross(axes[0], across[0])] if len(across) else [axes[0]]
