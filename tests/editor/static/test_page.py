"""The page in Chromium, against the real command: what every change to it must keep."""

import json

from playwright.sync_api import expect

from tests.editor.serving import command, steps_of

MARKUP = "<img src=x onerror=alert(1)> & <b>co</b>"


def test_pointing_dragging_and_typing_lead_to_the_plan_of_the_command(
    sit_down, gearbox, tmp_path, masp
):
    arguments = [*gearbox, "--out", tmp_path / "out", "--no-browser", "--formats=json"]
    with command(*arguments) as (process, client):
        engineer = sit_down(client)
        page = engineer.page

        # The view, the tree and the steps select each other.
        engineer.tab("Parts")
        assert engineer.share_of_view("blue") == 0
        page.locator("#view").click()
        [cover] = engineer.steps("Cover")
        expect(page.locator("#tree .selected .name")).to_have_text("Cover")
        expect(page.locator("#steps .selected")).to_have_attribute("data-task", cover["task"])
        assert engineer.share_of_view("blue") > 0.02

        # A gear cannot go in at the end of the line.
        gear = engineer.steps("Gear 31T")[0]
        before = client.state()
        engineer.take_up(engineer.step(gear["task"]))
        assert engineer.share_of_view("red") == 0
        engineer.hold_over(page.locator("#steps .end").last)
        expect(page.locator("#steps .target.forbidden")).to_have_count(1)
        expect(page.locator("#tip")).to_contain_text("cannot go here")
        assert engineer.share_of_view("red") > 0.0003
        engineer.let_go()
        blocking = json.loads(page.locator("#view").get_attribute("data-blocking"))
        names = {part["name"] for part in before["parts"] if part["id"] in blocking}
        assert any(name in engineer.refusal() for name in names)
        assert client.state()["version"] == before["version"]

        engineer.select("Cover")
        engineer.enter("#step-notes", MARKUP)
        engineer.enter("#name", MARKUP)
        expect(engineer.step(cover["task"]).locator(".name")).to_have_text(MARKUP)
        assert page.locator("img").count() == 0
        last = engineer.enter("#step-time", "31,5")
        assert [(step["time"], step["notes"]) for step in engineer.steps(MARKUP)] == [
            (31.5, MARKUP)
        ]

        process.kill()
        expect(page.locator("#stopped")).to_contain_text("The editor has stopped")

    done = masp("plan", *gearbox, "--out", tmp_path / "planned", "--formats=json")
    assert done.returncode == 0, done.stderr
    plan = json.loads((tmp_path / "planned" / "plan.json").read_bytes())
    assert [(step["task"], step["time"]) for step in steps_of(plan)] == [
        (step["task"], step["time"]) for step in steps_of(last)
    ]
