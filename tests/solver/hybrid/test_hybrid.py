import signal
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from masp_cad.model.errors import InfeasibleError
from masp_cad.model.line import Options
from masp_cad.model.problem import Link, Problem
from masp_cad.solver import check_plan, solve
from masp_cad.solver.feasibility.order import feasible_order
from masp_cad.solver.instance.indexed import index_problem
from masp_cad.solver.objective import Goal
from masp_cad.solver.search.fixed_line import Search
from masp_cad.solver.search.rebalance import is_valid
from masp_cad.solver.sequencing.changeovers import settle
from masp_cad.solver.swarm.control import Control
from tests.solver.problems import as_plan, product, sequence, small_problem, task

QUICK = Options(stations=4, particles=2, iterations=2)


@settings(max_examples=100)
@given(st.integers(0, 10**6))
def test_every_proposal_is_valid_and_knows_its_change_time(seed):
    problem = small_problem(seed, most=12)
    control = Control(Options(particles=1, seed=seed), None)
    with control.running():
        try:
            order = feasible_order(index_problem(problem))
            search = Search(problem, problem.stations, order, control)
            search.aim(Goal())
        except InfeasibleError:
            return
        plans = search.hybrid.fly(Goal(), search.split, search.score, 0.0)
    for score, split in plans:
        assert is_valid(search.indexed, split)
        done, seconds = 0, 0.0
        for k, tasks in enumerate(split):
            seconds += sum(step.change_time for step in settle(search.indexed, k, tasks, done))
            done |= sum(1 << task for task in tasks)
        assert score.change_time == pytest.approx(seconds)


def test_any_number_of_workers_gives_one_plan():
    first, second = (solve(product(45), replace(QUICK, workers=count)) for count in (1, 3))
    assert first == second
    assert check_plan(as_plan(first)) == []


@pytest.mark.parametrize("guided", [True, False])
def test_the_history_falls_to_the_result(guided):
    solution = solve(product(45), replace(QUICK, objective="cycle", iterations=3), guided=guided)
    assert len(solution.history) == 3
    assert (np.diff(solution.history) <= 0).all()
    assert solution.history[-1] == pytest.approx(solution.summary.cycle_time)
    assert solution.summary.lower_bound <= solution.summary.cycle_time


def test_a_large_product():
    solution = solve(product(400), replace(QUICK, stations=12, iterations=1))
    assert check_plan(as_plan(solution)) == []
    assert solution.summary.efficiency > 0.97


@pytest.mark.parametrize("goal", [{"stations": 4}, {"takt": 150.0}])
def test_a_time_limit_leaves_a_valid_plan(goal):
    solution = solve(product(60), Options(time_limit=1e-9, **goal))
    assert [finding.code for finding in solution.findings] == ["time-limit"]
    assert check_plan(as_plan(solution)) == []


@pytest.mark.parametrize("algorithm", ["swarm", "paper"])
def test_ctrl_c_keeps_the_best_plan(algorithm):
    options = replace(QUICK, algorithm=algorithm, iterations=10**6)
    solution = solve(product(45), options, progress=lambda *_: signal.raise_signal(signal.SIGINT))
    assert [finding.code for finding in solution.findings] == ["interrupted"]
    assert len(solution.history) == 1
    assert check_plan(as_plan(solution)) == []


@pytest.mark.parametrize("count", [3, 8])
def test_each_held_washer_gets_its_nut_at_once(count):
    pairs = [(f"washer{i}", f"nut{i}") for i in range(count)]
    tasks = tuple(
        task(f"{kind}{i}", family=kind) for kind in ("washer", "nut") for i in range(count)
    )
    links = tuple(map(Link, [*pairs, *zip(*pairs, strict=True)]))
    solution = solve(Problem(tasks, together=links), replace(QUICK, stations=1))
    assert sequence(solution) == [name for pair in pairs for name in pair]
