from dataclasses import replace

import pytest

from masp_cad.exporters.instructions import Stance, line_instructions
from masp_cad.exporters.pictures import step_pictures
from masp_cad.model.problem import Hold
from masp_cad.revisions import changes_between
from tests.exporters.plans import DOWN, EAST, UP, plan_of, task
from tests.gravity import crane, fit, steel_plan

NORTH, SOUTH = (0.0, 1.0, 0.0), (0.0, -1.0, 0.0)


def instructions(plan):
    return [each for station in line_instructions(plan).stations for each in station.instructions]


def in_fixture(plan, *tasks):
    (station,) = plan.stations
    steps = tuple(replace(step, fixture=step.task in tasks) for step in station.steps)
    return replace(plan, stations=(replace(station, steps=steps),))


def test_each_turn_is_an_instruction_before_the_work_that_needs_it():
    plan = plan_of([fit("base"), fit("a", DOWN)], [fit("b", EAST), fit("c", EAST), fit("d", UP)])
    said = instructions(plan)
    assert [each.kind for each in said] == [
        "place",
        "turn",
        "fit",
        "turn",
        "fit",
        "fit",
        "turn",
        "fit",
    ]
    assert said[1].text == "Turn the workpiece over, left to right."
    assert [(each.turned_from.up, each.stance.up) for each in said if each.kind == "turn"] == [
        (UP, DOWN),
        (DOWN, EAST),
        (EAST, UP),
    ]
    (arrives,) = line_instructions(plan).stations[1].arrives
    assert (arrives.stance, arrives.parts) == (said[2].stance, ("base-1", "a-1"))


@pytest.mark.parametrize(
    ("up", "front", "words"),
    [
        (SOUTH, DOWN, "Tip the workpiece away from you, onto its back."),
        (NORTH, UP, "Tip the workpiece towards you, onto its front."),
        (EAST, SOUTH, "Tip the workpiece onto its left side."),
        (DOWN, SOUTH, "Turn the workpiece over, left to right."),
        ((0.6, 0.0, 0.8), SOUTH, "Tilt the workpiece as shown."),
    ],
)
def test_the_front_goes_round_with_the_workpiece(up, front, words):
    _, turn, work = instructions(plan_of([fit("base"), fit("a", up)]))
    assert (turn.text, turn.turned_from) == (words, Stance(UP, SOUTH))
    assert turn.stance == work.stance
    assert work.stance.front == pytest.approx(front)


def test_the_operator_faces_most_of_the_work_and_is_told_the_other_sides():
    ways = [EAST, EAST, EAST, NORTH, SOUTH, (-1.0, 0.0, 0.0), UP, DOWN, (0.8, 0.0, -0.6)]
    parts = (task(name, direction=way) for name, way in zip("abcdefghi", ways, strict=True))
    said = instructions(plan_of([task("base"), *parts]))[1:]
    assert {each.stance for each in said} == {Stance(UP, (-1.0, 0.0, 0.0))}
    assert [each.text.partition(". ")[2] for each in said[2:]] == [
        "Work from the front.",
        "Work from the right.",
        "Work from the left.",
        "Work from the back.",
        "Work from below.",
        "",
        "Angle in from the front.",
    ]


def test_a_turn_warns_of_the_part_that_would_drop_out():
    ball = replace(fit("ball"), held_by=(Hold(DOWN, ("cap-1",)),))
    early = instructions(plan_of([fit("base"), ball, fit("cap", DOWN)]))[2]
    assert [each.text for each in early.cautions] == ["Hold ball [2] in place as you turn."]
    late = instructions(plan_of([fit("base"), ball, fit("cap"), fit("foot", DOWN)]))[3]
    assert (late.kind, late.cautions) == ("turn", ())


def test_a_turn_parts_equal_steps():
    screws = [task(f"screw-{n}", direction=EAST, up=up) for n, up in enumerate([UP, DOWN, DOWN])]
    assert [each.steps for each in instructions(plan_of([fit("base"), *screws]))] == [
        "10",
        "20",
        "30",
        "30–40",
    ]


def test_a_fixture_is_said_once_where_it_begins():
    plan = plan_of([fit("base"), fit("a"), fit("b")])
    assert [each.details for each in instructions(in_fixture(plan, "a-1", "b-1"))] == [
        (),
        ("Use a fixture: the workpiece will not stand by itself.",),
        (),
    ]
    said = [" ".join(each.lines) for each in instructions(in_fixture(plan, "base-1", "a-1"))]
    assert ["fixture" in text for text in said] == [True, False, False]


def test_a_weldment_is_welded_aside_and_fitted_as_it_last_lay():
    tubes = fit("rail", workpiece="frame"), fit("leg", DOWN, workpiece="frame")
    weld = task("weld", "Weld the joints", None, kind="operation", parts=(), workpiece="frame")
    frame = task("frame", kind="sub-assembly", parts=("rail-1", "leg-1"), up=UP)
    weld = replace(weld, touches=("rail-1", "leg-1"))
    tubes = tubes[0], replace(tubes[1], touches=("rail-1",))
    (station,) = line_instructions(plan_of([*tubes, weld, frame])).stations
    _, _, leg, welding, fitting = station.instructions
    assert [(each.title, each.start, each.stop) for each in station.sections] == [
        ("Sub-assembly [A]: frame", 0, 4),
        ("Main assembly", 4, 5),
    ]
    assert leg.text == "Tack leg [2] to rail [1]."
    assert welding.text == "Weld the tacked pieces together."
    assert "Turn it over first." in fitting.details


def test_a_picture_shows_the_workpiece_as_it_lies_then():
    assembly = crane()

    def last_picture(first, last):
        tasks = [fit("post", first), fit("jib", first), fit("weight", last, DOWN)]
        return step_pictures(steel_plan(assembly, tasks), assembly, [["30"]])

    assert last_picture(UP, EAST) == last_picture(EAST, EAST) != last_picture(UP, UP)


def test_diff_reports_a_changed_up():
    old, new = (plan_of([fit("base"), fit("a", up, EAST)]) for up in (UP, DOWN))
    assert [step.details for step in changes_between(old, new).steps] == [("up +z → -z",)]
