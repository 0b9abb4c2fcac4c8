"""The editor, and the pages that it publishes, in Firefox."""

import pytest

from tests.editor.serving import served, steps_of
from tests.firefox import ENTER, firefox
from tests.waiting import until

pytestmark = pytest.mark.long
AT_REST = "body[aria-busy=false]"
NOTE = "Mind the gasket"


def shows_the_model_or_says_why_not(browser):
    """Without a display, Firefox has WebGL only where the system's libraries give it."""
    if browser.evaluate("!!document.createElement('canvas').getContext('webgl2')"):
        browser.find("#view[data-ready]")
    else:
        until(lambda: "cannot show the 3D view" in browser.text("body"))


def test_a_plan_is_edited_published_and_read(gearbox_files, tmp_path):
    step, bom, _ = gearbox_files
    out, options = tmp_path / "out", {"workers": 1, "stations": 4}
    with (
        firefox(tmp_path / "profile") as browser,
        served(out, "json,html", options, assembly=step, bom=bom) as client,
    ):
        browser.open(client.url)
        browser.find("#steps .step")
        assert browser.count("#steps .step") == len(steps_of(client.state()))
        shows_the_model_or_says_why_not(browser)

        browser.click('#chart [data-task="cover-1"]')
        browser.type("#step-time", "1:30" + ENTER)
        browser.type("#step-notes", NOTE)
        browser.click('#chart [data-task="housing-1"]')
        browser.find(AT_REST)

        grease, locker = (f'#chart [data-task="{t}-1"]' for t in ("gear-grease", "threadlocker"))
        browser.mouse((grease, 0, 0), "down", (grease, -8, 0))
        browser.find("body.places-known")
        browser.mouse((locker, -3, 0), "up")
        browser.find(f"{grease}.locked")
        steps = {each["task"]: each for each in steps_of(client.state())}
        assert (steps["cover-1"]["time"], steps["cover-1"]["notes"]) == (90, NOTE)
        assert list(steps)[-2:] == ["gear-grease-1", "threadlocker-1"]

        browser.click("#publish")
        browser.find("#outputs:not([hidden])")
        [station] = (s["id"] for s in client.state()["stations"] if steps["cover-1"] in s["steps"])

        for folder in (client.url + "out", out.as_uri()):
            browser.open(f"{folder}/index.html")
            shows_the_model_or_says_why_not(browser)
            assert "Cover" in browser.text("#steps")

            browser.open(f"{folder}/stations/{station}.html")
            assert NOTE not in browser.text("body")
            until(lambda: NOTE in browser.text("body") or browser.click("#next"))
