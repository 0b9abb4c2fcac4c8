"""What the geometry adds to an estimate."""

import pytest

from masp_cad.model.line import PartSettings
from masp_cad.model.times import Times
from samples.hardware import block, ring, rod
from tests.assemblies import UP, Planned, bolted_joint, plate
from tests.importers.precedence.test_orientation import both_sides, turns


def cube(x=0):
    return block((x - 8, x + 8), (-8, 8), (0, 10))


@pytest.mark.parametrize(
    ("half", "height", "access"), [(15, 80, 2.5), (15, 20, None), (70, 80, None)]
)
def test_a_seat_is_hard_to_reach_only_between_high_and_close_walls(half, height, access):
    tub = block((-80, 80), (-80, 80), (-10, height)) - block((-half, half), (-70, 70), (0, 90))
    planned = Planned({"tub": tub, "cube": cube()}, base="tub", up=UP)
    assert planned.tasks["cube-1"].terms.get("access") == access


def test_one_wall_is_no_hindrance():
    angle = plate() + block((10, 20), (-40, 40), (0, 80))
    assert Planned({"angle": angle, "cube": cube()}, up=UP).tasks["cube-1"].time == 3.2


def test_the_shaft_that_a_part_slides_down_is_no_hindrance():
    shapes = {"post": plate() + rod(20, (0, 120)), "disc": ring(50, 20.4, (0, 10))}
    assert "access" not in Planned(shapes, up=UP).tasks["disc-1"].terms


def test_a_nut_from_below_is_slower_and_a_given_time_has_no_terms():
    given = (PartSettings("c", time=7.0),)
    planned = Planned(bolted_joint(), base="a", up=UP, turn_over=False, parts=given)
    assert planned.tasks["e-1"].terms["access"] == 2.5
    assert (planned.tasks["c-1"].time, planned.tasks["c-1"].terms) == (7.0, {})


@pytest.mark.parametrize("allowance", [0, 20])
def test_a_turn_is_a_term_of_its_step_and_takes_the_allowance(allowance):
    planned = Planned(both_sides(), density=1.0, times=Times(allowance=allowance))
    (turn,) = turns(planned)
    (task,) = (task for task in planned.tasks.values() if "turn" in task.terms)
    assert task.id == turn.task
    assert turn.change_time >= task.terms["turn"] == 5 * (1 + allowance / 100)


def test_welding_is_timed_by_its_seams_and_split_into_steps():
    posts = {f"post{k}": block((60 * k, 60 * k + 30), (0, 30), (0, 200)) for k in range(6)}
    shapes = {"rail": block((0, 400), (0, 30), (-30, 0))} | posts
    planned = Planned(shapes, welded=(("rail", "post*"),), stations=2)
    welds = [task for task in planned.tasks.values() if task.kind == "operation"]
    assert [task.time for task in welds] == pytest.approx([3 * (4 + 120 / 5)] * 2, abs=0.5)
    assert {id_ for task in welds for id_ in task.touches} == {f"{name}-1" for name in shapes}
