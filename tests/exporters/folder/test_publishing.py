import errno
import json
import subprocess
import sys
from pathlib import Path

import pytest

from masp_cad.exporters.folder.manifest import MANIFEST
from masp_cad.exporters.folder.publishing import LOCK, STAGING, publish
from masp_cad.model.errors import InputError

FIRST = {"plan.json": b"1", "stations/S1.xlsx": b"1", "stations/S5.xlsx": b"1"}
SECOND = {"plan.json": b"2", "stations/S1.xlsx": b"2", "stations/S2.xlsx": b"2"}


def contents(folder, hidden=False):
    files = {p.relative_to(folder).as_posix(): p for p in folder.rglob("*") if p.is_file()}
    shown = (name for name in files if name != LOCK and (hidden or not name.startswith(".")))
    return {name: files[name].read_bytes() for name in shown}


@pytest.fixture
def folder(tmp_path):
    publish(FIRST.items(), tmp_path / "out", "first")
    return tmp_path / "out"


def test_outdated_files_go_and_other_files_stay(folder, caplog):
    (folder / "stations/S9.xlsx").write_bytes(b"mine")
    publish(SECOND.items(), folder, "second")
    assert contents(folder) == SECOND | {"stations/S9.xlsx": b"mine"}
    assert not caplog.records


def test_files_of_the_same_edition_stay_ours(folder):
    publish([("plan.json", b"1")], folder, "first")
    assert contents(folder) == FIRST
    publish([("plan.json", b"2")], folder, "second")
    assert contents(folder) == {"plan.json": b"2"}


@pytest.mark.parametrize("station", ["S1", "S2", "S5"])
def test_edited_and_foreign_files_are_kept(folder, caplog, station):
    (folder / f"stations/{station}.xlsx").write_bytes(b"edited")
    (folder / f"stations/{station}.kept-1.xlsx").write_bytes(b"older")
    publish(SECOND.items(), folder, "second")
    assert contents(folder) == SECOND | {
        f"stations/{station}.kept-1.xlsx": b"older",
        f"stations/{station}.kept-2.xlsx": b"edited",
    }
    assert f"{station}.kept-2.xlsx" in caplog.text


@pytest.mark.parametrize("damage", [b"", b"[]", b'{"files": {"a": 1}}', b"\xff\xfe\x00"])
def test_a_damaged_manifest_loses_nothing(folder, damage):
    (folder / MANIFEST).write_bytes(damage)
    publish([("plan.json", b"2")], folder, "second")
    assert contents(folder) == FIRST | {"plan.json": b"2", "plan.kept-1.json": b"1"}


def test_a_manifest_cannot_claim_files_outside(folder):
    outside = folder.parent / "x"
    outside.write_bytes(b"1")
    saved = json.loads((folder / MANIFEST).read_bytes())
    saved["files"] |= dict.fromkeys(["../x", str(outside)], saved["files"]["plan.json"])
    (folder / MANIFEST).write_text(json.dumps(saved), encoding="utf-8")
    publish(SECOND.items(), folder, "second")
    assert outside.read_bytes() == b"1"


def test_a_full_disk_changes_nothing(folder, monkeypatch):
    before = contents(folder, hidden=True)

    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", full)
    with pytest.raises(InputError, match=r"plan\.json: cannot be written: the disk is full"):
        publish(SECOND.items(), folder, "second")
    assert contents(folder, hidden=True) == before


@pytest.mark.parametrize("held", ["S1.xlsx", "S5.xlsx"])
def test_a_workbook_open_in_excel_changes_nothing(folder, monkeypatch, held):
    (folder / "plan.json").write_bytes(b"edited")
    before, replace = contents(folder, hidden=True), Path.replace

    def as_windows(source, target):
        if folder / "stations" / held in (source, target):
            raise PermissionError(errno.EACCES, "used by another process")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", as_windows)
    with pytest.raises(InputError, match=f"{held}.*Excel"):
        publish(SECOND.items(), folder, "second")
    assert contents(folder, hidden=True) == before


def test_things_in_the_way_are_named(folder):
    with pytest.raises(InputError, match="a file stands where a folder is needed"):
        publish(SECOND.items(), folder / "plan.json", "second")
    (folder / "stations/S2.xlsx").mkdir()
    with pytest.raises(InputError, match=r"S2\.xlsx: a folder has this name"):
        publish(SECOND.items(), folder, "second")
    assert contents(folder) == FIRST


KILLED = """
import os, sys
from pathlib import Path
from masp_cad.exporters.folder import publish
def files():
    yield "plan.json", b"killed"
    yield "stations/S7.xlsx", b"killed"
    if sys.argv[2] == "rendering":
        os._exit(9)
    yield "stations/S1.xlsx", b"killed"
replace = Path.replace
Path.replace = lambda a, b: os._exit(9) if b.name == "S1.xlsx" else replace(a, b)
publish(files(), Path(sys.argv[1]), "killed")
"""


@pytest.mark.parametrize("when", ["rendering", "moving"])
def test_the_run_after_a_killed_one_tidies_up(folder, when):
    assert subprocess.run([sys.executable, "-c", KILLED, folder, when], check=False).returncode == 9
    if when == "rendering":
        assert contents(folder) == FIRST
    publish(SECOND.items(), folder, "second")
    assert contents(folder) == SECOND
    assert not (folder / STAGING).exists()
