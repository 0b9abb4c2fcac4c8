import random
from itertools import product
from statistics import pstdev

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from masp_cad.model.line import Options
from masp_cad.solver.plain import balance
from masp_cad.solver.swarm.control import Control


def balanced(times, arcs, stations=None, takt=None, objective="smooth", **options):
    control = Control(Options(**options), None)
    with control.running():
        result = balance(times, arcs, control, stations=stations, takt=takt, objective=objective)
    order = [task for tasks in result.split for task in tasks]
    assert sorted(order) == list(range(len(times))) and all(result.split)
    assert all(order.index(a) < order.index(b) for a, b in arcs)
    return [sum(times[task] for task in tasks) for tasks in result.split], result


def graph(seed, count):
    pick = random.Random(seed)
    times = [pick.choice([pick.randint(0, 9), pick.randint(1, 60)]) / 2 for _ in range(count)]
    names = pick.sample(range(count), count)
    chance = min(0.3, 3 / count)
    pairs = [(a, b) for i, a in enumerate(names) for b in names[i + 1 :]]
    return times, [pair for pair in pairs if pick.random() < chance]


def every_line(times, arcs, stations):
    for line in product(range(stations), repeat=len(times)):
        if len(set(line)) == stations and all(line[a] <= line[b] for a, b in arcs):
            yield [
                sum(t for t, k in zip(times, line, strict=True) if k == s) for s in range(stations)
            ]


@settings(max_examples=120)
@given(st.integers(0, 10**6), st.integers(4, 7), st.integers(1, 4))
def test_each_goal_reaches_and_proves_the_brute_force_optimum(seed, count, stations):
    times, arcs = graph(seed, count)
    lines = list(every_line(times, arcs, stations))
    smoothest, shortest = min(map(pstdev, lines)), min(map(max, lines))

    loads, result = balanced(times, arcs, stations)
    assert pstdev(loads) == pytest.approx(smoothest) == result.bound

    loads, result = balanced(times, arcs, stations, objective="cycle")
    assert max(loads) == shortest == result.bound
    assert pstdev(loads) == pytest.approx(min(pstdev(x) for x in lines if max(x) == shortest))

    if shortest:
        loads, result = balanced(times, arcs, takt=shortest)
        assert max(loads) <= shortest and len(loads) == result.bound <= stations
        assert all(max(line) > shortest for line in every_line(times, arcs, len(loads) - 1))


def test_a_seed_gives_one_line_for_any_number_of_workers():
    times, arcs = graph(1, 120)
    times = [time * 37 + task for task, time in enumerate(times)]
    lines = [balanced(times, arcs, 31, iterations=25, seed=3, workers=n)[1] for n in (1, 2, 3)]
    assert lines[0] == lines[1] == lines[2]


def test_times_without_a_common_grain_are_declined():
    control = Control(Options(), None)
    assert balance([1 / 3, 1.0], [], control, stations=1, takt=None, objective="smooth") is None
