"""Geometry that is no part, and was once planned as one."""

from dataclasses import replace
from pathlib import Path

import cadquery as cq
import pytest
from OCP.XCAFDoc import XCAFDoc_DocumentTool

import masp_cad
from masp_cad.importers.step import read_step
from masp_cad.model.errors import InputError
from masp_cad.model.line import Line
from masp_cad.run.geometry_cache import GeometryCache
from masp_cad.run.matching import match_parts
from samples.hardware import block
from tests.editor.editing import Editing
from tests.importers.recognition.seen import bom_of
from tests.importers.step.models import Model, at, box, read_here, sheet

CASES = Path(__file__).parent


def planned(file, tmp_path=None, settings="", bom=None):
    line = None
    if settings:
        (line := tmp_path / "line.toml").write_text(settings, encoding="utf-8")
    return masp_cad.plan(CASES / file, bom and CASES / bom, line, stations=1, iterations=1)


def found(result, code):
    return [finding for finding in result.findings if finding.code == code]


def matched(cad, bom=None, **settings):
    return match_parts(cad, bom, Line(**settings), GeometryCache(cad, 0.1, None))


def product(**shapes):
    model = Model()
    solids = (each.val() if isinstance(each, cq.Workplane) else each for each in shapes.values())
    parts = map(model.part, shapes, (getattr(solid, "wrapped", solid) for solid in solids))
    model.group("top", *((part, at()) for part in parts))
    return model.assembly()


def test_a_hidden_part_is_left_out_until_it_is_kept(tmp_path):
    plan = planned("hidden-geometry/a.step").plan
    assert (len(plan.parts), plan.left_out) == (7, ("cover-old-1-1",))
    (finding,) = found(plan, "no-part")
    assert all(word in finding.message for word in ("'Cover old'", "hidden", "`keep`"))
    plan = planned("hidden-geometry/a.step", tmp_path, 'keep = ["Cover old"]').plan
    assert (len(plan.parts), found(plan, "no-part")) == (8, [])
    with pytest.raises(InputError, match=r"keep.*nothing is called 'Cover olde'"):
        planned("hidden-geometry/a.step", tmp_path, 'keep = ["Cover olde"]')


def test_one_click_in_the_editor_keeps_it(tmp_path):
    editing = Editing(tmp_path, CASES / "hidden-geometry/a.step", stations=1, iterations=1)
    (fix,) = editing.finding("no-part").fixes
    editing.apply(fix.change)
    assert (len(editing.steps), editing.finding("no-part")) == (8, None)
    assert len(editing.fresh(stations=1, iterations=1).parts) == 8


def test_a_hidden_body_is_no_piece_of_its_part(tmp_path):
    result = planned("hidden-geometry/body.step")
    plan = result.plan
    assert {p.name: p.mass for p in plan.parts}["Housing"] == pytest.approx(0.225, abs=0.001)
    assert {task.name: task.time for task in plan.problem.tasks}["Spool"] == 3.2
    assert not found(plan, "overlap")
    assert [finding.severity for finding in found(plan, "no-part")] == ["note"]
    result.write(tmp_path, ["json", "xlsx", "html"])
    assert masp_cad.check(tmp_path / "plan.json", CASES / "hidden-geometry/body.step") == []


@pytest.fixture(scope="module")
def half_hidden():
    """Hidden are the second of two pins, a cover by its layer, and a motor's two parts."""
    return read_step(CASES / "hidden-geometry" / "instances.step")


def test_instances_and_layers_can_be_hidden(half_hidden):
    for assembly in (half_hidden, read_here(CASES / "hidden-geometry" / "instances.step")):
        assert matched(assembly).left_out == ("pin-2", "cover-1", "a-1", "b-1")


def test_a_hidden_sub_assembly_hides_its_parts():
    model = Model()
    motor = model.group("motor", (model.part("a", box()), at()))
    model.group("top", (model.part("b", box(5)), at()), (motor, at()))
    XCAFDoc_DocumentTool.ColorTool_s(motor).SetVisibility(motor, False)
    assert matched(model.assembly()).left_out == ("a-1",)


@pytest.mark.parametrize(
    ("rows", "left_out"),
    [
        ("pin,1", ("pin-2", "cover-1", "a-1", "b-1")),
        ("pin,2\ncover,1", ("a-1", "b-1")),
        ("pin,1\nmotor,1", ("pin-2", "cover-1")),
    ],
)
def test_what_the_bom_asks_for_is_planned_although_hidden(half_hidden, tmp_path, rows, left_out):
    result = matched(half_hidden, bom_of(tmp_path, f"Name,Qty\n{rows}\n"))
    assert result.left_out == left_out
    assert result.requirements.matching.findings == ()


@pytest.mark.parametrize("bom", ["skeleton/bom.csv", None])
def test_skeleton(bom):
    plan = planned("skeleton/a.step", bom=bom).plan
    names, steps = {p.id: p.name for p in plan.parts}, plan.stations[0].steps
    assert [names[step.task] for step in steps][:3] == ["Housing", "Spool", "Cover"]
    assert (len(steps), any(step.waivers for step in steps)) == (7, False)
    assert "VALVE_SKEL" in found(plan, "no-part")[0].message
    assert not found(plan, "no-solid") + found(plan, "cad-missing-in-bom")


def test_flat_pattern():
    plan = planned("flat-pattern/a.step").plan
    steps = [(task.name, task.time) for task in plan.problem.tasks]
    assert steps == [("Base plate", 3.2), ("Channel", 3.2), ("Stop block", 3.2)]
    assert "flat pattern: 'Channel_Unfold'" in found(plan, "no-part")[0].message


def channel():
    return block((0, 40), (0, 20), (0, 20)) - block((0, 40), (1, 19), (1, 20))


def blank():
    return block((0, 40), (-19, 39), (0, 1))


@pytest.mark.parametrize(
    ("name", "shape", "code"),
    [
        ("Hüllkörper", lambda: block((-5, 45), (-5, 25), (-5, 25)), "no-part"),
        ("Robot envelope v3", lambda: block((-5, 45), (-5, 25), (-5, 25)), "no-part"),
        ("Robot skeleton", lambda: block((-5, 45), (-5, 25), (-5, 0)), "perhaps-no-part"),
        ("Plug keep-out", lambda: block((50, 60), (0, 9), (0, 9)), "no-part"),
        ("Envelope tray", lambda: block((-5, 45), (-5, 25), (-5, 0)), None),
        ("Kanal Abwicklung", blank, "no-part"),
        ("channel_flat", blank, "no-part"),
        ("Lid DefaultSM-FLAT-PATTERN", lambda: block((0, 90), (0, 90), (-1, 0)), "perhaps-no-part"),
        ("Bar flat", blank, None),
        ("Unfold lever", lambda: block((0, 9), (0, 9), (-9, 0)), None),
    ],
)
def test_a_name_needs_the_shape_to_bear_it_out(name, shape, code):
    result = matched(product(channel=channel(), **{name: shape()}))
    assert [finding.code for finding in result.findings] == [code] * bool(code)
    assert len(result.left_out) == (code == "no-part")


@pytest.mark.parametrize(("z", "left_out"), [(-9, ("x-1",)), (0, ())])
def test_an_unnamed_plane_is_no_part_if_it_cuts_one_but_a_label_is(z, left_out):
    cad = product(a=block((-30, 30), (-30, 30), (z, 9)), x=sheet())
    assert matched(cad).left_out == left_out


def test_a_product_of_nothing_but_doubtful_parts_is_planned():
    assert matched(product(arm_skel=box())).left_out == ()


def test_a_flat_pattern_among_the_bodies_of_its_part(tmp_path):
    cad = product(Channel=cq.Compound.makeCompound([channel().val(), blank().val()]), lid=box(50))
    folded, flat, lid = cad.bodies
    cad = replace(cad, bodies=(folded, replace(flat, name="Flat-Pattern1"), lid))
    for bom in (None, bom_of(tmp_path, "Name,Qty\nChannel,1\nlid,1\n")):
        result = matched(cad, bom)
        assert result.left_out == ("channel-1.2",)
        assert result.requirements.matching.findings == ()
