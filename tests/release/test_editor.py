"""What an engineer said in a release's editor still holds, and can still be undone."""

import hashlib
import os
from pathlib import Path

import pytest

from masp_cad.editor.session import Session
from masp_cad.importers.settings import read_line
from tests.release.conftest import releases_with
from tests.release.stored import load

pytestmark = releases_with("edited")
LINE, OUT = Path("edited/line.toml"), Path("edited/out")


@pytest.fixture
def session(release):
    """The history is filed under the path of line.toml, so it moves with this copy."""
    (history,) = (OUT / ".masp-cad-history").iterdir()
    name = hashlib.sha256(os.fsencode(os.path.normcase(LINE.resolve()))).hexdigest()[:12]
    history.rename(history.with_name(name))
    return Session(Path("edited/gearbox.stpZ"), Path("edited/bom.csv"), LINE, OUT, {}, ("json",))


def arrivals(plan):
    """Each part's first step, and that step's station."""
    found = {}
    for station in plan["stations"]:
        for step in station["steps"]:
            for part in step["parts"]:
                found.setdefault(part, step | {"station": station["id"]})
    return found


def test_all_that_was_said_holds_in_a_new_plan(release, cli):
    files = "edited/gearbox.stpZ", "--bom", "edited/bom.csv", "--line", LINE
    cli("plan", *files, "--formats", "json", "--out", "new")
    plan, published = load("new/plan.json"), load(OUT, "plan.json")
    first, tasks = arrivals(plan), {task["id"]: task for task in plan["problem"]["tasks"]}
    steps = [step for station in plan["stations"] for step in station["steps"]]
    codes = {finding["code"] for finding in plan["findings"]}
    assert not codes & {"part-gone", "unmatched-name", "locks-released", "cad-missing-in-bom"}

    assert next(step for step in steps if step["workpiece"] == "main")["parts"] == ["housing-1"]
    assert first["output-shaft-1"] == first["parallel-key-8x7x16-4"]
    for group in (("gear-31t-1", "spacer-15x6-2"), ("input-shaft-1", "pinion-17t-1")):
        (workpiece,) = {first[part]["workpiece"] for part in group}
        assert workpiece != "main"
    assert plan["left_out"] == ["washer-m8-4"]
    assert tasks[first["spacer-24x4-1"]["task"]]["kind"] == "washer"
    assert list(first).index("end-cap-2") < list(first).index("end-cap-1")
    locked = "housing-1", "gear-grease-1", "end-cap-1"
    assert [first[part]["station"] for part in locked] == ["S1", "S2", "S3"]

    cover, task = first["cover-1"], tasks[first["cover-1"]["task"]]
    assert (cover["time"], cover["tools"], cover["up"]) == (31, ["soft mallet"], [0, 0, 1])
    (then,) = (each for each in published["problem"]["tasks"] if each["id"] == "cover-1")
    for key in ("label", "torque", "notes", "wording", "view", "photo"):
        assert task[key] == then[key], key
        assert task[key], key
    assert [each["time"] for each in tasks.values() if each["name"] == "Leak test"] == [25]

    # The sequence is followed. Where the steps are now others, most parts keep their station.
    earlier = arrivals(published)
    assert first.keys() == earlier.keys()
    if "sequence-revised" not in codes:
        assert list(first) == list(earlier)
    stayed = sum(first[part]["station"] == earlier[part]["station"] for part in earlier)
    assert stayed >= len(earlier) * (0.8 if "sequence-revised" in codes else 1)


def test_the_editor_opens_with_its_statements_and_history(session):
    stored, saved, state = load("edited.json"), LINE.read_bytes(), session.state()
    assert (state.fault, state.undo, state.redo) == ("", stored["undo"], stored["redo"])
    assert len(state.statements) >= len(stored["statements"])
    assert LINE.read_bytes() == saved

    session.redo()
    assert 44 in [each.time for each in read_line(LINE).steps]
    session.undo()
    assert LINE.read_bytes() == saved
    assert session.undo().fault == ""
    assert read_line(LINE).accepted == ()
    assert LINE.read_bytes().startswith(b"# Our own comment.")
