"""The ways up that a workpiece may have, and the price of its steps with the best of them."""

from collections.abc import Sequence

import numpy as np

from masp_cad.model.assembly import Floats
from masp_cad.model.bitsets import members

from ...recognition import Declarations, Product
from ..paths.pieces import Piece, Way
from ..paths.placing import Placing, Step
from ..price import Course, Facts, Freedom, Gatherer, Moves, Settled, Tariff, cheapest, passage
from ..price.moving import sideways, uphill
from ..price.standing import turn_time

AS_DRAWN = {4: 0.0, 2: 0.5}  # which way up wins a tie: CAD systems draw with +z or +y up


class Orientations:
    def __init__(self, product: Product, declared: Declarations, items: int, base: Piece) -> None:
        self.product, self.declared = product, declared
        blocking = product.blocking
        self._forced = {
            product.index[part]: blocking.direction(np.array(up))
            for part, up in declared.ups.items()
            if items >> product.index[part] & 1
        }
        self._first = None
        if declared.up and items == product.everything:
            self._first = blocking.direction(np.array(declared.up))
        square = [
            blocking.direction(product.items[i].axes[0]) in product.square for i in members(items)
        ]
        ups = list(product.square) if np.mean(square) >= 0.5 else []
        largest = max(base.members, key=lambda i: float(product.items[i].sides[:2].prod()))
        ups += [
            blocking.direction(axis) ^ side for axis in _frame(product, largest) for side in (0, 1)
        ]
        ups += [*self._forced.values(), *([] if self._first is None else [self._first])]
        self.ups = tuple(dict.fromkeys(ups))
        self._vectors = blocking.vectors[list(self.ups)]
        self._slopes: dict[tuple[int, bool, bool], Floats] = {}

    def moving(self, step: Step) -> Floats:
        """For each way up, the cost of the step's best way in."""
        feed = self.declared.costs.feed
        pairs = zip(step.ways, step.snags, strict=True)
        costs = [self._slope(step.piece, way.direction) + feed * snags for way, snags in pairs]
        return costs[0] if len(costs) == 1 else np.min(costs, axis=0)

    def freedom(self, pieces: Sequence[Piece], as_drawn: bool) -> Freedom:
        """pieces: the base first. as_drawn: whether the file's own up wins a tie."""
        barred = np.zeros((len(pieces), len(self.ups)), dtype=np.bool_)
        for row, piece in enumerate(pieces):
            wanted = self._forced.get(
                -1 if piece.item is None else piece.item, None if row else self._first
            )
            if wanted is not None:
                barred[row] = np.array(self.ups) != wanted
        liked = {self._first: 0.0} if self._first is not None else AS_DRAWN if as_drawn else {}
        return Freedom(
            barred, self.declared.turn, np.array([liked.get(up, 1.0) for up in self.ups])
        )

    def _slope(self, piece: Piece, direction: int) -> Floats:
        if (key := (direction, piece.pressed, piece.wraps)) not in self._slopes:
            costs, cosines = (
                self.declared.costs,
                self._vectors @ self.product.blocking.vectors[direction],
            )
            self._slopes[key] = sideways(costs, cosines, piece.pressed) + uphill(
                costs, cosines, piece.wraps
            )
        return self._slopes[key]


class Pricer:
    """Prices any order of one workpiece's pieces."""

    def __init__(
        self,
        gatherer: Gatherer,
        lying: Orientations,
        pieces: Sequence[Piece],
        tacked: bool,
        as_drawn: bool = False,
    ) -> None:
        """pieces: the base first."""
        self._lying, self._row = lying, {piece: row for row, piece in enumerate(pieces)}
        self.facts: Facts = gatherer.facts(pieces, lying.ups, tacked)
        self._freedom = lying.freedom(pieces, as_drawn)
        self._tariff = Tariff(lying.declared.costs, lying.declared.lift_limit)

    def settled(self, steps: Sequence[Step]) -> Settled:
        return cheapest(self._course(steps), self._tariff, self._freedom)

    def placings(self, steps: Sequence[Step]) -> tuple[tuple[Placing, ...], Settled]:
        course = self._course(steps)
        settled = cheapest(course, self._tariff, self._freedom)
        times = [0.0, *turn_time(self._tariff, course.masses, course.diagonals).tolist()]
        chosen = (settled.moves - course.first_moves).tolist()
        placings = []
        for k, (step, row) in enumerate(zip(steps, settled.ups.tolist(), strict=True)):
            up = self._lying.ups[row]
            way = step.ways[chosen[k]] if k else Way(up, {}, 0, True)
            placings.append(
                Placing(
                    items=step.piece.items,
                    way=way.direction,
                    up=up,
                    waived=way.waived,
                    follows=step.follows,
                    turn_time=times[k],
                    benched=bool(settled.benched[k]),
                    fed=bool(course.fed[k]),
                    seconds=float(settled.seconds[k]),
                )
            )
        return tuple(placings), settled

    def _course(self, steps: Sequence[Step]) -> Course:
        ways = [way for step in steps for way in step.ways]
        moves = Moves(
            np.arange(len(steps)).repeat([len(step.ways) for step in steps]),
            self._lying.product.blocking.vectors[[way.direction for way in ways]],
            np.array([snags for step in steps for snags in step.snags]),
            np.array([passage(way.waived.values()) if way.waived else 0 for way in ways]),
        )
        return Course(self.facts, np.array([self._row[step.piece] for step in steps]), moves)


def _frame(product: Product, item: int) -> list[Floats]:
    """Three axes at right angles, along the item's main faces."""
    axes = product.items[item].axes
    across = axes[np.abs(axes @ axes[0]) < 1e-4]
    return [axes[0], across[0], np.cross(axes[0], across[0])] if len(across) else [axes[0]]
