import random
import subprocess
import sys
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from masp_cad.model.errors import InfeasibleError, InputError
from masp_cad.model.line import Options
from masp_cad.model.problem import Link, Problem, Rule, Station
from masp_cad.solver import check_plan, solve
from tests.solver.brute_force import deviation, least_changes
from tests.solver.problems import as_plan, line, product, sequence, small_problem, task

QUICK = Options(algorithm="paper", particles=6, iterations=3)
FOUR = Problem(tuple(task(name) for name in "abcd"))


def test_importing_the_solver_leaves_numba_alone():
    code = "import sys, masp_cad.solver; sys.exit('numba' in sys.modules or 'numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize(
    ("given_ids", "asked", "used"),
    [
        ((), 2, ["S1", "S2"]),
        (("press", "bench", "test"), None, ["press", "bench", "test"]),
        (("press", "bench", "test"), 2, ["press", "bench"]),
        (("press",), 3, ["press", "S2", "S3"]),
        (("s2",), 2, ["s2", "S3"]),
    ],
)
def test_stations_used(given_ids, asked, used):
    problem = replace(FOUR, stations=tuple(map(Station, given_ids)))
    solution = solve(problem, Options(stations=asked))
    assert [station.id for station in solution.stations] == used
    assert [station.id for station in solution.problem.stations] == used


def test_no_station_count():
    with pytest.raises(InputError, match="give --stations or --takt"):
        solve(FOUR, Options())


def test_levels_and_step_ids():
    rules = (Rule("a", "b"), Rule("b", "d"), Rule("a", "d"))
    solution = solve(replace(FOUR, rules=rules), Options(stations=2))
    assert solution.levels == {"a": 1, "b": 2, "c": 1, "d": 3}
    assert [s.id for k in solution.stations for s in k.steps] == ["10", "20", "30", "40"]


def test_balance_is_for_each_operator():
    problem = Problem(
        tuple(task(name, 5) for name in "abcdef"), (Station("A", operators=2), Station("B"))
    )
    solution = solve(problem, Options())
    assert [station.time for station in solution.stations] == [20, 10]
    assert (solution.summary.cycle_time, solution.summary.efficiency) == (10, 1)
    assert solution.summary.optimal


def test_tasks_without_time():
    solution = solve(Problem(tuple(task(name, 0) for name in "abc")), Options(stations=3))
    assert check_plan(as_plan(solution)) == []


def test_a_wrong_known_order_is_not_trusted():
    problem = replace(FOUR, rules=(Rule("d", "a"),), known_order=tuple("abcd"))
    order = sequence(solve(problem, Options(stations=1)))
    assert order.index("d") < order.index("a")


@settings(max_examples=300)
@given(st.integers(0, 10**6))
def test_small_problems_agree_with_brute_force(seed):
    problem = small_problem(seed)
    plans = least_changes(problem)
    if not plans:
        with pytest.raises(InfeasibleError):
            solve(problem, QUICK)
        return
    solution = solve(problem, QUICK)
    assert check_plan(as_plan(solution)) == []
    sets = tuple(frozenset(step.task for step in k.steps) for k in solution.stations)
    changes = [sum(step.change_time for step in k.steps) for k in solution.stations]
    assert changes == plans[sets], "a station is padded"
    optimum = min(deviation(problem, *plan) for plan in plans.items())
    assert solution.summary.lower_bound <= optimum + 1e-9
    assert solution.history[-1] == pytest.approx(solution.summary.std_dev)


def test_a_thousand_parts():
    solution = solve(product(1000), replace(QUICK, stations=12))
    assert check_plan(as_plan(solution)) == []
    assert solution.summary.efficiency > 0.97


def test_a_product_without_a_known_order():
    solution = solve(replace(product(120), known_order=()), replace(QUICK, stations=5))
    assert check_plan(as_plan(solution)) == []


def restricted(size, stations, seed):
    """A product with capabilities and links that one hidden plan meets."""
    rng, problem = random.Random(seed), product(size, seed)
    hidden = solve(problem, replace(QUICK, stations=stations, seed=seed)).stations
    sets = [[step.task for step in station.steps] for station in hidden]
    at = {name: f"S{k + 1}" for k, names in enumerate(sets) for name in names}
    return replace(
        problem,
        stations=line(stations),
        tasks=tuple(
            replace(t, stations=(at[t.id],)) if rng.random() < 0.1 else t for t in problem.tasks
        ),
        together=tuple(Link(tuple(rng.sample(names, 3))) for names in sets[::2]),
        apart=tuple(Link(tuple(rng.choice(s) for s in rng.sample(sets, 3))) for _ in range(2)),
    )


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("algorithm", "iterations"), [("paper", 10), ("swarm", 1)])
def test_a_product_with_capabilities_and_links(seed, algorithm, iterations):
    solution = solve(restricted(80, 5, seed), Options(algorithm=algorithm, iterations=iterations))
    assert check_plan(as_plan(solution)) == []
    assert solution.summary.efficiency > 0.85
