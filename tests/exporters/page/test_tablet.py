import shutil
from dataclasses import replace
from itertools import pairwise

import pytest
from playwright.sync_api import expect

import masp_cad
from masp_cad.exporters import write_outputs
from tests.exporters.plans import gearbox, plan_of, task

PAGE = "stations/S2.html"
CARD = ".card:not([hidden])"


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tablet")
    write_outputs(gearbox(), folder, ["html"])
    return folder


def place(page):
    return int(page.input_value("#slider")) + 1


def test_every_key_of_a_foot_switch_moves_one_card_whatever_was_touched_last(visit, out):
    page = visit(out, PAGE, has_touch=True)
    for second, (button, card) in enumerate((("#next", "1"), ("#next", "2"), ("#back", "1"))):
        page.clock.set_fixed_time(second)
        page.tap(button)
        expect(page.locator("#slider")).to_have_value(card)  # a tap's click comes later
    for on, back in (
        ("Space", "PageUp"),
        ("Enter", "Backspace"),
        ("PageDown", "ArrowUp"),
        ("ArrowDown", "ArrowLeft"),
        ("ArrowRight", "PageUp"),
    ):
        page.keyboard.press(on)
        assert place(page) == 3
        page.keyboard.press(back)
        assert place(page) == 2
    for _ in range(3):  # a foot that rests on the switch
        page.keyboard.down("PageDown")
    assert place(page) == 3
    assert page.locator(CARD).count() == 1


def test_the_last_card_leads_to_the_next_product(visit, out):
    page = visit(out, PAGE)
    page.keyboard.press("End")
    assert "Next product" in page.inner_text("#next")
    page.keyboard.press("Space")
    page.keyboard.press("PageUp")
    assert place(page) == 1


def test_a_swipe_turns_the_card_and_a_scroll_does_not(visit, out):
    page = visit(out, PAGE, has_touch=True)
    touch = page.context.new_cdp_session(page)
    for x, y, expected in ((-200, 0, 2), (-200, 20, 3), (200, 0, 2), (-70, -200, 2), (-20, 0, 2)):
        page.evaluate("void (window.lifted = new Promise(f => addEventListener('touchend', f)))")
        points = [{"x": 400, "y": 300}], [{"x": 400 + x, "y": 300 + y}], []
        for kind, at in zip(("Start", "Move", "End"), points, strict=True):
            touch.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": at})
        page.evaluate("lifted.then(() => {})")
        assert place(page) == expected


def test_it_keeps_its_place_until_the_instructions_change(visit, tmp_path):
    write_outputs(gearbox(), tmp_path, ["html"])
    page = visit(tmp_path, PAGE)
    page.keyboard.press("Space")
    page.goto((tmp_path / "stations/S1.html").as_uri())
    assert place(page) == 1
    page.goto((tmp_path / PAGE).as_uri())
    assert place(page) == 2
    write_outputs(replace(gearbox(), revision="C"), tmp_path, ["html"])
    page.reload()
    assert place(page) == 1


def test_a_foot_switch_reads_a_long_card_to_its_end(visit, tmp_path):
    write_outputs(plan_of([task("a", notes="line\n" * 40), task("b")]), tmp_path, ["html"])
    page = visit(tmp_path, "stations/S1.html")
    page.keyboard.press("Space")
    page.keyboard.press("Space")
    assert place(page) == 2
    assert page.eval_on_selector(CARD, "card => card.scrollTop") > 0


@pytest.mark.parametrize("size", [(1024, 768), (768, 1024)])
def test_the_file_alone_shows_each_step_large_and_whole(visit, gearbox_out, tmp_path, size):
    shutil.copy(gearbox_out / PAGE, tmp_path)
    page = visit(tmp_path, "S2.html", viewport={"width": size[0], "height": size[1]})
    steps = page.evaluate("""async () => {
        const found = [];
        for (const card of document.querySelectorAll(".card")) {
            await Promise.all([...card.querySelectorAll("img")].map(image => image.decode()));
            const hidden = card.scrollHeight - card.clientHeight;
            if (card.matches(".pictured")) found.push([card.firstElementChild.width, hidden]);
            document.getElementById("next").click();
        }
        return found;
    }""")
    assert len(steps) > 3
    assert all(width > 600 and hidden == 0 for width, hidden in steps)


def test_the_index_leads_to_a_station_whatever_its_id(visit, tmp_path):
    write_outputs(plan_of([task("a")], ids=["a:b #1%"]), tmp_path, ["html"])
    page = visit(tmp_path)
    page.click("a.tablet")
    expect(page.locator("h1")).to_have_text("Station a:b #1%")


def test_without_scripts_all_cards_stand_one_below_another(visit, gearbox_out):
    page = visit(gearbox_out, PAGE, java_script_enabled=False)
    boxes = [card.bounding_box() for card in page.locator(".card").all()]
    assert len(boxes) > 5 and all(box["height"] > 100 for box in boxes)
    assert all(a["y"] + a["height"] <= b["y"] + 1 for a, b in pairwise(boxes))
    assert all(each.bounding_box()["height"] > 300 for each in page.locator(".step > img").all())
    assert not page.is_visible("#next")


@pytest.mark.parametrize("lines", range(16, 60, 7))
def test_next_shows_the_end_of_a_long_note_before_it_goes_on(visit, tmp_path, lines):
    notes = "line\n" * lines + "end"
    write_outputs(plan_of([task("a", notes=notes), task("b")]), tmp_path, ["html"])
    page = visit(tmp_path, "stations/S1.html", viewport={"width": 1024, "height": 768})
    page.keyboard.press("Space")
    note, footer, second = page.get_by_text("line end"), page.locator("footer"), 0
    while (box := note.bounding_box())["y"] + box["height"] > footer.bounding_box()["y"] + 1:
        assert "▼" in page.inner_text("#next")
        page.clock.set_fixed_time(second := second + 1)
        page.click("#next")
        assert place(page) == 2
    page.clock.set_fixed_time(second + 1)
    page.click("#next")
    assert place(page) == 3


def test_a_double_tap_goes_on_once(visit, out):
    page = visit(out, PAGE)
    for second, button, card in ((1, "#next", 2), (2, "#next", 3), (3, "#back", 2)):
        page.clock.set_fixed_time(second)
        page.dblclick(button)
        assert place(page) == card


def test_each_page_shows_its_plans_mark_and_the_changes_say_what_is_down(visit, tmp_path):
    (tasks := tmp_path / "tasks.csv").write_text("Task,Time\na,5.125\nb,6\nc,7\nd,4\n", "utf-8")
    old, new = tmp_path / "old", tmp_path / "new"
    masp_cad.solve(tasks, stations=3, iterations=1).write(old, ["html", "json"])
    masp_cad.solve(tasks, previous=old, without_stations="S2", iterations=1).write(new, ["html"])
    marks = [visit(folder).inner_text("#mark") for folder in (old, new)]
    assert len({*marks, ""}) == 3
    assert visit(old, "stations/S3.html").inner_text("#mark") == f"Plan {marks[0]}"

    page = visit(new, "changes.html")
    assert [page.inner_text("#earlier-mark"), page.inner_text("#mark")] == marks
    assert "Station S2 is down." in page.inner_text("body")
    assert page.locator("#stations a").all_inner_texts() == ["Tablet"] * 2
    page.click("#stations a >> nth=1")
    expect(page.locator("header")).to_have_text(f"Station S3tasksPlan {marks[1]}")
