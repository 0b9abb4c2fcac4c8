"""Ask the swarm's decoders for ever better lines, widening their beams whenever all fail."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from masp_cad.model.line import Objective

from ..instance import Ints
from ..swarm import Control, Swarm
from .beam import Target, fill_line
from .goals import Goal, fewest, shortest, smoothest, target_of
from .level import CUT, STEPS, new_beam
from .lines import evened, in_order
from .network import Network, grain_of, network_of
from .particles import draw, guide_of

PARTICLES = 4
EFFORT = 150_000_000  # loads tried, where neither time nor iterations are limited
TIE_BREAK_EFFORT = 30_000_000
LARGEST_BEAM = 15_000_000  # numbers in one decoder's memory
FIRST_STEPS, GROWTH = 300, 1.6


class Balance(NamedTuple):
    split: list[list[int]]
    bound: float


def balance(
    times: Sequence[float],
    arcs: Sequence[tuple[int, int]],
    control: Control,
    *,
    stations: int | None,
    takt: float | None,
    objective: Objective,
) -> Balance | None:
    """The best line found and a lower bound, or None where the times have no common grain.

    With no `stations` it is the fewest for the takt; else the objective's best. Either way a tie
    goes to the smoother line. Give `stations` or `takt`, not both.
    """
    grain = grain_of(times)
    if grain is None:
        return None
    network = network_of([round(time / grain) for time in times], arcs)
    total = int(network.time.sum())
    limit = max(1, min(total, int(takt / grain + 1e-9)) if takt else total)
    search = _Search(network, control)
    if stations is None:
        goal = fewest(network, limit)
        line = search.improve(goal, in_order(network, limit), reserve=0.1)
        stations = goal.value(line)
    else:
        line = in_order(network, total // stations + int(network.time.max()) + 1)
        line = evened(network, line, stations)
        if objective == "smooth":
            goal = smoothest(network, stations, limit, grain)
            return _result(network, search.improve(goal, line), goal)
        goal = shortest(network, stations, line, grain)
        line = search.improve(goal, line)
        limit = max(1, goal.value(line))
    settled = goal.shown(goal.value(line))
    tie_break = replace(smoothest(network, stations, limit, grain), shown=lambda _: settled)
    line = search.improve(tie_break, evened(network, line, stations), effort=TIE_BREAK_EFFORT)
    return _result(network, line, goal)


def _result(network: Network, line: Ints, goal: Goal) -> Balance:
    split = [network.order[line[network.order] == k].tolist() for k in range(line.max() + 1)]
    return Balance(split, goal.shown(goal.bound))


class _Search:
    def __init__(self, network: Network, control: Control) -> None:
        self._network, self._control = network, control
        tasks, particles = len(network.time), control.options.particles or PARTICLES
        self._swarm = Swarm(control, particles, lambda count: draw(control.random, count, tasks))
        self._steps = 0
        self._decode(0, target_of(network, 1, 1), 1)  # compiles
        evened(network, np.zeros(tasks, np.int64), 1)
        control.start_clock()

    def improve(self, goal: Goal, line: Ints, effort: float = 0, reserve: float = 0.0) -> Ints:
        """Until the value is proved; leaves a `reserve` share of the time limit."""
        control, options = self._control, self._control.options
        effort = effort or (math.inf if options.time_limit or options.iterations else EFFORT)
        effort += self._steps
        width, rung, first = 1.0, 0, len(control.history)
        control.report(goal.shown(goal.value(line)))
        while (
            (best := goal.value(line)) > goal.bound
            and self._steps < effort
            and len(control.history) - first < (options.iterations or math.inf)
            and not control.is_down_to(reserve)
            and not control.stopped
        ):
            asks = sorted(
                {goal.bound + int(share * (best - 1 - goal.bound)) for share in goal.ladder}
            )
            ask = asks[min(rung, len(asks) - 1)]
            found, proved = self._iterate(goal.target(ask), int(width))
            if found is not None:
                line = evened(self._network, found, goal.stations) if goal.stations else found
            if proved:
                goal.bound = ask + 1 if found is None else goal.value(line)
            if found is None:
                rung = (rung + 1) % len(asks) if rung < len(asks) else 0
                width *= 1 if rung else GROWTH
            control.report(goal.shown(goal.value(line)))
        return line

    def _iterate(self, target: Target, width: int) -> tuple[Ints | None, bool]:
        """The first particle's line that meets the target; and whether nothing better can."""
        count = len(self._swarm.positions)
        settled = [count]

        def decode(particle: int) -> tuple[Ints | None, float, bool, int] | None:
            if particle > min(settled) or self._control.halt[0]:
                return None
            result = self._decode(particle, target, width)
            if result[0] is not None or result[2]:
                settled.append(particle)
            return result

        results = self._control.run(decode, range(count))[: min(settled) + 1]
        done = [result for result in results if result]
        self._steps += sum(steps for *_, steps in done)
        fitness = [left for _, left, _, _ in done]
        self._swarm.advance(fitness + [1.0] * (count - len(done)), fading=0.1)
        if min(settled) == count:
            return None, False
        line, _, exact, _ = done[-1]
        return line, exact and (line is None or target.squares >= 0)

    def _decode(
        self, particle: int, target: Target, width: int
    ) -> tuple[Ints | None, float, bool, int]:
        """A line or None; the share of the work left over; whether nothing was cut; the effort."""
        network, tasks = self._network, len(self._network.time)
        widest = max(1, LARGEST_BEAM // ((target.stations + 1) * (7 + tasks // 64) + 100))
        steps = int(FIRST_STEPS * width**0.25 * max(1, width / widest))
        guide = guide_of(self._swarm.positions[particle], network, target, steps)
        beam, level = (
            new_beam(target.stations, tasks, min(width, widest)),
            np.zeros(tasks, np.int64),
        )
        left = fill_line(network, target, guide, beam, self._control.halt, level)
        exact, effort = not beam.tally[CUT], int(beam.tally[STEPS]) + 5_000
        if left >= 0:
            return None, left / max(1, network.time.sum()), exact, effort
        # Levels at the back of the line count down from its end.
        place = np.where(guide.sides[level], 2 * target.stations - level, level)
        return np.unique(place, return_inverse=True)[1].astype(np.int64), 0.0, exact, effort
