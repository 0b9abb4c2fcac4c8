"""The three things to minimise, each as a whole number and a way to ask the decoder for less."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from ..instance import Ints
from . import bounds
from .beam import Target
from .lines import loads_of
from .network import Network


@dataclass
class Goal:
    """A whole number to make small."""

    value: Callable[[Ints], int]  # of a line, given as each task's station
    target: Callable[[int], Target]  # asks for a line of at most this value
    ladder: tuple[float, ...]  # the targets to try, as shares of the way from bound to best
    bound: int
    shown: Callable[[int], float]
    stations: int | None = None  # that every line is spread over


def target_of(network: Network, stations: int, cycle: int, squares: int = -1) -> Target:
    return Target(stations, cycle, squares, *bounds.measures(network, cycle))


def fewest(network: Network, cycle: int) -> Goal:
    return Goal(
        value=lambda line: int(line.max()) + 1,
        target=lambda stations: target_of(network, stations, cycle),
        ladder=(1.0,),
        bound=bounds.fewest_stations(network, cycle),
        shown=float,
    )


def shortest(network: Network, stations: int, line: Ints, grain: float) -> Goal:
    known = int(loads_of(network, line).max())
    return Goal(
        value=lambda line: int(loads_of(network, line).max()),
        target=lambda cycle: target_of(network, stations, cycle),
        ladder=(0.4, 1.0),
        bound=min(known, bounds.shortest_cycle(network, stations, known)),
        shown=lambda cycle: cycle * grain,
        stations=stations,
    )


def smoothest(network: Network, stations: int, cycle: int, grain: float) -> Goal:
    total = int(network.time.sum())
    return Goal(
        value=lambda line: int((loads_of(network, line) ** 2).sum()),
        target=lambda squares: target_of(network, stations, cycle, squares),
        ladder=(0.0, 0.2, 1.0),
        bound=bounds.least_squares(network, stations),
        shown=lambda squares: math.sqrt(squares * stations - total * total) / stations * grain,
        stations=stations,
    )
