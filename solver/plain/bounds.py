"""Lower bounds from bin packing and from the work before and after each task. All in grains."""

from bisect import bisect_left

import numpy as np

from ..instance import Ints
from .network import Network

MEASURES = 3  # kept for pruning
PARTS = np.arange(1, 13)[:, None, None]
MOST_THRESHOLDS = 40


def measures(network: Network, cycle: int) -> tuple[Ints, Ints]:
    """Other sizes (MEASURES, n) for the tasks, and capacities that no station's load can exceed.

    These are the strongest of Fekete and Schepers' dual feasible functions.
    """
    time = network.time
    small = np.unique(np.append(time[2 * time <= cycle], 0))
    thresholds = small[:: 1 + len(small) // MOST_THRESHOLDS, None]
    rounded = np.where(time > cycle - thresholds, cycle, np.where(time < thresholds, 0, time))
    whole, rest = np.divmod((PARTS + 1) * rounded, cycle)
    stepped = np.where(rest == 0, whole * PARTS, whole * (PARTS + 1))
    sizes = np.concatenate([rounded[None], stepped])
    capacities = np.append(cycle, (PARTS * (PARTS + 1)).ravel())
    needs = sizes.sum(axis=2) / capacities[:, None]
    kinds = np.argsort(-needs.max(axis=1), kind="stable")[:MEASURES]
    return sizes[kinds, needs[kinds].argmax(axis=1)], capacities[kinds]


def fewest_stations(network: Network, cycle: int) -> int:
    sizes, capacities = measures(network, cycle)
    packed = -(-sizes.sum(axis=1) // capacities)
    chained = (-(-network.tail // cycle)).sum(axis=0) - 1
    return int(max(1, packed.max(), chained.max()))


def shortest_cycle(network: Network, stations: int, feasible: int) -> int:
    """`feasible` is a cycle time that is known to work."""
    ordered = network.time[network.longest_first]
    least = max(1, -(-int(ordered.sum()) // stations))
    for k in range((len(ordered) - 1) // stations + 1):  # k + 1 of the k m + 1 longest must share
        least = max(least, int(ordered[k * stations - k : k * stations + 1].sum()))
    # A cycle time that is ruled out rules out all shorter ones, so any such boundary is valid.
    return least + bisect_left(
        range(least, feasible), True, key=lambda c: fewest_stations(network, c) <= stations
    )


def least_squares(network: Network, stations: int) -> int:
    """At best each long task has a station to itself, and the rest is shared evenly."""
    rest, squares = int(network.time.sum()), 0
    for time in network.time[network.longest_first].tolist():
        if time * stations <= rest:
            break
        rest, squares, stations = rest - time, squares + time * time, stations - 1
    each, extra = divmod(rest, stations)
    return squares + stations * each * each + extra * (2 * each + 1)
