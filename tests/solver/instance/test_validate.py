import math

import pytest

from masp_cad.model.errors import InputError
from masp_cad.model.line import Options
from masp_cad.model.problem import Link, Move, Problem, Rule, Setup, Station
from masp_cad.solver import solve
from tests.solver.problems import move, task

A = (task("a"),)


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (Problem(()), "no tasks"),
        (Problem(A * 2), '2 tasks have the id "a"'),
        (Problem(A, (Station("X"),) * 2), '2 stations have the id "X"'),
        (Problem(A, (Station("X", operators=0),)), "station X: needs at least 1 operator"),
        *[(Problem((task("a", t),)), "task a: a time") for t in (-1, math.nan, math.inf)],
        (Problem(A, tool_change_time=-1), "tool_change_time"),
        (Problem(A, rules=(Rule("a", "z"),)), 'no task "z"'),
        (Problem(A, apart=(Link(("a", "z")),)), 'apart: there is no task "z"'),
        (Problem(A, setups=(Setup("a", "a", -1),)), "setup from a to a"),
        (Problem((task("a", supports=("z",)),)), "supports"),
        (Problem((task("a", workpiece="z"),)), "workpiece"),
        (Problem((task("a", moves=(move("+x", "z"),)),)), "blocked_by"),
        (Problem((task("a", moves=(Move((0, 0, 2)),)),)), "unit vector"),
        (Problem((task("a", stations=("press",)),)), 'no station "press"'),
        (Problem((task("a", tools=("T1|",)),)), "empty name"),
    ],
)
def test_faulty_problem(problem, message):
    with pytest.raises(InputError, match=message):
        solve(problem, Options(stations=1))


@pytest.mark.parametrize(
    ("name", "value"),
    [("stations", 0), ("particles", 10**9), ("iterations", -1), ("seed", -1), ("time_limit", 0)],
)
def test_faulty_option(name, value):
    with pytest.raises(InputError, match="--" + name.replace("_", "-")):
        solve(Problem(A, (Station("S1"),)), Options(**{name: value}))
