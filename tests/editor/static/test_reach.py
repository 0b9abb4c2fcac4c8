"""What can be found, seen and reached: on small screens, and by the keyboard."""

import pytest
from playwright.sync_api import expect

from tests.editor.serving import steps_of

pytestmark = pytest.mark.long


def test_the_list_stays_as_a_drag_begins_low_in_it(begin):
    engineer = begin(viewport={"width": 1280, "height": 800})
    page, steps = engineer.page, engineer.page.locator("#steps")
    box = steps.bounding_box()
    x, y = box["x"] + 120, box["y"] + box["height"] - 30
    under = f"document.elementFromPoint({x}, {y}).closest('.row').textContent"
    row = page.evaluate(under)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 9, y + 3)
    page.wait_for_selector("body.places-known")
    for _ in range(10):
        engineer.next_frame()
    assert (steps.evaluate("list => list.scrollTop"), steps.bounding_box()) == (0, box)
    assert page.evaluate(under) == row
    page.mouse.move(x, y + 25)
    page.wait_for_function("() => document.getElementById('steps').scrollTop > 50")
    page.keyboard.press("Escape")
    page.mouse.up()
    expect(page.locator("#step-form")).to_be_in_viewport(ratio=0.99)


def test_sizes_and_item_numbers_are_found(begin):
    engineer = begin('[[part]]\nmatch = "Socket*"\nname = "Screw M5 × 25"\n')
    page = engineer.page
    engineer.tab("Parts")
    [housing], nut = engineer.steps("Housing"), engineer.steps("Hex nut M8")[0]
    for typed, names in [
        ("screw M5x25", "4 × Screw M5 × 25"),
        ("bolt m8 X 35", "4 × Hex bolt M8x35"),
        ("M8×35", "4 × Hex bolt M8x35"),
        (housing["item"], "Housing"),
        (f"[{nut['item']}]", "4 × Hex nut M8"),
        (f"item {nut['item']}", "4 × Hex nut M8"),
        ("GB-110", "Cover"),
    ]:
        page.locator("#search").fill(typed)
        expect(page.locator("#tree .name")).to_have_text([names])


def test_modules_and_padlocks_are_reached_by_the_keyboard(begin):
    engineer = begin()
    page, module = engineer.page, engineer.client.state()["modules"][0]
    page.locator("#steps").focus()
    for _ in range(60):
        page.keyboard.press("ArrowDown")
        if page.locator(f'.selected[data-module="{module["id"]}"]').count():
            break
    page.keyboard.press("ArrowLeft")
    expect(engineer.step(module["tasks"][0])).to_be_hidden()
    page.keyboard.press("l")
    assert [s["task"] for s in steps_of(engineer.done()) if s["locked"]] == module["tasks"]

    page.keyboard.press("Tab")
    for pressed in (True, False):  # the focus outlasts the change
        page.keyboard.press("Space")
        assert {step["locked"] for step in engineer.done()["stations"][0]["steps"]} == {pressed}


def test_another_step_ends_the_isolation(begin):
    engineer = begin()
    engineer.select("Hex nut M8")
    engineer.press("Isolate")
    engineer.step("housing-1").click()
    assert engineer.share_of_view("orange") > 0.02
    expect(engineer.page.locator("#show-all")).to_be_disabled()


@pytest.mark.parametrize("stations", [9, 20])
def test_the_slowest_station_shows_on_a_small_screen(begin, stations):
    slow = '[[operation]]\nname = "Run in"\ntime = 200\n'
    engineer = begin(slow, viewport={"width": 1366, "height": 625})
    page = engineer.page
    page.get_by_label("Stations", exact=True).fill(str(stations))
    engineer.press("Balance")
    slowest = engineer.station_of("run-in-1")
    expect(page.locator("#result")).to_contain_text(f"Cycle time ({slowest})")
    for station in [slowest] if stations > 9 else [f"S{n + 1}" for n in range(stations)]:
        expect(page.locator(f'#chart [data-end="{station}"]')).to_be_in_viewport(ratio=0.9)


def test_findings_name_buttons_and_their_fixes_differ(begin):
    page = begin().page
    for code, words in [("base-guessed", "click Base"), ("sub-assembly", "click Build in place")]:
        page.locator(f'.finding[data-code="{code}"] .title').click()
        expect(page.locator(".finding.current")).to_contain_text(words)
        expect(page.locator(".finding.current")).not_to_contain_text("line.toml")


def test_the_view_comes_back_after_its_context_is_lost(begin):
    engineer = begin()
    before = engineer.share_of_view("grey") + engineer.share_of_view("orange")
    engineer.page.locator("#view").evaluate("""view => new Promise(done => {
        view.addEventListener("webglcontextrestored", () => done());
        view.getContext("webgl2").getExtension("WEBGL_lose_context").loseContext();
    })""")
    after = engineer.share_of_view("grey") + engineer.share_of_view("orange")
    assert 0.02 < after < 0.9 and after == pytest.approx(before, rel=0.05)
