from dataclasses import replace

from masp_cad.exporters.instructions import line_instructions
from masp_cad.exporters.pictures import step_pictures
from masp_cad.revisions import changes_between
from tests.exporters.plans import DOWN, EAST, UP, plan_of, task
from tests.gravity import crane, fit, steel_plan


def instructions(plan):
    return [each for station in line_instructions(plan).stations for each in station.instructions]


def in_fixture(plan, *tasks):
    (station,) = plan.stations
    steps = tuple(replace(step, fixture=step.task in tasks) for step in station.steps)
    return replace(plan, stations=(replace(station, steps=steps),))


def test_each_turn_is_said_before_the_work_that_needs_it():
    plan = plan_of([fit("base"), fit("a", DOWN)], [fit("b", EAST), fit("c", EAST), fit("d", UP)])
    assert [each.text for each in instructions(plan)] == [
        "Place base on the bench, with +z pointing up.",
        "Turn the workpiece over, so that -z points up. Fit a, from above.",
        "Turn the workpiece onto its side, so that +x points up. Fit b, from above.",
        "Fit c, from above.",
        "Turn the workpiece upright, so that +z points up. Fit d, from above.",
    ]
    notes = line_instructions(plan).stations[1].notes
    assert notes == ("Set the workpiece down with -z pointing up.",)


def test_a_turn_parts_equal_steps():
    screws = [task(f"screw-{n}", direction=EAST, up=up) for n, up in enumerate([UP, DOWN, DOWN])]
    assert [each.steps for each in instructions(plan_of([fit("base"), *screws]))] == [
        "10",
        "20",
        "30–40",
    ]


def test_a_fixture_is_said_once_where_it_begins():
    plan = plan_of([fit("base"), fit("a"), fit("b")])
    assert [each.details for each in instructions(in_fixture(plan, "a-1", "b-1"))] == [
        (),
        ("First put the workpiece in a fixture: it would not stand by itself.",),
        (),
    ]
    said = [" ".join(each.lines) for each in instructions(in_fixture(plan, "base-1", "a-1"))]
    assert ["fixture" in text for text in said] == [True, False, False]


def test_a_weldment_is_welded_aside_and_fitted_as_it_last_lay():
    tubes = fit("rail", workpiece="frame"), fit("leg", DOWN, workpiece="frame")
    weld = task("weld", "Weld the joints", None, kind="operation", parts=(), workpiece="frame")
    frame = task("frame", kind="sub-assembly", parts=("rail-1", "leg-1"), up=UP)
    _, leg, welding, fitting = instructions(plan_of([*tubes, weld, frame]))
    assert leg.text.startswith("Turn sub-assembly frame over, so that -z points up. Build aside")
    assert welding.text == "Build aside, on sub-assembly frame: weld the joints."
    assert "First turn it so that +z points up." in fitting.details


def test_a_picture_shows_the_workpiece_as_it_lies_then():
    assembly = crane()

    def last_picture(first, last):
        tasks = [fit("post", first), fit("jib", first), fit("weight", last, DOWN)]
        return step_pictures(steel_plan(assembly, tasks), assembly, [["30"]])

    assert last_picture(UP, EAST) == last_picture(EAST, EAST) != last_picture(UP, UP)


def test_diff_reports_a_changed_up():
    old, new = (plan_of([fit("base"), fit("a", up, EAST)]) for up in (UP, DOWN))
    assert [step.details for step in changes_between(old, new).steps] == [("up +z → -z",)]
