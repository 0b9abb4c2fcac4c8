"""Even out a line by moving and swapping tasks. No station ever grows past the longest."""

from masp_cad.model.compiled import inlined, kernel

from ..instance import Ints
from .network import Network

MOST_PAIRS = 200_000_000


@kernel
def polish(network: Network, station: Ints, loads: Ints, windows: Ints) -> None:
    """station: (n,), improved in place with `loads`. windows: (n, 2) scratch."""
    time, count = network.time, len(station)
    for _ in range(1 + MOST_PAIRS // (count * count)):
        improved = False
        for task in range(count):
            windows[task, 0], windows[task, 1] = _window(network, station, len(loads), task)
        for task in range(count):
            first, last = _window(network, station, len(loads), task)
            here = best = station[task]
            for there in range(first, last + 1):
                best = there if loads[there] < loads[best] else best
            if time[task] > 0 and loads[best] + time[task] < loads[here]:
                _move(time, station, loads, task, best)
                improved = True
                continue
            for other in range(count):
                there = station[other]
                if (
                    0 < time[task] - time[other] < loads[here] - loads[there]
                    and first <= there <= last
                    and windows[other, 0] <= here <= windows[other, 1]
                ):
                    _move(time, station, loads, task, there)
                    low, high = _window(network, station, len(loads), other)
                    if low <= here <= high:
                        _move(time, station, loads, other, here)
                        improved = True
                        break
                    _move(time, station, loads, task, here)
        if not improved:
            return


@inlined
def _window(network: Network, station: Ints, stations: int, task: int) -> tuple[int, int]:
    first, last = 0, stations - 1
    for k in range(network.start[1, task], network.start[1, task + 1]):
        first = max(first, station[network.follower[1, k]])
    for k in range(network.start[0, task], network.start[0, task + 1]):
        last = min(last, station[network.follower[0, k]])
    return first, last


@inlined
def _move(time: Ints, station: Ints, loads: Ints, task: int, to: int) -> None:
    loads[station[task]] -= time[task]
    loads[to] += time[task]
    station[task] = to
