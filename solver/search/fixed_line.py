"""The search on one line of stations: the swarm proposes, the Sequencer scores, small cases are
solved exactly.
"""

import math
from dataclasses import replace
from itertools import count

from masp_cad.model.problem import Problem, Station

from ..bounds import cycle_bound, deviation, smoothness_bound
from ..feasibility import OutOfBudget, any_split, station_windows
from ..hybrid import Hybrid
from ..instance import Split, index_problem
from ..objective import Goal, Score
from ..sequencing import TOLERANCE, ImprovingSequencer, change_time
from ..swarm import Control
from .exact import Exact

ITERATIONS = 8
TIE_ITERATIONS = 4  # the fewest, where plans of equal balance differ in their changes
TINY, SMALL = 9, 40  # tasks: the exact search goes first, or follows the swarm
EXACT_BUDGET = 300_000  # steps


class Search:
    """Raises InfeasibleError where the capabilities and links rule the line out."""

    def __init__(
        self, problem: Problem, line: tuple[Station, ...], order: list[int], control: Control
    ) -> None:
        self.indexed = index_problem(replace(problem, stations=line))
        self.windows = station_windows(self.indexed, order)
        self.sequencer, self.control = ImprovingSequencer(self.indexed, order), control
        self.least_cycle = cycle_bound(self.indexed, self.windows)
        self.least_deviation = smoothness_bound(self.indexed.problem)
        self.split: Split = []
        self.goal = Goal()
        self.settled = False  # no plan is better for the goal; or none at all is within its cap
        self._hybrid: Hybrid | None = None
        self._exact_tried: Score | None = None

    @property
    def loads(self) -> list[float]:
        return self.weigh(self.split)[0]

    @property
    def score(self) -> Score:
        return self.goal.score(self.indexed, self.split, *self.weigh(self.split))

    @property
    def value(self) -> float:
        return max(self.loads) if self.goal.shortest else deviation(self.loads)

    @property
    def bound(self) -> float:
        return self.least_cycle if self.goal.shortest else self.least_deviation

    def aim(self, goal: Goal) -> None:
        """Take up a goal, and make sure of a first plan."""
        self.goal, self.settled, self._exact_tried = goal, False, None
        if self.indexed.size <= TINY:
            self._solve_exactly()
        if not self.split:
            first = None if self.settled else self.hybrid.first_plan()
            self.offer(first or any_split(self.indexed, self.sequencer.order, self.windows))
        if not self.settled:
            self.hybrid.compile(self.split)
        self.control.start_clock()

    @property
    def hybrid(self) -> Hybrid:
        self._hybrid = self._hybrid or Hybrid(self.sequencer, self.windows, self.control)
        return self._hybrid

    def offer(self, split: Split) -> None:
        """Keep a feasible plan if its true score is the best so far."""
        score = self.goal.score(self.indexed, split, *self.weigh(split))
        if not self.split or score < self.score:
            self.split = [[step.task for step in steps] for steps in self.sequencer.steps(split)]

    def step(self) -> None:
        """One iteration of the swarm."""
        plans = self.hybrid.fly(self.goal, self.split, self.score, self.least_cycle)
        for estimate, split in plans[:2]:
            if estimate < self.score:
                self.offer(split)

    def improve(self, spare: float = 0.0, shown: float | None = None) -> None:
        """Search until the iterations are done, or only `spare` of the time limit is left.

        The history gets `shown`, or else the objective's value.
        """
        control, options = self.control, self.control.options
        usual = options.iterations or ITERATIONS
        endless = bool(options.time_limit) and not options.iterations
        tying = self._has_ties()
        for iteration in count(1):
            if (tying or not self._is_done()) and not control.stopped:
                self.step()
            if iteration in (min(2, usual), min(ITERATIONS, usual)) or self._is_done():
                self._solve_exactly()
            control.report(self.value if shown is None else shown)
            tying = self._has_ties() and iteration < TIE_ITERATIONS
            met = self.value <= self.bound + TOLERANCE and not self.score.excess
            if control.stopped or (self._is_done() and not tying):
                return
            if iteration >= usual and (not endless or met or shown is not None or self.goal.home):
                return
            if control.is_down_to(spare):
                return

    def meet_cap(self, iterations: float, spare: float = 0.0) -> bool:
        """Search only until a plan is within the cap."""
        control = self.control
        if self.least_cycle > self.goal.cap + TOLERANCE:
            self.settled = True
        for iteration in count(1):
            if not self.score.excess or self.settled or control.stopped or iteration > iterations:
                break
            if iteration > 1 and control.is_down_to(spare):
                break
            self.step()
            if iteration == 1 and self.score.excess:
                self._solve_exactly()
        return not self.score.excess

    def _has_ties(self) -> bool:
        """Whether a plan at the bound may still be bettered in its changes and families."""
        return not (self.settled or self.sequencer.indifferent or self.goal.home)

    def _is_done(self) -> bool:
        score = self.score
        if self.settled or score.excess:
            return self.settled
        if self.goal.home:
            return not score.moved and -1 not in self.goal.home
        smoothest = score.deviation <= self.least_deviation + TOLERANCE
        return smoothest and score.cycle <= self.least_cycle + TOLERANCE and len(self.split) > 1

    def weigh(self, split: Split) -> tuple[list[float], float]:
        """Each station's seconds for each operator, and the change time of all."""
        times, line = self.indexed.times, self.indexed.problem.stations
        changes = [change_time(steps) for steps in self.sequencer.steps(split)]
        loads = [
            (math.fsum(times[task] for task in tasks) + change) / station.operators
            for tasks, change, station in zip(split, changes, line, strict=True)
        ]
        return loads, math.fsum(changes)

    def _solve_exactly(self) -> None:
        known, goal = self.score if self.split else None, self.goal
        if self.settled or self.indexed.size > SMALL or (known and known == self._exact_tried):
            return
        self._exact_tried = known
        rank, control, fits = self.sequencer.rank, self.control, known and not known.excess
        exact = Exact(self.indexed, self.windows, rank, EXACT_BUDGET, lambda: control.stopped)
        try:
            # A known plan can owe its score to an order that is not the shortest.
            split = exact.solve(goal, known) or (exact.solve(goal, None) if fits else None)
        except OutOfBudget:
            return
        if split:
            self.split = split
            if goal.shortest:
                self.least_cycle = self.value
            elif not goal.home:
                self.least_deviation = self.value
        self.settled = True
