"""The page's requests, on the gearbox."""

import io
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import quote

import pytest
from PIL import Image

from tests.editor.serving import served, steps_of
from tests.waiting import PATIENCE


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    return tmp_path_factory.mktemp("routes")


@pytest.fixture(scope="module")
def editor(out, gearbox_files):
    with served(out, "json,html", assembly=gearbox_files[0], bom=gearbox_files[1]) as client:
        yield client


def test_the_model_has_the_parts_of_the_state(editor):
    shaped = {part["id"] for part in editor.state()["parts"] if part["bbox"]}
    assert shaped == dict(editor.get("model").json["parts"]).keys()


def test_of_two_tabs_that_change_one_version_the_second_is_told(editor):
    state = editor.state()
    task = steps_of(state)[3]["task"]

    def note(text):
        return editor.change(state["version"], type="step", tasks=[task], notes=text)

    with ThreadPoolExecutor() as pool:
        won, lost = sorted(pool.map(note, ["one", "two"]), key=lambda answer: answer.status)
    assert (won.status, lost.status) == (200, 409)
    assert editor.get("progress").json["version"] == won.json["version"] != state["version"]
    assert editor.post("undo", {"version": state["version"]}).status == 409
    assert steps_of(editor.post("undo").json) == steps_of(state)
    assert steps_of(editor.post("redo").json) == steps_of(won.json)


def test_a_forbidden_place_is_known_before_and_refused_after(editor):
    state = editor.state()
    task = next(step["task"] for step in reversed(steps_of(state)) if step["direction"])
    places = editor.get(f"places?task={quote(task)}").json
    assert places == editor.post("places", {"tasks": [task]}).json
    place = next(place for place in places if place["parts"])
    where = {key: place[key] for key in ("station", "before")}
    answer = editor.change(state["version"], type="move", tasks=[task], **where)
    assert answer.status == 422
    assert answer.json["reason"] and answer.json["parts"]
    assert editor.state()["version"] == state["version"]


@pytest.mark.parametrize(
    "body",
    [
        b"",
        b"\xff",
        b"[" * 10_000,
        b'{"version": "1", "change": {"type": "unknown"}}',
        b'{"version": "1", "change": {"type": "goal", "takt": NaN}}',
        b'{"version": "1", "change": {"type": "name", "parts": ["a"], "name": "\\ud800"}}',
    ],
    ids=range(6),
)
def test_a_malformed_change_gets_its_reason(editor, body):
    answer = editor.ask("POST", "change", body)
    assert answer.status == 400
    assert answer.json["reason"]


def test_a_photo_and_a_name_reach_the_published_page_as_text(editor):
    picture, name = io.BytesIO(), "<script>alert(1)</script>"
    Image.new("RGB", (40, 30), "red").save(picture, "PNG")
    photo = editor.upload("../jig.png", picture.getvalue()).json["photo"]
    assert editor.upload("fake.png", b"<svg/>").status == 422
    state = editor.state()
    step = steps_of(state)[0]
    state = editor.change(state["version"], type="step", tasks=[step["task"]], photo=photo).json
    assert "jig" in steps_of(state)[0]["photo"]
    named = editor.change(state["version"], type="name", parts=step["parts"], name=name)
    assert named.headers.get_content_type() == "application/json"
    assert name in steps_of(named.json)[0]["sentence"]

    assert editor.post("publish").json["published"]
    assert {"index.html", "plan.json"} <= set(editor.get("outputs").json["files"])
    page = editor.get("out/index.html").body
    assert b"alert(1)" in page and name.encode() not in page


def test_the_published_pages_work_in_their_sandbox(editor, browser):
    assert editor.post("publish").status == 200
    page, faults = browser.new_page(reduced_motion="reduce"), []
    page.set_default_timeout(PATIENCE * 1000)
    page.on("pageerror", faults.append)
    page.goto(editor.url + "out/index.html")
    page.wait_for_selector("#view[data-ready]")
    assert page.evaluate("fetch('../state').then(() => 'reached', () => 'shut out')") == "shut out"
    page.locator("a.tablet").first.click()
    page.wait_for_url("**/out/stations/S1.html")
    page.click("#next")
    assert page.input_value("#slider") == "1"
    assert faults == []
