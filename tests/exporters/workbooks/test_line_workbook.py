import io

import openpyxl

from masp_cad.exporters.instructions.compose import line_instructions
from masp_cad.exporters.workbooks.line import line_workbook
from masp_cad.model.directions import AXES
from tests.exporters.plans import gearbox, plan_of, task


def workbook(plan):
    return openpyxl.load_workbook(io.BytesIO(line_workbook(plan, line_instructions(plan))))


def marks(sheet):
    _, head, *rows = sheet.values
    return {(row[0], head[i]) for row in rows for i in range(3, len(row)) if row[i] == 1}


def test_the_sheets():
    plan = gearbox()
    book = workbook(plan)
    matrices = [f"Interference {axis}" for axis in AXES]
    assert book.sheetnames == [
        "Summary",
        "Sequence",
        "Precedence",
        *matrices,
        "Parts",
        "Findings",
        "As written",
    ]
    assert len(book["Summary"]._charts) == 1
    assert ("S2", None, 1, 6, 30, 8, 38, 0, 38) in book["Summary"].values
    steps = [(station.id, int(s.id), s.task) for station in plan.stations for s in station.steps]
    assert [row[:3] for row in book["Sequence"].values][1:] == steps
    rule = ("cover", 60, 2, "screw-1", 70, 3, "a fastener follows what it clamps")
    assert rule in book["Precedence"].values
    assert {row[0]: row[6] for row in book["Parts"].values}["gear"] == 40
    assert [*book["Findings"].values][1][1:3] == ("overlap", "They overlap by 0.2 mm.")


def test_matrices_come_from_the_moves_without_a_table():
    book = workbook(gearbox())
    assert marks(book["Interference +x"]) == {("110", "120")}
    assert [*book["Interference -y"].values][2][2] == "not offered"


def test_the_problems_own_table_wins():
    tasks = [task("a", blocked_by=("b",)), task("b"), task("c")]
    book = workbook(plan_of(tasks, interference={"-z": {"a": ("c",), "b": ("a", "c")}}))
    assert marks(book["Interference -z"]) == {("10", "30"), ("20", "10"), ("20", "30")}


def test_a_dense_matrix_is_listed_as_ranges():
    ids = [f"shim-{n}" for n in range(360)]
    book = workbook(plan_of([task(id, blocked_by=tuple(ids[n + 1 :])) for n, id in enumerate(ids)]))
    assert ("10", "shim-0", "20–3600") in book["Interference -z"].values
