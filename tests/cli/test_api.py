import json
from contextlib import suppress
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import masp_cad
from masp_cad.cli.report import print_report
from masp_cad.importers.plans import read_plan

QUICK = {"particles": 5, "iterations": 3}


@pytest.fixture(scope="module")
def result(samples):
    return masp_cad.solve(str(samples / "paper/vehicle.json"), **QUICK)


@pytest.fixture(scope="module")
def written(result, tmp_path_factory):
    return result.write(tmp_path_factory.mktemp("api"), "json")[0]


def test_a_plan_survives_its_file(result, written):
    assert read_plan(written) == result.plan
    assert masp_cad.check(written) == masp_cad.check(result) == []


def test_a_broken_plan_is_not_written(result, tmp_path):
    broken = masp_cad.Result(replace(result.plan, stations=result.plan.stations[::-1]))
    with pytest.raises(masp_cad.CheckError):
        broken.write(tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_flags_lie_over_line_toml_and_that_over_the_problem(tmp_path):
    tasks = [{"id": name, "time": 1} for name in "abc"]
    problem = {"tasks": tasks, "takt": 50, "tool_change_time": 7}
    (tmp_path / "p.json").write_text(json.dumps(problem), "utf-8")
    settings = 'product = "Cart"\ntakt = 99\nseed = 5\n[[part]]\nmatch = "A"\ntime = 2'
    (tmp_path / "line.toml").write_text(settings, "utf-8")
    stages = []
    plan = masp_cad.solve(
        tmp_path / "p.json", tmp_path / "line.toml", stations=2, progress=stages.append, **QUICK
    ).plan
    assert [station.time for station in plan.stations] == [2, 2]
    assert (plan.product, plan.options.seed, plan.summary.takt) == ("Cart", 5, None)
    assert (plan.problem.tool_change_time, plan.problem.direction_change_time) == (7, 0)
    assert [source.role for source in plan.sources] == ["problem", "line"]
    assert stages[0] == "Reading p.json"


def test_a_misspelt_option_fails_before_any_reading():
    with pytest.raises(masp_cad.InputError, match="did you mean 'stations'"):
        masp_cad.plan("none.step", station=3)


def test_the_report_marks_estimates_and_puts_warnings_first(result, tmp_path, capsys):
    tasks = tuple(replace(task, estimated=task.id == "9") for task in result.plan.problem.tasks)
    findings = (
        masp_cad.Finding("estimated-times", (), "A note.", "note"),
        *(masp_cad.Finding("overlap", (), f"Overlap {n}.") for n in range(10)),
    )
    plan = replace(
        result.plan, findings=findings, problem=replace(result.plan.problem, tasks=tasks)
    )
    print_report(plan, tmp_path, [], all_findings=False)
    text = capsys.readouterr().out
    assert "estimated for 1 of 17 steps" in text
    assert sum("~" in row for row in text.splitlines() if row.strip().startswith("S")) == 1
    assert text.index("Overlap 2.") < text.index("7 more") < text.index("A note.")
    assert "Overlap 3." not in text


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        ({"format": 2}, "format 2 needs a newer masp-cad"),
        ({"stations": [{"id": "S1", "time": 1}]}, r"stations\[0\]: the key 'steps' is missing"),
        ({"clearance": float("nan")}, "clearance: expected a number"),
        ({"clearance": "NaN"}, "clearance: "),
    ],
)
def test_a_damaged_plan_file_is_explained(written, tmp_path, edit, message):
    content = json.loads(written.read_text("utf-8")) | edit
    (tmp_path / "plan.json").write_text(json.dumps(content), "utf-8")
    with pytest.raises(masp_cad.InputError, match=message):
        read_plan(tmp_path)


def test_a_problem_file_is_no_plan(samples):
    with pytest.raises(masp_cad.InputError, match=r"not a plan\.json"):
        read_plan(samples / "paper/vehicle.json")


@given(st.data(), st.sampled_from([None, 0, -1, 1e308, "", "x", "\ud800", [], {}, [[]]]))
def test_any_edit_of_a_plan_gives_violations_or_an_input_error(written, data, value):
    content = holder = json.loads(written.read_text("utf-8"))
    while True:
        key = data.draw(
            st.sampled_from(list(holder if isinstance(holder, dict) else range(len(holder))))
        )
        if not (holder[key] and isinstance(holder[key], dict | list)):
            break
        holder = holder[key]
    holder[key] = value
    path = written.with_name("edited.json")
    path.write_text(json.dumps(content), "utf-8")
    with suppress(masp_cad.InputError):
        assert all(isinstance(violation, str) for violation in masp_cad.check(path))


def test_a_step_file_alone_is_enough(samples):
    plan = masp_cad.plan(samples / "vehicle/vehicle.step", **QUICK).plan
    assert (len(plan.parts), len(plan.stations)) == (17, 1)
    assert {finding.code for finding in plan.findings} >= {"one-station", "estimated-times"}
    assert [source.role for source in plan.sources] == ["assembly"]
