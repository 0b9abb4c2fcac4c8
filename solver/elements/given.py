"""A sequence that the user has given: what it breaks, and where its steps could go instead."""

from collections.abc import Collection, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from masp_cad.model.bitsets import bitset, members
from masp_cad.model.errors import InfeasibleError
from masp_cad.model.findings import listed
from masp_cad.model.problem import Problem

from ..instance import Split, index_problem
from ..sequencing import TOLERANCE
from ..solution import Balanced
from ..stations import line_findings
from .findings import habit_findings, loose_findings, split_findings
from .goals import objective_bound
from .loads import Loads
from .steps import station_plans
from .work import Work

CAUSE = "The saved sequence departs from a fitter's order"


class Obstacle(NamedTuple):
    reason: str
    tasks: tuple[str, ...] = ()  # those in the way


class Given:
    """`stations` has each station's task ids; every task of the problem is there once."""

    def __init__(
        self, problem: Problem, stations: Sequence[Sequence[str]], takt: float | None
    ) -> None:
        self._named, self._takt = problem.stations, takt
        self._work = work = Work(index_problem(problem))
        self._indexed = indexed = work.indexed
        self._ids = [task.id for task in problem.tasks]
        self._split = [[indexed.number[id_] for id_ in tasks] for tasks in stations]
        self._earlier = [0] * work.size
        for before, after in indexed.graph.reasons:
            self._earlier[after] |= 1 << before

    def laid_out(self, named: Problem, objective: str) -> Balanced:
        """named: has the stations that the user gave. Raises InfeasibleError."""
        work, split = self._work, self._split
        order = [task for tasks in split for task in tasks]
        done = accumulate((1 << task for task in order), initial=0)
        faults = (self._order_fault(task, bits) for task, bits in zip(order, done, strict=False))
        fault = next(filter(None, faults), None) or self._station_fault(split, order)
        if fault := fault or self._takt_fault(split):
            raise InfeasibleError(fault.reason)
        findings = [
            *(line_findings(named.stations, self._named) if objective == "stations" else ()),
            *loose_findings(work, split),
            *split_findings(work, split, "The saved sequence has it so."),
        ]
        if order != work.fitters_order:
            findings += habit_findings(work, order, CAUSE)
        bound = objective_bound(work, order, objective, self._takt)
        return Balanced(work.problem, station_plans(work, split), bound, findings)

    def places(
        self, ids: Collection[str], only: tuple[int, str | None] | None = None
    ) -> Iterator[tuple[int, str | None, Obstacle | None]]:
        """For these tasks in a row: each station's number, the task ahead of which they would go
        or None for its end, and what forbids that. The given sequence must be a valid one.
        """
        bits = bitset(self._indexed.number[id_] for id_ in ids)
        moved = [task for tasks in self._split for task in tasks if bits >> task & 1]
        rest = [[task for task in tasks if not bits >> task & 1] for tasks in self._split]
        order = [task for tasks in rest for task in tasks]
        done = list(accumulate((1 << task for task in order), initial=0))
        # By place: the first of the others that would miss them, or find them in its way.
        missing: list[Obstacle | None] = [None]
        for task, before in zip(order, done, strict=False):
            missing.append(missing[-1] or self._order_fault(task, before, bits))
        hindered: list[Obstacle | None] = [None]
        for task, before in zip(order[::-1], done[-2::-1], strict=True):
            hindered.append(hindered[-1] or self._order_fault(task, before | bits, bits))
        hindered.reverse()

        start = 0
        for k, tasks in enumerate(rest):
            here = self._station_fault([*rest[:k], [*tasks, *moved], *rest[k + 1 :]], moved)
            for i in range(len(tasks) + 1):
                at, ahead = start + i, self._ids[tasks[i]] if i < len(tasks) else None
                if only not in (None, (k, ahead)):
                    continue
                states = accumulate((1 << task for task in moved), initial=done[at])
                own = (self._order_fault(t, s, bits) for t, s in zip(moved, states, strict=False))
                fault = missing[at] or hindered[at] or next(filter(None, own), None) or here
                if self._takt and not fault:
                    fault = self._takt_fault(
                        [*rest[:k], [*tasks[:i], *moved, *tasks[i:]], *rest[k + 1 :]]
                    )
                yield k, ahead, fault
            start += len(tasks)

    def _order_fault(self, task: int, done: int, moved: int = 0) -> Obstacle | None:
        """Why a task cannot come straight after `done`. What is `moved` is not in the way."""
        indexed, ids = self._indexed, self._ids

        def obstacle(reason: str, others: int) -> Obstacle:
            return Obstacle(reason, tuple(ids[t] for t in members(others & ~moved or 1 << task)))

        if waiting := self._earlier[task] & ~done:
            first = waiting.bit_length() - 1
            why = indexed.graph.reasons[first, task]
            return obstacle(
                f"{ids[first]} must come before {ids[task]}" + f": {why}" * bool(why), 1 << first
            )
        if not indexed.is_open(task, done):
            hit = min((way.blockers & done for way in indexed.ways[task]), key=int.bit_count)
            return obstacle(f"{ids[task]} would collide with {self._listed(hit)}", hit)
        if (supports := indexed.supports[task]) and not supports & done:
            reason = f"{ids[task]} would have nothing to go onto without {self._listed(supports)}"
            return obstacle(reason, supports)
        return None

    def _station_fault(self, split: Split, suspects: Sequence[int]) -> Obstacle | None:
        indexed, ids, line = self._indexed, self._ids, self._named
        if empty := [line[k].id for k, tasks in enumerate(split) if not tasks]:
            return Obstacle(f"{listed(empty)} would have no work; use fewer stations")
        held = [bitset(tasks) for tasks in split]
        at = {task: k for k, tasks in enumerate(split) for task in tasks}
        for task in suspects:
            k, allowed = at[task], self._work.tasks[task].stations
            if allowed and line[k].id not in allowed:
                return Obstacle(f"{ids[task]} is allowed only at {listed(allowed)}")
            if not indexed.kits[task][k]:
                tools = listed(self._work.tasks[task].tools)
                return Obstacle(f"{ids[task]} needs {tools}, which {line[k].id} does not have")
            for others, words in (
                (indexed.group[task] & ~held[k], "must share a station with"),
                (indexed.apart[task] & held[k] & ~(1 << task), "may not share a station with"),
            ):
                if others:
                    reason = f"{ids[task]} {words} {self._listed(others)}"
                    return Obstacle(reason, tuple(ids[t] for t in members(others)))
        return None

    def _takt_fault(self, split: Split) -> Obstacle | None:
        if not self._takt:
            return None
        cuts = list(accumulate(map(len, split), initial=0))
        loads = Loads(self._work, [task for tasks in split for task in tasks]).of(cuts)
        for station, load in zip(self._named, loads, strict=True):
            if load > self._takt + TOLERANCE:
                return Obstacle(
                    f"{station.id} would take {load:.1f} s, over the takt of {self._takt:g} s"
                )
        return None

    def _listed(self, tasks: int) -> str:
        return listed(self._ids[task] for task in members(tasks))
