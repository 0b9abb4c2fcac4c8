"""Everyday joints, mostly under names that give no hint, and how the operator is told of them."""

import cadquery as cq
import pytest

from samples.hardware import block, hexagon, ring, rod
from tests.assemblies import DOWN, UP, Planned, bolted_joint, lying, plate, ribbed, screw


def test_an_oblong_piece_that_grips_the_end_of_a_bolt_is_its_nut():
    shapes = bolted_joint()
    oblong = block((-9, 9), (-7, 7), (-15, -11.6))
    planned = Planned(shapes | {"e": oblong - rod(8, (-20, 0))}, up=UP)
    assert planned.tasks["e-1"].kind == "nut"
    assert planned.in_order("c-1", "d-1", "e-1")
    assert not planned.found("unusual-order")
    assert Planned(shapes | {"e": oblong - rod(9, (-20, 0))}, up=UP).tasks["e-1"].kind == "part"


def test_a_nut_follows_a_thread_that_is_a_feature_of_another_part():
    shapes = {
        "a": plate() + rod(6, (0, 20), 25),
        "b": block((10, 40), (-15, 15), (0, 4)) - rod(6.6, (0, 4), 25),
        "c": ring(12, 6.4, (4, 5.6)).translate((25, 0, 0)),
        "d": (hexagon(10, (5.6, 10.6)) - rod(6, (0, 20))).translate((25, 0, 0)),
    }
    planned = Planned(shapes, up=UP)
    assert [planned.tasks[id_].kind for id_ in planned.order] == ["part", "part", "washer", "nut"]
    assert planned.said("d-1") == "Tighten d [4] on a [1]."
    assert planned.rules["a-1", "d-1"] == "d-1 goes on a-1"


def test_a_square_piece_on_a_peg_is_no_nut():
    tile = block((17, 33), (-8, 8), (0, 5)) - rod(6, (0, 5), 25)
    assert Planned({"a": plate() + rod(6, (0, 20), 25), "b": tile}).tasks["b-1"].kind == "part"


def test_a_standoff_is_screwed_in_and_carries_what_follows():
    shapes = {
        "a": plate() - rod(2.5, (-8, 0)),
        "b": hexagon(5, (0, 10)) + rod(3, (-6, 0)) - rod(2.5, (4, 10)),
        "c": plate((10, 12), 20) - rod(3.2, (10, 12)),
        "d": screw(3, (6, 12)),
    }
    planned = Planned(shapes, up=UP)
    assert planned.order == ["a-1", "b-1", "c-1", "d-1"]
    assert planned.said("b-1") == "Screw b [2] into a [1]."
    assert planned.steps["b-1"].tools == ("spanner 5",)
    assert planned.tasks["d-1"].holds == ("c-1", "b-1")
    assert [finding.severity for finding in planned.found("overlap")] == ["note"]


def test_a_stud_is_screwed_into_its_tapped_hole():
    shapes = {
        "a": plate((-30, 0)) - rod(6.8, (-15, 0)),
        "b": plate((0, 10), 20) - rod(9, (0, 10)),
        "c": rod(8, (-12, 22)),
        "d": hexagon(13, (10, 16.5)) - rod(6.8, (0, 30)),
    }
    text = Planned(shapes, up=UP).said("c-1")
    assert text == "Screw c [3] into a [1]."


def test_a_set_screw_follows_the_shaft_that_it_bears_on():
    shapes = {
        "a": plate((0, 16), 10) - rod(8, (0, 16)) - lying(rod(3.3, (0, 10)), (0, 0, 8)),
        "b": rod(8, (0, 30)),
        "c": lying(rod(4, (4, 10)) - hexagon(2, (7, 10)), (0, 0, 8)),
    }
    planned = Planned(shapes, base="a", up=UP)
    assert planned.rules["b-1", "c-1"] == "c-1 bears on b-1"
    assert not planned.found("holds-nothing")


def test_a_washer_goes_onto_a_clevis_pin_that_is_already_in():
    shapes = bolted_joint() | {"pin": rod(8, (-16, 5)) + rod(12, (5, 8))}
    shapes["washer"] = shapes.pop("d")
    del shapes["c"], shapes["e"]
    planned = Planned(shapes, up=UP)
    assert planned.rules["pin-1", "washer-1"] == "washer-1 goes on pin-1"


def test_a_rivet_that_is_drawn_as_set_goes_in_along_its_axis():
    hole = rod(4.1, (-3, 3))
    rivet = rod(4, (-2, 2)) + rod(8, (2, 3.5)) + rod(6, (-4, -2))
    planned = Planned({"a": plate((-2, 0)) - hole, "b": plate((0, 2), 20) - hole, "c": rivet})
    assert (planned.order[-1], planned.steps["c-1"].direction) == ("c-1", DOWN)
    assert set(planned.waivers.values()) == {"flexible"}
    assert planned.said("c-1") == "Insert and set c [3] in b [2]."


def test_a_small_shaft_with_a_thin_middle_is_no_rivet():
    shapes = {
        "a": plate() - rod(8, (-10, 0)),
        "b": rod(8, (-10, 0)) + rod(5, (0, 20)) + rod(8, (20, 30)),
        "c": ring(20, 8, (20, 30)),
    }
    assert Planned(shapes).tasks["b-1"].kind == "part"


def test_a_washer_under_a_level_bolt_goes_on_with_that_bolt():
    shapes = bolted_joint() | {"f": ring(16, 8.4, (5, 6.6))}
    shapes["c"] = shapes["c"].translate((0, 0, 1.6))
    planned = Planned({name: lying(shape) for name, shape in shapes.items()}, up=UP)
    assert planned.said("f-1").startswith("Fasten b [2]: c [4] with 2 × washer [3] and nut [5].")


def test_a_part_that_its_screw_holds_up_is_not_called_unsecured():
    shapes = {
        "a": plate() - rod(5.5, (-10, 0)),
        "b": plate((-25, -10), 10) - rod(4.2, (-25, -10)),
        "c": screw(5, (-20, 0)),
    }
    planned = Planned(
        shapes | {"a": shapes["a"] + plate((-40, -10)) - plate((-40, -10), 30)},
        up=UP,
        turn_over=False,
    )
    assert planned.tasks["b-1"].rests_on == ("c-1",)
    assert not planned.found("unsecured")


def test_a_band_is_waived_once_rather_than_built_aside_with_its_pulleys():
    pulley = ring(26, 5, (0, 9)) - ring(26, 20, (1, 8))
    band = cq.Workplane().slot2D(83, 23).extrude(6) - cq.Workplane().slot2D(80, 20).extrude(6)
    shapes = {
        "a": plate(half=60) + rod(5, (0, 12), -30) + rod(5, (0, 12), 30),
        "b": pulley.translate((-30, 0, 0)),
        "c": pulley.translate((30, 0, 0)),
        "d": band.translate((0, 0, 1.5)),
    }
    planned = Planned(shapes, up=UP)
    assert set(planned.waivers) == {("d-1", "b-1"), ("d-1", "c-1")}
    assert not planned.found("sub-assembly")


def test_a_thin_ring_with_screw_holes_is_a_part_that_the_screw_holds():
    shapes = {
        "a": plate() - rod(2.5, (-10, 0), 18),
        "b": ring(44, 28, (0, 1)) - rod(3.4, (0, 1), 18),
        "c": screw(3, (-6, 1), 18),
    }
    assert Planned(shapes).tasks["c-1"].holds == ("b-1", "a-1")


def test_a_bolt_whose_thread_is_drawn_as_rings_is_a_screw():
    shapes = bolted_joint() | {
        "c": ribbed(6.4, 8, (-22, 4)) + rod(8, (4, 5)) + hexagon(13, (5, 10))
    }
    assert Planned(shapes).tasks["c-1"].holds == ("b-1", "a-1")


@pytest.mark.parametrize(("size", "drill"), [(2.5, 2.05), (3, 2.5), (5, 4.2)])
def test_a_half_engaged_stud_comes_from_its_own_side(size, drill):
    shapes = {"a": plate() - rod(drill, (-10, 0)), "b": rod(size, (-15, -5))}
    planned = Planned(shapes, up=UP)
    assert [move.direction for move in planned.tasks["b-1"].moves] == [UP]
