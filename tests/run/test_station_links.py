from dataclasses import replace

import pytest

from masp_cad.model.findings import Finding
from masp_cad.model.line import Options
from masp_cad.model.problem import Problem
from masp_cad.run.station_links import solve_linked
from masp_cad.solver import solve
from tests.solver.problems import task

# The block keeps any plan far from even, so a second search follows the first.
LOPSIDED = Problem((task("block", 20.0), *(task(f"screw{i}", family="m4") for i in range(3))))


def test_two_searches_share_the_time_limit():
    limits = []

    def search(problem, options):
        limits.append(options.time_limit)
        return solve(problem, options)

    solve_linked(search, LOPSIDED, (), Options(stations=2, time_limit=10))
    assert limits == [5, 5]


@pytest.mark.parametrize("has_a_plan", [False, True])
def test_ctrl_c_in_the_second_search_keeps_the_first_plan_and_says_so(has_a_plan):
    def search(problem, options):
        solution = solve(problem, options)
        if problem.together:
            return solution
        if not has_a_plan:
            raise KeyboardInterrupt
        return replace(solution, findings=(Finding("interrupted", (), ""),))

    solution = solve_linked(search, LOPSIDED, (), Options(stations=2))
    assert solution.problem.together
    assert [finding.code for finding in solution.findings] == ["interrupted"]


@pytest.mark.parametrize("objective", ["smooth", "cycle"])
def test_a_plan_is_not_called_optimal_if_parting_its_fasteners_would_beat_it(objective):
    screws = (task(f"screw{i}", 1.0, family="m4") for i in range(2))
    problem = Problem((task("left", 50.0), task("right", 50.0), *screws))
    solution = solve_linked(solve, problem, (), Options(stations=2, objective=objective))
    assert (solution.summary.cycle_time, solution.summary.optimal) == (52, False)
    assert solution.summary.lower_bound == {"smooth": 0, "cycle": 51}[objective]
    (finding,) = solution.findings
    assert "from 52 s to 51 s" in finding.message
