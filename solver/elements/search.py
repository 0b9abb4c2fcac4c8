"""The swarm over the order of blocks, on one line of stations."""

import math
from collections.abc import Iterable
from itertools import count
from statistics import fmean
from typing import NamedTuple

import numpy as np

from ..bounds import deviation
from ..instance import Floats
from ..sequencing import TOLERANCE
from ..swarm import Control, Swarm
from .balances import WORTH_SPLITTING, Aim, Balance, balances, worthwhile
from .blocks import Blocks
from .habits import begun_in_vain, broken_off, interrupted_joints
from .loads import Loads
from .shifts import across_cuts
from .work import Work, places

PARTICLES, ITERATIONS = 4, 8
PATIENCE, LONG_PATIENCE = 3, 50  # iterations without a better plan; the second with a time limit
# Without iterations or a time limit, a search weighs so many tasks, and so many more for each task.
EFFORT, EFFORT_PER_TASK = 100_000, 20
STATION_EFFORT = 15  # the tasks that cutting one station counts as
TRIES = 2  # at shifting blocks across cuts, for each particle
IN_VAIN = 0.15  # of a station's time: the price of a base that is put down only to wait
LONE_START = 0.5  # the same, of one that then travels on by itself
GOOD, POOR = 0.98, 0.88  # efficiency
PERSISTENCE = 4  # times as many iterations, while the efficiency is poor
SHIFT_SHARE, SHIFT_SECONDS = 0.005, 1.0  # what a shifted block has to gain, on four stations
NO_PLAN, OVER_CAP, LOOSE_CUT, ONE_SPLIT, ONE_MOVE = 1e15, 1e14, 1e12, 1e9, 1e4  # in a fitness


class Trial(NamedTuple):
    fitness: float
    loads: Loads
    balance: Balance | None  # the one with the fewest splits


class Search:
    """Keeps the best plan for each number of loose cuts and splits.

    `usual` is the order to stay near. With `loosened`, the blocks let habits be broken.
    """

    def __init__(
        self,
        work: Work,
        blocks: Blocks,
        usual: list[int],
        loosened: bool,
        aim: Aim,
        control: Control,
    ) -> None:
        self.work, self.blocks, self.aim, self.control = work, blocks, aim, control
        self._rank, self._loosened = places(usual), loosened
        self._mean = float(work.times.sum() / work.crews[: aim.stations].sum())
        self._plans: dict[tuple[int, int], tuple[float, Balance]] = {}
        self._least: dict[tuple[int, int], float] = {}  # cycle time
        self._trials: dict[tuple[int, ...], Trial] = {}
        self._leader: Trial | None = None
        self._effort = self._gains = 0

    @property
    def best(self) -> Balance | None:
        """The fewest loose cuts; then the fewest splits, unless more are worth making."""
        if not self._plans:
            return None
        loose, splits = min(self._plans)
        for key in sorted(self._plans) if self.aim.may_split else ():
            more, cost = key[1] - splits, self.work.problem.split_cost or 0.0
            enough = worthwhile(self._least[loose, splits], more, cost)
            if key[0] == loose and more and self._plans[key][1].cycle <= enough:
                splits = key[1]
        return self._plans[loose, splits][1]

    def with_fewer_splits(self, plan: Balance) -> float | None:
        """The least cycle time found among plans that split less, if there are any."""
        cycles = (
            c for (loose, n), c in self._least.items() if loose <= plan.loose and n < plan.splits
        )
        return min(cycles, default=None)

    def offer(self, orders: Iterable[list[int]]) -> None:
        for order in orders:
            self._try(order)

    def improve(self, until_any: bool = False, shown: float | None = None) -> None:
        """Search until the plan is good, or with `until_any` until there is one.

        The history gets `shown`, or else the objective's value.
        """
        control, options = self.control, self.control.options
        patience = options.iterations or (LONG_PATIENCE if options.time_limit else PATIENCE)
        swarm, fruitless = None, 0
        for iteration in count(1):
            gains, done = self._gains, self._is_done(until_any)
            if not done:
                swarm = swarm or Swarm(control, options.particles or PARTICLES, self._draw)
                self._fly(swarm)
            if (best := self.best) and not until_any:
                control.report(
                    shown or (best.cycle if self.aim.shortest else deviation(best.loads))
                )
            fruitless = 0 if self._gains > gains else fruitless + 1
            most = options.iterations or (math.inf if options.time_limit else ITERATIONS)
            longer = PERSISTENCE if self._is_poor() else 1
            spent = iteration >= longer * most or fruitless >= longer * patience
            if done or spent or self._is_done(until_any):
                return

    def _is_poor(self) -> bool:
        """Whether the line is so uneven that the default search should go on for longer."""
        best, options = self.best, self.control.options
        if best is None or options.iterations or options.time_limit or self.aim.home:
            return False
        return fmean(best.loads) < POOR * best.cycle

    def _is_done(self, until_any: bool) -> bool:
        best, options = self.best, self.control.options
        if self.control.stopped or self.blocks.is_fixed:
            return True
        spent = self._effort > EFFORT + EFFORT_PER_TASK * self.work.size
        if spent and not (options.iterations or options.time_limit):
            return True
        if best is None or until_any:
            return best is not None
        if self.aim.home:
            return not best.moved
        return not best.loose and not best.splits and fmean(best.loads) >= GOOD * best.cycle

    def _fly(self, swarm: Swarm) -> None:
        """One iteration. The best plan so far is polished first, and then each particle."""
        assert self._leader
        self._polish(self._leader, 2 * TRIES)
        fitness = []
        for position in swarm.positions:
            if self._is_done(False):
                return
            trial = self._polish(self._try(self.blocks.decode(position)), TRIES)
            position[:] = self.blocks.spans(trial.loads.order)[0]
            fitness.append(trial.fitness)
        swarm.advance(fitness)

    def _polish(self, trial: Trial, tries: int) -> Trial:
        for _ in range(tries):
            if trial.balance is None or self._is_done(False):
                break
            shifted = across_cuts(self.blocks, trial.loads, trial.balance, self.control.random)
            if shifted is not None:
                other = self._try(self.blocks.decode(shifted))
                trial = other if other.fitness < trial.fitness else trial
        return trial

    def _draw(self, particles: int) -> Floats:
        """(particles, blocks) priorities: the best order so far, with a few blocks shifted."""
        assert self._leader
        random, shape = self.control.random, (particles, self.blocks.count)
        shifted = random.random(shape) < random.uniform(1, 4, (particles, 1)) / self.blocks.count
        reach = self.work.size / (self.aim.stations if self._leader.balance else 2)
        start = self.blocks.spans(self._leader.loads.order)[0]
        return start + shifted * random.normal(0.0, reach, shape)

    def _try(self, order: list[int]) -> Trial:
        key = tuple(order)
        if key not in self._trials:
            if len(self._trials) * len(order) > EFFORT:
                self._trials.clear()
            loads = Loads(self.work, order)
            plans = list(balances(loads, self.aim))
            self._effort += len(order) + STATION_EFFORT * loads.stations_cut
            fitness = min((self._keep(loads, plan) for plan in plans), default=NO_PLAN)
            self._trials[key] = trial = Trial(fitness, loads, plans[0] if plans else None)
            if self._leader is None or fitness < self._leader.fitness:
                self._leader, self._gains = trial, self._gains + 1
        return self._trials[key]

    def _keep(self, loads: Loads, plan: Balance) -> float:
        """Remember a plan if it is the best of its kind, and return its fitness."""
        if plan.cycle > self.aim.cap + TOLERANCE:
            return OVER_CAP + 1e3 * (plan.cycle + deviation(plan.loads) / 10)
        key, cost = (plan.loose, plan.splits), self._cost(loads, plan)
        self._least[key] = min(self._least.get(key, math.inf), plan.least_cycle)
        if key not in self._plans or cost < self._plans[key][0] - TOLERANCE:
            self._plans[key], self._gains = (cost, plan), self._gains + 1
        split = max(WORTH_SPLITTING * plan.cycle, self.work.problem.split_cost or 0.0)
        return (
            LOOSE_CUT * plan.loose
            + (split if self.aim.may_split else ONE_SPLIT) * plan.splits
            + cost
        )

    def _cost(self, loads: Loads, plan: Balance) -> float:
        """Seconds: the objective, and a price on changes and on leaving the usual order."""
        work, count, rank = self.work, self.aim.stations, self._rank[loads.tasks]
        spread = deviation(plan.loads)
        cost = plan.cycle + spread / 10 if self.aim.shortest else spread
        # At this price, a needless change at a light station never pays.
        cost += float(plan.loads @ work.crews[:count] - work.times.sum()) / math.sqrt(count)
        shifts = np.count_nonzero(np.diff(rank, prepend=-1, append=work.size) != 1) / 3
        shifts += float(np.abs(rank - np.arange(work.size)).max()) / work.size
        cost += shifts * max(SHIFT_SHARE * self._mean, SHIFT_SECONDS) * min(1.0, 4 / count)
        parted = np.count_nonzero(np.diff(work.row[loads.tasks])) - int(work.row.max())
        cost += WORTH_SPLITTING * self._mean * parted * min(1.0, 4 / count)
        cost += IN_VAIN * self._mean * begun_in_vain(work, loads.order)
        cost += LONE_START * self._mean * plan.lone
        if self._loosened:
            broken = len(broken_off(work, plan.order)) + len(interrupted_joints(work, plan.order))
            cost += (broken + len(work.turns(plan.order))) * WORTH_SPLITTING * self._mean
        return cost + ONE_MOVE * plan.moved
