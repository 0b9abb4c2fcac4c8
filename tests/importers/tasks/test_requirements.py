"""What line.toml and the BOM's planning columns do to a plan."""

from dataclasses import replace

import pytest

from masp_cad.importers.bom import match_bom
from masp_cad.model.assembly import Group
from masp_cad.model.bom import Bom, BomLine
from masp_cad.model.errors import InfeasibleError, InputError
from masp_cad.model.line import Line, Operation, Options, PartSettings, RuleSettings
from masp_cad.model.problem import Station
from masp_cad.run import CadInput, Request, Settings, run_pipeline
from samples.hardware import block, ring, rod
from tests.assemblies import UP, Placed, Planned, assembled, bolted_joint, closed_box, plate, screw


def two_bricks():
    left, right = block((-30, -10), (-5, 5), (0, 9)), block((10, 30), (-5, 5), (0, 9))
    return {"base": plate(), "left": left, "right": right}


def bom(*rows):
    lines = (
        BomLine(number, row.pop("number", ""), row.pop("name"), row.pop("quantity", 1), **row)
        for number, row in enumerate(rows, 2)
    )
    return Bom("bom.csv", tuple(lines))


@pytest.mark.parametrize(("first", "second"), [("left", "right"), ("right", "left")])
def test_a_rule_sets_the_order(first, second):
    planned = Planned(two_bricks(), rules=(RuleSettings(first.upper(), second, "because"),))
    assert planned.order == ["base-1", f"{first}-1", f"{second}-1"]
    assert planned.rules[f"{first}-1", f"{second}-1"] == "because"


def test_a_rule_that_needs_a_collision_is_refused():
    with pytest.raises(InfeasibleError, match=r"lid-1 before ball-1.*ball-1 has no way in"):
        Planned(closed_box(), base="tub", rules=(RuleSettings("lid", "ball"),))


def test_a_cycle_is_named():
    rules = RuleSettings("left", "right", "first"), RuleSettings("right", "left", "second")
    with pytest.raises(InfeasibleError, match=r"cycle.*left-1 before right-1 \(first\)"):
        Planned(two_bricks(), rules=rules)


def test_a_dropped_rule_is_gone_but_a_collision_stays():
    assert ("b-1", "e-1") in Planned(bolted_joint()).rules
    dropped = Planned(bolted_joint(), dropped_rules=(RuleSettings("b", "e"),))
    assert ("b-1", "e-1") not in dropped.rules
    kept = Planned(closed_box(), dropped_rules=(RuleSettings("ball", "lid"),))
    assert kept.in_order("ball-1", "lid-1")
    assert kept.found("rule-kept")


def test_a_forced_direction_is_used_refused_or_waived():
    sideways = (1.0, 0.0, 0.0)
    planned = Planned(two_bricks(), parts=(PartSettings("right", direction=sideways),))
    assert planned.steps["right-1"].direction == sideways
    assert planned.in_order("right-1", "left-1")
    with pytest.raises(InfeasibleError, match=r"ball-1 cannot go in along \+x.*tub-1"):
        Planned(closed_box(), base="tub", parts=(PartSettings("ball", direction=sideways),))
    through = PartSettings("ball", direction=sideways, through=("tub",))
    assert Planned(closed_box(), parts=(through,)).waivers == {("ball-1", "tub-1"): "user"}


def test_the_base_and_up_are_the_users_to_name():
    planned = Planned(closed_box(), base="lid", up=(0.0, 0.0, -1.0))
    first = next(step for step in planned.steps.values() if step.workpiece == "main")
    assert (first.task, first.direction) == ("lid-1", UP)
    assert not planned.found("base-guessed") + planned.found("up-guessed")


def test_units_flexible_parts_and_parts_left_out():
    sleeve = ring(40, 14, (20, 30))
    shapes = {
        "post": plate() + rod(20, (0, 50)) - sleeve,
        "boot": sleeve,
        "motor": {"can": block((25, 35), (0, 9), (0, 9)), "cap": block((25, 35), (0, 9), (9, 12))},
        "dummy": block((-35, -25), (0, 9), (0, 9)),
    }
    assert Planned(shapes).waivers == {("boot-1", "post-1"): "locked"}
    planned = Planned(shapes, units=("Motor",), flexible=("boot",), leave_out=("dum*",))
    assert planned.waivers == {("boot-1", "post-1"): "flexible"}
    assert planned.steps["motor-1"].parts == ("can-1", "cap-1")
    assert planned.plan.left_out == ("dummy-1",)


def test_loose_parts_can_be_declared_one_unit():
    shapes = {"base": plate(), "pump body": plate((0, 9), 9), "pump lid": plate((9, 11), 9)}
    planned = Planned(shapes, units=("pump*",))
    assert planned.steps["pump-1"].parts == ("pump-body-1", "pump-lid-1")
    assert planned.tasks["pump-1"].name == "pump"


def test_an_unknown_name_is_an_error_with_a_suggestion():
    with pytest.raises(InputError, match=r"line.toml: base: nothing is called 'bse'.*'base'"):
        Planned(two_bricks(), base="bse")


def test_bodies_stay_one_part_where_joined_or_listed():
    joined = block((0, 9), (0, 9), (0, 5)).add(block((0, 9), (0, 9), (5, 9)))
    apart = block((-30, -20), (0, 9), (0, 5)).add(block((-15, -5), (0, 9), (0, 5)))
    shapes = {"base": plate(), "stack": joined, "pair": apart}
    planned = Planned(shapes)
    assert set(planned.order) == {"base-1", "stack-1", "pair-1.1", "pair-1.2"}
    assert len(planned.found("multi-body")) == 2
    listed = Planned(shapes, bom=bom({"name": "base"}, {"name": "stack"}, {"name": "pair"}))
    assert set(listed.order) == {"base-1", "stack-1", "pair-1"}
    assert len(Planned(shapes, split=("stack",), units=("pair",)).order) == 4


def test_the_bom_gives_times_tools_and_order_and_line_toml_overrides_it():
    rows = bom(
        {"name": "base", "time": 11.0, "tools": ("Crane",)},
        {"name": "left", "number": "L-1", "time": 7.0, "predecessors": ("right",), "notes": "Oil"},
        {"name": "right"},
    )
    planned = Planned(two_bricks(), bom=rows, parts=(PartSettings("l-1", time=9.0),))
    assert planned.order == ["base-1", "right-1", "left-1"]
    assert (planned.steps["base-1"].time, planned.steps["base-1"].tools) == (11, ("Crane",))
    assert (planned.steps["left-1"].time, planned.tasks["left-1"].notes) == (9, "Oil")
    assert planned.found("estimated-times")[0].parts == ("right-1",)


def test_rows_without_geometry_become_steps_or_materials():
    rows = bom(
        *({"name": name} for name in closed_box()),
        {"name": "Glue", "quantity": 0.5, "unit": "ml"},
        {"name": "Rivet", "quantity": 4, "time": 3.0},
    )
    grease = Operation("Grease the ball", 12, after=("ball",), before=("lid",))
    settings = {"parts": (PartSettings("lid", materials=("glue",)),), "operations": (grease,)}
    planned = Planned(closed_box(), bom=rows, **settings)
    assert planned.order == ["tub-1", "ball-1", "grease-the-ball-1", "lid-1", "rivet-1"]
    assert [(m.name, m.quantity) for m in planned.tasks["lid-1"].materials] == [("Glue", "0.5 ml")]
    assert (planned.steps["rivet-1"].time, planned.steps["rivet-1"].direction) == (12, None)
    assert [finding.parts for finding in planned.found("bom-missing-in-cad")] == [("rivet-1",)]
    assert planned.found("position-guessed")[0].parts == ("rivet-1",)


def test_a_guessed_tool_does_not_make_the_line_impossible():
    assembly = bolted_joint()
    planned = Planned(assembly, line_stations=(Station("A", tools=("hammer",)),))
    assert planned.steps["e-1"].tools == ()
    assert "spanner 13" in planned.tasks["e-1"].notes


def test_a_joint_is_parted_only_where_the_line_has_no_other_plan():
    assert not Planned(bolted_joint(), stations=3, up=UP, turn_over=False).found("travels-loose")
    assert Planned(bolted_joint(), stations=5, up=UP, turn_over=False).found("travels-loose")


def test_equal_fasteners_share_a_station_where_that_costs_little():
    holes = [rod(4.2, (-10, 0), x) for x in (-20, 20)]
    shapes = {"base": plate() - holes[0] - holes[1], "strap": block((-30, 30), (-5, 5), (0, 3))}
    shapes["strap"] = shapes["strap"] - rod(5.5, (0, 3), -20) - rod(5.5, (0, 3), 20)
    bolt = screw(5, (-8, 3)).val()
    assembly = shapes | {"lug": block((-9, 9), (20, 30), (0, 9))}
    assembly |= {f"bolt {x}": Placed(bolt, (x, 0, 0)) for x in (-20, 20)}

    def split(base, lug, bolt):
        times = {"base": base, "strap": 1.0, "lug": lug, "bolt*": bolt}
        parts = tuple(PartSettings(name, time=time, tools=()) for name, time in times.items())
        plan = Planned(assembly, stations=2, parts=parts, direction_change_time=0.0).plan
        return sorted(sum("bolt" in step.task for step in each.steps) for each in plan.stations)

    assert split(base=4.0, lug=5.0, bolt=1.0) == [0, 2]
    assert split(base=4.0, lug=5.0, bolt=100.0) == [1, 1]


def test_a_bought_sub_assembly_of_one_part_keeps_its_bom_row():
    shapes = {"base": plate(), "motor": {"import": plate((0, 9), 9)}}
    rows = bom({"name": "base"}, {"name": "motor", "number": "M-7", "time": 33.0, "notes": "Oil"})
    task = Planned(shapes, bom=rows).tasks["import-1"]
    assert (task.name, task.time, task.notes, task.part_number) == ("motor", 33, "Oil", "M-7")


def test_the_bom_rows_of_a_units_parts_are_not_dropped_in_silence():
    shapes = {"base": plate(), "pump body": plate((0, 9), 9), "pump lid": plate((9, 11), 9)}
    rows = bom({"name": "base"}, {"name": "pump body"}, {"name": "pump lid", "torque": "9 Nm"})
    (finding,) = Planned(shapes, bom=rows, units=("pump*",)).found("bom-row-unused")
    assert finding.parts == ("pump-lid-1",)


def test_a_unit_of_loose_parts_stays_in_its_sub_assembly():
    drive = {"pump body": plate((0, 9), 9), "pump lid": plate((9, 11), 9)}
    planned = Planned({"base": plate(), "drive": drive}, units=("pump*",), leave_out=("drive",))
    assert planned.order == ["base-1"]


def test_a_material_of_no_step_stays_a_step_of_its_own():
    rows = bom(*({"name": name} for name in closed_box()), {"name": "Glue"})
    glued = (PartSettings("lid", materials=("glue",)),)
    planned = Planned(closed_box(), bom=rows, parts=glued, leave_out=("lid",))
    assert planned.order[-1] == "glue-1"


def test_operations_tied_only_to_each_other_come_last():
    operations = Operation("Test", 5), Operation("Pack", 5, after=("test",))
    planned = Planned({"base": plate()}, operations=operations)
    assert planned.draft.problem.known_order == ("base-1", "test-1", "pack-1")
    assert ("base-1", "test-1") in planned.rules
    assert "Test and Pack" in planned.found("position-guessed")[0].message


def test_a_wildcard_for_parts_leaves_operations_their_own_time():
    operations = Operation("Test", 60, tools=("rig",)), Operation("Pack", 60)
    parts = PartSettings("*", time=4.0, tools=()), PartSettings("pack", time=7.0)
    tasks = Planned(two_bricks(), operations=operations, parts=parts).tasks
    assert [tasks[id_].time for id_ in ("left-1", "test-1", "pack-1")] == [4, 60, 7]
    assert tasks["test-1"].tools == ("rig",)


def test_a_sub_assembly_without_geometry_selects_nothing():
    cad = assembled(two_bricks())
    cad = replace(cad, groups=(Group("harness-1", "harness", "harness-1"),))
    test = Operation("Test", 5, after=("harness", "left"))
    line = Line(operations=(test,), together=(("harness", "left", "right"),))
    problem = run_pipeline(
        CadInput(cad, None, Settings(line)), Request(Options(iterations=1))
    ).draft.problem
    assert problem.together[0].tasks == ("left-1", "right-1")
    assert [rule.before for rule in problem.rules if rule.after == "test-1"] == ["left-1"]


def test_a_name_that_fits_many_rows_counts_them_all():
    rows = bom(*({"name": "left", "number": f"L-{number}"} for number in range(20)))
    finding = match_bom(rows, assembled(two_bricks())).findings[0]
    assert "and 15 more" in finding.message
