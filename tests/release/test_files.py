"""What a release wrote or read opens whole today. No test asks for the same plan as then."""

import json
import sys
from importlib.resources import files
from pathlib import Path

import pytest
from lxml import etree

import masp_cad
from masp_cad.importers.problems import read_problem
from masp_cad.importers.settings import read_line
from tests.release.conftest import releases_with
from tests.release.stored import assert_clamp_edits_hold, load, steps_by_part
from tests.release.surface import lost, plain

PLANS = ("clamp-a", "clamp-b", "tasks", "takt", "sync-defaults/ID-100/A", "sync-flags/clamp/B")
PROBLEMS = ("problem.json", "problem.csv", "problem.xlsx", "problem.alb", "problem.IN2")
QUICK = ("--iterations", 2, "--formats", "json")


def clamp(revision):
    stem = f"inbox/clamp_rev{revision}"
    return "plan", f"{stem}.step", "--bom", f"{stem}.csv", "--line", "inputs/line.toml", *QUICK


def as_checked(path):
    """The Plan that `check` makes of a file. No public function returns it, so watch for it."""
    plans, earlier = [], sys.getprofile()

    def watch(frame, event, value):
        if event == "return" and isinstance(value, masp_cad.Plan):
            plans.append(value)

    masp_cad.check(path)  # its imports would be slow under the watch
    sys.setprofile(watch)
    try:
        masp_cad.check(path)
    finally:
        sys.setprofile(earlier)
    return plans[-1]


def assert_plan_opens_whole(folder):
    stored = load(folder, "plan.json")
    del stored["format"]  # a reader may bring a plan up to date
    assert list(lost(stored, plain(as_checked(f"{folder}/plan.json")))) == []


@pytest.mark.parametrize("folder", PLANS)
def test_a_plan_opens_whole(release, folder):
    assert_plan_opens_whole(folder)


@releases_with("edited")
@pytest.mark.parametrize("folder", ["edited/out", "corrected"])
def test_a_plan_with_modules_or_corrections_opens_whole(release, cli, folder):
    assert_plan_opens_whole(folder)
    cli("check", f"{folder}/plan.json")


def test_settings_open_whole(release):
    stored = {name: line for name, line in load("read.json").items() if name.endswith(".toml")}
    assert {"line.toml", "every-key.toml", "template.toml"} <= stored.keys()
    for name in stored:
        findings = []
        line = read_line(f"inputs/{name}", report=findings.append)
        now = plain(line) | {"file": Path(line.file).as_posix()}
        assert list(lost(stored[name], now, name)) == []
        assert findings == []


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_problem_opens_whole_and_is_solved(release, cli, name):
    stored, findings = load("read.json")[name], []
    assert list(lost(stored, plain(read_problem(f"inputs/{name}", findings.append)))) == []
    assert findings == []
    goal = () if stored["takt"] else ("--stations", 2)
    cli("solve", f"inputs/{name}", *goal, *QUICK, "--out", "new")
    assert steps_by_part(load("new/plan.json")).keys() == {task["id"] for task in stored["tasks"]}


@pytest.mark.parametrize("folder", PLANS)
def test_check_passes_a_plan_and_finds_a_fault_in_it(release, cli, folder):
    cli("check", f"{folder}/plan.json")
    plan = load(folder, "plan.json")
    plan["stations"][0]["time"] += 5
    Path("faulty.json").write_text(json.dumps(plan), "ascii")
    assert plan["stations"][0]["id"] in cli("check", "faulty.json", code=1)


def test_check_replays_a_plan_in_its_step_file(release, cli):
    cli("check", "clamp-b/plan.json", "--step", "inbox/clamp_revB.step")
    plan = load("clamp-b/plan.json")
    for station in plan["stations"]:
        for step in station["steps"]:
            if step["parts"] == ["bar-1"]:
                step["direction"] = [0.0, 0.0, 1.0]  # up through the base
    Path("faulty.json").write_text(json.dumps(plan), "ascii")
    on_paper = masp_cad.check("faulty.json")
    replayed = masp_cad.check("faulty.json", "inbox/clamp_revB.step")
    assert any("bar-1" in fault and "base-1" in fault for fault in set(replayed) - set(on_paper))


@pytest.mark.parametrize("folder", PLANS)
def test_a_plan_does_not_differ_from_itself(release, folder):
    changes = masp_cad.diff(folder, f"{folder}/plan.json")
    assert (changes.parts, changes.steps) == ((), ())
    assert {station.action for station in changes.stations} == {"keep"}


def test_diff_finds_what_the_release_found(release, cli):
    stored = load("clamp-b/changes.json")
    for entry in (stored, *stored["parts"], *stored["steps"], *stored["stations"]):
        for wording in ("notes", "detail", "details", "reasons"):
            entry.pop(wording, None)
    now = json.loads(cli("diff", "clamp-a/plan.json", "clamp-b/plan.json", "--json"))
    assert [part["id"] for part in now["parts"]] == ["label-plate-1"]
    assert list(lost(stored, now)) == []


def test_previous_knows_every_task_of_a_problem(release, cli):
    cli("solve", "inputs/problem.json", "--previous", "tasks/plan.json", *QUICK, "--out", "new")
    replanning = load("new/plan.json")["replanning"]
    assert (replanning["added"], replanning["removed"]) == ([], 0)
    assert list(lost(load("tasks/plan.json")["summary"], replanning["earlier"])) == []


def test_previous_knows_every_part_and_brings_its_edits(release, cli):
    cli(*clamp("B"), "--previous", "clamp-b/plan.json", "--out", "new")
    assert_clamp_edits_hold(load("new/plan.json"), load("clamp-a/plan.json"))
    changes = load("new/changes.json")
    assert changes["parts"] == []
    assert changes["shared_steps"] >= len(load("clamp-b/plan.json")["problem"]["tasks"])


@pytest.mark.parametrize("folder", ["clamp-a", "clamp-b"], ids=["new edits", "kept edits"])
def test_edits_takes_a_workbook_to_another_revision(release, cli, folder):
    other = "B" if folder == "clamp-a" else "A"
    cli(*clamp(other), "--edits", f"{folder}/line.xlsx", "--out", "new")
    assert_clamp_edits_hold(load("new/plan.json"), load("clamp-a/plan.json"))


def test_a_run_into_an_old_folder_keeps_its_edits_and_knows_its_own_files(release, cli):
    unedited = load("clamp-a/plan.json")
    cli(*clamp("A"), "--out", "clamp-a")
    assert_clamp_edits_hold(load("clamp-a/plan.json"), unedited)
    assert not list(Path("clamp-a").glob("plan.kept-*"))


def test_the_instructions_are_valid_against_todays_schema(release):
    (xsd,) = Path(files("masp_cad.exporters")).rglob("work-instructions.xsd")
    schema = etree.XMLSchema(file=str(xsd))
    for name in ("work-instructions.xml", "stations/S1.xml", "stations/S2.xml"):
        assert schema.validate(etree.parse(f"xml/{name}")), schema.error_log
