"""The discrete particle swarm of Song, Qiu, Peng and Hu (2021).

    V = w V + c1 r1 (own best - P) + c2 r2 (swarm's best - P),   P = P + V

The paper leaves its operators to a reference. Here a difference is the sequence of swaps between
two orders, and a factor is the chance that each swap is kept; with w = 1 all old swaps stay, up to
a limit on the velocity's length. Where the paper draws orders and stations at random until they are
feasible, which fails beyond a few dozen parts, a decoder repairs each order and cuts it into
stations. The particles steer by the decoder's estimate of change times. Plans compete for the
result on their exact score, after each station has been put in its best order.
"""

import math

import numpy as np

from ..feasibility import any_split
from ..instance import Arrays, Ints, Split, ints, to_arrays
from ..sequencing import TOLERANCE, Sequencer
from ..swarm import SAFE_ABOVE, STUCK, Control, best_cuts, decode, new_work, split_of
from .swaps import move, pull

OWN_PULL = SWARM_PULL = 2.0  # c1 and c2
ITERATIONS = 100
PARTICLES = 100  # falling to FEWEST_PARTICLES on large products
FEWEST_PARTICLES = 30
LONGEST_VELOCITY = 64  # swaps
RECUTS = 4


def fly_swarm(finisher: Sequencer, windows: list[int], bound: float, control: Control) -> Split:
    """Search until the iterations or the time run out, or a plan reaches `bound`."""
    indexed, options = finisher.indexed, control.options
    arrays = to_arrays(indexed, finisher.rank, windows)
    particles = options.particles or max(FEWEST_PARTICLES, min(PARTICLES, 10_000 // indexed.size))
    swarm = _Swarm(arrays, particles, control)
    best = _Best(finisher, arrays, control)
    natural = best_cuts(indexed, arrays, finisher.order, [0.0] * indexed.size)
    swarm.warm_up()
    control.start_clock()
    if natural:
        best.offer(natural)
    swarm.land_all()
    if not natural:
        best.offer(swarm.nominate() or any_split(indexed, finisher.order, windows))
    swarm.add(best.split)

    iterations = options.iterations or ITERATIONS
    spacing = 1 + indexed.size // 8 if finisher.has_changes else 1  # exact scores are dear
    for iteration in range(1, iterations + 1):
        if best.score > bound + TOLERANCE:
            swarm.advance()
        scoring = control.stopped or iteration % spacing == 0 or iteration == iterations
        if scoring and (split := swarm.nominate()):
            best.offer(split)
        control.report(best.score)
        if best.score <= bound + TOLERANCE or control.stopped:
            break
    return best.split


class _Best:
    """The best plan so far, by its exact score."""

    def __init__(self, finisher: Sequencer, arrays: Arrays, control: Control) -> None:
        self.finisher, self.arrays, self.control = finisher, arrays, control
        self.split: Split = []
        self.score = math.inf

    def offer(self, split: Split) -> None:
        """Weigh a split, and move its cuts to suit its true change times while that helps."""
        previous = math.inf
        for _ in range(RECUTS):
            score = self.finisher.score(split)
            if score < self.score - TOLERANCE:
                self.split, self.score = split, score
            if score >= previous or self.control.stopped:
                return
            previous, split = score, self._recut(split) or split

    def _recut(self, split: Split) -> Split | None:
        indexed = self.finisher.indexed
        if not self.finisher.has_changes:
            order = [task for tasks in split for task in tasks]
            return best_cuts(indexed, self.arrays, order, [0.0] * len(order))
        steps = [step for station in self.finisher.steps(split) for step in station]
        order, changes = [step.task for step in steps], [step.change_time for step in steps]
        return best_cuts(indexed, self.arrays, order, changes)


class _Swarm:
    def __init__(self, arrays: Arrays, particles: int, control: Control) -> None:
        size, random = len(arrays.time), control.random
        self.arrays, self.control, self.work = arrays, control, new_work(arrays)
        self.scratch = np.zeros((2, size), np.int64)
        self.changes = 0.0  # the change time to expect at a station
        self.has_supports = bool(len(arrays.dependants.items))
        # The first particle is the natural order; the last is all but random.
        noise = np.linspace(0, 1, particles)[:, None] ** 2 * 2 * size
        keys = arrays.rank + noise * random.random((particles, size))
        self.positions: Ints = np.argsort(keys, axis=1, kind="stable").astype(np.int64)
        length = min(size, LONGEST_VELOCITY)
        self.velocities: Ints = random.integers(size, size=(particles, length, 2), dtype=np.int64)
        self.counts = [min(length, 2)] * particles
        self.bests = self.positions.copy()
        self.fitness = [math.inf] * particles
        self.leader = 0
        self.nominee: tuple[float, Ints, Ints] | None = None  # fitness, order, stations
        self.nominated: set[bytes] = set()

    def warm_up(self) -> None:
        """Run each kernel once, and learn how much change time a station has."""
        position, velocity, arrays = self.positions[0], self.velocities[0], self.arrays
        pull(position, position, 0.0, np.zeros(len(position)), velocity, 0, self.scratch)
        move(position, velocity, 0)
        if decode(arrays, self.work, self.positions[len(self.positions) // 2], True, 0.0) < STUCK:
            total = float((self.work.loads * arrays.operators).sum() - arrays.time.sum())
            self.changes = total / len(arrays.operators)

    def add(self, split: Split) -> None:
        """Put the last particle on a plan that was found another way."""
        self.positions[-1] = ints(task for tasks in split for task in tasks)
        self._land(len(self.positions) - 1)

    def land_all(self) -> None:
        for particle in range(len(self.positions)):
            self._land(particle)
            if self.control.stopped:
                return

    def advance(self) -> None:
        """One iteration."""
        for particle, position in enumerate(self.positions):
            if self.control.stopped:
                return
            draws = self.control.random.random((2, len(position) + 1))
            velocity, count = self.velocities[particle], self.counts[particle]
            for goal, factor, row in (
                (self.bests[particle], OWN_PULL, draws[0]),
                (self.bests[self.leader], SWARM_PULL, draws[1]),
            ):
                count = pull(position, goal, factor * row[-1], row, velocity, count, self.scratch)
            move(position, velocity, count)
            self.counts[particle] = count
            self._land(particle)

    def nominate(self) -> Split | None:
        """The fittest plan since the last call that no call has given before."""
        if self.nominee is None:
            return None
        _, sequence, stations = self.nominee
        self.nominee = None
        self.nominated.add(stations.tobytes())
        return split_of(sequence, stations)

    def _land(self, particle: int) -> None:
        """Repair a particle's order, score it and remember it if it is a best."""
        position = self.positions[particle]
        safe = len(position) > SAFE_ABOVE
        fitness = decode(self.arrays, self.work, position, safe, self.changes)
        if fitness >= STUCK and self.has_supports:
            fitness = decode(self.arrays, self.work, position, not safe, self.changes)
        if fitness < STUCK:
            position[:] = self.work.sequence
            stations = self.work.station
            fittest = self.nominee is None or fitness < self.nominee[0] - TOLERANCE
            if fittest and stations.tobytes() not in self.nominated:
                self.nominee = fitness, position.copy(), stations.copy()
        if fitness < self.fitness[particle] - TOLERANCE:
            if fitness < self.fitness[self.leader] - TOLERANCE:
                self.leader = particle
            self.fitness[particle], self.bests[particle] = fitness, position
