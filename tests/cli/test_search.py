import json
import os
import random
import signal
import subprocess
import sys
from dataclasses import replace

import pytest

import masp_cad
from masp_cad.cli.verdict import verdict
from masp_cad.importers.plans import read_plan
from tests.waiting import PATIENCE, until

posix = pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT to a process group")


@pytest.fixture(scope="module")
def hard(tmp_path_factory):
    """Uneven times and tool changes, so that no search proves its plan."""
    chance = random.Random(1)
    tasks = [
        {
            "id": f"t{n}",
            "time": round(chance.uniform(3, 40), 3),
            "after": [f"t{k}" for k in range(n) if chance.random() < 0.04],
            "tools": [chance.choice("ABCD")],
        }
        for n in range(60)
    ]
    path = tmp_path_factory.mktemp("hard") / "p.json"
    path.write_text(json.dumps({"tasks": tasks, "stations": 14, "tool_change_time": 2}), "utf-8")
    return path


def interrupt(cue, *arguments, stall=None):
    """Press Ctrl-C once stderr shows the cue, and the stall is reached if there is one.

    As in a terminal, child processes get it too.
    """
    with subprocess.Popen(
        [sys.executable, "-m", "masp_cad", *map(str, arguments)],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        env=os.environ | (stall.variables if stall else {}),
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            assert any(cue in line for line in process.stderr)
            if stall:
                until(stall.is_reached)
            os.killpg(process.pid, signal.SIGINT)
            out, err = process.communicate(timeout=PATIENCE)
        finally:
            process.kill()
    return process.returncode, out, err


@posix
def test_ctrl_c_in_the_search_writes_the_best_plan_so_far(hard, tmp_path):
    arguments = ("solve", hard, "--out", tmp_path, "--formats", "json", "--iterations", 10**6, "-v")
    code, out, err = interrupt("Iteration 1:", *arguments)
    assert code == 0, err
    assert "Interrupted. Wrote the best plan so far" in out
    assert "interrupted" in {finding.code for finding in read_plan(tmp_path).findings}
    assert masp_cad.check(tmp_path) == []


@posix
def test_ctrl_c_before_the_search_writes_nothing(samples, tmp_path, stall):
    step = samples / "gearbox/gearbox.step"
    code, _, err = interrupt("Reading", "plan", step, "--out", tmp_path / "out", stall=stall)
    assert code == 130
    assert "Traceback" not in err
    assert not (tmp_path / "out").exists()


@pytest.mark.long
def test_one_and_two_workers_give_one_plan(masp, hard, tmp_path):
    plans = []
    for workers in (1, 2):
        flags = ("--seed", 3, "--iterations", 4, "--workers", workers, "--formats", "json")
        run = masp("solve", hard, "--out", tmp_path, *flags)
        assert run.returncode == 0, run.stderr
        plan = read_plan(tmp_path)
        plans.append((plan.stations, plan.summary, plan.history))
    assert plans[0] == plans[1]


@pytest.mark.parametrize(
    ("objective", "optimal", "words"),
    [
        ("smooth", True, "Proved: no plan has a lower deviation."),
        ("smooth", False, "not proved: the lower bound on the deviation is 48.000 s (gap 2.000 s)"),
        ("cycle", False, "lower bound on the cycle time is 48 s (gap 2 s, 4.00%)"),
        ("stations", True, "Proved: no line with fewer stations"),
        ("stations", False, "not proved: the takt needs at least 48 stations (gap 2)"),
    ],
)
def test_the_verdict_names_the_goal_and_its_gap(samples, objective, optimal, words):
    plan = masp_cad.solve(samples / "paper/vehicle.json", iterations=1).plan
    figures = {"cycle_time": 50.0, "lower_bound": 48.0, "gap": 2.0}
    summary = replace(plan.summary, objective=objective, optimal=optimal, **figures)
    assert words in verdict(replace(plan, summary=summary))
