"""Dropped files are taken together, and can be taken back."""

import pytest
from playwright.sync_api import expect

from tests.editor.serving import served, steps_of

OPTIONS = {"workers": 1}


def files_of(state):
    return state["assembly_file"], state["bom_file"]


def test_three_files_are_one_change(sit_down, gearbox_files, tmp_path):
    with served(tmp_path / "out", options=OPTIONS) as client:
        engineer = sit_down(client)
        engineer.drop(*gearbox_files)
        state = engineer.done()
        assert files_of(state) == ("gearbox.step", "bom.csv")
        assert (state["product"], len(state["stations"])) == ("Two-stage gearbox", 4)
        assert files_of(engineer.press("Undo")) == ("", "")
        expect(engineer.page.locator("#start")).to_be_visible()
        assert (tmp_path / "out" / "line.toml").read_bytes() == b""
        assert steps_of(engineer.press("Redo")) == steps_of(state)


@pytest.mark.long
def test_a_wrong_file_is_undone_or_removed_also_after_a_restart(
    sit_down, gearbox_files, samples, tmp_path
):
    step, bom, _ = gearbox_files
    other = min((samples / "inbox").rglob("*.step"))
    (wrong := tmp_path / "wrong.csv").write_text("Part number,Name,Quantity\nA-1,Cover,1\n")
    with served(tmp_path / "out", options=OPTIONS) as client:
        engineer = sit_down(client)
        page = engineer.page
        engineer.drop(step, bom)
        engineer.done()
        engineer.select("Cover")
        first = engineer.enter("#step-time", "41")

        page.set_input_files("#photo", wrong)
        engineer.wait()
        assert "wrong.csv is no photo" in engineer.refusal()
        assert client.state()["version"] == first["version"]

        engineer.drop(wrong)
        assert files_of(engineer.press("Use them")) == ("gearbox.step", "wrong.csv")
        assert steps_of(engineer.press("Undo")) == steps_of(first)

        engineer.drop(other)
        expect(page.locator("#confirm")).to_contain_text("bom.csv stays the BOM")
        assert files_of(engineer.press("Use them")) == (other.name, "bom.csv")
        assert files_of(engineer.take_back("BOM: bom.csv")) == (other.name, "")

    with served(tmp_path / "out", options=OPTIONS) as client:
        engineer = sit_down(client)
        assert files_of(engineer.press("Undo")) == (other.name, "bom.csv")
        assert steps_of(engineer.press("Undo")) == steps_of(first)
        engineer.tab("BOM")
        assert files_of(engineer.press("Remove bom.csv")) == ("gearbox.step", "")


@pytest.mark.long
def test_nothing_was_changed_is_said_only_when_it_is_true(sit_down, gearbox_files, tmp_path):
    step, bom, _ = gearbox_files
    texts = {"bad.toml": "stations = = 3", "strange.toml": 'base = "Keel"', "bad.xlsx": "PK"}
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    with served(tmp_path / "out", options=OPTIONS) as client:
        engineer = sit_down(client)

        def refusal(*files):
            engineer.drop(*files)
            if engineer.page.locator("#confirm").is_visible():
                engineer.page.click("#confirm-yes")
                engineer.page.wait_for_selector(".notice.refused")
            engineer.wait()
            return engineer.refusal()

        for files in [(step, bom, tmp_path / "bad.toml"), (step, bom, tmp_path / "bad.xlsx")]:
            assert "Nothing was changed" in refusal(*files)
            assert files_of(client.state()) == ("", "")

        said = refusal(step, tmp_path / "bad.xlsx")
        assert "Not all of that could be used" in said and "bad.xlsx" in said
        state = client.state()
        assert files_of(state) == ("gearbox.step", "")
        expect(engineer.page.locator("main")).to_be_visible()

        said = refusal(bom, tmp_path / "strange.toml")
        assert "Nothing was changed" in said and "Keel" in said
        assert client.state() == state
