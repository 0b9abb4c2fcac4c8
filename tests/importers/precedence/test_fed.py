"""Bolts and pins that are fed through what lies between two walls."""

from dataclasses import replace

import pytest

from masp_cad.importers.replay.plan import replay_assembly
from samples.hardware import block, hexagon, ring, rod
from tests.assemblies import Planned, assembled, lying, plate
from tests.importers.recognition.seen import ASKEW

RIDERS = ["n1-1", "w1-1", "r-1", "w2-1", "n2-1"]


def nut(z):
    return hexagon(13, z) - rod(8, z)


def tube():
    """A bearing is locked between nuts, on a bolt through both walls. No name gives a hint."""
    stack = {
        "b": hexagon(13, (40, 45)) + rod(8, (-52, 40)),
        "n1": nut((13.5, 20)),
        "w1": ring(16, 8.4, (12, 13.5)),
        "r": ring(22, 8, (5, 12)),
        "w2": ring(16, 8.4, (3.5, 5)),
        "n2": nut((-3, 3.5)),
        "w3": ring(16, 8.4, (-41.5, -40)),
        "n3": nut((-48, -41.5)),
    }
    wall = block((-40, 40), (-40, 40), (-30, 30)) - block((-36, 36), (-36, 36), (-30, 30))
    return {"t": wall - lying(rod(8.4, (-50, 50)))} | {k: lying(v) for k, v in stack.items()}


@pytest.mark.parametrize("turn", [None, ASKEW])
def test_a_bolt_is_fed_through_its_riders_in_their_order(turn):
    planned = Planned(tube(), turn)
    assert planned.order == ["t-1", *RIDERS, "b-1", "w3-1", "n3-1"]
    assert [id_ for id_, task in planned.tasks.items() if task.fed_by == "b-1"] == RIDERS
    assert len({planned.tasks[id_].element for id_ in planned.order[1:]}) == 1
    assert not planned.waivers
    assert not planned.found("unsupported") + planned.found("unusual-order")
    assert not {"hold", "third_hand", "unsupported"} & planned.plan.cost.keys()


def test_the_stack_is_one_instruction():
    said = Planned(tube()).said("r-1", details=True)
    assert said.startswith("Feed b [5] through t [1].")
    assert "in this order: nut [2], washer [3], bearing [4], washer [3] and nut [2]." in said
    assert "finish with washer [3] and nut [2]." in said


def test_a_nut_under_the_head_is_run_on_before_the_bolt_goes_in():
    shapes = {
        "p": plate() - rod(8.4, (-10, 0)),
        "b": hexagon(13, (13.5, 18.5)) + rod(8, (-20, 13.5)),
        "r": ring(22, 8, (6.5, 13.5)),
        "n1": nut((0, 6.5)),
        "n2": nut((-16.5, -10)),
    }
    planned = Planned(shapes)
    assert planned.order == ["p-1", "n1-1", "r-1", "b-1", "n2-1"]
    assert "from the head: bearing [3] and nut [2]." in planned.said("b-1", details=True)
    assert not planned.found("unusual-order")


def test_a_pin_is_fed_through_the_wheel_in_a_fork():
    pin = lying(rod(6, (-12, 12)), (0, 0, 25))
    fork = block((-12, 12), (-15, 15), (0, 35)) - block((-6, 6), (-15, 15), (5, 35))
    planned = Planned({"f": fork - pin, "w": lying(ring(30, 6, (-5, 5)), (0, 0, 25)), "p": pin})
    assert (planned.order, planned.tasks["w-1"].fed_by) == (["f-1", "w-1", "p-1"], "p-1")
    assert "habit" not in planned.plan.cost


def test_a_nut_in_a_slot_is_captive_and_not_fed():
    slot = block((-6.6, 6.6), (-8, 40), (-14, -7)) + rod(8.4, (-20, 0))
    shapes = {"p": plate((-20, 0)) - slot, "b": hexagon(13, (0, 5)) + rod(8, (-18, 0))}
    planned = Planned(shapes | {"n": nut((-13.8, -7.3)).rotate((0, 0, 0), (0, 0, 1), 30)})
    assert (planned.tasks["n-1"].fed_by, planned.steps["n-1"].tools) == ("", ())


def test_the_replay_refuses_a_rider_that_is_not_on_its_bolt():
    plan = Planned(tube()).plan
    tasks = tuple(replace(t, fed_by="n3-1") if t.id == "r-1" else t for t in plan.problem.tasks)
    wrong = replace(plan, problem=replace(plan.problem, tasks=tasks))
    assert replay_assembly(wrong, assembled(tube())) == [
        "station S1, step 40: r-1 does not lie round n3-1"
    ]
