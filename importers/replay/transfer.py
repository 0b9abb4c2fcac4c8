"""Which parts can drop while their workpiece travels to the next station."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from masp_cad.model.directions import Vector
from masp_cad.model.plan import Plan, Step
from masp_cad.model.problem import Task
from masp_cad.model.turns import lying

from .bench import Bench
from .facets import lands_on, overlaps

FASTENERS = ("screw", "stud", "rivet", "threaded")
GRIPPING = ("thread", "press-fit")


class Limits(NamedTuple):
    """Millimetres."""

    drop: float = 5.0
    ledge: float = 0.05  # the narrowest patch that stops it
    sunk: float = 0.2  # how far it may be drawn into what it rests on
    overlap: float = 0.05  # how deep in its seat it must be, to stick there


EXACT = Limits()


class Fall(NamedTuple):
    station: str  # at whose end
    step: Step  # that brought the part
    stopped_by: Step


def falls(plan: Plan, bench: Bench, now: Limits = EXACT, later: Limits = EXACT) -> Iterator[Fall]:
    """Each step's parts are one piece. They fall if nothing in place stops them within the limits
    `now`, and a later step on their workpiece would have, within the limits `later`.
    """
    tasks = {task.id: task for task in plan.problem.tasks}
    line = [each for each in lying(plan) if any(part in bench for part in each.step.parts)]
    steps: dict[str, list[Step]] = defaultdict(list)
    for each in line:
        steps[each.step.workpiece].append(each.step)
    done: dict[str, int] = defaultdict(int)
    ups: dict[str, Vector] = {}
    known: dict[tuple[str, int, Vector], list[tuple[Step, Step]]] = {}
    for station, run in groupby(lying(plan), lambda each: each.station):
        for each in run:
            ups[each.step.workpiece] = each.up
            done[each.step.workpiece] += any(part in bench for part in each.step.parts)
        for workpiece, count in done.items():
            own, key = steps[workpiece], (workpiece, count, ups[workpiece])
            if 1 < count < len(own) and key not in known:
                state = _Workpiece(bench, own, count, ups[workpiece])
                known[key] = list(
                    state.loose(_fastened(own[:count], own[count:], tasks), now, later)
                )
            yield from (Fall(station, *pair) for pair in known.get(key, ()))


def _fastened(placed: Sequence[Step], to_come: Sequence[Step], tasks: dict[str, Task]) -> set[str]:
    """Tightened fasteners with all that they hold, and parts on a thread or in a press fit."""
    missing = {step.task for step in to_come}
    nuts = (task for id_ in missing if (task := tasks.get(id_)) and task.kind == "nut")
    untightened = {screw for nut in nuts for screw in nut.engages}
    step_of = {part: step.task for step in placed for part in step.parts}
    found = set()
    for step in placed:
        task = tasks.get(step.task)
        if task and task.kind in FASTENERS and task.holds and missing.isdisjoint(task.holds):
            found |= set() if task.id in untightened else {task.id, *task.holds}
        if task and task.kind == "nut" and not missing.issuperset(task.engages):
            found.add(task.id)
        for waiver in step.waivers:
            if waiver.reason in GRIPPING and waiver.against in step_of:
                found |= {step.task, step_of[waiver.against]}
    return found


class _Workpiece:
    """With its first `count` steps done."""

    def __init__(self, bench: Bench, steps: Sequence[Step], count: int, up: Vector) -> None:
        self._bench, self._steps, self._count, self._up = bench, steps, count, up
        rows = [(k, part) for k, step in enumerate(steps) for part in step.parts if part in bench]
        self._owner = np.array([k for k, _ in rows])
        self._parts = [part for _, part in rows]
        self._low, self._high = np.array([bench.box(p, up) for p in self._parts]).swapaxes(0, 1)

    def loose(self, fastened: set[str], now: Limits, later: Limits) -> Iterator[tuple[Step, Step]]:
        """Each that can drop, with the step that would have stopped it. The base is carried."""
        placed = self._owner < self._count
        for index, step in enumerate(self._steps[1 : self._count], 1):
            if step.task in fastened:
                continue
            pairs = self._near(index, max(now.drop, later.drop))
            below = [pair for pair in pairs if not placed[pair[1]]]
            around = [pair for pair in pairs if placed[pair[1]]]
            if not below or any(self._lands(*pair, now) for pair in around):
                continue
            stop = next((b for a, b in below if self._lands(a, b, later)), None)
            if stop is not None and not any(self._sticks(*pair, now) for pair in around):
                yield step, self._steps[self._owner[stop]]

    def _near(self, index: int, drop: float) -> list[tuple[int, int]]:
        pairs = []
        for row in np.flatnonzero(self._owner == index).tolist():
            low, high = self._low[row] - (0, 0, drop), self._high[row]
            near = ((self._low <= high) & (self._high >= low)).all(axis=1) & (self._owner != index)
            pairs += [(row, other) for other in np.flatnonzero(near).tolist()]
        return pairs

    def _lands(self, a: int, b: int, limits: Limits) -> bool:
        mover, other = (self._bench.facets(self._parts[row], self._up) for row in (a, b))
        return lands_on(mover, other, limits.drop, limits.sunk, limits.ledge)

    def _sticks(self, a: int, b: int, limits: Limits) -> bool:
        mover, other = (self._bench.facets(self._parts[row], self._up) for row in (a, b))
        return overlaps(mover, other, limits.overlap)
