import random
from dataclasses import replace
from statistics import pstdev

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from masp_cad.importers.problems import read_problem
from masp_cad.model.errors import InfeasibleError
from masp_cad.model.line import Options
from masp_cad.solver import check_plan, solve
from masp_cad.solver.search import fixed_line as search
from masp_cad.solver.stations import longest_line
from tests.solver.brute_force import least_changes
from tests.solver.problems import as_plan, small_problem

SEEDS = st.integers(0, 10**6)


def every_plan(problem):
    """Each valid sharing of the tasks, with its stations' loads."""
    time = {task.id: task.time for task in problem.tasks}
    return {
        sets: [
            (change + sum(map(time.get, ids))) / station.operators
            for station, ids, change in zip(problem.stations, sets, changes, strict=True)
        ]
        for sets, changes in least_changes(problem).items()
    }


def solved(problem, plans, options, **more):
    """The checked summary; None where there rightly is no plan."""
    if not plans:
        with pytest.raises(InfeasibleError):
            solve(problem, options, **more)
        return None
    solution = solve(problem, options, **more)
    assert check_plan(as_plan(solution)) == []
    return solution


@settings(max_examples=200)
@given(SEEDS, st.sampled_from(["smooth", "cycle"]), st.sampled_from([None, None, 9.0, 14.0]))
def test_a_given_line_gets_the_optimum(seed, objective, takt):
    problem = small_problem(seed)
    plans = [loads for loads in every_plan(problem).values() if max(loads) <= (takt or 1e9)]
    options = Options(stations=len(problem.stations), objective=objective, takt=takt)
    if solution := solved(problem, plans, options):
        summary, shortest = solution.summary, objective == "cycle"
        best = min((max(loads) * shortest, pstdev(loads)) for loads in plans)
        assert (summary.cycle_time * shortest, summary.std_dev) == pytest.approx(best, abs=1e-6)
        assert summary.optimal


@settings(max_examples=150)
@given(SEEDS, st.sampled_from([6.0, 9.0, 14.0]))
def test_a_takt_gets_the_fewest_stations_and_then_the_smoothest(seed, takt):
    problem = small_problem(seed, most=5)
    line = longest_line(problem)
    plans = [
        (count, pstdev(loads))
        for count in range(1, len(line) + 1)
        for loads in every_plan(replace(problem, stations=line[:count])).values()
        if max(loads) <= takt
    ]
    if solution := solved(problem, plans, Options(takt=takt)):
        summary = solution.summary
        assert (summary.stations, summary.std_dev) == pytest.approx(min(plans), abs=1e-6)
        assert (summary.objective, summary.takt, summary.optimal) == ("stations", takt, True)


@settings(max_examples=100)
@given(SEEDS, st.sampled_from(["smooth", "cycle"]))
def test_the_swarm_alone_is_valid_and_its_bound_holds(seed, objective):
    problem = small_problem(seed)
    plans = every_plan(problem)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(search, "EXACT_BUDGET", 0)
        solution = solved(problem, plans, Options(objective=objective, particles=2, iterations=1))
    if solution:
        optimum = min(map(max if objective == "cycle" else pstdev, plans.values()))
        assert solution.summary.lower_bound <= optimum + 1e-9
        sets = tuple(frozenset(step.task for step in k.steps) for k in solution.stations)
        assert [k.time / k.operators for k in solution.stations] == pytest.approx(plans[sets])


@settings(max_examples=100)
@given(SEEDS)
def test_replanning_moves_the_fewest_steps(seed):
    problem, rng = small_problem(seed), random.Random(seed)
    ids = [station.id for station in problem.stations]
    previous = {task.id: rng.choice([*ids, "gone"]) for task in problem.tasks[1:]}
    plans = every_plan(problem)

    def moved(sets):
        return sum(previous.get(t, k) != k for k, s in zip(ids, sets, strict=True) for t in s)

    if solution := solved(problem, plans, Options(objective="cycle"), previous=previous):
        cap = 1.05 * min(map(max, plans.values())) + 1e-9
        fewest = min(moved(sets) for sets, loads in plans.items() if max(loads) <= cap)
        assert moved([[step.task for step in k.steps] for k in solution.stations]) == fewest
        assert solution.summary.cycle_time <= cap


def test_the_papers_vehicle_is_proved_on_every_seed(samples):
    problem = read_problem(samples / "paper" / "vehicle.json")
    for seed in range(20):
        summary = solve(problem, Options(seed=seed)).summary
        assert (summary.std_dev, summary.optimal) == (pytest.approx(1.0), True)
