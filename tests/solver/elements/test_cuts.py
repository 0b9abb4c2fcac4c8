import math
import random
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pytest

from masp_cad.model.problem import Station
from masp_cad.solver.elements.cuts import Cutter, range_minima
from masp_cad.solver.elements.loads import Loads
from masp_cad.solver.elements.steps import station_plans
from masp_cad.solver.elements.work import Work
from masp_cad.solver.instance import index_problem
from tests.solver.elements.products import chain, fitters, machine, planned


@pytest.mark.parametrize("seed", range(8))
def test_loads_and_cuts_agree_with_trying_every_cut(seed):
    problem = machine(12, seed)
    tasks = (replace(t, tools=tuple(tool[:5] for tool in t.tools)) for t in problem.tasks)
    line = (Station("A"), Station("B", operators=2), Station("C"))
    work = Work(index_problem(replace(problem, tasks=tuple(tasks), stations=line)))
    order, plans = work.fitters_order, []
    loads = Loads(work, order)
    for inner in combinations(range(1, work.size), 2):
        cuts = [0, *inner, work.size]
        stations = station_plans(work, [order[a:b] for a, b in pairwise(cuts)])
        assert loads.of(cuts) == pytest.approx([at.time / at.operators for at in stations])
        plans.append((loads.weight[cuts].sum(), max(loads.of(cuts))))
    cutter = Cutter(loads, 3)
    for weight, cap in plans[::5]:
        assert cutter.lightest(cap).weight == min(w for w, cycle in plans if cycle <= cap + 1e-10)
        tightest = cutter.tightest(cutter.lightest(math.inf), weight)
        assert tightest.cycle == pytest.approx(min(cycle for w, cycle in plans if w <= weight))


def test_range_minima_match_slices():
    rng = np.random.default_rng(0)
    values, (starts, stops) = rng.random(37), rng.integers(0, 38, (2, 300))
    expected = [values[a:b].min(initial=np.inf) for a, b in zip(starts, stops, strict=True)]
    assert range_minima(values, starts, stops).tolist() == expected


def test_a_long_order_is_cut_evenly_beside_one_long_step():
    times = [random.Random(i).choice([1, 2]) for i in range(600)]
    times += [1] * (-sum(times) % 3)
    solution = planned(fitters(*chain(5000, *times)), stations=4)
    assert all(abs(station.time - sum(times) / 3) <= 1 for station in solution.stations[1:])
