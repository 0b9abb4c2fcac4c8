"""After an upgrade, sync leaves alone what an earlier release published."""

import json
import os
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tests.release.stored import assert_clamp_edits_hold, load
from tests.release.surface import lost

both_folders = pytest.mark.parametrize("out", ["sync-defaults", "sync-flags"])


@pytest.fixture
def sync(release, masp):
    """One pass, with the flags that the folder was made with."""

    def run(out):
        done = masp("sync", "inbox", "--out", out, "--settle", 0, *load("sync.json")[out])
        assert done.returncode == 0, done.stderr

    return run


def results(out):
    """The content and date of each file in the products' folders."""
    files = [path for path in Path(out).glob("[!.]*/**/*") if path.is_file()]
    assert files
    return {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in files}


def runs(out):
    """The ledger's rows, less the hashes of dates and settings, which a pass may write anew."""
    with closing(sqlite3.connect(Path(out, ".masp-cad", "ledger.sqlite"))) as ledger:
        ledger.row_factory = sqlite3.Row
        rows = [dict(row) for row in ledger.execute("SELECT * FROM runs ORDER BY id")]
    return [{key: row[key] for key in row.keys() - {"signature", "settings"}} for row in rows]


@both_folders
def test_status_shows_the_whole_ledger(release, cli, out):
    stored = {row["job"]: row | {"inputs": json.loads(row["inputs"])} for row in runs(out)}
    assert {row["status"] for row in stored.values()} == {"published", "failed"}
    for row in stored.values():
        del row["id"]
    shown = {job["job"]: job for job in json.loads(cli("status", out, "--json"))["jobs"]}
    assert list(lost(stored, shown)) == []


@both_folders
@pytest.mark.parametrize("date", [None, (1e9, 1e9)], ids=["new dates", "old dates"])
def test_unchanged_exports_are_not_planned_again(sync, out, date):
    for path in Path("inbox").rglob("*"):
        os.utime(path, date)
    published, recorded = results(out), runs(out)
    sync(out)
    assert results(out) == published
    assert list(lost(recorded, runs(out))) == []


@both_folders
def test_no_result_is_replaced_when_the_ledger_is_lost(sync, out):
    published = results(out)
    jobs = {row["job"]: row["result"] for row in runs(out) if row["status"] == "published"}
    shutil.rmtree(Path(out, ".masp-cad"))
    Path("inbox/no-geometry.csv").unlink()
    sync(out)
    assert results(out) == published
    assert {row["job"]: row["result"] for row in runs(out)} == jobs


def test_a_new_revision_starts_from_the_old_result_and_its_edits(sync):
    out = "sync-defaults"
    published, recorded = results(out), runs(out)
    del published[Path(out, "clamp", "current.txt")]
    for suffix in ("step", "csv"):
        shutil.copyfile(f"inbox/clamp_revB.{suffix}", f"inbox/clamp_revC.{suffix}")
    sync(out)
    assert published.items() <= results(out).items()
    assert [row["result"] for row in runs(out)[len(recorded) :]] == ["clamp/C"]
    assert Path(out, "clamp", "current.txt").read_text("utf-8").strip() == "C"
    assert load(out, "clamp/C/changes.json")["parts"] == []
    assert_clamp_edits_hold(load(out, "clamp/C/plan.json"), load(out, "clamp/B/plan.json"))
