"""A line is an array with each task's station."""

import numpy as np

from ..instance import Ints
from .network import Network
from .polish import polish


def loads_of(network: Network, line: Ints) -> Ints:
    return np.bincount(line, network.time).astype(np.int64)


def in_order(network: Network, cycle: int) -> Ints:
    """A first line: the tasks as they come, with a new station whenever one does not fit."""
    line, station, room = np.zeros(len(network.time), np.int64), 0, cycle
    for task in network.order.tolist():
        if network.time[task] > room:
            station, room = station + 1, cycle
        line[task], room = station, room - network.time[task]
    return line


def evened(network: Network, line: Ints, stations: int) -> Ints:
    """The line on exactly this many stations, none of them empty, and polished."""
    line = np.unique(line, return_inverse=True)[1].astype(np.int64)
    while line.max() + 1 < stations:
        fullest = int(np.argmax((loads_of(network, line) + 1) * (np.bincount(line) > 1)))
        tasks = network.order[line[network.order] == fullest]
        line[line > fullest] += 1
        line[tasks[len(tasks) // 2 :]] += 1
    polish(network, line, loads_of(network, line), np.empty((len(line), 2), np.int64))
    return line
