"""A plan made by hand passes, and each way of spoiling it is named."""

import math
from dataclasses import replace

import pytest

from masp_cad.model.plan import Plan, PlanPart, StationPlan, Step, Summary
from masp_cad.model.problem import Link, Problem, Rule, Setup, Station, Waiver
from masp_cad.solver import check_plan
from tests.solver.problems import move, task

DOWN, ALONG = (0.0, 0.0, -1.0), (1.0, 0.0, 0.0)
THREAD = Waiver("base", "thread")
SCREW_MOVES = (move("-z", "wheel"), move("+x", waivers=(THREAD, Waiver("cap", "user"))))
PROBLEM = Problem(
    tasks=(
        task("base", 4, moves=(move("-z"),)),
        task("hub", 3, workpiece="wheel"),
        task("tyre", 3, workpiece="wheel", supports=("hub",)),
        task("wheel", 5, parts=("hub", "tyre"), tools=("press",), moves=(move("-z"),)),
        task("screw", 6, tools=("key|driver",), moves=SCREW_MOVES, stations=("S2",)),
        task("cap", 1.5),
    ),
    stations=(Station("S1"), Station("S2", tools=("press", "key"), operators=2)),
    rules=(Rule("screw", "cap", "it hides the screw"),),
    tool_change_time=2,
    direction_change_time=1,
    together=(Link(("screw", "cap")),),
    apart=(Link(("base", "wheel")),),
    setups=(Setup("screw", "cap", forward=0.25), Setup("cap", "wheel", backward=0.25)),
)
FIRST = (
    Step("10", "base", ("base",), "main", DOWN, 4),
    Step("20", "hub", ("hub",), "wheel", None, 3),
    Step("30", "tyre", ("tyre",), "wheel", None, 3),
)
SECOND = (
    Step("40", "wheel", ("hub", "tyre"), "main", DOWN, 5, 0.25, ("press",)),
    Step("50", "screw", ("screw",), "main", ALONG, 6, 3, ("key",), (THREAD,)),
    Step("60", "cap", ("cap",), "main", None, 1.5, 0.25),
)
PLAN = Plan(
    summary=Summary(2, 10, 1, 0.9, 0.25, False, gap=0.75),
    parts=tuple(PlanPart(name, name) for name in ("base", "hub", "tyre", "screw", "cap")),
    stations=(StationPlan("S1", 10, FIRST), StationPlan("S2", 16, SECOND, operators=2)),
    problem=PROBLEM,
)
STEPS = {step.task: step for step in FIRST + SECOND}


def arranged(text, steps=STEPS):
    stations = (
        replace(station, steps=tuple(steps[name] for name in names.split()))
        for station, names in zip(PLAN.stations, text.split("|"), strict=True)
    )
    return replace(PLAN, stations=tuple(stations))


def with_step(name, **changes):
    steps = {**STEPS, name: replace(STEPS[name], **changes)}
    return arranged("base hub tyre | wheel screw cap", steps)


def with_station(**changes):
    return replace(PLAN, stations=(replace(PLAN.stations[0], **changes), PLAN.stations[1]))


def with_summary(**changes):
    return replace(PLAN, summary=replace(PLAN.summary, **changes))


SPOILED = [
    ("task cap is done 0 times", arranged("base hub tyre | wheel screw")),
    ("task cap is done 2 times", arranged("base hub tyre | wheel screw cap cap")),
    ("does an unknown task", with_step("cap", task="lid")),
    ("2 steps have the id 10", with_step("cap", id="10")),
    ("part nut is in 0 steps", replace(PLAN, parts=(*PLAN.parts, PlanPart("nut", "nut")))),
    ("part base is in 2 steps", with_step("cap", parts=("cap", "base"))),
    ("unknown part cap", replace(PLAN, parts=PLAN.parts[:-1])),
    ("moves the parts []", with_step("cap", parts=())),
    ("is on workpiece wheel", with_step("cap", workpiece="wheel")),
    ("its task takes 1.5 s", with_step("cap", time=1)),
    ("adds to wheel after", arranged("base hub | wheel tyre screw cap")),
    ("is built from ['hub']", with_step("tyre", parts=())),
    ("never fitted", arranged("base hub tyre | screw cap")),
    ("before cap (it hides the screw)", arranged("base hub tyre | wheel cap screw")),
    ("has no support", arranged("base tyre hub | wheel screw cap")),
    ("not a unit vector", with_step("base", direction=(0, 0, -2))),
    ("not a unit vector", with_step("base", direction=(0, 0, math.nan))),
    ("not one of its task's directions", with_step("base", direction=ALONG)),
    ("not one of its task's directions", with_step("cap", direction=ALONG)),
    ("blocked by wheel", with_step("screw", direction=DOWN)),
    ("has no direction", with_step("base", direction=None)),
    ("[base: thread] are due", with_step("screw", waivers=())),
    ("[base: thread] are due", with_step("screw", waivers=SCREW_MOVES[1].waivers)),
    ("[base: thread] are due", with_step("screw", waivers=(Waiver("base", "locked"),))),
    ("waivers but no direction", with_step("cap", waivers=(THREAD,))),
    ("allowed only at S2", arranged("base hub tyre screw | wheel cap")),
    ("lacks the tool key|driver", with_step("screw", tools=())),
    ("which S2 does not have", with_step("screw", tools=("driver",))),
    ("does not need", with_step("screw", tools=("key", "driver"))),
    ("does not need", with_step("base", tools=("key",))),
    ("must be together", arranged("base hub tyre cap | wheel screw")),
    ("must be apart", arranged("base hub tyre wheel | screw cap")),
    ("S1 is empty", arranged("| base hub tyre wheel screw cap")),
    ("but the line has", with_station(id="S9")),
    ("has 3 operators", with_station(operators=3)),
    ("has 0 operators", with_station(operators=0)),
    ("no stations", replace(PLAN, stations=())),
    ("unknown task z", replace(PLAN, problem=replace(PROBLEM, rules=(Rule("z", "cap"),)))),
    ("but 3 s is due", with_step("screw", change_time=2)),
    ("but 0.25 s is due", with_step("wheel", change_time=0)),
    ("but 0.25 s is due", with_step("cap", change_time=0)),
    ("but 0 s is due", with_step("base", change_time=1)),
    ("add up to 10 s", with_station(time=11)),
    ("add up to 10 s", with_station(time=math.nan)),
    ("number of stations", with_summary(stations=3)),
    ("cycle time", with_summary(cycle_time=16)),
    ("standard deviation", with_summary(std_dev=2**0.5)),
    ("efficiency", with_summary(efficiency=1)),
    ("over the takt", with_summary(takt=9)),
    ("lower bound 1.5 is above", with_summary(lower_bound=1.5)),
    ("lower bound 3 is above", with_summary(objective="stations", lower_bound=3)),
    ("the gap", with_summary(gap=0)),
    ("called optimal", with_summary(optimal=True)),
    ("unknown objective", with_summary(objective="cost")),
]


def test_good_plans_pass():
    assert check_plan(PLAN) == []
    assert check_plan(with_summary(takt=10, objective="cycle", lower_bound=9, gap=1)) == []


@pytest.mark.parametrize(("phrase", "plan"), SPOILED, ids=[phrase for phrase, _ in SPOILED])
def test_a_spoiled_plan_fails(phrase, plan):
    assert phrase in "\n".join(check_plan(plan))
