"""From the tasks of each station to its steps, with their order, tools, directions and times."""

import math
from collections import defaultdict

from masp_cad.model.bitsets import bitset
from masp_cad.model.plan import StationPlan, Summary

from ..bounds import deviation, has_changes
from ..instance import Indexed, Split
from ..solution import step_of
from .changeovers import Settled, settle
from .station_order import best_order

TOLERANCE = 1e-9  # seconds


class Sequencer:
    """Scores and reports feasible splits. A station's tasks get one order, however they arrive."""

    def __init__(self, indexed: Indexed, order: list[int]) -> None:
        self.indexed = indexed
        self.order = order  # feasible, and the most natural one known
        self.rank = sorted(range(indexed.size), key=order.__getitem__)
        self.has_changes = has_changes(indexed.problem)
        self._settled: dict[tuple[int, int, int], list[Settled]] = {}

    def steps(self, split: Split) -> list[list[Settled]]:
        done, stations = 0, []
        for k, tasks in enumerate(split):
            key = k, done, bitset(tasks)
            if key not in self._settled:
                order = best_order(self.indexed, k, tasks, done, self.rank)
                self._settled[key] = settle(self.indexed, k, order, done)
            stations.append(self._settled[key])
            done |= key[2]
        return stations

    def score(self, split: Split) -> float:
        """The standard deviation that `stations` would give."""
        seconds = [math.fsum(self.indexed.times[task] for task in tasks) for tasks in split]
        if self.has_changes:
            for k, steps in enumerate(self.steps(split)):
                seconds[k] += math.fsum(step.change_time for step in steps)
        line = self.indexed.problem.stations
        return deviation([s / station.operators for s, station in zip(seconds, line, strict=True)])

    def stations(self, split: Split) -> tuple[StationPlan, ...]:
        problem = self.indexed.problem
        placed: defaultdict[str, set[str]] = defaultdict(set)  # the parts on each workpiece
        plans, count = [], 0
        for station, settled in zip(problem.stations, self.steps(split), strict=True):
            steps = []
            for number, kit, choice, change_time in settled:
                task, count = problem.tasks[number], count + 1
                move = None if choice is None else task.moves[choice]
                there = placed[task.workpiece]
                steps.append(step_of(count, task, move, change_time, kit.names, there))
                there.update(task.parts)
            seconds = math.fsum(s for step in steps for s in (step.time, step.change_time))
            plans.append(
                StationPlan(station.id, seconds, tuple(steps), station.name, station.operators)
            )
        return tuple(plans)


def summarise(
    stations: tuple[StationPlan, ...],
    bound: float,
    objective: str = "smooth",
    takt: float | None = None,
) -> Summary:
    """The figures of a line. `bound` is a valid lower bound on the objective."""
    loads = [station.time / station.operators for station in stations]
    cycle_time, std_dev = max(loads), deviation(loads)
    value = {"smooth": std_dev, "cycle": cycle_time, "stations": len(loads)}[objective]
    optimal = value <= bound + TOLERANCE
    return Summary(
        stations=len(stations),
        cycle_time=cycle_time,
        std_dev=std_dev,
        efficiency=min(1.0, math.fsum(loads) / len(loads) / cycle_time) if cycle_time else 1.0,
        lower_bound=float(min(bound, value)),
        optimal=optimal,
        objective=objective,
        gap=0.0 if optimal else float(value - bound),
        takt=takt,
    )
