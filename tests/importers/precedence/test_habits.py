"""A fitter's habits with clamps, loose stacks and waiting parts."""

from itertools import pairwise

from masp_cad.exporters.instructions.compose import line_instructions
from masp_cad.model.costs import Costs
from masp_cad.model.line import PartSettings, RuleSettings
from samples.hardware import block, hexagon, ring, rod
from tests.assemblies import DOWN, UP, Planned, bolted_joint, lying, plate, screw


def rod_clamp(beside=9):
    """A slit block round a rod, closed by a screw that passes `beside` the rod's axis."""
    pinch = lying(screw(4, (-10, 10)), (0, beside, 10))
    clamp = block((-10, 10), (-12, 40), (0, 20)) - block((-1, 1), (0, 40), (0, 20))
    guide = rod(8, (0, 150))
    return {"base": plate(half=80), "clamp": clamp - guide - pinch, "guide": guide, "pinch": pinch}


SCREW_FIRST = (RuleSettings("pinch", "guide"),)


def test_a_pinch_screw_that_precedes_its_rod_is_left_loose_and_tightened_with_it():
    planned = Planned(rod_clamp(), rules=SCREW_FIRST)
    assert "Leave loose until guide" in planned.said("pinch-1", details=True)
    assert "Then tighten pinch" in planned.said("guide-1", details=True)
    assert planned.steps["guide-1"].tools == planned.steps["pinch-1"].tools
    assert planned.tasks["guide-1"].terms["fasten"] > 0
    assert not planned.found("holds-nothing") + planned.found("tool-access")


def test_a_pinch_screw_that_follows_its_rod_is_tightened_at_once():
    planned = Planned(rod_clamp(), rules=(RuleSettings("guide", "pinch"),))
    assert not any(task.clamps or task.tightens for task in planned.tasks.values())


def test_a_pinch_screw_that_is_covered_before_its_rod_comes_is_reported():
    shapes = rod_clamp() | {"guard": block((20, 24), (-12, 40), (0, 30))}
    rules = (RuleSettings("pinch", "guard"), RuleSettings("guard", "guide"))
    assert "lies behind guard" in Planned(shapes, rules=rules).found("tool-access")[0].message


def test_a_rod_that_only_its_clamp_holds_is_not_called_loose():
    shapes = rod_clamp() | {"base": plate(half=80) - rod(12, (-10, 0))}
    shapes["clamp"] -= rod(8.3, (0, 20))
    assert not Planned(shapes, rules=SCREW_FIRST, up=UP, turn_over=False).found("unsecured")


def test_a_screw_far_from_the_rod_does_not_clamp_it():
    assert not Planned(rod_clamp(beside=34), rules=SCREW_FIRST).tasks["pinch-1"].clamps


def never_turned_between(planned, first, last):
    own = [s for s in planned.steps.values() if s.workpiece == planned.steps[last].workpiece]
    tasks = [step.task for step in own]
    return len({step.up for step in own[tasks.index(first) : tasks.index(last) + 1]}) == 1


def test_a_loose_stack_is_not_turned_over_on_the_strength_of_its_captive_nut():
    hole, pocket = rod(5.4, (-20, 30)), hexagon(8.05, (11, 15))
    shapes = {
        "deck": plate() - hole,
        "spacer": block((-9, 9), (-9, 9), (0, 5)) - hole,
        "lug": block((-12, 12), (-10, 10), (5, 15)) - hole - pocket,
        "nut": hexagon(8, (11, 15)) - rod(4.2, (0, 30)),
        "bolt": screw(5, (-15, 10)).mirror("XY"),
    }
    planned = Planned(shapes, base="deck", in_place=("lug",))
    assert never_turned_between(planned, "spacer-1", "bolt-1")


def test_a_workpiece_is_not_turned_between_the_screws_of_one_joint():
    places = (-20, 0, 20)
    shapes = {"deck": plate((-30, 0), 60), "motor": block((-28, 28), (-20, 20), (-60, -30))}
    for k, x in enumerate(places):
        shapes["deck"] -= rod(5.5, (-30, 0), x)
        shapes["motor"] -= rod(4.2, (-40, -30), x)
        shapes[f"s{k}"] = screw(5, (-38, 0), x)
    planned = Planned(shapes, base="deck")
    assert never_turned_between(planned, "motor-1", planned.order[-1])


def test_a_bearing_is_pressed_in_from_above():
    shapes = {"hub": ring(30, 16, (0, 10)) + ring(30, 10, (4, 6))}
    shapes |= {"a": ring(16, 5, (0, 4)), "b": ring(16, 5, (6, 10))}
    kinds = tuple(PartSettings(name, kind="bearing") for name in "ab")
    planned = Planned(shapes, parts=kinds, base="hub")
    for step in planned.steps.values():
        assert tuple(-c for c in step.direction) == step.up


def bracket():
    """A foot with a switch screwed to it."""
    return {
        "foot": block((-15, 15), (-15, 15), (0, 8)) - rod(4.2, (0, 8), 8),
        "switch": block((2, 14), (-8, 8), (8, 14)) - rod(5.5, (8, 14), 8),
        "inner": screw(5, (2, 14), 8),
    }


def test_the_base_is_not_put_down_only_to_wait_for_a_sub_assembly():
    planned = Planned({"base": plate(half=90), "bracket": bracket()}, up=UP)
    assert planned.order == ["foot-1", "switch-1", "inner-1", "base-1", "sub-1"]


def test_what_a_cap_only_clamps_is_not_built_aside_with_the_cap():
    tube = lying(rod(16, (-40, 40)), (0, 0, 0))
    holes = rod(5.5, (0, 12), 0, -16) + rod(5.5, (0, 12), 0, 16) + rod(4.2, (2, 12), 15, -16)
    shapes = {
        "bed": plate((-20, 0), 70) - tube - rod(4.2, (-12, 0), 0, -16) - rod(4.2, (-12, 0), 0, 16),
        "tube": tube,
        "cap": block((-22, 22), (-24, 24), (0, 12)) - tube - holes,
        "flag": block((10, 20), (-22, -10), (12, 15)) - rod(5.5, (12, 15), 15, -16),
        "shim": block((10, 20), (-22, -10), (15, 17)) - rod(5.5, (15, 17), 15, -16),
        "s0": screw(5, (4, 17), 15, -16),
        "s1": screw(5, (-10, 12), 0, -16),
        "s2": screw(5, (-10, 12), 0, 16),
    }
    planned = Planned(shapes)
    assert set(planned.tasks["sub-1"].parts) == {"cap-1", "flag-1", "shim-1", "s0-1"}
    assert all(planned.in_order(a, b) for a, b in pairwise(["tube-1", "sub-1", "s1-1"]))


def test_a_step_names_the_part_that_it_meets_in_a_sub_assembly():
    shapes = {"base": plate(half=90), "bracket": bracket()}
    planned = Planned(
        shapes | {"label": block((-14, -4), (-9, 9), (8, 12))}, up=UP, in_place=("label",)
    )
    assert planned.said("label-1").startswith("Fit label [5] to foot [1]")


def test_equal_sub_assemblies_of_a_flat_export_share_a_letter():
    def placed(shapes, mark, degrees, x):
        turned = (s.rotate((0, 0, 0), (0, 0, 1), degrees) for s in shapes.values())
        return {f"{n}{mark}": s.translate((x, 0, 0)) for n, s in zip(shapes, turned, strict=True)}

    shapes = {"base": plate(half=90)} | placed(bracket(), 1, 0, -40) | placed(bracket(), 2, 90, 40)
    aside = tuple(tuple(f"{name}{k}" for name in bracket()) for k in (1, 2))
    planned = Planned(shapes, aside=aside, up=UP)
    assert planned.tasks["sub-2"].like == "sub-1"
    (station,) = line_instructions(planned.plan).stations
    titles = [section.title for section in station.sections]
    assert {"Sub-assembly [A] (1 of 2)", "Sub-assembly [A] (2 of 2)"} < set(titles)
    assert "foot sub-assembly [A]" in planned.said("sub-2")


def test_a_module_whose_bush_lies_beyond_a_wall_is_built_aside_without_it():
    bore = lying(rod(10, (-80, 80)), (0, 0, 40))
    wall = plate(half=80) + block((-5, 5), (-30, 30), (0, 70)) - bore
    lever = {
        "arm": block((5, 15), (-12, 70), (28, 52)) - bore,
        "axle": lying(rod(10, (-15, 15)), (0, 0, 40)),
        "pad": block((15, 25), (30, 70), (28, 52)) - lying(rod(5.5, (15, 25)), (0, 50, 40)),
        "fix": lying(screw(5, (7, 25)), (0, 50, 40)),
        "bush": lying(ring(14, 10, (-10, -5)), (0, 0, 40)),
    }
    lever["arm"] -= lying(rod(4.2, (7, 15)), (0, 50, 40))
    planned = Planned({"wall": wall, "lever": lever}, up=UP)
    assert {"arm-1", "pad-1", "fix-1"} <= set(planned.tasks["sub-1"].parts)
    assert planned.steps["bush-1"].workpiece == "main"


def test_a_foil_that_many_parts_touch_is_not_the_base():
    shapes = {
        "wall": block((-60, 60), (-12, 0), (0, 80)),
        "foil": block((-60, 60), (0, 150), (0, 0.2)),
    }
    shapes |= {f"f{k}": block((-50, 50), (15 * k, 15 * k + 15), (0.2, 40)) for k in range(10)}
    assert Planned(shapes, split=("wall",)).order[0] != "foil-1"


def test_the_screws_of_one_side_are_driven_together():
    lug = block((-10, 10), (-30, 30), (0, 20))
    walls = block((-16, -10), (-30, 30), (0, 20)) + block((10, 16), (-30, 30), (0, 20))
    left, right = ([lying(screw(4, (4, 16)), (0, y, 10)) for y in (-20, 20)] for _ in "lr")
    screws = [left[0].mirror("YZ"), right[0], left[1].mirror("YZ"), right[1]]
    shapes = {"base": plate() + walls, "lug": lug}
    for k, each in enumerate(screws):
        shapes = {name: shape - each for name, shape in shapes.items()} | {f"s{k}": each}
    sides = [step.direction[0] for step in Planned(shapes, up=UP, turn_over=False).steps.values()]
    assert sides[2:] in ([1, 1, -1, -1], [-1, -1, 1, 1])


def test_a_bolt_gets_its_nut_before_it_is_turned_head_down():
    hole = rod(8, (-20, 20))
    shapes = bolted_joint() | {"a": plate() - hole, "b": plate((0, 5), 20) - hole}
    planned = Planned(shapes, costs=Costs(turn=0.0))
    assert planned.steps["e-1"].up != DOWN


def test_a_joint_is_finished_before_a_tie_rod_covers_its_bolt():
    rod_ = lying(rod(8, (-42, 42)), (0, 0, 30))
    shapes = {"base": plate(half=60) + block((-35, -30), (-15, 15), (0, 40)) - rod_}
    shapes["angle"] = block((30, 35), (-15, 15), (0, 40)) + block((5, 35), (-15, 15), (0, 5)) - rod_
    for k, (x, y) in enumerate([(15, 0), (22, 11), (22, -11)]):
        bolt = screw(4, (-8, 5), x, y)
        shapes = {name: shape - bolt for name, shape in shapes.items()} | {f"s{k}": bolt}
    for name, z in (("n1", (-41, -35)), ("n2", (35, 41))):
        shapes[name] = lying(hexagon(13, z) - rod(6.8, z), (0, 0, 30))
    order = Planned(shapes | {"rod": rod_}, up=UP).order
    assert set(order[2:5]) == {"s0-1", "s1-1", "s2-1"}


def test_both_spacers_of_a_lug_go_on_just_before_it():
    holes = rod(5.5, (-10, 20), -15) + rod(5.5, (-10, 20), 15)
    shapes = {"base": plate(half=60) - holes, "lug": block((-25, 25), (-8, 8), (4, 14)) - holes}
    for k, x in enumerate((-15, 15)):
        shapes[f"spacer{k}"] = block((x - 7, x + 7 - k), (-7, 7), (0, 4)) - holes
        shapes[f"s{k}"] = screw(5.5, (-8, 14), x)
    shapes["tag"] = block((30, 44), (30, 43.5), (0, 4))
    order = [task for task in Planned(shapes, up=UP, in_place=("lug",)).order if task != "base-1"]
    assert order.index("tag-1") in (0, len(order) - 1)
