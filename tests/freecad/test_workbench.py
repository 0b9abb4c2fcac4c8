"""The installed addon, in the real FreeCAD without its GUI."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from masp_cad.importers.step import read_step
from tests.programs import find_program
from tests.waiting import PATIENCE

PLATE = "Grundplatte 'ä' \\ 板"
CENTRES = [
    (PLATE, [150, 100, -5]),
    ("Pin 4x20", [10, 10, 10]),
    ("Pin 4x20", [30, 10, 20]),
    *(("Pin 4x20", [x, y, 10]) for x in (10, 50) for y in (40, 60)),
    *(("Washer", [x, 150, 1]) for x in (10, 30)),
    ("Foot", [115, 105, 2.5]),
    ("Pin 4x20", [105, 105, 15]),
    ("Foot", [195, 115, 2.5]),
    ("Pin 4x20", [195, 105, 15]),
    ("Block 10", [255, 15, 5]),
    ("Block 10", [275, 15, 2.5]),
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    freecad = find_program("freecadcmd")
    folder = tmp_path_factory.mktemp("freecad")
    (folder / "tmp").mkdir()
    private = {"FREECAD_USER_HOME": str(folder), "TMPDIR": str(folder / "tmp")}
    for command in (
        [sys.executable, "-m", "masp_cad", "install-freecad"],
        [freecad, str(Path(__file__).with_name("headless.py"))],
    ):
        done = subprocess.run(
            command,
            cwd=folder,
            env=os.environ | private,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=4 * PATIENCE,
            check=False,
        )
        assert done.returncode == 0, done.stderr
    assert (folder / "seen.json").exists(), done.stderr + done.stdout
    return folder


@pytest.fixture(scope="module")
def seen(folder):
    return json.loads((folder / "seen.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def plan(folder):
    return json.loads((folder / "out ä" / "plan.json").read_text(encoding="utf-8"))


def centre(part):
    return [round((low + high) / 2, 1) for low, high in zip(*part["bbox"], strict=True)]


def test_freecad_finds_the_installed_addon(folder, seen):
    assert Path(seen["addon"]) == folder / "Mod" / "MaspCad"
    assert seen["package"] == "masp-cad"


def test_each_visible_part_is_planned_once_in_its_place(plan):
    assert sorted((part["cad_name"], centre(part)) for part in plan["parts"]) == sorted(CENTRES)
    assert len(plan["stations"]) == 2


def test_each_plan_part_gets_its_own_shape(plan, seen):
    assert seen["centres"] == {part["id"]: centre(part) for part in plan["parts"]}


def test_bodies_planned_singly_get_their_shapes(seen):
    assert seen["loose"] == [[9.5, 2.5, 7.5], [17, 10, 2.5]]


def test_assembly_links_are_instances_of_their_original(folder):
    door = read_step(folder / "links" / "assembly.step")
    assert [group.name for group in door.groups] == ["Hinge"] * 3
    first, second, flexed = (group.product for group in door.groups)
    assert first == second != flexed
    corners = [part.bbox[0] for part in door.parts if part.name == "Knuckle"]
    assert corners == [(0, 0, 2), (10, 0, 2), (20, 3, 2)]


def test_steps_have_their_words(plan, seen):
    assert len(seen["texts"]) == sum(len(station["steps"]) for station in plan["stations"])
    assert any(PLATE in text for text in seen["texts"])


def test_a_mesh_is_reported(seen):
    assert seen["findings"][0].endswith("convert them to solids: Scan.")


def test_a_merged_import_is_reported(seen):
    assert seen["merged"].startswith("Stack is one object with 2 solids.")


def test_progress_names_the_stage(seen):
    assert seen["stage"].startswith("Reading assembly.step")


def test_cancel_ends_the_run_and_writes_nothing(folder, seen):
    assert seen["running"] == [True, False]
    assert not (folder / "cancelled" / "plan.json").exists()


def test_the_editor_opens_the_document_and_ends_with_the_panel(folder, seen):
    editor = seen["editor"]
    assert len(editor["state"]["parts"]) == len(CENTRES)
    assert len(editor["state"]["stations"]) == 2
    assert editor["doubts"][0].endswith("convert them to solids: Scan.")
    assert not editor["running"]
    assert len(read_step(folder / "edited ä" / "freecad" / "assembly.step").parts) == len(CENTRES)


def test_faults_are_named(seen):
    assert "absent.csv" in seen["bad_bom"]
    assert "Traceback" not in seen["bad_bom"]
    assert "Lost leads nowhere" in seen["broken_link"]
    assert "no visible solid" in seen["empty"]


def test_the_document_is_unchanged(seen):
    assert seen["unchanged"]
