"""The engineer edits line.xlsx and gives it back."""

import random
import shutil
from pathlib import Path

import openpyxl
import pytest
from openpyxl.worksheet.filters import SortCondition, SortState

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

    def values(self):
        return list(self.sheet.iter_rows(min_row=2, values_only=True))

    def read_as(self, rows):
        """The edits and findings of the workbook, with these rows on its Sequence sheet."""
        for number, row in enumerate(rows, 2):
            for column, value in enumerate(row, 1):
                self.sheet.cell(number, column).value = value
        self.book.save(self.path)
        findings = []
        return set(read_edits(self.path, findings.append)), findings


def sorted_by(rows, column, falling=False):
    """As a spreadsheet sorts: numbers before text, blanks last, and ties as they were."""

    def key(row):
        value = row[column]
        return (1, value.lower().replace("-", "")) if isinstance(value, str) else (0, value)

    filled = [row for row in rows if row[column] is not None]
    return sorted(filled, key=key, reverse=falling) + [row for row in rows if row[column] is None]


@pytest.fixture
def workbook(gearbox_out, tmp_path):
    shutil.copytree(gearbox_out, tmp_path / "out")
    return Workbook(tmp_path / "out" / "line.xlsx")


def steps_of(plan):
    return {step.task: (station.id, step) for station in plan.stations for step in station.steps}


def test_no_sort_by_one_column_or_by_several_is_an_edit(workbook):
    assert read_edits(workbook.path) == ()
    rows, chance = workbook.values(), random.Random(1)
    assert sorted_by(rows, workbook.columns["Step"] - 1) == rows
    sorts = [(column, falling) for column in range(len(rows[0])) for falling in (False, True)]
    for series in [[each] for each in sorts] + [chance.sample(sorts, 3) for _ in range(15)]:
        shown = rows
        for each in series:
            shown = sorted_by(shown, *each)
        edits, findings = workbook.read_as(shown)
        assert (edits, [f for f in findings if f.severity == "warning"]) == (set(), []), series


def test_a_sort_of_one_stations_rows_is_no_edit(workbook):
    rows = workbook.values()
    for station in {row[0] for row in rows}:
        shown = iter(sorted_by([row for row in rows if row[0] == station], 7))
        assert not workbook.read_as([next(shown) if r[0] == station else r for r in rows])[0]


def test_a_sorted_sheet_gives_only_the_cells_that_were_changed(workbook):
    workbook.put("cover-1", "Time (s)", 1)
    rows = sorted_by(workbook.values(), 7)
    assert workbook.read_as(rows) == ({Edit("cover-1", time=1)}, [])
    rows.insert(3, rows.pop())
    edits, (finding,) = workbook.read_as(rows)
    assert (edits, finding.severity) == ({Edit("cover-1", time=1)}, "warning")


def test_a_sheet_that_records_a_sort_has_no_moved_rows_unless_it_was_by_step(workbook):
    rows = workbook.values()
    rows.insert(4, rows.pop(1))
    for column, edits, findings in (("H", 0, 1), ("B", 1, 0)):
        condition = SortCondition(ref=f"{column}1:{column}30")
        workbook.sheet.auto_filter.sortState = SortState(ref="A2:O30", sortCondition=[condition])
        assert tuple(map(len, workbook.read_as(rows))) == (edits, findings)


@pytest.mark.parametrize("folder", ["clamp-a", "clamp-b"])
def test_a_released_workbook_gives_the_same_edits_however_it_is_sorted(folder, tmp_path):
    released = Path(__file__).parents[1] / "release" / "325bd32" / folder / "line.xlsx"
    workbook = Workbook(shutil.copyfile(released, tmp_path / "line.xlsx"))
    rows, edits = workbook.values(), set(read_edits(released))
    assert edits
    for column in range(len(rows[0])):
        for falling in (False, True):
            assert workbook.read_as(sorted_by(rows, column, falling))[0] == edits


def test_a_sort_does_not_give_a_released_workbooks_long_note_to_another_step(workbook):
    for sheet, column in ((workbook.sheet, 14), (workbook.book["As written"], 6)):
        sheet.cell(3, column, "A long note that ")
        sheet.insert_rows(4)
        sheet.cell(4, column, "runs on")
    rows = workbook.values()
    for shown in (rows, sorted_by(rows, 7), sorted_by(rows, 13, falling=True)):
        assert workbook.read_as(shown)[0] == set()


def test_several_rows_moved_by_hand_are_each_an_edit(workbook):
    rows = workbook.values()
    moved = {rows[2][2], rows[12][2]}
    rows.insert(7, rows.pop(2))
    rows.insert(18, rows.pop(12))
    edits, findings = workbook.read_as(rows)
    assert ({edit.task for edit in edits}, findings) == (moved, [])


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
        (
            "cover-1",
            "Time (s)",
            "soon",
            masp_cad.InputError,
            r"Sequence, row \d+: expected a time .* 'soon'",
        ),
        ("cover-1", "Task", "lid", masp_cad.InputError, "there is no step 'lid'"),
    ],
)
def test_an_edit_that_cannot_be_kept_is_named(
    workbook, gearbox_files, task, title, value, error, words
):
    workbook.put(task, title, value)
    with pytest.raises(error, match=words):
        masp_cad.plan(*gearbox_files, edits=workbook.path, iterations=1)
