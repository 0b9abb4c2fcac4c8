"""One order, measured so that any stretch of it gives a station's exact load at once."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..instance import Floats, Ints, Kit, ints
from ..sequencing import TOLERANCE, cheapest
from .transfer import covering, element_spans, loose_spans
from .work import Work, places

# What a cut weighs. A step that leaves its earlier station weighs 1.
LONE = 2.0**15  # if it leaves a workpiece's first part to travel on by itself
SPLIT = 2.0**23  # for each element that it parts
LOOSE = 2.0**40  # if anything can drop


class Waived(NamedTuple):
    """For a station that begins at each place: the change of one kind that it does not pay."""

    place: Ints
    seconds: Floats


class Tally(NamedTuple):
    total: Floats  # (n + 1,) seconds before each place, with every change
    tool: Waived
    limit: Ints  # (n + 1,) the furthest end that capabilities and `apart` allow


class Loads:
    """A station from `start` to `end` does order[start:end]."""

    def __init__(self, work: Work, order: list[int]) -> None:
        self.work, self.order, self.size = work, order, work.size
        self.tasks, self.place = ints(order), places(order)
        size, place, ways = self.size, self.place, work.indexed.ways

        moves, turns = work.moves(order), work.turns(order)
        heading = ints(ways[task][moves[task]].direction if ways[task] else -1 for task in order)
        moving = np.flatnonzero(heading >= 0)
        changes = np.zeros(size)
        changes[moving[1:]] = (np.diff(heading[moving]) != 0) * work.problem.direction_change_time
        self._direction = _waived(moving, changes)
        self._seconds = work.times[self.tasks] + changes
        self._seconds[place[turns]] += [work.tasks[task].turn_time for task in turns]

        spans = list(loose_spans(work, order, turns))
        loose = covering(size, (span.first for span in spans), (span.last for span in spans))
        self.weight: Floats = LOOSE * (loose > 0) + SPLIT * covering(
            size, *element_spans(work, place)
        )
        self.weight[_lone_starts(work, order)] += LONE
        for tasks in work.together:
            self.weight[place[tasks].min() + 1 : place[tasks].max() + 1] = np.inf
        self._rival = np.full(size + 1, size)
        for tasks in work.apart:
            rivals = np.sort(place[tasks])
            np.minimum.at(self._rival, rivals[:-1], rivals[1:])
        self._tallies: dict[int, Tally] = {}
        self.stations_cut = 0  # a measure of the effort spent on this order

    def tally(self, station: int) -> Tally:
        work, station = self.work, self.work.like[station]
        if station not in self._tallies:
            changes = np.zeros(self.size)
            kits = chosen_kits(work, station, self.order)
            changes[[i for i, (_, change) in kits.items() if change]] = (
                work.problem.tool_change_time
            )
            limit = self._rival.copy()
            unable = np.flatnonzero(work.able(station)[self.tasks] == 0)
            limit[unable] = unable
            self._tallies[station] = Tally(
                np.concatenate(([0.0], np.cumsum(self._seconds + changes))),
                _waived(ints(kits), changes),
                np.minimum.accumulate(limit[::-1])[::-1],
            )
        return self._tallies[station]

    def load(self, station: int, start: Ints, end: Ints) -> Floats:
        """Seconds for each operator. The arrays are broadcast."""
        total, tool, _ = self.tally(station)
        seconds = total[end] - total[start]
        for place, waived in (tool, self._direction):
            seconds -= waived[start] * (place[start] < end)
        result: Floats = seconds / self.work.crews[station]
        return result

    def of(self, cuts: Sequence[int]) -> list[float]:
        """Each station's load. `cuts` runs from 0 to the number of tasks."""
        ends, like = ints(cuts), np.array(self.work.like[: len(cuts) - 1])
        loads = np.zeros(len(like))
        for station in set(like.tolist()):
            loads = np.where(like == station, self.load(station, ends[:-1], ends[1:]), loads)
        return list(loads.tolist())

    def reach(self, station: int, cap: float) -> Ints:
        """For each start, the furthest end that the station can do within `cap`. It never falls."""
        total, tool, limit = self.tally(station)
        room = total + (cap + TOLERANCE / 2) * self.work.crews[station]
        one, other = tool, self._direction
        reach = np.searchsorted(total, room, "right") - 1
        for seconds, place in (
            (one.seconds, one.place),
            (other.seconds, other.place),
            (one.seconds + other.seconds, np.maximum(one.place, other.place)),
        ):
            further = np.searchsorted(total, room + seconds, "right") - 1
            reach = np.where(further > place, np.maximum(reach, further), reach)
        return np.minimum(np.maximum.accumulate(reach), limit)


def _lone_starts(work: Work, order: Sequence[int]) -> list[int]:
    """The cuts just after a workpiece's first part, which would travel on by itself."""
    workpiece = work.indexed.workpiece
    firsts = {
        workpiece[order[k]]: k for k in reversed(range(len(order))) if work.tasks[order[k]].moves
    }
    return [place + 1 for place in firsts.values() if place + 1 < len(order)]


def chosen_kits(work: Work, station: int, order: Sequence[int]) -> dict[int, tuple[Kit, bool]]:
    """By place, for the tasks with tools: those of fewest changes, and whether they are one."""
    every = work.indexed.kits
    choices = {
        i: kits for i, t in enumerate(order) if (kits := every[t][station]) and kits[0].tools
    }
    if any(len(kits) > 1 for kits in choices.values()):
        chosen = cheapest(list(choices.values()), lambda a, b: not b.tools <= a.tools)
        return {i: (kit, change) for i, (kit, change) in zip(choices, chosen, strict=True) if kit}
    kits = tuple(listed[0] for listed in choices.values())
    changes = (not b.tools <= a.tools for a, b in pairwise((*kits[:1], *kits)))
    return dict(zip(choices, zip(kits, changes, strict=True), strict=True))


def _waived(having: Ints, changes: Floats) -> Waived:
    """`having` lists the places that have a tool, or a direction."""
    size = len(changes)
    first = np.append(having, size)[np.searchsorted(having, np.arange(size + 1))]
    return Waived(first, np.append(changes, 0.0)[first])
