import hashlib
import json
import os
import subprocess
import sys

import pytest

QUICK = ("--particles", 5, "--iterations", 3)


@pytest.fixture(scope="module")
def solved(masp, samples, tmp_path_factory):
    out = tmp_path_factory.mktemp("solved") / "new" / "out"
    return masp("solve", samples / "paper/vehicle.json", "--out", out, "--strict", *QUICK), out


def test_solve_writes_and_shows_a_plan(solved, samples):
    run, out = solved
    assert run.returncode == 0, run.stderr
    assert "17 parts in 17 steps on 8 stations" in run.stdout
    assert "Balancing the line" in run.stderr
    assert "\x1b" not in run.stdout + run.stderr
    assert (out / "stations/S8.xlsx").is_file()
    plan = json.loads((out / "plan.json").read_text("utf-8"))
    assert plan["timings"].keys() >= {"read", "mesh", "geometry", "solve"}
    digest = hashlib.sha256((samples / "paper/vehicle.json").read_bytes()).hexdigest()
    assert plan["sources"] == [{"role": "problem", "name": "vehicle.json", "sha256": digest}]


def test_check_passes_the_plan_and_fails_an_edited_one(solved, masp, tmp_path):
    assert masp("check", solved[1] / "plan.json").returncode == 0
    plan = json.loads((solved[1] / "plan.json").read_text("utf-8"))
    plan["stations"][0]["steps"].pop()
    (tmp_path / "plan.json").write_text(json.dumps(plan), "utf-8")
    run = masp("check", tmp_path)
    assert run.returncode == 1
    assert "violation" in run.stdout


def test_strict_on_an_ascii_console_with_awkward_names(tmp_path):
    table = "Task,Time,Tools,Cost\n轴,1,[/red]扳手\x1b[2J :smile:,4\n"
    (tmp_path / "[b]齿轮.csv").write_text(table, "utf-8")
    arguments = ["solve", "[b]齿轮.csv", "--out=out", "--stations=1", "--strict", "--formats=JSON"]
    run = subprocess.run(
        [sys.executable, "-m", "masp_cad", *arguments],
        cwd=tmp_path,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
        capture_output=True,
        encoding="ascii",
        check=False,
    )
    assert run.returncode == 1, run.stderr
    assert "[/red]\\u6273\\u624b [2J :smile:" in run.stdout
    assert "column 'Cost' was not used" in run.stdout
    assert [f.name for f in (tmp_path / "out").glob("[!.]*") if f.is_file()] == ["plan.json"]


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["plan", "none.step", "--out", "o"], 2, "none.step: no such file"),
        (["plan", "none.step", "--out", "p.csv/o"], 2, "p.csv is a file"),
        (["plan", "none.step", "--out", "o", "--stations", "0"], 2, "--stations: must be"),
        (["plan", "none.step", "--out", "o", "--formats", "doc"], 2, "unknown format 'doc'"),
        (["check", "p.csv"], 2, "p.csv: line 1, column 1: not valid JSON"),
        (["init", "p.csv/line.toml"], 2, "p.csv"),
        (["solve", "p.csv", "--out", "o", "--stations", "1"], 3, "axle"),
    ],
)
def test_a_fault_is_one_message_and_an_exit_code(masp, tmp_path, arguments, code, message):
    (tmp_path / "p.csv").write_text("id,time,after\naxle,1,cab\ncab,1,axle", "utf-8")
    run = masp(*arguments, cwd=tmp_path)
    assert run.returncode == code
    assert message in run.stderr.partition("Error: ")[2]
    assert "Traceback" not in run.stderr
    assert not (tmp_path / "o").exists()


def test_init(masp, tmp_path):
    assert masp("init", cwd=tmp_path).returncode == 0
    assert "[[station]]" in (tmp_path / "line.toml").read_text("utf-8")


def test_version(masp):
    assert masp("--version").stdout.startswith("masp-cad 0.")
