import os
from dataclasses import field, make_dataclass
from functools import partial

import pytest

from masp_cad.model.line import Options
from masp_cad.sync import inbox
from masp_cad.sync.fingerprints import settings_hash
from masp_cad.sync.identity import PATTERN, compiled, has_revision
from tests.sync.inboxes import put


@pytest.mark.parametrize(
    "jobs",
    [
        {"pump_revB": ["BOM - pump revB.xlsx", "pump_revB.step"]},
        {"pump_revB": ["pump_BOM_revB.csv", "pump_revB.step"]},
        {"Pump": ["Pump.stp", "pump (parts list).csv"]},
        {"pump": ["pump.step", "pump_BOM (1).csv"]},
        {"pump": ["pump.bom.3", "pump.step"]},
        {"pump": ["pump.step"], "pump_bomb": ["pump_bomb.csv"]},
        {"pump": ["pump.step"], "pump_BOM": ["pump_BOM.csv", "pump_BOM.step"]},
        {"pump-1.2": ["pump-1.2.step"], "pump-12_BOM": ["pump-12_BOM.csv"]},
        {"part (1)": ["part (1).step"], "part (2)": ["part (2).step"]},
        {"pump": ["pump.step"], "pump (2024)": ["pump (2024).step"]},
    ],
)
def test_which_loose_files_are_one_job(tmp_path, jobs):
    put(tmp_path, {name: "" for names in jobs.values() for name in names})
    found = inbox.find_exports(tmp_path, [], partial(has_revision, compiled(PATTERN)))
    assert {export.name: list(export.files) for export in found} == jobs


def test_on_windows_an_overwrite_with_the_same_size_and_date_is_seen(tmp_path, monkeypatch):
    monkeypatch.setattr(inbox, "HAS_CHANGE_TIME", False)

    def signature(content):
        os.utime(put(tmp_path, {"a.step": content}) / "a.step", (1e9, 1e9))
        return inbox.glance(*inbox.find_exports(tmp_path, [])).signature

    body = bytes(200_000)
    assert signature(b"1" + body) == signature(b"1" + body) != signature(b"2" + body)
    assert signature(body + b"\0") != signature(body + b";")  # a copy fills the room it took


def test_a_new_option_changes_the_settings_hash_only_once_it_is_given():
    later = make_dataclass(
        "Later", [("novel", str, field(default="en"))], bases=(Options,), frozen=True
    )
    hashed = partial(settings_hash, [], without=("S2",), formats=None, pattern="ä")
    released = "a9e197ecf4a856b9194063888d1c83309bbc14aae8be58371983df87b144b35e"
    assert hashed(Options(takt=1.5)) == hashed(later(takt=1.5, workers=3)) == released
    assert hashed(later(takt=1.5, novel="de")) != released
