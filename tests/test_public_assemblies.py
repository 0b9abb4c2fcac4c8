"""The main job, on other people's files."""

import json

import pytest

import masp_cad
from masp_cad.importers.replay.moves import Piece, Replay
from masp_cad.importers.step import read_step

MISMATCHES = {"bom-missing-in-cad", "cad-missing-in-bom", "quantity-mismatch", "ambiguous-match"}


def planned(masp, out, *arguments):
    done = masp("plan", *arguments, "--out", out, "--formats", "json,xml")
    assert done.returncode == 0, done.stderr
    plan = json.loads((out / "plan.json").read_text(encoding="utf-8"))
    return plan, [step for station in plan["stations"] for step in station["steps"]]


def test_as1_has_the_plate_first_and_each_nut_after_what_it_screws_onto(data, masp, tmp_path):
    source = data / "cad" / "as1-oc-214" / "as1-oc-214.stp"
    plan, steps = planned(masp, tmp_path, source, "--stations", 3)
    parts = {part["id"]: part for part in plan["parts"]}
    order = [parts[id_] for step in steps for id_ in step["parts"]]
    assert (len(parts), len(order), order[0]["name"]) == (18, 18, "plate")
    assert not any(step["waivers"] for step in steps)
    nuts = [(place, part) for place, part in enumerate(order) if part["name"] == "nut"]
    assert len(nuts) == 8
    for place, nut in nuts:
        centre = [(low + high) / 2 for low, high in zip(*nut["bbox"], strict=True)]
        assert any(
            all(low < c < high for c, low, high in zip(centre, *part["bbox"], strict=True))
            for part in order[:place]
            if part["name"] in ("bolt", "rod")
        )
    assert masp_cad.check(tmp_path / "plan.json", source) == []


@pytest.mark.long
def test_the_enclosure_matches_its_bom_and_needs_no_waiver(data, masp, tmp_path):
    folder = data / "cad" / "antmicro-enclosure"
    source, bom = next(folder.glob("*.step")), next(folder.glob("*.csv"))
    plan, steps = planned(masp, tmp_path, source, "--bom", bom, "--stations", 4)
    assert [part["bom_line"] is not None for part in plan["parts"]] == [True] * 36
    assert not any(step["waivers"] for step in steps)
    assert not MISMATCHES & {finding["code"] for finding in plan["findings"]}
    assert len(list((tmp_path / "stations").glob("*.xml"))) == 4


@pytest.mark.long
def test_the_plan_of_an_exploded_view_passes_our_own_check(data, masp, tmp_path):
    source = data / "builds" / "helical-gearbox" / "helical-gearbox.step"
    plan, _ = planned(masp, tmp_path, source, "--stations", 4)
    assert "exploded-view" in {finding["code"] for finding in plan["findings"]}
    assert masp_cad.check(tmp_path / "plan.json", source) == []


def drafted(data, folder, step, bom):
    source = data / "cad" / folder
    return masp_cad.plan(source / step, bom and source / bom, stations=1, iterations=1).plan


@pytest.mark.long
def test_the_shredder_matches_its_bom_and_has_two_bought_in_bearings(data):
    plan = drafted(data, "wecycler-shredder-de", "Shreddergruppe.step", "Shreddergruppe.xlsx")
    assert [part.bom_line is not None for part in plan.parts] == [True] * 103
    assert not MISMATCHES & {finding.code for finding in plan.findings}
    assert [len(task.parts) for task in plan.problem.tasks if task.kind == "bearing"] == [14, 14]


@pytest.mark.long
def test_a_bom_that_matches_nothing_is_reported_row_by_row(data):
    plan = drafted(data, "reflow-hotplate-nx", "Assembly.stp", "List of Materials.xlsx")
    for code, drawn in (("cad-missing-in-bom", True), ("bom-missing-in-cad", False)):
        reported = {part for f in plan.findings if f.code == code for part in f.parts}
        assert reported == {part.id for part in plan.parts if (part.bbox is not None) == drawn}
        assert reported


@pytest.mark.long
def test_a_near_match_is_suggested_and_not_taken(data):
    plan = drafted(data, "spool-holder", "dremel_spool_holder-Assembly.step", "BOM.ods")
    (knob,) = (part for part in plan.parts if "91175A660" in part.cad_name)
    (finding,) = (f for f in plan.findings if f.code == "cad-missing-in-bom" and knob.id in f.parts)
    assert knob.bom_line is None
    assert "91175A066" in finding.message


def test_chinese_names_are_readable(data):
    plan = drafted(data, "chinese-names", "装配体1.STEP", None)
    assert plan.product == "装配体1"
    assert all(part.name.startswith("零件") for part in plan.parts)


@pytest.mark.long
def test_the_arm_is_built_on_its_base_once_its_servos_are_units(data, tmp_path):
    (line := tmp_path / "line.toml").write_text('units = ["XL,XC-330", "XL-430_new"]')
    plan = masp_cad.plan(data / "cad" / "lowcost-arm" / "arm.step", None, line, stations=1).plan
    assert plan.stations[0].steps[0].parts == ("base-1",)


def test_a_face_that_occt_misses_is_no_collision(data):
    assembly = read_step(data / "cad" / "s1-c5-214-extref" / "s1-c5-214.stp", keep_brep=True)
    pieces = {part.id: Piece(row, part.bodies) for row, part in enumerate(assembly.parts)}
    front, back = pieces["head-front-1"], pieces["head-back-1"]
    replay = Replay(assembly, 0.2)
    assert replay.collision(front, back, (-1.0, 0.0, 0.0)) is None
    assert replay.collision(front, back, (1.0, 0.0, 0.0)) is not None
