"""Whole products, each with one difficulty. `Planned` also replays every plan against the B-rep."""

import cadquery as cq
import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from masp_cad.model.line import PartSettings, RuleSettings
from samples.hardware import block, hexagon, ring, rod
from tests.assemblies import DOWN, UP, Planned, bolted_joint, closed_box, plate, ribbed, screw

TURNS = [((1, 2, 3), 37), ((0, 1, 0), 90), ((-3, 1, 0.5), 141)]


def turned(vector, turn):
    axis = np.array(turn[0]) / np.linalg.norm(turn[0])
    return Rotation.from_rotvec(axis * turn[1], degrees=True).apply(vector)


def test_what_is_inside_goes_in_before_the_lid():
    planned = Planned(closed_box())
    assert planned.order == ["tub-1", "ball-1", "lid-1"]
    assert {step.direction for step in planned.steps.values()} == {DOWN}
    assert "no way in" in planned.rules["ball-1", "lid-1"]
    assert planned.plan.problem.interference["-z"]["ball-1"] == ("lid-1",)


def test_a_bolted_joint_is_known_by_shape_alone():
    planned = Planned(bolted_joint())
    assert planned.order == ["a-1", "b-1", "c-1", "d-1", "e-1"]
    assert [planned.tasks[id_].kind for id_ in planned.order[2:]] == ["screw", "washer", "nut"]
    assert [planned.steps[id_].direction for id_ in planned.order[2:]] == [DOWN, UP, UP]
    assert planned.tasks["c-1"].holds == ("b-1", "a-1")
    assert planned.steps["e-1"].tools == ("spanner 13",)
    assert all(planned.rules.values())
    assert not planned.waivers
    assert [set(f.parts) for f in planned.found("kind-guessed")] == [{"c-1", "d-1", "e-1"}]


@pytest.mark.parametrize("turn", TURNS)
def test_a_rotated_product_is_planned_as_well_as_an_upright_one(turn):
    planned = Planned(bolted_joint(), turn)
    assert planned.order == ["a-1", "b-1", "c-1", "d-1", "e-1"]
    assert not planned.waivers
    assert planned.steps["c-1"].direction == pytest.approx(turned(DOWN, turn), abs=1e-6)


def test_nominal_screws_need_no_waiver_and_follow_all_that_they_clamp():
    holes = rod(4.2, (-10, 0), -10) + rod(4.2, (-10, 0), 10)
    wide = rod(5.5, (0, 9), -10) + rod(5.5, (0, 9), 10)
    planned = Planned(
        {
            "base": plate() - holes,
            "shim": plate((0, 1), 20) - wide,
            "top": plate((1, 6), 20) - wide,
            "Part 1": screw(5, (-8, 6), -10),
            "Part 2": screw(5, (-8, 6), 10),
        }
    )
    assert planned.order[:3] == ["base-1", "shim-1", "top-1"]
    assert not planned.waivers
    assert planned.steps["part-1-1"].tools == ("hex key 4",)
    assert [finding.severity for finding in planned.found("overlap")] == ["note"]


def test_a_dovetail_slides_along_a_groove_that_no_face_is_square_to():
    tail = cq.Workplane("YZ").polyline([(-8, -6), (8, -6), (4, 0), (-4, 0)]).close()
    groove = tail.extrude(90, both=True).rotate((0, 0, 0), (0, 0, 1), 25)
    slider = groove.intersect(plate(half=15)) + plate((0, 8), 15)
    planned = Planned({"bed": plate() - groove, "slider": slider})
    along = (np.cos(np.radians(25)), np.sin(np.radians(25)), 0)
    assert abs(np.dot(planned.steps["slider-1"].direction, along)) == pytest.approx(1, abs=1e-9)
    assert not planned.waivers


def piston_in_a_tube():
    """The cross pin can go in only while the piston and rod are outside the tube."""
    cross = cq.Workplane("YZ").center(0, 20).circle(2).extrude(10, both=True)
    return {
        "tube": block((-30, 30), (-30, 30), (0, 50)) - rod(20, (5, 50)),
        "piston": rod(20, (5, 30)) - rod(8, (12, 30)) - cross,
        "link": rod(8, (12, 70)) - cross,
        "pin": cross.intersect(rod(20, (0, 50))),
    }


def test_parts_that_cannot_go_in_one_by_one_become_a_sub_assembly():
    planned = Planned(piston_in_a_tube(), up=UP)
    assert set(planned.steps["sub-1"].parts) == {"piston-1", "link-1", "pin-1"}
    assert (planned.steps["sub-1"].workpiece, planned.steps["sub-1"].direction) == ("main", DOWN)
    assert {planned.steps[id_].workpiece for id_ in planned.steps["sub-1"].parts} == {"sub-1"}
    assert not planned.waivers


def test_an_impossible_product_says_so():
    cell = plate((-20, 20)) - block((-10, 10), (-10, 10), (-10, 10))
    planned = Planned({"cell": cell, "prisoner": block((-8, 8), (-8, 8), (-10, 6))})
    assert planned.waivers == {("prisoner-1", "cell-1"): "locked"}
    (finding,) = planned.found("locked")
    assert (finding.severity, set(finding.parts)) == ("warning", {"prisoner-1", "cell-1"})


def test_a_modelled_thread_is_waived_along_its_axis_only():
    bolt = ribbed(6.4, 8, (-10, 0)) + hexagon(13, (0, 5))
    planned = Planned({"base": plate() - ribbed(6.4, 8, (-10, 0)), "x": bolt})
    assert planned.waivers == {("x-1", "base-1"): "thread"}
    assert planned.steps["x-1"].direction == DOWN


def test_an_o_ring_and_a_circlip_are_flexible():
    torus = cq.Workplane(obj=cq.Solid.makeTorus(10, 1.5)).translate((0, 0, 20))
    clip = ring(26, 18.6, (50, 51.2))
    shaft = plate() + rod(20, (0, 60)) - torus - clip
    planned = Planned({"post": shaft, "x": torus, "y": clip}, up=UP)
    assert planned.waivers == {("x-1", "post-1"): "flexible", ("y-1", "post-1"): "flexible"}
    assert planned.order == ["post-1", "x-1", "y-1"]


def test_a_snap_is_a_press_fit():
    plug = block((-6, 6), (-4, 4), (-10, 0)) + block((-9, 9), (-9, 9), (0, 3))
    barb = block((-6.3, 6.3), (-4, 4), (-11, -10))
    planned = Planned({"panel": plate() - plug, "plug": plug + barb})
    assert planned.waivers == {("plug-1", "panel-1"): "press-fit"}
    assert planned.steps["plug-1"].direction == DOWN


def test_a_sub_assembly_that_cannot_come_apart_is_one_unit():
    track = cq.Workplane(obj=cq.Solid.makeTorus(14, 3)).translate((0, 0, 5))
    bearing = {"inner": ring(26, 16, (0, 10)) - track, "outer": ring(40, 30, (0, 10)) - track}
    for k in range(3):
        ball = cq.Workplane().sphere(3).translate((14, 0, 5))
        bearing[f"ball {k}"] = ball.rotate((0, 0, 0), (0, 0, 1), 120 * k)
    shapes = {"post": plate() + rod(16, (0, 30)), "B7": bearing}
    planned = Planned(shapes)
    assert planned.order == ["post-1", "b7-1"]
    assert (len(planned.steps["b7-1"].parts), planned.waivers) == (5, {})
    assert planned.found("unit-guessed")
    assert len(Planned(shapes, split=("B7",)).order) >= 6


def test_a_floating_part_follows_its_nearest_neighbour_and_is_reported():
    post = block((20, 30), (0, 10), (0, 40))
    planned = Planned({"base": plate(), "post": post, "tag": block((20, 30), (0, 10), (43, 44))})
    assert planned.order == ["base-1", "post-1", "tag-1"]
    (finding,) = planned.found("floating-part")
    assert finding.parts == ("tag-1",)
    assert "post [2], 3.0 mm" in finding.message


def test_a_hanging_part_stays_at_the_station_of_its_screw():
    wall = plate() + block((30, 40), (-40, 40), (0, 80))
    bolt = screw(5, (-8, 4)).rotate((0, 0, 0), (0, 1, 0), -90).translate((30, 0, 50))
    shelf = block((26, 30), (-20, 20), (40, 60)) - bolt
    extra = {f"brick {k}": block((-30, -20), (10 * k, 10 * k + 5), (0, 5)) for k in range(2)}
    planned = Planned({"wall": wall, "shelf": shelf, "bolt": bolt, **extra}, stations=3, up=UP)
    assert planned.tasks["shelf-1"].rests_on == ("bolt-1",)
    stations = [{step.task for step in station.steps} for station in planned.plan.stations]
    assert any({"shelf-1", "bolt-1"} <= tasks for tasks in stations)


def test_a_hexagon_goes_in_before_what_would_crowd_its_socket():
    shapes = {
        "base": plate() - rod(6.8, (-10, 0)),
        "clamp": plate((0, 4), 8) - rod(9, (0, 4)),
        "bolt": hexagon(13, (4, 9)) + rod(8, (-8, 4)),
        "fence": block((8.2, 12), (-20, 20), (0, 40)),
    }
    planned = Planned(shapes, up=UP)
    assert "no room for the tool" in planned.rules["bolt-1", "fence-1"]
    shapes["base"] += shapes.pop("fence")
    assert Planned(shapes, up=UP).found("tool-access")


def test_a_key_goes_in_before_its_hub():
    key = block((7, 13), (-3, 3), (10, 22))
    keyway = block((7, 13), (-3, 3), (10, 60))
    shapes = {
        "post": plate() + rod(20, (0, 40)) + rod(30, (0, 10)) - keyway,
        "x": key,
        "wheel": ring(60, 20, (10, 22)) - keyway,
    }
    shapes["axle"], shapes["post"] = shapes["post"].intersect(rod(30, (0, 40))), plate(half=60)
    planned = Planned(shapes, up=UP)
    assert planned.in_order("axle-1", "x-1", "wheel-1")
    assert planned.tasks["x-1"].kind == "key"


def test_a_captive_nut_goes_in_before_its_screw():
    slot = block((-50, 50), (-7, 7), (-9, -4)) + block((-50, 50), (-3, 3), (-4, 0))
    planned = Planned(
        {
            "rail": plate((-20, 0)) - slot,
            "lug": plate((0, 4), 12) - rod(5.5, (0, 4)),
            "T-nut": block((-6, 6), (-6, 6), (-8, -4)) - rod(4.2, (-9, 0)) + ring(6, 4.2, (-4, -2)),
            "screw": screw(5, (-8, 4)),
        },
        up=UP,
    )
    assert planned.in_order("t-nut-1", "screw-1")
    assert not planned.waivers


def test_a_nut_in_a_pocket_is_held_there_while_its_screw_is_driven():
    shapes = bolted_joint()
    del shapes["d"]
    shapes["e"] = hexagon(13, (-10, -4)) - rod(6.8, (-20, 0))
    shapes["a"] -= hexagon(13.1, (-10, -4))
    planned = Planned(shapes, up=UP, turn_over=False)
    assert planned.in_order("e-1", "c-1")
    assert (planned.steps["e-1"].tools, planned.steps["c-1"].tools) == ((), ("spanner 13",))
    assert planned.order[:2] == ["a-1", "e-1"]


def test_a_long_base_is_not_stood_on_end():
    planned = Planned({"beam": plate((0, 900), 20), "lug": block((-9, 9), (20, 30), (800, 820))})
    assert planned.plan.up == (0, 1, 0)


def test_the_solver_is_given_each_way_in():
    post, roof = block((-40, -30), (-40, 40), (0, 30)), plate((30, 33))
    planned = Planned({"base": plate(half=60), "post": post, "roof": roof, "die": plate((0, 9), 5)})
    moves = planned.tasks["die-1"].moves
    assert (moves[0].direction, moves[0].blocked_by) == (DOWN, ("roof-1",))
    assert any(not move.blocked_by for move in moves[1:])
    assert ("die-1", "roof-1") not in planned.rules


def test_a_sub_assembly_passes_through_what_all_its_parts_may():
    shapes = piston_in_a_tube() | {"collar": ring(50, 12, (50, 55))}
    through = tuple(PartSettings(name, through=("collar",)) for name in ("piston", "pin"))
    planned = Planned(shapes, up=UP, parts=through, rules=(RuleSettings("collar", "piston"),))
    assert planned.waivers == {("sub-1", "collar-1"): "user"}
