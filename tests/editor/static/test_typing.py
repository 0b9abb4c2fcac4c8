"""What is typed is read as it was meant, or stays on the page with the reason why not."""

import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.editor.serving import steps_of

long = pytest.mark.long


def test_a_time_is_read_or_its_message_stays(begin):
    engineer = begin()
    page = engineer.page
    for typed, seconds in [("30 s", 30), ("1:30", 90), ("0,5 min", 30)]:
        engineer.step("cover-1").click()
        engineer.type("#step-time", typed)
        engineer.step("housing-1").click()
        engineer.done()
        assert engineer.steps("Cover")[0]["time"] == seconds

    engineer.step("cover-1").click()
    engineer.type("#step-time", "1,200")
    engineer.step("housing-1").click()
    engineer.wait()
    engineer.enter("#step-torque", "5 Nm")
    expect(page.locator("#unsaved")).to_contain_text("the time of Cover, “1,200”")
    expect(page.locator("#unsaved")).to_contain_text("decimals or thousands")
    expect(page.locator("#saved")).to_have_text("1 field not saved")
    assert engineer.steps("Cover")[0]["time"] == 30

    engineer.press("Correct it")
    expect(page.locator("#step-time")).to_have_value("1,200")
    engineer.enter("#step-time", "12")
    expect(page.locator("#unsaved")).to_be_hidden()
    expect(page.locator("#saved")).to_contain_text("Saved")
    assert engineer.steps("Cover")[0]["time"] == 12


def test_typing_and_dragging_go_on_while_a_save_runs(begin):
    engineer = begin()
    page = engineer.page
    engineer.step("cover-1").click()
    engineer.type("#step-notes", "First")
    with engineer.slow_saves():
        engineer.step("housing-1").click()
        engineer.type("#step-notes", "Sec")
        page.get_by_label("Takt (s)").evaluate("field => (field.value = '2 min')")
    engineer.wait()
    page.keyboard.type("ond")
    expect(page.get_by_label("Takt (s)")).to_have_value("2 min")

    with engineer.slow_saves():
        engineer.step("gear-grease-1").hover()
        page.mouse.down()
        engineer.hold_over(engineer.step("threadlocker-1"))
    engineer.wait()
    page.wait_for_selector("body.places-known")
    engineer.let_go()
    steps = {step["task"]: step for step in steps_of(engineer.done())}
    assert (steps["cover-1"]["notes"], steps["housing-1"]["notes"]) == ("First", "Second")
    assert list(steps)[-2:] == ["gear-grease-1", "threadlocker-1"]


@long
def test_a_click_that_outlasts_a_save_is_kept(begin):
    engineer = begin()
    page = engineer.page
    engineer.select("Cover")
    row = engineer.tree_row("Housing")
    engineer.type("#step-notes", "Gently")
    row.hover()
    page.clock.install()
    page.clock.pause_at(page.evaluate("Date.now()") / 1000 + 1)
    with page.expect_response("**/change"):
        page.mouse.down()
    page.mouse.up()
    page.clock.resume()
    engineer.done()
    expect(page.locator("#chosen")).to_have_text("Housing")
    assert engineer.steps("Cover")[0]["notes"] == "Gently"


@long
def test_escape_discards_what_was_typed(begin):
    engineer = begin()
    saved = engineer.line.read_bytes()
    engineer.select("Cover")
    for field, stored in [("#name", "Cover"), ("#step-time", "25"), ("[name=stations]", "4")]:
        engineer.type(field, "7")
        engineer.page.keyboard.press("Escape")
        expect(engineer.page.locator(field)).to_have_value(stored)
    engineer.select("Housing", "Cover")  # whose notes differ
    engineer.type("#step-notes", "x")
    engineer.page.keyboard.press("Backspace")
    engineer.select("Housing")
    engineer.done()
    assert engineer.line.read_bytes() == saved


@long
def test_operations_share_a_name_and_are_renamed(begin):
    engineer = begin()
    page = engineer.page
    for after, time in [("Housing", "1:30"), ("Cover", "20 s")]:
        engineer.select(after)
        engineer.press("Operation…")
        page.get_by_label("What is done").fill("Leak test")
        page.locator("#operation [name=time]").fill("soon")
        engineer.press("Add")
        expect(page.locator("#operation-fault")).to_contain_text("found 'soon'")
        page.locator("#operation [name=time]").fill(time)
        engineer.press("Add")
    tests = engineer.steps("Leak test")
    assert [(step["time"], step["sentence"]) for step in tests] == [
        (90, "Leak test."),
        (20, "Leak test."),
    ]

    engineer.step(tests[0]["task"]).click()
    engineer.enter("#step-name", "Pressure test")
    assert [step["sentence"] for step in engineer.steps("Pressure test")] == ["Pressure test."]
    engineer.step(tests[1]["task"]).click()
    engineer.press("Remove")
    assert (len(engineer.steps("Pressure test")), engineer.steps("Leak test")) == (1, [])
    assert "(2)" not in engineer.line.read_text()


@long
def test_what_the_bom_gave_is_cleared_and_given_back(begin):
    engineer = begin()
    page = engineer.page

    def clear(field):
        page.locator(field).fill("")
        page.locator(field).blur()
        engineer.done()
        expect(page.locator(field)).to_have_value("")

    engineer.select("Hex nut M8")
    for field in ("#step-notes", "#step-torque", "#step-tools"):
        clear(field)
    nuts = engineer.steps("Hex nut M8")
    assert [(nut["notes"], nut["torque"], nut["tools"]) for nut in nuts] == [("", "", [])] * 4
    engineer.take_back("no notes")
    assert engineer.steps("Hex nut M8")[0]["notes"] == "Tighten crosswise"

    # Where the BOM has no note, an emptied one leaves no decision that would hide a later BOM's.
    engineer.select("Washer M8")
    engineer.enter("#step-notes", "Burr up")
    clear("#step-notes")
    assert not [each for each in engineer.decisions() if "Washer" in each]


@long
def test_each_photo_is_published_and_a_lost_one_stops_nothing(begin, tmp_path):
    engineer = begin()
    page, colours = engineer.page, [(255, 0, 0), (0, 0, 255), (0, 255, 0)]
    tasks = ["hex-bolt-m8x35-1", "hex-bolt-m8x35-2", "washer-m8-1"]
    for task, colour in zip(tasks, colours, strict=True):
        Image.new("RGB", (320, 200), colour).save(tmp_path / f"{task}.png")
        engineer.step(task).click()
        page.set_input_files("#photo", tmp_path / f"{task}.png")
        engineer.done()
    engineer.press("Publish")
    shown = set()
    for path in (engineer.folder / "out").rglob("*"):
        if path.suffix in (".png", ".jpg"):
            pixel = Image.open(path).convert("RGB").resize((3, 3), Image.NEAREST).getpixel((1, 1))
            shown.add(tuple(255 * (each > 127) for each in pixel))
    assert shown >= set(colours)

    next((engineer.folder / "photos").glob("washer*")).unlink()
    page.locator('.finding[data-code="photo-lost"] .title').wait_for()
    engineer.step("cover-1").click()
    engineer.enter("#step-time", "33")
    assert "photos/washer" in engineer.line.read_text()
    page.locator('.finding[data-code="photo-lost"] .title').click()
    page.locator(".finding.current .fix").click()
    assert "photo-lost" not in [finding["code"] for finding in engineer.done()["findings"]]
    assert "photos/washer" not in engineer.line.read_text()
