from dataclasses import replace

import pytest

from masp_cad.model.line import Options
from masp_cad.model.problem import Problem
from masp_cad.solver import check_plan, solve
from tests.solver.problems import as_plan, product, task

QUICK = Options(particles=2, iterations=2)


def places(solution):
    return {step.task: station.id for station in solution.stations for step in station.steps}


@pytest.fixture(scope="module")
def earlier():
    return solve(product(50), replace(QUICK, stations=4))


def replanned(earlier, options=QUICK, **changes):
    previous = places(earlier)
    problem = replace(earlier.problem, known_order=tuple(previous), **changes)
    solution = solve(problem, replace(options, seed=5), previous=previous)
    assert check_plan(as_plan(solution)) == []
    moved = [name for name, at in places(solution).items() if previous.get(name, at) != at]
    note = next(finding for finding in solution.findings if finding.code == "replanned")
    assert note.message.startswith(f"{len(moved)} of the 50 steps")
    return solution, moved


def test_an_unchanged_problem_keeps_its_plan(earlier):
    assert replanned(earlier)[0].stations == earlier.stations
    takt = replace(QUICK, takt=earlier.summary.cycle_time)
    assert replanned(earlier, takt)[0].stations == earlier.stations


def test_a_revision_moves_little(earlier):
    first, *rest = earlier.problem.tasks
    tasks = (replace(first, time=first.time + 15), *rest, task("new", 9, supports=("p20",)))
    assert len(replanned(earlier, tasks=tasks)[1]) <= 5


def test_a_station_that_is_down_is_emptied(earlier):
    line = tuple(station for station in earlier.problem.stations if station.id != "S2")
    solution, moved = replanned(earlier, stations=line)
    assert [station.id for station in solution.stations] == ["S1", "S3", "S4"]
    assert len(moved) <= len(earlier.stations[1].steps) + 8
    assert solution.summary.efficiency > 0.9


@pytest.mark.parametrize(
    ("takt", "seconds", "stations"),
    [(15.0, 5.0, 3), (16.0, 5.0, 2), (15.0, 4.0, 2)],
    ids=["unchanged", "another takt", "less work"],
)
def test_a_longer_line_is_kept_only_for_the_same_takt_and_work(takt, seconds, stations):
    earlier = solve(
        Problem(tuple(task(name, 5.0) for name in "abcdef")), Options(stations=3, takt=15.0)
    )
    solution = solve(
        Problem(tuple(task(name, seconds) for name in "abcdef")),
        Options(takt=takt),
        previous=places(earlier),
        earlier=earlier.summary,
    )
    assert check_plan(as_plan(solution)) == []
    assert (solution.summary.stations, solution.summary.optimal) == (stations, stations == 2)
    if stations == 3:
        assert solution.stations == earlier.stations
        assert solution.findings[-1].message.endswith("on 2 stations.")
