from dataclasses import replace

import pytest

from masp_cad.model.errors import InfeasibleError, InputError
from masp_cad.model.line import Options
from masp_cad.model.problem import Link, Problem, Rule, Station
from masp_cad.solver import check_plan, solve
from masp_cad.solver.search import takt
from tests.solver.problems import as_plan, product, task

SIX = Problem(tuple(task(name, 5) for name in "abcdef"))


@pytest.mark.parametrize(
    ("named", "used", "codes"),
    [
        ("", ["S1", "S2", "S3"], []),
        ("AB", ["A", "B", "S3"], ["stations-added"]),
        ("ABCD", ["A", "B", "C"], ["stations-unused"]),
    ],
)
def test_the_line_is_the_shortest_that_works(named, used, codes):
    solution = solve(replace(SIX, stations=tuple(map(Station, named)), takt=10.0), Options())
    assert [station.id for station in solution.stations] == used
    assert [finding.code for finding in solution.findings] == codes


def test_a_station_count_overrides_the_files_takt():
    summary = solve(replace(SIX, takt=10.0), Options(stations=2)).summary
    assert (summary.stations, summary.objective, summary.takt) == (2, "smooth", None)


def test_an_equipped_line_is_not_extended():
    problem = replace(SIX, stations=(Station("A", tools=()), Station("B", tools=())))
    with pytest.raises(InfeasibleError, match=r"least cycle time found is 15 s.*none is added"):
        solve(problem, Options(takt=10))


def test_too_few_stations_for_the_takt():
    with pytest.raises(InfeasibleError, match=r"there is no plan.*least cycle time found is 15 s"):
        solve(SIX, Options(stations=2, takt=10))


def test_a_long_step_needs_operators():
    problem = Problem((task("a", 5), task("cure", 25), task("b", 5)))
    with pytest.raises(InfeasibleError, match=r"cure takes 25 s.*line\.toml.*operators = 3"):
        solve(problem, Options(takt=10))
    solution = solve(replace(problem, stations=(Station("A", operators=3),)), Options(takt=10))
    assert "cure" in [step.task for step in solution.stations[0].steps]
    assert check_plan(as_plan(solution)) == []


def test_a_long_group_needs_operators():
    with pytest.raises(InfeasibleError, match=r"a, b, c must share a station.*operators = 2"):
        solve(replace(SIX, together=(Link(tuple("abc")),)), Options(takt=10))


def test_a_product_meets_its_takt():
    solution = solve(product(60), Options(takt=120, particles=2, iterations=2))
    assert check_plan(as_plan(solution)) == []
    assert solution.summary.stations <= solution.summary.lower_bound + 1


@pytest.mark.parametrize("goal", [{"takt": 30.0}, {"stations": 4, "takt": 30.0}, {"stations": 4}])
def test_a_plain_problem(goal):
    tasks = tuple(task(f"t{i}", i) for i in range(1, 16))
    solution = solve(Problem(tasks, rules=(Rule("t9", "t2"),)), Options(**goal))
    assert check_plan(as_plan(solution)) == []
    assert (solution.summary.cycle_time, solution.summary.optimal) == (30, True)


@pytest.mark.parametrize("goal", [{"takt": 10.0}, {"stations": 2, "objective": "cycle"}])
def test_the_papers_swarm_only_smooths(goal):
    with pytest.raises(InputError, match="use --algorithm swarm"):
        solve(SIX, Options(algorithm="paper", **goal))


# Each step but a station's first changes its tool, which the bounds cannot know of 45 steps.
UNCERTAIN = Problem(
    tuple(task(f"t{i}", 5, tools=("AB"[i % 2],)) for i in range(45)),
    rules=tuple(Rule(f"t{i}", f"t{i + 1}") for i in range(44)),
    tool_change_time=2.0,
)


def test_a_time_limit_is_not_taken_for_a_proof():
    with pytest.raises(InfeasibleError, match=r"time limit ended.*may exist.*--time-limit"):
        solve(UNCERTAIN, Options(stations=3, takt=90, time_limit=1e-6))


def test_ctrl_c_without_a_plan_stays_an_interruption():
    def interrupt(*_):
        raise KeyboardInterrupt

    options = Options(stations=3, takt=90, particles=1, iterations=1)
    with pytest.raises(KeyboardInterrupt):
        solve(UNCERTAIN, options, progress=interrupt)


def test_a_stopped_search_lengthens_the_line_in_few_tries(monkeypatch):
    tried, search = [], takt.Search
    monkeypatch.setattr(takt, "Search", lambda *given: tried.append(given) or search(*given))
    solution = solve(product(200), Options(takt=40, time_limit=1e-6))
    assert check_plan(as_plan(solution)) == []
    assert [finding.code for finding in solution.findings] == ["time-limit"]
    assert len(tried) <= 5
