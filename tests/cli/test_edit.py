"""`masp-cad edit`, as a real process."""

import json
import os
import re
import signal
import socket
import sys

import pytest

from tests.editor.serving import QUICK_FLAGS, command, steps_of
from tests.waiting import PATIENCE, until

posix = pytest.mark.skipif(sys.platform == "win32", reason="it sends signals and runs a script")


def test_a_port_in_use_is_named(masp, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = masp("edit", "--out", tmp_path, "--port", port, "--no-browser")
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith(f"Error: --port: port {port} is in use")


@pytest.mark.parametrize(
    ("argument", "cause"), [("absent.step", "absent.step: no such file"), ("--takt=x", "--takt")]
)
def test_bad_usage_starts_no_server(masp, tmp_path, argument, cause):
    done = masp("edit", argument, "--out", tmp_path, "--no-browser")
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr


@posix
def test_it_opens_the_browser_and_ctrl_c_ends_it_while_it_reads(tmp_path, gearbox_files, stall):
    browser, opened, scratch = tmp_path / "browser", tmp_path / "browser.txt", tmp_path / "tmp"
    browser.write_text('#!/bin/sh\necho "$1" > "$0.new" && mv "$0.new" "$0.txt"\n')
    browser.chmod(0o755)
    scratch.mkdir()
    own = stall.variables | {"BROWSER": browser, "TMPDIR": scratch}
    options = {"env": os.environ | own, "start_new_session": True}
    with command(gearbox_files[0], "--out", tmp_path / "out", **options) as (process, editor):
        assert re.fullmatch(r"http://127\.0\.0\.1:\d+/[\w-]{32}/", editor.url)
        until(lambda: stall.is_reached() and editor.stage().startswith("Reading"))
        waiting = editor.connect()
        waiting.request("GET", editor.root + "state")
        until(opened.exists)
        os.killpg(process.pid, signal.SIGINT)
        rest, errors = process.communicate(timeout=PATIENCE)
        waiting.close()
    assert opened.read_text().strip() == editor.url
    assert (process.returncode, rest, len(errors.splitlines())) == (0, "", 1), errors
    assert list(scratch.iterdir()) == []


@pytest.mark.long
def test_after_a_kill_it_finds_its_files_and_changes_and_plan_agrees(masp, tmp_path, gearbox_files):
    step, bom, _ = gearbox_files
    out = tmp_path / "out ä"
    arguments = ("--out", out, "--no-browser", *QUICK_FLAGS)
    with command(*arguments) as (_, first):
        first.upload(bom.name, bom.read_bytes())
        state = first.upload(step.name, step.read_bytes()).json
        task = steps_of(state)[2]["task"]
        state = first.change(state["version"], type="step", tasks=[task], time=77).json
        assert 77 in [each["time"] for each in steps_of(state)]

    with command(*arguments, "--port", first.port) as (_, second):
        again = second.state()
        assert first.get("state").status == 403
    assert again["stations"] == state["stations"]

    inputs = (out / "inputs" / step.name, "--bom", out / "inputs" / bom.name)
    rest = ("--line", out / "line.toml", "--out", out, "--formats=json", *QUICK_FLAGS)
    done = masp("plan", *inputs, *rest)
    assert done.returncode == 0, done.stderr
    plan = json.loads((out / "plan.json").read_bytes())
    assert [[(s["parts"], s["time"]) for s in each["steps"]] for each in plan["stations"]] == [
        [(s["parts"], s["time"]) for s in each["steps"]] for each in state["stations"]
    ]
