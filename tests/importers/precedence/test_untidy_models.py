"""Parts drawn twice, numbered copies, and circuit boards with all their components."""

import pytest

from masp_cad.exporters.instructions.compose import line_instructions
from masp_cad.importers.bom import read_bom
from masp_cad.model.line import Line, RuleSettings
from samples.hardware import block, ring, rod
from tests.assemblies import UP, Planned, bolted_joint, lying, plate


def test_a_part_that_is_drawn_twice_is_kept_and_called_out():
    shapes = bolted_joint()
    planned = Planned(shapes | {"again": shapes["c"].translate((0, 0, 0))})
    (finding,) = planned.found("duplicate-part")
    assert (set(finding.parts), finding.severity) == ({"again-1", "c-1"}, "warning")
    assert "twice in one place" in planned.said("again-1")
    assert "twice in one place" not in planned.said("b-1")


def test_two_halves_that_fill_one_box_are_not_one_part_twice():
    lower = plate((0, 10), 10) - block((-5, 10), (-10, 10), (5, 10))
    lower -= block((5, 10), (-10, 10), (0, 10)) - block((5, 10), (-10, 10), (0, 1))
    upper = plate((0, 10), 10) - lower
    upper += block((-10, 10), (-1, 1), (9, 10))
    assert not Planned({"base": plate(), "a": lower, "b": upper}).found("duplicate-part")


def picks(planned):
    (station,) = line_instructions(planned.plan).stations
    return {pick.name: pick.count for pick in station.picks}


def test_numbered_copies_come_from_one_bin():
    spacer, foot = ring(8, 4, (0, 5)), block((0, 6), (0, 4), (0, 3))
    shapes = {
        "base": plate(),
        "spacer": spacer,
        "spacer (1)": spacer.translate((20, 0, 0)),
        "spacer (1) (2)": lying(spacer, (40, 0, -5)),
        "spacer (3)": ring(8, 4, (0, 6)).translate((-20, 0, 0)),
        "foot (1)": foot.translate((0, 20, 0)),
        "foot (2)": foot.translate((20, 20, 0)),
    }
    assert picks(Planned(shapes)) == {"base": 1, "spacer": 3, "spacer (3)": 1, "foot": 2}


def test_copies_read_as_one_instruction_whichever_mate_each_touches_most():
    shapes = {
        "left": block((-40, 0), (-40, 40), (-9, 0)),
        "right": block((0, 30), (-40, 40), (-9, 0)),
    }
    shapes |= {"foot": rod(10, (0, 5), -2, -20), "foot (1)": rod(10, (0, 5), 2, 20)}
    rules = (RuleSettings("right", "foot*"),)
    assert Planned(shapes, up=UP, rules=rules).said("foot-1").startswith("Fit 2 × foot [3] to ")


def test_a_mirror_image_is_no_copy():
    hook = block((10, 30), (0, 5), (0, 4)) + block((10, 14), (0, 15), (0, 4))
    hook += block((26, 30), (0, 5), (0, 12))
    shapes = {"base": plate(), "hook": hook, "hook (1)": hook.mirror("YZ")}
    assert picks(Planned(shapes)) == {"base": 1, "hook": 1, "hook (1)": 1}


def placed(planned):
    return sum(task.kind != "sub-assembly" for task in planned.tasks.values())


def with_board(group, prefix):
    parts = {f"{prefix}{k}": rod(3, (1.6, 4), 6 * k - 15) for k in range(1, 6)}
    return {"case": plate(), group: {"sheet": plate((0, 1.6), 20), **parts}}


@pytest.mark.parametrize(("group", "prefix"), [("Main PCB", "thing "), ("4711", "C")])
def test_a_circuit_board_is_one_declared_unit(group, prefix):
    planned = Planned(with_board(group, prefix), up=UP)
    assert [len(step.parts) for step in planned.steps.values()] == [1, 6]
    assert "circuit board" in planned.found("unit-guessed")[0].message
    assert placed(Planned(with_board(group, prefix), split=(group,))) == 7


@pytest.mark.parametrize("group", ["4711", "PCB holder"])
def test_another_sheet_with_parts_on_it_is_no_circuit_board(group):
    assert placed(Planned(with_board(group, "thing "))) == 7


def test_a_board_whose_components_are_in_the_bom_is_built(tmp_path):
    rows = ["case", "sheet", *(f"C{k}" for k in range(1, 6))]
    (path := tmp_path / "bom.csv").write_text("Name,Qty\n" + "".join(f"{r},1\n" for r in rows))
    assert placed(Planned(with_board("PCB", "C"), bom=read_bom(path, Line().bom))) == 7
