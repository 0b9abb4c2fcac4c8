"""Tables that were once misread or refused, each with its right result."""

from pathlib import Path

import pytest

import masp_cad
from masp_cad.importers.bom import read_bom
from masp_cad.importers.problems import read_problem
from masp_cad.importers.problems.build import MOST_TASKS
from masp_cad.solver.instance.validate import MAX_TASKS

CASES = Path(__file__).parent
UNIT = [(0, "A-200", "Wheel unit", 2), (1, "P-201", "Wheel", 1), (1, "P-202", "Bush", 2)]
CART = [(0, "FR-100", "Frame", 1), (0, "WU-200", "Wheel unit", 2), (1, "WH-201", "Wheel", 1)]
TUBE = (1, "", "TUBE 40 X 40 X 3", 2)
BOMS = {
    "item-number-lost/bom.csv": [(0, "400-00001", "Frame", 1), (0, "400-00002", "Bearing", 2)],
    "erpnext/bom.csv": [(0, "FR-100", "Frame", 1), (0, "WH-201", "Wheel", 2)],
    "wrong-number-column/arena-aml.csv": [
        (0, "400-00001", "Frame", 1),
        (0, "400-00002", "Bearing", 2),
        (0, "400-00003", "Wheel", 2),
    ],
    "wrong-number-column/inventree-new.csv": CART,
    "wrong-number-column/inventree-old.csv": CART,
    "wrong-number-column/syspro.csv": CART,
    "wrong-number-column/ref-designator.csv": [
        (0, "400-001", "Frame", 1),
        (0, "400-002", "Switch", 2),
        (0, "400-003", "Lamp", 1),
    ],
    "wrong-number-column/sap-lv.csv": [
        (0, "700100", "Wheel unit", 2),
        (1, "700101", "Wheel", 1),
        (0, "700200", "Frame", 1),
    ],
    "wrong-number-column/sap-material-comp.csv": [
        (0, "700200", "Frame", 1),
        (0, "700101", "Wheel", 2),
    ],
    "tree-lost/levelcols.csv": [*UNIT, (0, "P-100", "Frame", 1)],
    "tree-lost/outline.xlsx": [*UNIT, (0, "P-100", "Frame", 1)],
    "tree-lost/merged-parent.xlsx": UNIT,
    "tree-lost/sw-cutlist-nonum.csv": [
        (0, "W-100", "Welded frame", 1),
        TUBE,
        TUBE,
        (0, "P-200", "Foot", 4),
    ],
    "tree-lost/sw-nonumber.csv": [
        (0, "A-100", "Wheel unit", 2),
        (1, "P-101", "Wheel", 1),
        (1, "P-102", "Bush", 2),
        (0, "P-200", "Frame", 1),
    ],
    "refused-boms/creo.bom": [
        (0, "", "FRAME", 1),
        (0, "", "WHEEL_UNIT", 2),
        (1, "", "WHEEL", 1),
        (1, "", "BUSH", 2),
    ],
    "refused-boms/html.xls": [(0, "P-1", "Frame", 1)],
    "refused-boms/xml2003.xls": [(0, "", "Frame", 1)],
}


def warnings(bom):
    return [(f.code, f.bom_lines) for f in bom.findings if f.severity == "warning"]


@pytest.mark.parametrize("case", BOMS)
def test_boms(case):
    bom = read_bom(CASES / case)
    assert [(x.level, x.part_number, x.name, x.quantity) for x in bom.lines] == BOMS[case]
    assert not warnings(bom)


def test_a_number_that_excel_damaged():
    bom = read_bom(CASES / "sci-number/bom.csv")
    assert warnings(bom) == [("bom-number", (2, 3))]
    assert "Excel" in bom.findings[0].message


def test_struck_out_and_hidden_rows():
    bom = read_bom(CASES / "struck-row/strike.xlsx")
    assert [line.name for line in bom.lines] == ["Frame", "Hidden bush", "Wheel"]
    assert warnings(bom) == [("bom-row-struck", (3,)), ("bom-row-hidden", (4,))]


def test_a_dash_makes_no_step():
    case = CASES / "dash-quantity"
    plan = masp_cad.plan(case / "a.step", bom=case / "bom.csv", stations=1).plan
    assert sorted(task.name for task in plan.problem.tasks) == ["Base", "Short bar"]


@pytest.mark.parametrize(
    ("case", "times", "rules", "takt"),
    [
        ("task-total-row/tasks.csv", [20, 30], "", None),
        ("task-refusals/unlabelled-total.csv", [20, 30], "", None),
        ("task-refusals/time-header.csv", [20, 30], "", None),
        ("task-refusals/and.csv", [5, 5, 5], "AC BC", None),
        ("task-refusals/range.csv", [5, 5, 5, 5], "14 24 34", None),
        ("task-refusals/msproject.csv", [120, 90, 60], "12 13 23", None),
        ("takt-unit/tasks.csv", [60, 48], "", 90),
    ],
)
def test_task_tables(case, times, rules, takt):
    findings = []
    problem = read_problem(CASES / case, findings.append)
    assert [task.time for task in problem.tasks] == times
    assert [rule.before + rule.after for rule in problem.rules] == rules.split()
    assert problem.takt == takt
    assert all(finding.severity == "note" for finding in findings)


def test_the_manual_the_readers_and_the_solver_have_one_limit():
    manual = (CASES.parents[1] / "docs/problem-files.md").read_text("utf-8")
    assert MOST_TASKS == MAX_TASKS
    assert f"up to {MAX_TASKS:,} tasks" in manual


@pytest.mark.parametrize(
    ("file", "seconds"), [("hundredths.csv", [15, 60, 30, 6]), ("clock.xlsx", [20, 90, 45, 8])]
)
def test_bom_time_unit(file, seconds):
    bom = read_bom(CASES / "bom-time-unit" / file)
    assert [line.time for line in bom.lines] == seconds
    assert bom.findings == ()


@pytest.mark.parametrize(
    ("file", "seconds"),
    [("header.csv", [20, 90, 45.5]), ("cells.xlsx", [20, 90, 45.5]), ("plain.csv", [20, 90])],
)
def test_task_clock_times(file, seconds):
    plan = masp_cad.solve(CASES / "task-clock-times" / file, stations=1, iterations=1).plan
    assert [task.time for task in plan.problem.tasks] == seconds
