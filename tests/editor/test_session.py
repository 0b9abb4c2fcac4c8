"""Saving, undoing, publishing, and what happens beside the editor."""

import random
from contextlib import suppress
from dataclasses import replace

import openpyxl
import pytest
from typer.testing import CliRunner

from masp_cad.cli.run import app
from masp_cad.editor import history
from masp_cad.editor.changes import Balance, Declare
from masp_cad.editor.errors import Cancelled, MovesLocked, Refused, Stale
from masp_cad.importers.plans import read_plan
from tests.editor.editing import Editing


@pytest.fixture
def gearbox(gearbox_files, tmp_path):
    return Editing(tmp_path, *gearbox_files)


def plan_command(editing, *flags):
    files = [editing.step, "--line", editing.line, "--out", editing.out, "--formats", "json,xlsx"]
    files += ["--bom", editing.bom] if editing.bom else []
    return CliRunner().invoke(app, ["plan", *map(str, files), *flags])


def same_as_written(editing):
    written = read_plan(editing.out)
    return replace(written, timings={}) == replace(editing.session.plan, timings={})


def random_change(editing, draw):
    state, steps = editing.state, list(editing.steps)
    parts, task = [part.id for part in state.parts if part.bbox], draw.choice(steps)
    start = draw.randrange(len(parts) - 3)
    some = parts[start : start + draw.randint(1, 3)]
    whole = draw.random() < 0.5
    place = draw.choice(
        [p for p in editing.session.places([task], whole) if not p.reason] or [None]
    )
    what = draw.choice(["bought", "welded", "aside", "in_place", "split", "flexible", "leave_out"])
    changes = [
        ("declare", {"what": what, "parts": some, "on": draw.random() < 0.85}),
        ("declare", {"what": draw.choice([what, "base"]), "parts": some}),
        ("side_down", {"parts": some, "down": draw.choice([(0, 0, 1), (1, 0, 0), None])}),
        ("kind", {"parts": some, "kind": draw.choice(["pin", "seal", None])}),
        ("name", {"parts": some, "name": draw.choice(["é ]] #", None])}),
        ("order", {"before": some, "after": [draw.choice(parts)]}),
        ("lock", {"tasks": draw.sample(steps, 3), "on": draw.random() < 0.7}),
        ("balance", {}),
        ("goal", draw.choice([{"stations": draw.randint(3, 6)}, {"takt": draw.randint(110, 200)}])),
        ("step", {"tasks": draw.sample(steps, 2), "time": draw.choice([4, 40, None])}),
        ("step", {"tasks": [task], "tools": ["a|b"], "notes": "[marks]\n# x"}),
        ("operation", {"name": f"Test {draw.randrange(4)}", "time": 9, "after": task}),
        ("remove_operation", {"task": next((t for t in steps if t.startswith("test")), task)}),
        ("accept", {"finding": draw.choice(state.findings).key, "on": draw.random() < 0.8}),
    ]
    if state.statements:
        changes.append(("forget", {"statement": draw.choice(state.statements).key}))
    if place:
        where = {"station": place.station, "before": place.before}
        changes += [("move", {"tasks": [task], "whole": whole, **where})] * 5
    return draw.choice(changes)


def wander(editing, seed, turns):
    """Random changes, undos and redos. Each version of the file always has the one plan."""
    draw, plans, made = random.Random(seed), {}, 0
    for turn in range(turns):
        saved, action = editing.line.read_bytes(), draw.random()
        plan = replace(editing.session.plan, timings={})
        assert plans.setdefault(saved, plan) == plan
        if action < 0.15 and editing.state.undo:
            editing.state = editing.session.undo()
            if action < 0.08:
                editing.state = editing.session.redo()
                assert editing.line.read_bytes() == saved
            continue
        type_, fields = random_change(editing, draw)
        try:
            try:
                editing.do(type_, **fields)
            except MovesLocked as asked:
                assert editing.line.read_bytes() == saved
                editing.do(type_, asked.tasks, **fields)
        except Refused as refusal:
            assert type_ != "move"
            assert "failed its check" not in refusal.reason
            assert editing.line.read_bytes() == saved
        else:
            made += 1
            assert not editing.finding("sequence-revised")
        if turn % 8 == 7:
            editing.check()
    editing.check()
    return made


@pytest.mark.parametrize("seed", [1, *(pytest.param(n, marks=pytest.mark.long) for n in (2, 3, 4))])
def test_random_changes_give_the_plan_of_the_files_and_can_all_be_undone(gearbox, seed):
    original = gearbox.line.read_bytes()
    assert wander(gearbox, seed, 24) >= 10
    comments = [line for line in original.splitlines() if line.startswith(b"#")]
    assert set(comments) <= set(gearbox.line.read_bytes().splitlines())
    gearbox.restart()
    while gearbox.state.undo:
        gearbox.state = gearbox.session.undo()
    assert gearbox.line.read_bytes() == original
    gearbox.check()


def test_the_flags_go_into_the_file_and_a_restart_keeps_later_changes(gearbox_files, tmp_path):
    editing = Editing(tmp_path, gearbox_files[0], stations=3, seed=5, time_limit=0.2)
    assert not editing.line.exists()
    editing.do("lock", tasks=editing.stations["S1"][:1])
    editing.check()
    editing.check(stations=3, seed=5)
    stations = editing.do("goal", stations=2).stations
    editing.restart(stations=3, seed=5, time_limit=0.2)
    assert editing.state.stations == stations
    assert "--stations" in editing.state.notices[0]
    editing.restart(stations=4)
    assert len(editing.stations) == 4
    editing.do("balance")  # a search with a time limit repeats only once its result is saved
    editing.check()


def test_a_second_session_is_stale_and_then_sees_the_change(gearbox, gearbox_files):
    other = Editing(gearbox.folder, *gearbox_files[:2])
    gearbox.do("step", tasks=["cover-1"], time=70)
    with pytest.raises(Stale):
        other.session.apply(other.state.version, Balance())
    other.state = other.session.state()
    assert (other.steps["cover-1"].time, other.state.undo) == (70, gearbox.state.undo)
    assert "line.toml" in other.state.notices[0]


def test_a_file_changed_during_a_change_is_not_written_over(gearbox):
    theirs = gearbox.line.read_text() + "# mine\n"
    with pytest.raises(Stale):
        gearbox.session.apply(
            gearbox.state.version, Balance(), lambda _: gearbox.line.write_text(theirs)
        )
    assert gearbox.line.read_text() == theirs


def test_a_broken_file_is_told_of_and_can_be_undone(gearbox):
    gearbox.do("balance")
    good = gearbox.line.read_text()
    gearbox.line.write_text("stations = = 3")
    state = gearbox.session.state()
    assert "not valid TOML" in state.fault
    assert state.stations == gearbox.state.stations
    with pytest.raises(Refused, match="Mend this first"):
        gearbox.do("balance")
    assert not gearbox.session.undo().fault
    assert gearbox.line.read_text() == good
    assert gearbox.session.redo().fault
    assert gearbox.line.read_text() == "stations = = 3"


def test_a_rule_typed_against_the_sequence_wins_and_says_so(gearbox):
    gearbox.do("balance")
    first, second = (task for task in gearbox.steps if task.startswith("dowel"))
    with gearbox.line.open("a") as file:
        file.write(f'\n# typed\n[[rule]]\nbefore = "{second}"\nafter = "{first}"\n')
    gearbox.state = gearbox.session.state()
    assert "must come before" in gearbox.finding("sequence-revised").message
    gearbox.check()
    gearbox.do("lock", tasks=[first])
    assert list(gearbox.steps).index(second) < list(gearbox.steps).index(first)
    assert "# typed\n[[rule]]" in gearbox.line.read_text()


def test_a_kill_while_saving_leaves_the_file_whole_and_the_change_to_redo(gearbox, monkeypatch):
    saved, write = gearbox.line.read_bytes(), history.write_whole

    def killed(path, content):
        if path.name == "line.toml":
            monkeypatch.setattr(history, "write_whole", lambda *_: None)
            raise SystemExit
        write(path, content)

    monkeypatch.setattr(history, "write_whole", killed)
    with suppress(SystemExit):
        gearbox.do("step", tasks=["cover-1"], time=70)
    monkeypatch.undo()
    assert gearbox.line.read_bytes() == saved
    gearbox.restart()
    gearbox.state = gearbox.session.redo()
    assert gearbox.steps["cover-1"].time == 70


@pytest.mark.parametrize("stage", ["Finding", "way of building 2", "Balancing", "Saving"])
def test_cancelling_leaves_all_as_it_was(gearbox, stage, tmp_path, monkeypatch):
    monkeypatch.setenv("MASP_CAD_CACHE", str(tmp_path / "cache"))
    saved = gearbox.line.read_bytes()

    def progress(message):
        if stage in message:
            raise Cancelled

    with pytest.raises(Cancelled):
        gearbox.session.apply(
            gearbox.state.version, Declare(what="flexible", parts=("cover-1",)), progress
        )
    assert (gearbox.session.state(), gearbox.line.read_bytes()) == (gearbox.state, saved)


def test_accepted_warnings_pass_strict(gearbox_files, tmp_path):
    editing = Editing(tmp_path, *gearbox_files[:2], "stations = 2")
    assert plan_command(editing, "--strict").exit_code == 1
    keys = [finding.key for finding in editing.state.findings if finding.severity == "warning"]
    for key in keys:
        editing.do("accept", finding=key)
    assert {finding.key for finding in editing.state.findings if finding.accepted} == set(keys)
    assert plan_command(editing, "--strict").exit_code == 0
    assert same_as_written(editing)
    editing.do("accept", finding=keys[0], on=False)
    assert plan_command(editing, "--strict").exit_code == 1


def type_in_workbook(editing, task, column, value):
    book = openpyxl.load_workbook(editing.out / "line.xlsx")
    rows = list(book["Sequence"].iter_rows())
    titles = next(t for row in rows if "Task" in (t := [cell.value for cell in row]))
    row = next(row for row in rows if row[titles.index("Task")].value == task)
    row[titles.index(column)].value = value
    book.save(editing.out / "line.xlsx")


def test_publishing_and_the_edits_in_the_workbook(gearbox):
    assert not gearbox.state.published
    assert gearbox.session.publish().published
    assert same_as_written(gearbox)

    moved = gearbox.stations["S2"][0]
    type_in_workbook(gearbox, "cover-1", "Time (s)", 44)
    type_in_workbook(gearbox, moved, "Station", "S1")
    gearbox.state = gearbox.session.state()
    assert (gearbox.steps["cover-1"].time, moved in gearbox.stations["S1"]) == (44, True)
    assert "line.xlsx" in gearbox.state.notices[0]

    # The editor's later word wins, and the workbook's other edits go into line.toml.
    last = gearbox.stations["S1"][gearbox.stations["S1"].index(moved) :]
    gearbox.do("move", tasks=last, station="S2", before=gearbox.stations["S2"][0])
    assert (gearbox.steps["cover-1"].time, gearbox.state.published) == (44, False)
    gearbox.check()
    assert plan_command(gearbox).exit_code == 0
    assert same_as_written(gearbox)

    type_in_workbook(gearbox, "cover-1", "Notes", "From Excel")
    gearbox.state = gearbox.session.publish()
    assert (gearbox.steps["cover-1"].notes, gearbox.state.published) == ("From Excel", True)
    assert same_as_written(gearbox)
    gearbox.check()
