"""The engineer edits line.xlsx and gives it back."""

import shutil

import openpyxl
import pytest

import masp_cad
from masp_cad.importers.edits import read_edits
from masp_cad.importers.plans import read_plan
from masp_cad.model.edits import Edit


class Workbook:
    def __init__(self, path):
        self.path, self.book = path, openpyxl.load_workbook(path)
        self.sheet = self.book["Sequence"]
        self.columns = {cell.value: cell.column for cell in self.sheet[1]}
        self.rows = {row[2].value: row[0].row for row in self.sheet.iter_rows(min_row=2)}

    def get(self, task, title):
        return self.sheet.cell(self.rows[task], self.columns[title]).value

    def put(self, task, title, value):
        self.sheet.cell(self.rows[task], self.columns[title]).value = value
        self.book.save(self.path)


@pytest.fixture
def workbook(gearbox_out, tmp_path):
    shutil.copytree(gearbox_out, tmp_path / "out")
    return Workbook(tmp_path / "out" / "line.xlsx")


def steps_of(plan):
    return {step.task: (station.id, step) for station in plan.stations for step in station.steps}


def test_an_untouched_or_merely_sorted_workbook_has_no_edits(workbook):
    assert read_edits(workbook.path) == ()
    rows = sorted(workbook.sheet.iter_rows(min_row=2, values_only=True), key=lambda row: row[2])
    workbook.sheet.delete_rows(2, len(rows))
    for row in rows:
        workbook.sheet.append(row)
    workbook.book.save(workbook.path)
    assert read_edits(workbook.path) == ()


def test_a_row_moved_by_hand_is_put_between_its_new_neighbours(workbook):
    tasks = list(workbook.rows)
    values = [cell.value for cell in workbook.sheet[3]]
    workbook.sheet.delete_rows(3)
    workbook.sheet.insert_rows(6)
    for column, value in enumerate(values, 1):
        workbook.sheet.cell(6, column, value)
    workbook.book.save(workbook.path)
    assert read_edits(workbook.path) == (Edit(tasks[1], after=tasks[4], before=tasks[5]),)


def test_edits_are_kept_from_run_to_run_until_they_are_cleared(workbook, gearbox_files, masp):
    step, bom, line = gearbox_files
    out = workbook.path.parent
    other = "S2" if workbook.get("dowel-pin-6x16-1", "Station") == "S1" else "S1"
    workbook.put("dowel-pin-6x16-1", "Station", other.lower())
    workbook.put("cover-1", "Time (s)", "31,5")
    workbook.put("end-cap-1", "Tools", "jig 7")
    workbook.put("end-cap-1", "Notes", "=Wipe first")
    workbook.sheet.cell(workbook.rows["end-cap-1"], workbook.columns["Notes"]).data_type = "s"
    workbook.put("ball-bearing-6002-2z-3", "Step", 15)
    edited = workbook.path.read_bytes()

    def run(*more):
        flags = "--bom", bom, "--line", line, "--iterations", 3, "--formats", "json,xlsx"
        done = masp("plan", step, "--out", out, *flags, *more)
        assert done.returncode == 0, done.stderr
        return read_plan(out / "plan.json"), done.stderr

    plan, log = run()
    assert "line.kept-1.xlsx" in log
    assert (out / "line.kept-1.xlsx").read_bytes() == edited
    steps = steps_of(plan)
    assert steps["dowel-pin-6x16-1"][0] == other
    assert (steps["cover-1"][1].time, steps["end-cap-1"][1].tools) == (31.5, ("jig 7",))
    assert steps["ball-bearing-6002-2z-3"][1].id == "20"
    assert set(read_edits(workbook.path)) == set(plan.edits)

    Workbook(workbook.path).put("cover-1", "Edited", None)
    again, _ = run()
    assert set(again.edits) == {edit for edit in plan.edits if edit.task != "cover-1"}
    assert [task.notes for task in again.problem.tasks if task.id == "end-cap-1"] == ["=Wipe first"]
    assert masp_cad.plan(*gearbox_files, previous=again, iterations=1).plan.edits == again.edits


@pytest.mark.parametrize(
    ("task", "title", "value", "error", "words"),
    [
        ("cover-1", "Step", 15, masp_cad.InfeasibleError, r"(?s)(?=.*your edit)(?=.*cover-1)"),
        ("housing-1", "Station", "S3", masp_cad.InfeasibleError, "housing-1 at S3.*only at S1"),
        ("cover-1", "Time (s)", "soon", masp_cad.InputError, r"Sequence, row \d+: 'soon' is not"),
        ("cover-1", "Task", "lid", masp_cad.InputError, "there is no step 'lid'"),
    ],
)
def test_an_edit_that_cannot_be_kept_is_named(
    workbook, gearbox_files, task, title, value, error, words
):
    workbook.put(task, title, value)
    with pytest.raises(error, match=words):
        masp_cad.plan(*gearbox_files, edits=workbook.path, iterations=1)
