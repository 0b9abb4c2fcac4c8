import csv
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from masp_cad.importers.problems import read_problem
from masp_cad.model.errors import InputError
from masp_cad.model.problem import Setup

IN2 = "3\n4\n5\n6\n1,2\n1,3\n-1,-1\n"
ALB = """\
<number of tasks>
3
<cycle time>
12
<order strength>
0,667
<task times>
1 4
2 5
3 6

<precedence relations>
1,2
1,3
<setup times forward>
1,2:1
<setup times backward>
1,2:2
3,3:3
<end>
<optimal SALBP-1 value>
2
"""


@pytest.fixture
def read(tmp_path):
    def read(text, name="p.alb", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return read_problem(tmp_path / name)

    return read


def test_both_formats(read):
    plain, full = read(IN2, "p.IN2"), read(ALB)
    assert [(task.id, task.time) for task in plain.tasks] == [("1", 4), ("2", 5), ("3", 6)]
    assert [(rule.before, rule.after) for rule in plain.rules] == [("1", "2"), ("1", "3")]
    assert (full.tasks, full.rules, full.takt, plain.takt) == (plain.tasks, plain.rules, 12, None)
    assert full.setups == (Setup("1", "2", 1, 2), Setup("3", "3", 0, 3))


def test_saved_on_windows(read):
    assert read(ALB.upper().replace("\n", " \r\n"), encoding="utf-16") == read(ALB)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (IN2.replace("6\n", ""), "line 4: expected the time of task 3"),
        (IN2.replace("1,3", "1,4"), "line 6: expected a task number, from 1 to 3"),
        (ALB.replace("2 5\n", ""), "task 2 of 3 has no time"),
        (ALB.replace("2 5", "2 -5"), "line 9: expected a time"),
        (ALB.partition("1,3")[0], "cut short"),
        (ALB.replace("order strength", "linked tasks"), "line 5: this section is not supported"),
    ],
)
def test_errors_name_the_line(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize("name", ["salbp2_scholl", "salbp1_otto_n100", "sualbsp1_sbf"])
def test_public_benchmarks_have_their_listed_size(data, name):
    with (data / "alb" / f"{name}.csv").open(encoding="utf-8") as file:
        sizes = {row["file"]: int(row["tasks"]) for row in csv.DictReader(file)}
    sizes = {file: sizes[file] for file in sorted(sizes, key=sizes.get)[:10]}
    assert {file: len(read_problem(data / "alb" / file).tasks) for file in sizes} == sizes


@settings(max_examples=150)
@given(st.sampled_from([IN2, ALB]), st.integers(0, 200), st.integers(0, 9), st.text("0<>,:-\n²e"))
def test_any_edit_gives_a_problem_or_an_input_error(tmp_path_factory, text, start, cut, insert):
    path = tmp_path_factory.getbasetemp() / "edited.alb"
    start %= len(text)
    path.write_text(text[:start] + insert + text[start + cut :], "utf-8")
    with suppress(InputError):
        assert read_problem(path).tasks
