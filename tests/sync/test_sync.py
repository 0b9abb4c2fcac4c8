import io
import json
import os
import shutil
import signal
import sqlite3
import subprocess
import sys
import zipfile
from contextlib import closing
from dataclasses import replace

import openpyxl
import pytest

from masp_cad.sync.identity import PATTERN, compiled, folder_name, revision_order
from masp_cad.sync.inbox import find_exports, glance
from masp_cad.sync.ledger import Ledger
from tests.sync.inboxes import QUICK, plan_in, published, put, stack, start, state
from tests.waiting import PATIENCE, until


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def test_the_sample_inbox_is_published_once_and_left_alone(samples, masp, tmp_path):
    inbox, out = samples / "inbox", tmp_path / "out"
    before = state(inbox)
    runs = [start(inbox, "--out", out, "--settle", 0, "--iterations", 2) for _ in range(2)]
    logs = "".join(run.communicate()[1] for run in runs)
    assert [run.returncode for run in runs] == [0, 0], logs
    results = published(out)
    assert len(results) == logs.count(": published ") == 4
    assert {"clamp/A", "clamp/B"} < set(results)
    assert (out / "clamp" / "current.txt").read_text() == "B\n"
    assert (out / "clamp" / "B" / "changes.html").is_file()
    assert 'href="./clamp/B/index.html"' in (out / "index.html").read_text(encoding="utf-8")
    assert all(part["bom_line"] for result in results for part in plan_in(out / result)["parts"])

    first = state(out)
    again = masp("sync", inbox, "--out", out, "--settle", 0, "--iterations", 2)
    assert "4 unchanged" in again.stderr
    assert (state(out), state(inbox)) == (first, before)


def test_bad_exports_are_recorded_and_tried_again_when_they_change(masp, tmp_path):
    inbox, out = tmp_path / "in", tmp_path / "out"
    files = {
        "good/model.STP": stack(),
        "half.step": stack()[:5000],
        "junk.zip": b"PK\x03\x04 no archive",
        "escape.zip": zipped({"../../x.step": stack()}),
        "native/top.jt": b"JT",
        "crowded/a.step": stack(),
        "crowded/line.toml": "stations = [",
        "notes.txt": "no job",
    }
    done = masp("sync", put(inbox, files), "--out", out, *QUICK)
    assert (done.returncode, published(out)) == (1, ["good/no-revision"]), done.stderr
    assert "Traceback" not in done.stderr
    jobs = {job["job"]: job for job in json.loads(masp("status", out, "--json").stdout)["jobs"]}
    causes = {name: job["cause"] for name, job in jobs.items() if job["status"] == "failed"}
    assert set(causes) == {"half", "junk", "escape", "native/", "crowded/"}
    assert causes["half"].startswith("half.step: ")
    assert "top.jt" in causes["native/"] and "as STEP" in causes["native/"]
    assert "outside the archive" in causes["escape"]
    assert "top.jt" in (out / "index.html").read_text(encoding="utf-8")
    assert len(jobs["good/"]["inputs"]["model.STP"]) == 64

    put(inbox, {"half.step": stack(), "good/model.STP": stack()})
    done = masp("sync", inbox, "--out", out, *QUICK)
    assert done.returncode == 0
    assert "1 published, 4 still failing, 1 unchanged" in done.stderr
    assert published(out) == ["good/no-revision", "half/no-revision"]


def test_a_job_waits_until_all_its_files_are_still(masp, tmp_path):
    inbox, out = (
        put(tmp_path / "in", {"a.step": stack(), "a.csv": "Name,Qty\npl"}),
        tmp_path / "out",
    )
    os.utime(inbox / "a.step", (0, 0))
    done = masp("sync", inbox, "--out", out, *QUICK, "--settle", 600)
    assert (done.returncode, published(out)) == (0, [])
    assert "1 waiting" in done.stderr


def test_a_new_revision_keeps_edits_and_a_re_export_keeps_the_earlier_result(masp, tmp_path):
    inbox, out = tmp_path / "in", tmp_path / "out"
    shared = 'tool_change_time = 7\n[[part]]\nmatch = "elsewhere*"\ntime = 1\n'
    put(inbox, {"line.toml": shared, "P-1 Rev 9.step": stack(3)})
    assert masp("sync", inbox, "--out", out, *QUICK).returncode == 0
    book = openpyxl.load_workbook(out / "P-1" / "9" / "line.xlsx")
    book["Sequence"]["H2"] = 9.5
    book.save(out / "P-1" / "9" / "line.xlsx")
    edited = (out / "P-1" / "9" / "line.xlsx").read_bytes()

    own = '[[part]]\nmatch = "block 0"\nnotes = "Mind it"\n'
    put(
        inbox,
        {
            "P-1 Rev 9.step": stack(4),
            "P-1_rev10.zip": zipped({"x/y.stp": stack(5), "x/line.toml": own}),
        },
    )
    done = masp("sync", inbox, "--out", out, *QUICK)
    assert done.returncode == 0, done.stderr
    assert (out / "P-1" / "9.earlier-1" / "line.xlsx").read_bytes() == edited
    assert (out / "P-1" / "current.txt").read_text() == "10\n"
    plan = plan_in(out / "P-1" / "10")
    assert (plan["product"], plan["revision"], len(plan["parts"])) == ("P-1", "10", 6)
    assert plan["stations"][0]["steps"][0]["time"] == 9.5
    assert plan["problem"]["tool_change_time"] == 7
    assert "Mind it" in [task["notes"] for task in plan["problem"]["tasks"]]
    assert "unmatched-name" in [finding["code"] for finding in plan["findings"]]


@pytest.mark.long
def test_a_thousand_unchanged_jobs_are_passed_over_without_opening_one(masp, tmp_path):
    inbox, out = put(tmp_path / "in", {"job0/a.step": stack()}), tmp_path / "out"
    assert masp("sync", inbox, "--out", out, *QUICK).returncode == 0
    # The other 999 results are copies of that one, entered as sync would have entered them.
    put(inbox, {f"job{k}/a.step": stack() for k in range(1, 1000)})
    with closing(Ledger(out)) as ledger:
        run = ledger.latest()["job0/"]
        for export in find_exports(inbox, [])[1:]:
            result = f"{export.name}/no-revision"
            shutil.copytree(out / run.result, out / result, copy_function=os.link)
            ledger.record(
                replace(run, job=export.key, result=result, signature=glance(export).signature)
            )
    watcher = (
        "import sys; from masp_cad.cli import main;"
        "sys.addaudithook(lambda e, a: e in ('open', 'subprocess.Popen') and print(e, a[0]));"
        "main()"
    )
    command = [sys.executable, "-c", watcher, "sync", inbox, "--out", out, *map(str, QUICK)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    assert "Done: 1000 unchanged" in done.stderr
    assert "overview.html.j2" in done.stdout
    assert str(inbox) not in done.stdout and "subprocess.Popen" not in done.stdout


@pytest.mark.long
def test_watch_takes_what_arrives_and_stops_when_told(tmp_path):
    inbox, out = put(tmp_path / "in", {"notes.txt": ""}), tmp_path / "out"
    with start(inbox, "--out", out, *QUICK, "--watch") as run:
        try:
            until((out / "index.html").exists)
            (put(tmp_path, {"late.step": stack()}) / "late.step").rename(inbox / "late.step")
            until((out / "late" / "current.txt").exists)
        finally:
            run.send_signal(signal.SIGTERM)
        assert "Traceback" not in run.communicate(timeout=PATIENCE)[1]
    assert published(out) == ["late/no-revision"]


def test_a_newer_ledger_and_an_output_inside_the_inbox_are_refused(masp, tmp_path):
    inbox, out = put(tmp_path / "in", {"notes.txt": ""}), tmp_path / "out"
    assert "outside the inbox" in masp("sync", inbox, "--out", inbox / "out").stderr
    assert masp("sync", inbox, "--out", out).returncode == 0
    with closing(sqlite3.connect(out / ".masp-cad" / "ledger.sqlite")) as base:
        base.execute("PRAGMA user_version = 99")
    done = masp("sync", inbox, "--out", out)
    assert (done.returncode, "newer masp-cad" in done.stderr) == (2, True)


@pytest.mark.parametrize(
    ("name", "product", "revision"),
    [
        ("pump_revB", "pump", "B"),
        ("A-1 Rev. 2.1", "A-1", "2.1"),
        ("arm_reverse", "arm_reverse", None),
    ],
)
def test_the_default_pattern(name, product, revision):
    assert compiled(PATTERN).fullmatch(name).group("product", "revision") == (product, revision)


def test_revisions_are_in_their_natural_order_and_names_are_safe():
    revisions = ["no-revision", "01", "2", "10", "A", "A.1", "b", "Z", "AA"]
    assert sorted(set(revisions), key=revision_order) == revisions
    names = [
        folder_name(text) for text in ("a/b", "a:b", "..", ".x", "CON", "index.html", "A.earlier-1")
    ]
    assert len(set(names)) == len(names)
    assert not [
        n for n in names if n[0] == "." or "/" in n or ":" in n or n in ("CON", "index.html")
    ]
