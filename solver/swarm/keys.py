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

    New particles differ from `start` in a few keys. `guided=False` draws every one anew.
    """
    control = Control(Options(seed=0), None, guided)

    def draw(count: int) -> Floats:
        changed = control.random.random((count, len(start))) < max(0.15, 2 / len(start))
        return np.where(changed, control.random.random(changed.shape), start)

    swarm = Swarm(control, PARTICLES, draw)
    swarm.positions[0] = best = start
    least = np.inf
    while tries > 0:
        costs = [cost(position) for position in swarm.positions[:tries]]
        if min(costs) < least:
            least, best = min(costs), swarm.positions[int(np.argmin(costs))].copy()
        tries -= PARTICLES
        if tries > 0:
            swarm.advance(costs)
    return best
