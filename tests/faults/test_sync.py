"""Exports as people really name them get their BOM, product and revision."""

import os
import shutil
import unicodedata
from pathlib import Path

from tests.sync.inboxes import plan_in, published, put, stack, sync_here

CASES = Path(__file__).parent


def numbers_in(result):
    return sorted(part["part_number"] for part in plan_in(result)["parts"])


def test_a_txt_bom_is_used_and_a_note_is_not(monkeypatch, tmp_path):
    inbox, out = shutil.copytree(CASES / "sync-txt-bom/in", tmp_path / "in"), tmp_path / "out"
    put(inbox, {"noted/a.step": stack(), "noted/readme.txt": "Exported on Monday.\nAsk Kim.\n"})
    put(inbox, {"bad/a.step": stack(), "bad/BOM.txt": "to follow"})
    sync, _ = sync_here(monkeypatch, inbox, out)
    assert sync() == {"published": 2, "failed": 1}
    assert numbers_in(out / "pump/no-revision") == ["P-1", "P-2"]
    tasks = plan_in(out / "pump/no-revision")["problem"]["tasks"]
    assert sorted(task["time"] for task in tasks) == [11, 22]
    findings = plan_in(out / "noted/no-revision")["findings"]
    assert any("readme.txt was not taken for a BOM" in each["message"] for each in findings)


def test_files_are_paired_by_what_their_names_mean(monkeypatch, tmp_path):
    inbox, out = tmp_path / "in", tmp_path / "out"
    for path in (CASES / "sync-names/in").iterdir():  # git may have respelt the accent
        form = "NFD" if path.suffix == ".csv" else "NFC"
        put(inbox, {unicodedata.normalize(form, path.name): path.read_bytes()})
    sync, _ = sync_here(monkeypatch, inbox, out)
    assert sync() == {"published": 3}
    assert published(out) == ["Gehäuse/no-revision", "pump/no-revision", "valve/B"]
    for product in ("Gehäuse", "pump"):
        assert numbers_in(out / product / "no-revision") == ["P-1", "P-2"]
    assert sync() == {"unchanged": 3}


def test_a_second_download_replaces_the_first_and_keeps_its_bom(monkeypatch, tmp_path, caplog):
    step, bom = ((CASES / "sync-names/in" / n).read_bytes() for n in ("pump.step", "pump_BOM.csv"))
    inbox = put(tmp_path / "in", {"valve_revB.step": stack(), "valve_revB.csv": bom})
    os.utime(inbox / "valve_revB.step", (1e9, 1e9))
    sync, _ = sync_here(monkeypatch, inbox, tmp_path / "out")
    assert sync() == {"published": 1}
    put(inbox, {"valve_revB (1).step": step})
    assert sync() == {"published": 1}
    assert numbers_in(tmp_path / "out/valve/B") == ["P-1", "P-2"]
    assert "valve_revB.step is passed over" in caplog.text
    assert sync() == {"unchanged": 1}
