import shutil
from dataclasses import replace

import pytest
from playwright.sync_api import expect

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
    for button, card in (("#next", "1"), ("#next", "2"), ("#back", "1")):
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
