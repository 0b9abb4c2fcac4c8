import json
import re
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from masp_cad.importers.problems import read_problem
from masp_cad.model.directions import AXES
from masp_cad.model.errors import InputError, MaspError
from tests.importers.settings.sheets import write_workbook

CLEAN = """\
id,name,time,after,tools
1,Gehäuse,12.5,,
2,Welle,5,1,"key,press"
3,Deckel,6,"1,2",key
"""
SAVED_AGAIN = """\
Montage Getriebe;;;;
Stand;März;;;

Task; NAME ;Time (s);Predecessors;TOOLS
1;Gehäuse;12,5;-;
;;;;
2;Welle;5,0 s;1;key, press
3;Deckel;6;1 2;KEY
Total;;23,5;;
"""


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", report=None):
        (tmp_path / "p.csv").write_bytes(text.encode(encoding))
        return read_problem(tmp_path / "p.csv", report)

    return read


def pairs(problem):
    return {(rule.before, rule.after) for rule in problem.rules}


def test_a_task_table(read):
    problem = read(CLEAN)
    assert [(task.id, task.name, task.time, task.tools) for task in problem.tasks] == [
        ("1", "Gehäuse", 12.5, ()),
        ("2", "Welle", 5, ("key", "press")),
        ("3", "Deckel", 6, ("key",)),
    ]
    assert pairs(problem) == {("1", "2"), ("1", "3"), ("2", "3")}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_saved_again_it_is_the_same_problem(read, encoding):
    assert read(SAVED_AGAIN.replace("\n", "\r\n"), encoding) == read(CLEAN)


def test_the_paper_as_a_workbook_is_the_paper(samples, tmp_path):
    paper = json.loads((samples / "paper/vehicle.json").read_text("utf-8"))
    tasks, tools = paper["tasks"], ["T1", "T2", "T3", "T4", "T5"]

    def matrix(key, columns):
        return [[None, *columns], *([t["id"], *(int(c in t[key]) for c in columns)] for t in tasks)]

    def row(task):
        blockers = [",".join(task.get("blocked_by", {}).get(axis, [])) for axis in AXES]
        return [int(task["id"]), task["time"], ", ".join(task["after"]), *blockers]

    header = ["Task", "Time", "After", *(f"Blocked by {axis}" for axis in AXES)]
    sheets = {
        "Tasks": [header, *map(row, tasks)],
        "Capabilities": matrix("stations", paper["stations"]),
        "Tools": matrix("tools", tools),
    }
    path = write_workbook(tmp_path / "p.xlsx", sheets)
    assert read_problem(path) == read_problem(samples / "paper/vehicle.json")


@pytest.mark.parametrize(
    "precedence",
    [
        [["Before", "After"], ["a", "b"], ["b", "c"]],
        [[None, "a", "b", "c"], ["a", 1, 1, 0], ["b", 0, 1, 1], ["c", 0, 0, 1]],
        [["Task", "Successors"], ["a", "b"], ["b", "c"]],
    ],
)
def test_precedence_on_its_own_sheet(tmp_path, precedence):
    tasks = [["Takt (min)", 1], ["Tool change time", 2], ["Task", "Time"], *([t, 1] for t in "abc")]
    path = write_workbook(tmp_path / "p.xlsx", {"Precedence": precedence, "Tasks": tasks})
    problem = read_problem(path)
    assert pairs(problem) == {("a", "b"), ("b", "c")}
    assert (problem.takt, problem.tool_change_time) == (60, 2)


def test_other_times_settle_the_decimal_mark(read):
    assert read("id;time\na;1,200\nb;2,5").tasks[0].time == 1.2
    assert read("id;time\na;1,200\nb;2.5").tasks[0].time == 1200
    assert read("id;time\na;1.200\nb;2,5").tasks[0].time == 1200


def test_a_row_of_units(read):
    assert [task.time for task in read("id,time\n-,[min]\na,2").tasks] == [120]


def test_whole_numbers_with_a_point_name_the_same_task(read):
    assert pairs(read("id,time,after\n1,1,\n2,1,1.0")) == {("1", "2")}
    assert pairs(read("id,time,after\n1.0,1,\n2.0,1,1")) == {("1.0", "2.0")}


def test_a_misspelt_column_is_reported(read):
    findings = []
    read("id,time,predecesor\na,1,\nb,1,a", report=findings.append)
    assert "column 'predecesor' (did you mean" in findings[0].message


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("apples,pears\nred,green", "no table found"),
        ("id,name\na,b", "no times found"),
        ("id,time\n", "expected 1 to 20,000 tasks"),
        ("id,time\na,1\nb,", "row 3: task 'b' has no time"),
        ("id,time\na,soon", "row 2, column 'time': expected a time"),
        ("id,time\na,1\n,2", "row 3: the cell under 'id' is empty"),
        ("id,time\na,1\nA,2", "row 3: 'A' is in row 2 already"),
        ("id,time,after\na,1,z", "row 2, after: there is no task 'z'"),
        ("id,time,after\na,1,\nb,1,\nc,1,a,b", "row 4: 'b' stands under no header"),
        ("id,time (weeks)\na,1", "unknown unit of time 'weeks'"),
        ("id;time\na;1,200", "write 1,2000 or 1200"),
    ],
)
def test_errors_name_file_row_and_cause(read, text, message):
    with pytest.raises(InputError, match=r"p\.csv: .*" + re.escape(message)):
        read(text)


WORDS = "id,Task,time,after,before,tools,Station,operators,S1,T1,takt,blocked by +x,1,0,x,a,-1,|,,"
CELLS = st.sampled_from(WORDS.split(",")) | st.text(max_size=3)


@settings(max_examples=200)
@given(st.sampled_from(["", "id;time;"]), st.lists(st.lists(CELLS, max_size=4), max_size=4))
def test_any_table_gives_a_problem_or_a_message(tmp_path_factory, start, rows):
    path = tmp_path_factory.getbasetemp() / "random.csv"
    path.write_text(start + "\n".join(map(";".join, rows)), "utf-8")
    with suppress(MaspError):
        assert read_problem(path).tasks


@pytest.mark.parametrize(
    ("rows", "ids", "warned"),
    [
        ("A,20 B,30 C,50", "ABC", False),
        ("A,20 B,30 Subtotal,50 C,5 D,6 Subtotal,11 Gesamtzeit,61", "ABCD", False),
        ("A,0.33 B,0.33 C,2.33 ,3", "ABC", False),
        ("Total_cart,50 A,20 B,30", "AB", False),
        ("A,20 B,30 Total_check,7", "ABTotal check", True),
        ("A,20 B,30 Whole_job,50", "ABWhole job", True),
    ],
)
def test_totals(read, rows, ids, warned):
    findings = []
    text = "Task,Time\n" + rows.replace(" ", "\n").replace("_", " ")
    assert "".join(task.id for task in read(text, report=findings.append).tasks) == ids
    assert any(finding.severity == "warning" for finding in findings) == warned


@pytest.mark.parametrize(
    ("cell", "before"),
    [("1 & 3", "1 3"), ("1, 2, and 3", "1 2 3"), ("1 to 3", "1 2 3"), ("1-2", "1-2"), ("2EA", "2")],
)
def test_predecessors_as_people_write_them(read, cell, before):
    problem = read(f"id;time;after\n1;1;\n3;1;\n2;1;\n1-2;1;\nz;1;{cell}")
    assert pairs(problem) == {(id_, "z") for id_ in before.split()}


def test_lags_and_overlaps_are_not_lost_in_silence(read):
    findings = []
    read("id,time,after\n1,1,\n2,1,1FS+2 mins", report=findings.append)
    assert "the lag in '1FS+2 mins'" in findings[0].message
    with pytest.raises(InputError, match="row 3: '1SS' lets tasks overlap"):
        read("id,time,after\n1,1,\n2,1,1SS")


def test_the_unit_of_a_takt(read):
    findings, tasks = [], "Task,Time (min)\nA,1\n"
    assert read(tasks + "Takt (s),80").takt == read(tasks + "Takt,80 s").takt == 80
    assert read("Notes,Time（min）,Task\n,1,A\nby sales,2.5E+00,Takt").takt == 150
    assert read("Takt,2,min\n" + tasks).takt == 120
    assert read("Takt,80\n" + tasks, report=findings.append).takt == 80
    assert [finding.severity for finding in findings] == ["warning"]
