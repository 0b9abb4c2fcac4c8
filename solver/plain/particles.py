"""What a particle means: a few weights for classic priority rules, then each task's own."""

import numpy as np

from ..instance import Floats
from .beam import Guide, Target
from .network import Network

SIDE, WEIGHTS = 0, 6  # the first of the weights that `guide_of` names, and their number


def draw(random: np.random.Generator, count: int, tasks: int) -> Floats:
    positions = random.random((count, WEIGHTS + tasks))
    if count > 1:  # which end of the line is the easier to start from differs widely
        positions[:, SIDE] = (np.arange(count) % 2 + positions[:, SIDE]) / 2
    return positions


def guide_of(position: Floats, network: Network, target: Target, steps: int) -> Guide:
    side, turn, length, tail, own, scale = position[:WEIGHTS].clip(0, 1)
    # Most particles keep to one end; the others change to the other end on the way.
    levels = np.arange(target.stations)
    sides = (side > 0.5) ^ (levels >= (turn * 2 + 0.1) * target.stations)
    share = network.time / max(1, network.time.max())
    urgency = network.tail / max(1, network.tail.max())
    priority = length * share + 2 * tail * urgency + 0.3 * own**2 * position[WEIGHTS:]
    bonus = network.time * priority
    if target.squares < 0:
        slack = target.cycle - network.time.sum() / target.stations
        bonus *= min(1.0, (slack + 1) / target.cycle * 10 ** (2 * scale))
    else:
        spare = target.squares - float(network.time.sum()) ** 2 / target.stations
        bonus *= (spare + 1) / max(1, network.time.sum()) * 10 ** (2 * scale - 1)
    order = np.argsort(-priority, axis=1, kind="stable").astype(np.int64)
    return Guide(sides.astype(np.int64), order, bonus, steps)
