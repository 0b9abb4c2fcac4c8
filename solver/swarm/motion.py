"""A particle swarm over real vectors, with Clerc and Kennedy's constriction."""

from collections.abc import Callable, Sequence

import numpy as np

from ..instance import Floats
from .control import Control

INERTIA, PULL = 0.729, 1.494


class Swarm:
    """`draw(k)` gives k random positions. Decode `positions`, then `advance` with their fitness."""

    def __init__(self, control: Control, particles: int, draw: Callable[[int], Floats]) -> None:
        self._control, self._draw = control, draw
        self.positions = draw(particles)
        self._velocities = (draw(particles) - self.positions) / 2
        self._bests = self.positions.copy()
        self._fitness = np.full(particles, np.inf)

    def advance(self, fitness: Sequence[float], fading: float = 0.0) -> None:
        """Lower is fitter. `fading` is added to the remembered bests, for a goal that moves."""
        count, random = len(self.positions), self._control.random
        if not self._control.guided:
            self.positions = self._draw(count)
            return
        self._fitness += fading
        better = np.asarray(fitness) <= self._fitness
        self._fitness[better], self._bests[better] = (
            np.asarray(fitness)[better],
            self.positions[better],
        )
        own, social = random.random((2, *self.positions.shape))
        self._velocities *= INERTIA
        self._velocities += PULL * own * (self._bests - self.positions)
        self._velocities += PULL * social * (self._bests[self._fitness.argmin()] - self.positions)
        self.positions = self.positions + self._velocities
        if count > 1:  # the least fit starts afresh, or all would soon decode alike
            worst = int(np.argmax(fitness))
            self.positions[worst], self._velocities[worst] = self._draw(1)[0], 0.0
