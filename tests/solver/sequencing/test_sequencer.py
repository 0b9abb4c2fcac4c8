from dataclasses import replace
from itertools import pairwise

import pytest

from masp_cad.model.line import Options
from masp_cad.model.problem import Link, Problem, Rule, Setup, Station, Waiver
from masp_cad.solver import check_plan, solve
from tests.solver.problems import as_plan, move, task

OPTIONS = {"particles": 2, "iterations": 1}


@pytest.fixture(autouse=True, params=["paper", "swarm"])
def algorithm(request, monkeypatch):
    monkeypatch.setitem(OPTIONS, "algorithm", request.param)


def steps(*tasks, in_order=False, stock=None, **more):
    """The steps of a line of one station."""
    rules = tuple(Rule(a.id, b.id) for a, b in pairwise(tasks)) if in_order else ()
    problem = Problem(tasks, (Station("S1", tools=stock),), rules, 2.0, 1.0)
    solution = solve(replace(problem, **more), Options(**OPTIONS))
    assert check_plan(as_plan(solution)) == []
    return solution.stations[0].steps


def order(found):
    return "".join(step.task for step in found)


def test_either_tool_looks_ahead():
    tools = [("A|B",), (), ("B|C",), ("B",), ("C|A",)]
    found = steps(*(task(str(i), tools=t) for i, t in enumerate(tools)), in_order=True)
    assert [step.tools for step in found] == [("B",), (), ("B",), ("B",), ("C",)]
    assert [step.change_time for step in found] == [0, 0, 0, 0, 2]


def test_either_tool_is_one_that_the_station_has_in_any_letter_case():
    assert steps(task("a", tools=("Key | Driver",)), stock=("driver",))[0].tools == ("Driver",)


def test_directions_look_ahead_and_ties_go_to_the_first_move():
    a, b = task("a", moves=(move("-z"), move("+x"))), task("b", moves=(move("-z", "a"), move("+x")))
    assert [step.direction for step in steps(a, b, in_order=True)] == [(1, 0, 0)] * 2
    assert [s.direction for s in steps(a, replace(a, id="c", parts=("c",)))] == [(0, 0, -1)] * 2


def test_the_closing_setup_goes_to_the_first_step():
    setups = (Setup("a", "b", 3, 50), Setup("b", "a", 70, 4))
    found = steps(task("a"), task("b"), setups=setups)
    assert [(step.task, step.change_time) for step in found] == [("a", 4), ("b", 3)]


def test_a_waiver_is_due_only_for_what_is_on_that_workpiece():
    waivers = tuple(Waiver(name, "thread") for name in ("base", "hub", "cap"))
    found = steps(
        task("base"),
        task("hub", workpiece="wheel"),
        task("stud", workpiece="wheel", moves=(move("-z", waivers=waivers),)),
        task("wheel", parts=("hub", "stud")),
        task("cap"),
        in_order=True,
    )
    assert found[2].waivers == (Waiver("hub", "thread"),)


@pytest.mark.parametrize("count", [6, 30, 120])
def test_a_station_is_not_padded(count):
    found = steps(*(task(str(i), tools=("ABC"[i % 3],)) for i in range(count)))
    assert sum(step.change_time for step in found) == 4


@pytest.mark.parametrize("tail", ["", "uvwxyz"])
def test_ties(tail):
    a, b, c, *rest = map(task, "abc" + tail)
    assert order(steps(a, b, c, *rest, known_order=tuple("cab"))) == "cab" + tail
    adjacent = ("acb" + tail, "bac" + tail)
    assert order(steps(replace(a, family="f"), b, replace(c, family="f"), *rest)) in adjacent
    assert order(steps(a, b, c, *rest, together=(Link(("a", "c")),))) in adjacent
    assert order(steps(replace(a, workpiece="c"), b, replace(c, parts=("a",)), *rest)) in adjacent
