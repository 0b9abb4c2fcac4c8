import json
import re
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from masp_cad.importers.problems import read_problem
from masp_cad.importers.problems.schema import ProblemFile, TaskEntry
from masp_cad.model.directions import direction_label
from masp_cad.model.errors import InfeasibleError, InputError, MaspError
from masp_cad.model.problem import Station


@pytest.fixture
def read(tmp_path):
    def read(content, encoding="utf-8"):
        text = content if isinstance(content, str) else json.dumps(content, ensure_ascii=False)
        (tmp_path / "p.json").write_text(text, encoding)
        return read_problem(tmp_path / "p.json")

    return read


def test_the_paper_sample(samples):
    problem = read_problem(samples / "paper/vehicle.json")
    tasks = {task.id: task for task in problem.tasks}
    assert (len(tasks), len(problem.stations)) == (17, 8)
    assert sum(task.time for task in problem.tasks) == 192
    assert (tasks["1"].parts, tasks["1"].moves) == (("1",), ())
    blocked = {direction_label(move.direction): move.blocked_by for move in tasks["8"].moves}
    assert blocked == {"+x": ("10",), "-x": ("10",), "+y": (), "-y": (), "+z": (), "-z": ()}


def test_the_paper_sample_has_the_published_facts(samples, data):
    assert read_problem(samples / "paper/vehicle.json") == read_problem(data / "paper/vehicle.json")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_every_key_loosely_typed(read, encoding):
    problem = read(
        {
            "Takt": "9,5",
            "stations": ["A", {"id": "B", "name": "Prüfung", "tools": "key", "operators": 2}],
            "together": [1, "b"],
            "apart": [["B", 1]],
            "tasks": [
                {"ID": 1, "Time": "1,5", "tools": "Key | bit", "name": "Gehäuse", "after": None},
                {"id": "b", "time": 0, "after": 1, "stations": "b", "tools": ["KEY"]},
            ],
        },
        encoding,
    )
    first, second = problem.tasks
    assert (first.id, first.time, first.name, first.tools) == ("1", 1.5, "Gehäuse", ("Key|bit",))
    assert (second.stations, second.tools, problem.takt) == (("B",), ("Key",), 9.5)
    assert problem.stations[1] == Station("B", "Prüfung", ("Key",), 2)
    assert [(rule.before, rule.after) for rule in problem.rules] == [("1", "b")]
    assert (problem.together[0].tasks, problem.apart[0].tasks) == (("1", "b"), ("b", "1"))


def one(**keys):
    return {"tasks": [{"id": "a", "time": 1, **keys}], "stations": 2}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        ('{"tasks":\n[,]}', "line 2, column 2: not valid JSON"),
        ("[]", "expected an object"),
        ('{"tasks": [], "tasks": []}', "given twice"),
        pytest.param("[" * 100_000, "nested too deeply", id="deep"),
        ({"tasks": []}, "expected 1 to 20,000 tasks"),
        ({"format": 2, "tasks": []}, "needs a newer masp-cad"),
        ({"tasks": [{"time": 1}]}, "task number 1: the key 'id' is missing"),
        ({"tasks": [{"id": 1, "time": 1}, {"id": "1", "time": 1}]}, "id '1' is used twice"),
        (one(time=float("nan")), "task 'a', time: expected a number"),
        (one(time=-1), "task 'a', time: must be greater"),
        (one(afer=[]), "task 'a': unknown key 'afer'; did you mean 'after'?"),
        (one(after=["z"]), "task 'a', after: there is no task 'z'"),
        (one(stations=["S9"]), "task 'a': there is no station 'S9'"),
        (one(blocked_by={"up": []}), "expected one of +x"),
        (one(blocked_by={"+x": [], "X": []}), "+x is given twice"),
        (one(blocked_by={"+x": ["z"]}), "blocked_by +x: there is no task 'z'"),
    ],
)
def test_errors_name_file_task_and_cause(read, content, message):
    with pytest.raises(InputError, match=r"p\.json: .*" + re.escape(message)):
        read(content)


def test_an_empty_list_of_stations_fits_none(read):
    with pytest.raises(InfeasibleError, match="task 'a': no station can do it"):
        read(one(stations=[]))


KEYS = st.sampled_from([*ProblemFile.model_fields, *TaskEntry.model_fields, "+x"])
VALUES = st.recursive(
    st.one_of(st.none(), st.booleans(), st.integers(), st.floats(), st.text(max_size=3), KEYS),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=3),
    max_leaves=5,
)


@settings(max_examples=200)
@given(st.booleans(), KEYS, VALUES)
def test_any_value_gives_a_problem_or_a_message(tmp_path_factory, in_task, key, value):
    path = tmp_path_factory.getbasetemp() / "edited.json"
    path.write_text(json.dumps(one(**{key: value}) if in_task else one() | {key: value}), "utf-8")
    with suppress(MaspError):
        assert all(0 <= task.time <= 1e9 for task in read_problem(path).tasks)
