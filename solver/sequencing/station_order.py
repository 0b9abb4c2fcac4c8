"""The order of one station's steps: least change time first, then what reads most naturally.

Without this, a search could even out the line by padding a light station with needless changes.
"""

from collections.abc import Iterator, Sequence
from heapq import nsmallest
from itertools import pairwise
from typing import NamedTuple

from masp_cad.model.bitsets import bitset, members

from ..feasibility import is_feasible
from ..instance import Indexed
from .changeovers import settle

EXACT_STEPS = 7  # up to this many, every order is weighed
EFFORT = 4_000  # above that, beam width times steps squared

# Change time; breaks in families, in sub-assemblies and in links; pairs against the natural order.
Cost = tuple[float, int, int, int, int]


class _Tail(NamedTuple):
    """The end of an order, which grows towards the front."""

    left: int  # bitset of the tasks ahead of it, earlier stations' too
    first: int  # -1 while it is empty
    last: int  # kept only where there are setups
    kits: int  # bitset of the cheapest kits for its first step with tools; 0 before there is one
    directions: int  # likewise


def best_order(
    indexed: Indexed, station: int, order: Sequence[int], done: int, rank: Sequence[int]
) -> list[int]:
    """Improve a feasible order of the tasks that follow `done`. `rank` is the natural order."""
    if len(order) == 1:
        return list(order)
    search = _Search(indexed, station, order, done, rank)
    if len(order) <= EXACT_STEPS:
        return search.beam(None, with_changes=True)
    found = [list(order), search.beam(1, with_changes=False)]
    widths = sorted({1, max(1, EFFORT // len(order) ** 2)})
    found += [search.beam(width, with_changes=True) for width in widths]
    if is_feasible(indexed, search.natural, done):
        found.append(search.natural)
    return min(found, key=search.cost)


class _Search:
    """A beam search from the last step to the first, since removal never closes a direction."""

    def __init__(
        self, indexed: Indexed, station: int, order: Sequence[int], done: int, rank: Sequence[int]
    ) -> None:
        self.indexed, self.station, self.done = indexed, station, done
        self.natural = sorted(order, key=rank.__getitem__)
        self.tasks = bitset(order)
        self.mates = _mates(indexed, order)
        self.above: dict[int, int] = {}  # the tasks that naturally follow each one
        later = self.tasks
        for task in self.natural:
            later ^= 1 << task
            self.above[task] = later

        # A narrow beam could strand a task without support. Counting only the supports that the
        # given order has ahead of a task means that the given order can always finish the job.
        self.supports: dict[int, int] = {}
        ahead = done
        for task in order:
            if indexed.supports[task] and not indexed.supports[task] & done:
                usable = self.tasks if len(order) <= EXACT_STEPS else ahead
                self.supports[task] = indexed.supports[task] & usable & ~(1 << task)
            ahead |= 1 << task
        self.dependants = {
            task: [other for other in indexed.dependants[task] if other in self.supports]
            for task in order
        }

        own = {t: [kit.tools for kit in indexed.kits[t][station] if kit.tools] for t in order}
        kits = list(dict.fromkeys(tools for listed in own.values() for tools in listed))
        number = {tools: i for i, tools in enumerate(kits)}
        self.kits = {task: bitset(number[tools] for tools in own[task]) for task in order}
        self.covering = [bitset(i for i, b in enumerate(kits) if a <= b) for a in kits]
        self.by_kits = list(_sort_into_sets({t: k for t, k in self.kits.items() if k}).items())
        ways = {
            t: bitset(d for d, blockers in indexed.ways[t] if not blockers & done) for t in order
        }
        forced = {task: bits for task, bits in ways.items() if bits.bit_count() == 1}
        self.by_direction = list(_sort_into_sets(forced).items())

    def cost(self, order: list[int]) -> Cost:
        steps = settle(self.indexed, self.station, order, self.done)
        breaks = []
        disorder = ahead = 0
        for task, then in pairwise(order):
            ahead |= 1 << task
            breaks.append(self._breaks(task, then, ahead))
            disorder += (ahead & self.above[then]).bit_count()
        families, workpieces, links = map(sum, zip(*breaks, strict=True))
        return (
            round(sum(step.change_time for step in steps), 9),
            families,
            workpieces,
            links,
            disorder,
        )

    def beam(self, width: int | None, *, with_changes: bool) -> list[int]:
        """With no width, this is exact dynamic programming over the sets of steps."""
        start = _Tail(self.done | self.tasks, -1, -1, 0, 0)
        level: dict[_Tail, tuple[Cost, tuple[int, ...]]] = {start: ((0.0, 0, 0, 0, 0), ())}
        for _ in self.natural:
            grown: dict[_Tail, tuple[Cost, tuple[int, ...]]] = {}
            for tail, (cost, order) in level.items():
                for task, directions in self._removable(tail.left):
                    longer, change = self._prepend(tail, task, directions)
                    families, workpieces, links = self._breaks(task, tail.first, tail.left)
                    total = (
                        round(cost[0] + change, 9) if with_changes else 0.0,
                        cost[1] + families,
                        cost[2] + workpieces,
                        cost[3] + links,
                        cost[4] + (tail.left & self.above[task]).bit_count(),
                    )
                    if longer not in grown or total < grown[longer][0]:
                        grown[longer] = total, (task, *order)
                    if width == 1 and total[:4] == cost[:4]:
                        break  # free, and the rest come in falling natural order
            level = grown
            if width and len(grown) > width:
                ranked = (
                    (cost[0] + (self._still_to_pay(tail) if width > 1 else 0.0), cost[1:], tail)
                    for tail, (cost, _) in grown.items()
                )
                level = {tail: grown[tail] for _, _, tail in nsmallest(width, ranked)}
        return list(min(level.values())[1])

    def _still_to_pay(self, tail: _Tail) -> float:
        """An estimate, without which a beam fills up with orders that only put changes off."""
        problem, left = self.indexed.problem, tail.left
        swaps = sum(1 for kits, tasks in self.by_kits if tasks & left and not kits & tail.kits)
        turns = sum(
            1 for way, tasks in self.by_direction if tasks & left and not way & tail.directions
        )
        swaps -= bool(swaps) and not tail.kits
        turns -= bool(turns) and not tail.directions
        return swaps * problem.tool_change_time + turns * problem.direction_change_time

    def _removable(self, left: int) -> Iterator[tuple[int, int]]:
        """Each task that can be the last of `left`, with the bitset of its open directions."""
        indexed, supports = self.indexed, self.supports
        for task in reversed(self.natural):
            if not left >> task & 1 or indexed.later[task] & left:
                continue
            directions = 0
            for direction, blockers in indexed.ways[task]:
                if not blockers & left:
                    directions |= 1 << direction
            if indexed.ways[task] and not directions:
                continue
            rest = left ^ 1 << task
            if all(supports[t] & rest for t in self.dependants[task] if rest >> t & 1):
                yield task, directions

    def _prepend(self, tail: _Tail, task: int, directions: int) -> tuple[_Tail, float]:
        """A dearer choice saves at most one change later on, so only the cheapest are kept."""
        indexed, change = self.indexed, 0.0
        kits = self.kits[task]
        if kits and tail.kits:
            free = 0
            for kit in members(tail.kits):
                free |= kits & self.covering[kit]
            change += 0.0 if free else indexed.problem.tool_change_time
            kits = free or kits
        if directions and tail.directions:
            free = directions & tail.directions
            change += 0.0 if free else indexed.problem.direction_change_time
            directions = free or directions
        left, last = tail.left ^ 1 << task, tail.last
        if indexed.forward:
            last = task if last < 0 else last
            change += indexed.forward.get((task, tail.first), 0.0)
            if left == self.done:
                change += indexed.backward.get((last, task), 0.0)
        return _Tail(left, task, last, kits or tail.kits, directions or tail.directions), change

    def _breaks(self, task: int, then: int, ahead: int) -> tuple[int, int, int]:
        """Whether `task` parts `then` from its family, its sub-assembly and its link."""
        if then < 0:
            return 0, 0, 0
        family, workpiece, link = self.mates[then]
        return (
            bool(family & ahead) and not family >> task & 1,
            bool(workpiece & ahead) and not workpiece >> task & 1,
            bool(link & ahead) and not link >> task & 1,
        )


def _sort_into_sets(keys: dict[int, int]) -> dict[int, int]:
    """For each key, the bitset of the tasks that have it."""
    sets: dict[int, int] = {}
    for task, key in keys.items():
        sets[key] = sets.get(key, 0) | 1 << task
    return sets


def _mates(indexed: Indexed, order: Sequence[int]) -> dict[int, tuple[int, int, int]]:
    """For each task, the bitsets of the station's tasks that it likes to follow directly."""
    families = _sort_into_sets({t: indexed.family[t] for t in order if indexed.family[t] >= 0})
    builds = _sort_into_sets({t: indexed.workpiece[t] for t in order if indexed.workpiece[t] >= 0})
    return {
        task: (
            families.get(indexed.family[task], 0),
            builds.get(task) or builds.get(indexed.workpiece[task], 0),
            indexed.group[task],
        )
        for task in order
    }
