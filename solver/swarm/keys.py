"""A small swarm for any cost of real keys, such as the choices of how a product is built."""

from collections.abc import Callable

import numpy as np

from masp_cad.model.line import Options

from ..instance import Floats
from .control import Control
from .motion import Swarm

PARTICLES = 4


def minimise(
    cost: Callable[[Floats], float], start: Floats, tries: int, guided: bool = True
) -> Floats:
    """The best of `tries` positions, of which `start` is the first. Keys run from 0 to 1.

    A particle that brings nothing new starts afresh, a few keys away from the best so far.
    With `guided=False`, every particle is drawn anew, a few keys away from `start`.
    """
    control = Control(Options(seed=0), None, guided)
    best, least, seen = start, np.inf, set[float]()

    def draw(count: int) -> Floats:
        changed = control.random.random((count, len(start))) < max(0.15, 2 / len(start))
        return np.where(changed, control.random.random(changed.shape), best if guided else start)

    swarm = Swarm(control, PARTICLES, draw)
    swarm.positions[0] = start
    while tries > 0:
        costs = [cost(position) for position in swarm.positions[:tries]]
        if min(costs) < least:
            least, best = min(costs), swarm.positions[int(np.argmin(costs))].copy()
        tries -= PARTICLES
        if tries > 0:
            swarm.advance(costs)
            stale = np.array([each in seen or each == least for each in costs])
            swarm.positions[stale] = draw(int(stale.sum()))
            seen.update(costs)
    return best
