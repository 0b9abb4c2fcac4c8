"""The swarm's iterations: priorities are decoded into plans, and annealing polishes them."""

import math

import numpy as np

from ..instance import Floats, Split, ints, to_arrays
from ..objective import Goal, Score
from ..sequencing import Sequencer
from ..swarm import SAFE_ABOVE, STUCK, Control, Swarm, best_cuts, decode, new_work, split_of
from .anneal import Schedule, anneal
from .layout import to_model

PARTICLES = 4
MOVES_PER_TASK, MOST_MOVES = 400, 36_000  # of one annealing
LARGE_MOVES_PER_TASK = 45  # where that is more
CHILLS = (3e-3, 3e-3, 3e-4)  # drawn at random; without changes, only the last
HEATS = (0.05, 0.3, 1.0)  # for the best plan, in turn


class Hybrid:
    """Proposes plans for one line. Their scores are its own estimates."""

    def __init__(self, finisher: Sequencer, windows: list[int], control: Control) -> None:
        indexed = finisher.indexed
        self.finisher, self.control, self.size = finisher, control, indexed.size
        self.arrays = to_arrays(indexed, finisher.rank, windows)
        self.model = to_model(indexed, self.arrays, finisher.order)
        problem = indexed.problem
        changes = [problem.tool_change_time, problem.direction_change_time]
        changes.append(float(self.model.setups.mean()) if problem.setups else 0.0)
        changes = [seconds for seconds in changes if seconds and finisher.has_changes]
        self.change_time = sum(changes) / len(changes) if changes else 0.0
        self.step_time = math.fsum(indexed.times) / indexed.size or self.change_time or 1.0
        self.swarm = Swarm(control, control.options.particles or PARTICLES, self._draw)
        self.expected = 0.0  # change time at a station
        self.flights = 0
        self.chills = CHILLS if finisher.has_changes else CHILLS[-1:]

    def first_plan(self) -> Split | None:
        """The natural order, cut evenly if its capabilities allow; else any that decodes."""
        finisher = self.finisher
        split = best_cuts(finisher.indexed, self.arrays, finisher.order, [0.0] * self.size)
        split = split or self.decoded(self.arrays.rank / self.size)
        for priorities in self._draw(0 if split else 32):
            split = split or self.decoded(priorities)
        return split

    def compile(self, split: Split) -> None:
        self.decoded(self.arrays.rank / self.size)
        self._polish(split, Goal(), 0.0, 1.0, 0, 0)

    def decoded(self, priorities: Floats) -> Split | None:
        work = new_work(self.arrays)
        order = np.argsort(priorities, kind="stable").astype(np.int64)
        safe = self.size > SAFE_ABOVE
        if all(
            decode(self.arrays, work, order, s, self.expected) >= STUCK for s in (safe, not safe)
        ):
            return None
        return split_of(work.sequence, work.station)

    def fly(self, goal: Goal, best: Split, score: Score, floor: float) -> list[tuple[Score, Split]]:
        """One iteration. Returns its plans, the best first. `floor` bounds the cycle time."""
        positions = self.swarm.positions
        seeds = self.control.random.integers(1 << 62, size=len(positions) + 2).tolist()
        moves = max(min(MOST_MOVES, MOVES_PER_TASK * self.size), LARGE_MOVES_PER_TASK * self.size)
        self.expected = score.change_time / len(best)
        self.flights += 1
        if goal.shortest:
            goal = goal._replace(cap=min(goal.cap, score.cycle))

        def land(job: int) -> tuple[Score, Split]:
            start, heat = best, HEATS[(self.flights + job) % len(HEATS)]
            if job < len(positions) and not self.control.halt[0]:
                heat = 1.0
                if not goal.home:
                    start = self.decoded(positions[job]) or best
            return self._polish(start, goal, floor, heat, moves, seeds[job])

        plans = self.control.run(land, range(len(seeds)))
        for position, (_, split) in zip(positions, plans, strict=False):
            position[[task for tasks in split for task in tasks]] = np.arange(self.size) / self.size
        self.swarm.advance([self._fitness(found) for found, _ in plans[: len(positions)]])
        return sorted(plans)

    def _fitness(self, score: Score) -> float:
        return score.excess + score.cycle + score.deviation * (0.01 if score.cycle else 1.0)

    def _polish(
        self, split: Split, goal: Goal, floor: float, heat: float, moves: int, seed: int
    ) -> tuple[Score, Split]:
        schedule = Schedule(
            moves=moves,
            tidying=moves // 5,
            heat=heat,
            chill=self.chills[seed % len(self.chills)],
            cap=float(goal.cap),
            floor=float(floor if goal.shortest else goal.cap),
            step_time=self.step_time,
            change_time=float(self.change_time),
            patience=0.6 if self.change_time or self.arrays.family.max() >= 0 else 0.0,
        )
        home = ints(goal.home or [-1] * self.size)
        split, costs = anneal(self.model, split, schedule, home, seed, self.control.halt)
        loads, changes = costs[:, 0].tolist(), float(costs[:, 1].sum())
        return goal.score(self.finisher.indexed, split, loads, changes), split

    def _draw(self, count: int) -> Floats:
        """(count, n) priorities: the natural order, with more or less noise."""
        random = self.control.random
        noise = random.random((count, 1)) ** 2 * random.normal(size=(count, self.size))
        return self.arrays.rank / self.size + 0.5 * noise
