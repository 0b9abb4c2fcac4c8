from dataclasses import replace
from statistics import median

import pytest

from masp_cad.importers.problems import read_problem
from masp_cad.model.line import Options
from masp_cad.solver import Solution, check_plan, solve
from masp_cad.solver.instance.indexed import index_problem
from masp_cad.solver.sequencing.sequencer import Sequencer, summarise
from tests.solver.problems import as_plan, product, sequence


@pytest.fixture(scope="module")
def vehicle(samples):
    return read_problem(samples / "paper" / "vehicle.json")


@pytest.mark.parametrize(
    ("fitness", "published"),
    [
        (3.24, "6 1 7 | 10 4 | 12 11 | 8 5 | 3 13 | 14 2 | 15 16 17 | 9"),
        (2.784, "6 7 4 | 1 11 15 | 10 12 | 13 5 16 2 | 8 | 3 | 14 17 | 9"),
        (2.5, "6 7 1 2 | 4 10 | 3 | 12 17 13 | 8 | 9 | 16 15 5 | 14 11"),
        (2.345, "6 1 2 7 | 4 15 | 3 | 16 17 10 | 12 11 13 | 8 | 14 5 | 9"),
    ],
)
def test_the_published_plans_score_as_published(vehicle, fitness, published):
    indexed = index_problem(vehicle)
    split = [[indexed.number[name] for name in names.split()] for names in published.split("|")]
    sequencer = Sequencer(indexed, [task for tasks in split for task in tasks])
    stations = sequencer.stations(split)
    solution = Solution(vehicle, stations, summarise(stations, 0.0))
    assert sequence(solution) == published.replace("|", "").split()
    assert round(sequencer.score(split), 3) == round(solution.summary.std_dev, 3) == fitness
    assert check_plan(as_plan(solution)) == []


def test_150_particles_match_the_paper(vehicle):
    options = Options(algorithm="paper", particles=150)
    solutions = [solve(vehicle, replace(options, seed=seed)) for seed in range(10)]
    assert [check_plan(as_plan(solution)) for solution in solutions] == [[]] * 10
    assert median(solution.summary.std_dev for solution in solutions) <= 2.345


def test_a_seed_repeats():
    problem, options = product(40), Options(algorithm="paper", stations=5, iterations=12)
    first = solve(problem, options)
    assert first == solve(problem, replace(options, seed=0))
    assert sequence(first) != sequence(solve(problem, replace(options, seed=1)))


def test_progress_follows_the_history(vehicle):
    calls = []
    solution = solve(
        vehicle, Options(algorithm="paper", iterations=7), progress=lambda *call: calls.append(call)
    )
    assert calls == list(enumerate(solution.history, 1))
    assert len(calls) == 7
    assert list(solution.history) == sorted(solution.history, reverse=True)


def test_the_time_limit_ends_the_search_with_a_valid_plan(vehicle):
    solution = solve(vehicle, Options(algorithm="paper", iterations=10_000_000, time_limit=1e-9))
    assert len(solution.history) == 1
    assert [finding.code for finding in solution.findings] == ["time-limit"]
    assert check_plan(as_plan(solution)) == []
