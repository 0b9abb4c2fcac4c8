"""Search the choices: which modules are built aside, and the product's base and first order.

A local search first changes one choice at a time, where the bill is highest. The swarm goes on
from there. Last, the order of each workpiece is improved. All three minimise the price alone.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from math import inf

import numpy as np

from masp_cad.model.assembly import Floats
from masp_cad.model.errors import InfeasibleError

from ..paths.placing import Build
from .builds import Builder, Choice
from .layout import STYLES
from .starts import BASES

# Gives the best position that it finds within so many tries, starting from the one given.
Minimise = Callable[[Callable[[Floats], float], Floats, int], Floats]

TRIES = 48
STEPS_ORDERED = 2500  # by all the tries together, or else
FEWEST_ORDERS = 5  # times the number of items
LOCAL = 0.6  # the share of that for the local search
FINAL_UPS = 7  # no wish, or one of six
NO_BUILD = 1e12


def cheapest_build(builder: Builder, minimise: Minimise, effort: float = 1.0) -> Build:
    """effort: how many times as long as usual to search."""
    space = _Space(builder, effort * max(STEPS_ORDERED, FEWEST_ORDERS * len(builder.items)))
    first = space.decoded(space.start)
    position = _descended(space, space.start)
    best = space.decoded(minimise(space.cost, position, round(TRIES * effort)))
    for rank in range(BASES):  # the user's rules may leave only a plain way of building
        if isinstance(best, InfeasibleError):
            best = builder.product_built((), Choice(rank))
    if isinstance(best, InfeasibleError):
        raise first if isinstance(first, InfeasibleError) else best
    return builder.finished(best, effort)


class _Space:
    """A position has one key for each kind of module, then one for each field of Choice."""

    def __init__(self, builder: Builder, budget: float) -> None:
        self.builder, self.budget = builder, budget
        self.kinds = len(set(builder.kind.values()))
        self.start = np.full(self.kinds + len(Choice._fields), 0.1)
        for items, kind in builder.kind.items():
            self.start[kind] = 0.05 + 0.9 * builder.promise(items)
        self._known: dict[tuple[tuple[int, ...], Choice], Build | InfeasibleError] = {}

    def cost(self, position: Floats) -> float:
        """Once the budget is spent, only what has been tried has a price."""
        if self.builder.ordered > self.budget and self._choices(position) not in self._known:
            return inf
        outcome = self.decoded(position)
        return outcome.total if isinstance(outcome, Build) else NO_BUILD

    def decoded(self, position: Floats) -> Build | InfeasibleError:
        if (choices := self._choices(position)) not in self._known:
            self._known[choices] = self.builder.product_built(*choices)
        return self._known[choices]

    def _choices(self, position: Floats) -> tuple[tuple[int, ...], Choice]:
        base, style, final_up, from_above = (position[self.kinds :] % 1).tolist()
        up = int(final_up * FINAL_UPS) - 1
        choice = Choice(
            int(base**2 * BASES), int(style * STYLES), up if up >= 0 else None, from_above > 0.6
        )
        return tuple(
            items for items, kind in self.builder.kind.items() if position[kind] > 0.5
        ), choice


def _descended(space: _Space, position: Floats) -> Floats:
    tried: set[tuple[int, float]] = set()
    while space.builder.ordered < LOCAL * space.budget:
        change = next((each for each in _changes(space, position) if each not in tried), None)
        if change is None:
            break
        tried.add(change)
        trial = position.copy()
        trial[change[0]] = change[1]
        position = min(position, trial, key=space.cost)
    return position


def _changes(space: _Space, position: Floats) -> Iterator[tuple[int, float]]:
    """Each key with a new value, those that bear on the dearest steps first."""
    build, trouble = space.decoded(position), Counter[int]()
    if isinstance(build, Build):
        for items, seconds in _dear_steps(build, space.builder):
            for module, kind in space.builder.kind.items():
                trouble[kind] += round(seconds) * bool(module & items)
    changes = [(kind, 0.25 if position[kind] > 0.5 else 0.75) for kind in range(space.kinds)]
    changes.sort(key=lambda change: -trouble[change[0]])
    troubled = sum(seconds > 0 for seconds in trouble.values())
    bases = [(space.kinds, ((rank + 0.5) / BASES) ** 0.5) for rank in range(1, BASES)]
    half = (troubled + 1) // 2
    yield from (*changes[:half], *bases, *changes[half:])


def _dear_steps(build: Build, builder: Builder) -> Iterator[tuple[int, float]]:
    """The items that each such step moves or touches, and its price."""
    for placing in build.placings:
        if placing.seconds > builder.pieces.costs.sub_assembly:
            yield placing.items | builder.pieces[placing.items].touching, placing.seconds
        if placing.inside:
            yield from _dear_steps(placing.inside, builder)
