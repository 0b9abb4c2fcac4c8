"""What holds for a problem's tasks in any order: elements, ways up, and who may do what."""

from collections.abc import Hashable, Iterable, Sequence
from itertools import groupby

import numpy as np

from masp_cad.model.bitsets import members
from masp_cad.model.directions import Vector, same_direction
from masp_cad.model.problem import Task

from ..instance import Indexed, Ints, ints


class Work:
    """Lists have one entry for each task, unless they say otherwise."""

    def __init__(self, indexed: Indexed) -> None:
        self.indexed, self.problem, self.size = indexed, indexed.problem, indexed.size
        self.tasks = tasks = indexed.problem.tasks
        number, line = indexed.number, indexed.problem.stations
        known = (number[name] for name in self.problem.known_order)
        self.fitters_order = list(dict.fromkeys([*known, *range(self.size)]))
        self.times = np.array(indexed.times)
        self.element = numbered(
            (task.workpiece, task.element) if task.element else task.id for task in tasks
        )
        self.row = self._rows()
        self._ups: list[Vector] = []
        self._up_numbers: dict[Vector, int] = {}
        self.up = [-1 if task.up is None else self._up_number(task.up) for task in tasks]
        self.holds = [  # (task, way up, the tasks of which one keeps it in place)
            (i, self._up_number(hold.up), [number[name] for name in hold.tasks])
            for i, task in enumerate(tasks)
            for hold in task.held_by
        ]
        self.followers = [  # (a, b) where b is to come directly after a
            (number[rule.before], number[rule.after])
            for rule in self.problem.rules
            if rule.directly
        ]
        self.mates = self._mates()
        self.together = [list(members(bits)) for bits in dict.fromkeys(indexed.group) if bits]
        self.apart = [list({number[name] for name in link.tasks}) for link in self.problem.apart]
        self.crews = np.array([float(station.operators) for station in line])

        sets = list(dict.fromkeys(indexed.capable))
        self._stations, self._station_set = sets, numbered(indexed.capable)
        # For each station, the first one that is like it in crew, tools and capabilities.
        first: dict[Hashable, int] = {}
        self.like = [
            first.setdefault((at.operators, at.tools, *(bits >> k & 1 for bits in sets)), k)
            for k, at in enumerate(line)
        ]
        anywhere = sets == [(1 << len(line)) - 1]
        self.is_constrained = bool(self.together or self.apart or not anywhere)

    def able(self, station: int) -> Ints:
        """1 for each task that the station can do, else 0."""
        return ints(bits >> station & 1 for bits in self._stations)[self._station_set]

    def moves(self, order: Sequence[int]) -> list[int]:
        """Each task's first open move, by its place in Task.moves; -1 where it has none."""
        taken, done = [-1] * self.size, 0
        for task in order:
            for i, way in enumerate(self.indexed.ways[task]):
                if not way.blockers & done:
                    taken[task] = i
                    break
            done |= 1 << task
        return taken

    def turns(self, order: Sequence[int]) -> list[int]:
        """The tasks before which a workpiece is turned."""
        lying: dict[int, int] = {}
        turning = []
        for task in order:
            if (up := self.up[task]) >= 0:
                workpiece = self.indexed.workpiece[task]
                if lying.get(workpiece, up) != up:
                    turning.append(task)
                lying[workpiece] = up
        return turning

    def recipes(self, order: Sequence[int]) -> dict[int, tuple[str, ...]]:
        """The names of each sub-assembly's tasks, by the task that fits it."""
        names: dict[int, list[str]] = {}
        for task in order:
            names.setdefault(self.indexed.workpiece[task], []).append(self.tasks[task].name)
        return {fit: tuple(listed) for fit, listed in names.items() if fit >= 0}

    def nesting(self, task: int) -> list[int]:
        """The sub-assemblies that a task is in, by the tasks that fit them, outermost first."""
        chain = []
        while (task := self.indexed.workpiece[task]) >= 0:
            chain.append(task)
        return chain[::-1]

    def _rows(self) -> Ints:
        """One number for each row of like steps in the fitter's order, such as three magnets."""

        def like(task: Task) -> Hashable:
            return (
                (task.workpiece, task.kind, task.name.rstrip("0123456789"))
                if task.moves
                else task.id
            )

        rows = np.zeros(self.size, np.int64)
        for row, (_, run) in enumerate(groupby(self.fitters_order, lambda i: like(self.tasks[i]))):
            rows[list(run)] = row
        return rows

    def _up_number(self, up: Vector) -> int:
        if up not in self._up_numbers:
            alike = (i for i, other in enumerate(self._ups) if same_direction(up, other))
            self._up_numbers[up] = next(alike, len(self._ups))
            if self._up_numbers[up] == len(self._ups):
                self._ups.append(up)
        return self._up_numbers[up]

    def _mates(self) -> list[tuple[int, int]]:
        """(a, b) where a is loose from its own step until that of b, if that comes later.

        A nut that goes in ahead of its bolt's element is a captive one, and stays by itself.
        """
        number, pairs = self.indexed.number, set()
        for i, task in enumerate(self.tasks):
            if task.fed_by in number:
                pairs.add((i, number[task.fed_by]))
            for j in (number[name] for name in (*task.holds, *task.engages) if name in number):
                for a, b in ((i, j), (j, i)):
                    kinds = self.tasks[a].kind, self.tasks[b].kind
                    if self.tasks[a].workpiece == self.tasks[b].workpiece and (
                        kinds in (("washer", "screw"), ("washer", "nut"), ("screw", "nut"))
                        or (
                            kinds in (("nut", "screw"), ("screw", "washer"))
                            and self.element[a] == self.element[b]
                        )
                    ):
                        pairs.add((a, b))
        return sorted(pairs)


def numbered(keys: Iterable[Hashable]) -> Ints:
    """Equal keys get one number, counted from 0 as they first appear."""
    numbers: dict[Hashable, int] = {}
    return ints(numbers.setdefault(key, len(numbers)) for key in keys)


def places(order: Sequence[int] | Ints) -> Ints:
    """Each task's place in an order."""
    place = np.empty(len(order), np.int64)
    place[np.asarray(order)] = np.arange(len(order))
    return place
