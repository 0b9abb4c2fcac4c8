"""The best plan of a small problem, by dynamic programming over the sets of tasks that are done.

The product is taken apart from the last station to the first. Each possible station gets its least
change time, so no plan is padded. A known plan's score prunes the search.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from masp_cad.model.bitsets import bitset, members

from ..bounds import has_changes
from ..feasibility import OutOfBudget, able_and_due
from ..instance import Indexed, Split
from ..objective import DIGITS, Goal, Score, scatter
from ..sequencing import TOLERANCE

Order = tuple[int, ...]
_Tail = tuple[int, int, int, int, int]  # tasks left; cheapest kits and directions; first; last


class _Label(NamedTuple):
    """The last stations of a plan. Of two with the same tasks and total load, the less wins."""

    moved: int
    peak: float  # 0 unless the cycle time is sought
    squares: float  # of the loads
    change_time: float
    families: int
    builds: int
    disorder: int  # how far its tasks are from the stations that the natural order suggests
    stations: tuple[Order, ...]


class Exact:
    """Raises OutOfBudget after `budget` steps in all, or once `stopped()` is true."""

    def __init__(
        self,
        indexed: Indexed,
        windows: list[int],
        rank: list[int],
        budget: int,
        stopped: Callable[[], object],
    ) -> None:
        self.indexed, self.rank, self.budget, self.stopped = indexed, rank, budget, stopped
        problem = indexed.problem
        self.crews = [station.operators for station in problem.stations]
        self.able, self.due = able_and_due(windows, len(self.crews))
        self.groups = set(indexed.group) - {0}
        self.changing = has_changes(problem)
        kits = list({kit.tools for row in indexed.kits for choice in row for kit in choice})
        self.kits = [
            [bitset(kits.index(kit.tools) for kit in choice if kit.tools) for choice in row]
            for row in indexed.kits
        ]
        self.covering = [bitset(i for i, b in enumerate(kits) if a <= b) for a in kits]
        setup = max([0.0, *indexed.forward.values(), *indexed.backward.values()])
        self.most_change = [
            bool(task.tools) * problem.tool_change_time
            + bool(task.moves) * problem.direction_change_time
            + setup
            for task in problem.tasks
        ]
        self._removals: dict[int, list[tuple[int, int]]] = {}
        self._work: dict[int, tuple[float, float]] = {}

    def solve(self, goal: Goal, known: Score | None) -> Split | None:
        """The best plan within the goal's cap, or None if there is none."""
        if known and known.excess:
            known = None
        cap, deviation = goal.cap, math.inf
        if goal.shortest:
            found = self._search(goal, min(cap, known.cycle if known else cap), deviation, True)
            if found is None:
                return None
            cap = found.peak
        if known and not goal.home and (not goal.shortest or known.cycle <= cap + TOLERANCE):
            deviation = known.deviation
        found = self._search(goal, cap, deviation + 1e-6, False)
        return found and [list(order) for order in found.stations]

    def _search(self, goal: Goal, cap: float, deviation: float, by_peak: bool) -> _Label | None:
        count, everything = len(self.crews), (1 << self.indexed.size) - 1
        highest_mean = self._work_in(everything)[1] / count / min(self.crews)
        cap = min(cap, highest_mean + deviation * math.sqrt(count)) + 2 * TOLERANCE
        most_spread = count * deviation**2 + 1e-12 * highest_mean**2
        level = {everything: {0.0: _Label(0, 0.0, 0.0, 0.0, 0, 0, 0, ())}}
        for k in reversed(range(count)):
            grown: dict[int, dict[float, _Label]] = {}
            ahead, filled = self.crews[:k] or [1], count - k
            for left, labels in level.items():
                for rest, (change, order) in self._stations(k, left, cap * self.crews[k]).items():
                    least, most = self._work_in(rest)
                    if least > cap * sum(ahead) or not self._may_end(k, left ^ rest, rest):
                        continue
                    self._spend(len(labels))
                    seconds = sum(self.indexed.times[task] for task in order) + change
                    load = seconds / self.crews[k]
                    low, high = least / len(ahead) / max(ahead), most / len(ahead) / min(ahead)
                    own = None
                    for total, label in labels.items():
                        total, squares = total + load, label.squares + load * load
                        off = max(0.0, low - total / filled, total / filled - high)
                        spread = squares - total * total / filled + filled * k / count * off * off
                        if spread > most_spread:
                            continue
                        own = own or (goal.moved(k, order), *scatter(self.indexed, order))
                        longer = _Label(
                            label.moved + own[0],
                            max(label.peak, load) if by_peak else 0.0,
                            round(squares, DIGITS),
                            round(label.change_time + change, DIGITS),
                            label.families + own[1],
                            label.builds + own[2],
                            label.disorder - k * sum(self.rank[task] for task in order),
                            (order, *label.stations),
                        )
                        rivals, key = grown.setdefault(rest, {}), round(total, 11) * (not by_peak)
                        if key not in rivals or longer < rivals[key]:
                            rivals[key] = longer
            level = grown
        plans = [
            label._replace(squares=round(label.squares - total * total / count, DIGITS - 2))
            for total, label in level.get(0, {}).items()
        ]
        return min(plans, default=None)

    def _may_end(self, k: int, tasks: int, rest: int) -> bool:
        if rest & self.due[k] or rest.bit_count() < k:
            return False
        return not any(group & tasks and group & rest for group in self.groups)

    def _stations(self, k: int, left: int, room: float) -> dict[int, tuple[float, Order]]:
        """What station k can leave of `left`, with its least change time and an order for that."""
        indexed = self.indexed
        found: dict[int, tuple[float, Order]] = {}
        level: dict[_Tail, tuple[float, float, Order]] = {(left, 0, 0, -1, -1): (0.0, 0.0, ())}
        while level:
            grown: dict[_Tail, tuple[float, float, Order]] = {}
            for tail, (change, seconds, order) in level.items():
                removals = self._removable(tail[0])
                self._spend(1 + len(removals))
                for task, directions in removals:
                    if not self.able[k] >> task & 1 or indexed.apart[task] & (left ^ tail[0]):
                        continue
                    longer, paid = self._prepend(k, tail, task, directions)
                    paid += change
                    work = seconds + indexed.times[task]
                    if work + paid <= room and (longer not in grown or paid < grown[longer][0]):
                        grown[longer] = paid, work, (task, *order)
            for (rest, *_), (change, seconds, order) in grown.items():
                change += indexed.backward.get((order[-1], order[0]), 0.0)
                if seconds + change <= room and (rest not in found or change < found[rest][0]):
                    found[rest] = change, order
            level = grown
        return found

    def _prepend(self, k: int, tail: _Tail, task: int, directions: int) -> tuple[_Tail, float]:
        left, in_hand, heading, first, last = tail
        if not self.changing:
            return (left ^ 1 << task, 0, 0, -1, -1), 0.0
        problem, change = self.indexed.problem, 0.0
        if problem.tool_change_time and (kits := self.kits[task][k]):
            free = 0
            for kit in members(in_hand):
                free |= kits & self.covering[kit]
            change += problem.tool_change_time if in_hand and not free else 0.0
            in_hand = free or kits
        if problem.direction_change_time and directions:
            change += problem.direction_change_time if heading and not directions & heading else 0.0
            heading = directions & heading or directions
        if self.indexed.forward:
            change += self.indexed.forward.get((task, first), 0.0)
            first, last = task, task if last < 0 else last
        return (left ^ 1 << task, in_hand, heading, first, last), change

    def _removable(self, left: int) -> list[tuple[int, int]]:
        """Each task that can be the last of `left`, with the bitset of its open directions."""
        if left not in self._removals:
            indexed = self.indexed
            self._spend(left.bit_count())
            self._removals[left] = [
                (task, bitset(way for way, blockers in indexed.ways[task] if not blockers & left))
                for task in members(left)
                if indexed.can_be_last(task, left)
            ]
        return self._removals[left]

    def _work_in(self, tasks: int) -> tuple[float, float]:
        """The least and the most seconds that these tasks can take."""
        if tasks not in self._work:
            least = math.fsum(self.indexed.times[task] for task in members(tasks))
            self._work[tasks] = least, least + sum(self.most_change[t] for t in members(tasks))
        return self._work[tasks]

    def _spend(self, steps: int) -> None:
        before, self.budget = self.budget, self.budget - steps
        if self.budget < 0 or (before >> 12 != self.budget >> 12 and self.stopped()):
            raise OutOfBudget
