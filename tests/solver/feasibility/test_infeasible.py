import pytest

from masp_cad.model.errors import InfeasibleError
from masp_cad.model.line import Options
from masp_cad.model.problem import Link, Problem, Rule, Station
from masp_cad.solver import solve
from tests.solver.problems import line, move, task

A, B, C, D = map(task, "abcd")
CHAIN = (Rule("a", "b", "b sits on a"), Rule("b", "c", "c clamps b"))

CASES = {
    "cycle": (
        Problem((A, B, C, D), line(2), (*CHAIN, Rule("c", "a", "BOM row 4"))),
        ["cycle", "a before b (b sits on a)", "b before c (c clamps b)", "c before a (BOM row 4)"],
    ),
    "too many stations": (Problem((A, B), line(3)), ["more stations (3) than steps (2)"]),
    "capability": (
        Problem((A, task("b", stations=("S5",))), line(2)),
        ["no station can do b", "only at S5", "S1, S2"],
    ),
    "tools": (
        Problem((task("a", tools=("key", "press|vice")),), (Station("S1", tools=("key",)),)),
        ["no station can do a", "S1 lacks press or vice"],
    ),
    "capabilities against precedence": (
        Problem((task("a", stations=("S2",)), B, task("c", stations=("S1",))), line(2), CHAIN),
        ["a can be done at S2", "c can be done at S1", "b sits on a", "c clamps b"],
    ),
    "capabilities against geometry": (
        Problem(
            (task("a", stations=("S2",), moves=(move("-z", "b"),)), task("b", stations=("S1",))),
            line(2),
        ),
        ["a before b", "closes every direction"],
    ),
    "closed": (
        Problem((A, task("b", moves=(move("-z", "a"), move("+x", "a"))), C), line(1), CHAIN),
        ["every direction of b is closed (-z by a; +x by a)", "b sits on a"],
    ),
    "no support": (
        Problem((task("a", supports=("b",)), task("b", supports=("a",))), line(1)),
        ["a needs one of b first"],
    ),
    "empty station": (
        Problem((task("a", stations=("S1",)), task("b", stations=("S1",))), line(2)),
        ["S2 would be"],
    ),
    "together and apart": (
        Problem(
            (A, B, C, D),
            line(2),
            CHAIN,
            together=(Link(("a", "c"), "glue sets"),),
            apart=(Link(("b", "c"), "dust"),),
        ),
        ["a, c must be together", "glue sets", "b between", "b, c must be kept apart (dust)"],
    ),
    "too many apart": (
        Problem((A, B, C), line(2), apart=(Link(tuple("abc")),)),
        ["a, b, c must be kept apart", "3 stations"],
    ),
    "too many together": (
        Problem((A, B, C), line(2), together=(Link(("a", "b")), Link(("b", "c")))),
        ["a, b, c must be together", "at most 1 of the 2"],
    ),
    "found only by search": (
        Problem((A, B, C), line(2), apart=tuple(Link(tuple(p)) for p in ("ab", "bc", "ac"))),
        ["there is no plan", "a, b apart", "a, c apart"],
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_the_cause_is_named(case):
    problem, phrases = CASES[case]
    with pytest.raises(InfeasibleError) as error:
        solve(problem, Options())
    assert [phrase for phrase in phrases if phrase not in str(error.value)] == []
