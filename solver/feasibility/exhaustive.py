"""An exhaustive search for any valid plan, for constraints too tight for a swarm to meet."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from masp_cad.model.bitsets import members
from masp_cad.model.errors import InfeasibleError

from ..instance import Indexed, Split
from .backtrack import OutOfBudget, find_path
from .windows import able_and_due, station_names

EFFORT = 5_000_000  # states times tasks


class _State(NamedTuple):
    left: int  # bitset of the tasks at this station or ahead of it, not yet taken off
    station: int
    linked: int  # bitset of the linked tasks that this station has
    used: bool


def any_split(indexed: Indexed, order: list[int], windows: list[int]) -> Split:
    """Take the product apart from the last station to the first, and backtrack at dead ends."""
    count = len(indexed.problem.stations)
    able, due = able_and_due(windows, count)

    def following(state: _State) -> Iterator[_State]:
        left, k, linked, used = state
        owed = due[k] & left
        for task in members(linked):
            owed |= indexed.group[task] & left
        if left.bit_count() < k or not all(left & tasks for tasks in able[:k]):
            return
        if any(indexed.apart[task] & (linked | owed) for task in members(owed)):
            return
        if used and not owed:
            yield _State(left, k - 1, 0, False)
        for wanted in (owed, left & ~owed):
            wanted &= able[k]
            for task in reversed(order):
                if not wanted >> task & 1 or indexed.apart[task] & linked:
                    continue
                if indexed.can_be_last(task, left):
                    link = 1 << task if indexed.group[task] or indexed.apart[task] else 0
                    yield _State(left ^ 1 << task, k, linked | link, True)

    start = _State((1 << indexed.size) - 1, count - 1, 0, False)
    budget = 2 * indexed.size + EFFORT // max(indexed.size, 25)
    try:
        path = find_path(start, following, lambda s: not s.left and not s.station, budget)
        verdict = "there is no plan"
    except OutOfBudget:
        path, verdict = None, "the search found no plan"
    if path is None:
        raise InfeasibleError(
            f"{verdict} that keeps the order of assembly, gives each of the {count} stations "
            f"work and meets these limits: {_limits(indexed)}"
        )
    split: Split = [[] for _ in range(count)]
    for state, then in pairwise(path):
        split[then.station][:0] = members(state.left ^ then.left)
    return split


def _limits(indexed: Indexed, most: int = 12) -> str:
    problem = indexed.problem
    limits = [
        f"{', '.join(link.tasks)} {word}" + (f" ({link.reason})" if link.reason else "")
        for word, links in (("together", problem.together), ("apart", problem.apart))
        for link in links
    ]
    by_stations: dict[int, int] = {}
    for task, stations in enumerate(indexed.capable):
        if stations.bit_count() < len(problem.stations):
            by_stations[stations] = by_stations.get(stations, 0) | 1 << task
    limits += [
        f"{indexed.names(tasks)} only at {station_names(indexed, bits)}"
        for bits, tasks in by_stations.items()
    ]
    return "; ".join(limits[:most]) + (f"; {len(limits) - most} more" if len(limits) > most else "")
