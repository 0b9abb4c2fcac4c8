"""Every kind of change, and every mishap, in Chromium against the real command."""

import json
import os
import re

import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.editor.serving import command, steps_of
from tests.waiting import until

pytestmark = pytest.mark.long


def editor(arguments, folder, **options):
    return command(
        *arguments, "--out", folder / "out", "--no-browser", "--formats=json,html", **options
    )


def layout(plan):
    """Of a state, or of a plan.json."""
    fields = ("task", "parts", "workpiece", "direction", "time", "change_time", "tools")
    return [
        (station["id"], [[step[field] for field in fields] for step in station["steps"]])
        for station in plan["stations"]
    ]


def said_of(state, name):
    return {word for part in state["parts"] if part["name"] == name for word in part["said"]}


def order_of(state):
    return [step["name"] for step in steps_of(state)]


def allowed_places(client, task, whole=False):
    places = client.post("places", {"tasks": [task], "whole": whole}).json
    return [place for place in places if not place["reason"]]


def spot(engineer, place, panel="#steps"):
    if place["before"]:
        return engineer.step(place["before"], panel)
    return engineer.page.locator(f'{panel} [data-end="{place["station"]}"]')


@pytest.fixture
def survives(sit_down, gearbox, tmp_path, masp):
    """Kills the editor. A new one, and `masp-cad plan`, must then give the plan that it showed."""

    def check(process, client):
        last = client.state()
        process.kill()
        process.wait()
        with editor(gearbox, tmp_path) as (_, again):
            page = sit_down(again).page
            shown = page.locator("#steps .step").evaluate_all("all => all.map(r => r.dataset.task)")
            assert shown == [step["task"] for step in steps_of(last)]
            assert steps_of(again.state()) == steps_of(last)
            assert again.state()["findings"] == last["findings"]
        done = masp("plan", *gearbox, "--out", tmp_path / "planned", "--formats=json")
        assert done.returncode == 0, done.stderr
        assert layout(json.loads((tmp_path / "planned" / "plan.json").read_bytes())) == layout(last)
        assert "# Only the last two stations record torque." in (tmp_path / "line.toml").read_text()

    return check


def test_all_that_can_be_said_of_parts(sit_down, gearbox, tmp_path, survives):
    with editor(gearbox, tmp_path) as (process, client):
        engineer = sit_down(client)
        page, first = engineer.page, client.state()

        for words, word, names in [
            ("Bought whole", "bought", ["Cover", "End cap"]),
            ("Welded", "welded", ["Cover", "End cap"]),
            ("Build aside", "aside", ["Cover", "Dowel pin 6x16"]),
            ("Build in place", "in_place", ["Input shaft"]),
            ("Base", "base", ["Intermediate shaft"]),
        ]:
            engineer.select(*names)
            assert word in said_of(engineer.press(words), names[0])
            expect(page.get_by_role("button", name=words)).to_have_attribute("aria-pressed", "true")
            assert layout(engineer.press("Undo")) == layout(first)

        page.locator("#steps .module .name").first.click()
        base = next(s for s in steps_of(engineer.press("Base")) if s["workpiece"] == "main")
        expect(page.locator(".notice.warning")).to_contain_text(f"now starts on {base['name']}")
        assert base["task"] == first["modules"][0]["tasks"][0]
        engineer.press("Undo")

        engineer.select("Cover", "End cap")
        for words, steps in [("Bought whole", 1), ("Take apart", 3)]:
            parts = engineer.press(words)["parts"]
            assert len({p["task"] for p in parts if p["name"] in ("Cover", "End cap")}) == steps

        engineer.select("Washer M8")
        assert "Washer M8" not in order_of(engineer.press("Leave out"))
        page.keyboard.press("Control+z")
        assert "Washer M8" in order_of(engineer.done())
        page.keyboard.press("Control+y")
        assert "Washer M8" not in order_of(engineer.done())

        engineer.select("Spacer 24x4")
        assert "flexible" in said_of(engineer.press("Flexible"), "Spacer 24x4")
        page.select_option("#kind", "seal")
        engineer.done()
        engineer.enter("#name", "Oil seal")
        assert [step["kind"] for step in engineer.steps("Oil seal")] == ["seal"]

        for word, ahead, behind in [
            ("Before…", "End cap", "Hex bolt M8x35"),
            ("After…", "Socket head screw M5x12", "Hex nut M8"),
        ]:
            engineer.select(ahead if word == "Before…" else behind)
            engineer.press(word)
            engineer.select(behind if word == "Before…" else ahead)
            order = order_of(engineer.done())
            assert ahead not in order[order.index(behind) :]

        # The cover's top is in the middle of the view.
        engineer.select("Hex nut M8")
        engineer.press("This side down…")
        page.locator("#view").focus()
        for _ in range(6):
            page.keyboard.press("ArrowUp")
        page.locator("#view").click()
        engineer.done()
        assert {tuple(step["up"]) for step in engineer.steps("Hex nut M8")} == {(0, 0, -1)}

        # A rule against the geometry is refused.
        version = client.state()["version"]
        engineer.select("Cover")
        engineer.press("Before…")
        engineer.select("Gear 31T")
        engineer.wait()
        assert "Cover" in engineer.refusal()
        assert client.state()["version"] == version

        engineer.tab("Decisions")
        page.get_by_role("button", name="Take back: Left out: Washer M8").first.click()
        assert "Washer M8" in order_of(engineer.done())
        survives(process, client)


def test_moving_locking_and_balancing(sit_down, gearbox, tmp_path, survives):
    with editor(gearbox, tmp_path) as (process, client):
        engineer = sit_down(client)
        page = engineer.page

        def elsewhere(task, whole=False):
            home = engineer.station_of(task)
            return [p for p in allowed_places(client, task, whole) if p["station"] != home]

        for panel, name in [("#steps", "Dowel pin 6x16"), ("#chart", "Grease the gears")]:
            task = engineer.steps(name)[0]["task"]
            place = next(each for each in elsewhere(task) if each["before"])
            engineer.take_up(engineer.step(task, panel))
            engineer.hold_over(spot(engineer, place, panel))
            expect(page.locator("#tip")).to_contain_text(f"To {place['station']}")
            engineer.let_go()
            tasks = [step["task"] for step in steps_of(engineer.done())]
            assert engineer.station_of(task) == place["station"]
            assert tasks[tasks.index(task) + 1] == place["before"]
            expect(engineer.step(task).locator(".lock")).to_have_attribute("aria-pressed", "true")

        state = client.state()
        module = next(each for each in state["modules"] if elsewhere(each["id"], True))
        place = elsewhere(module["id"], True)[0]
        heading = page.locator(f'#steps [data-module="{module["id"]}"]').first
        heading.locator(".fold").click()
        expect(engineer.step(module["tasks"][0])).to_be_hidden()
        engineer.take_up(heading)
        engineer.hold_over(spot(engineer, place))
        engineer.let_go()
        engineer.done()
        assert {engineer.station_of(task) for task in module["tasks"]} == {place["station"]}

        # The keyboard swaps two screws; Escape changes nothing.
        ahead, behind = (step["task"] for step in engineer.steps("Socket head screw M5x12")[-2:])
        for last_key, swapped in [("Escape", False), ("Enter", True)]:
            engineer.step(behind).click()
            page.keyboard.press("m")
            page.wait_for_selector("body.places-known")
            while engineer.step(ahead).get_attribute("class").count("target") == 0:
                page.keyboard.press("ArrowUp")
            page.keyboard.press(last_key)
            tasks = [step["task"] for step in steps_of(engineer.done())]
            assert (tasks.index(behind) < tasks.index(ahead)) == swapped

        page.locator("#joint").click()
        expect(page.locator("#steps .selected .name").first).to_have_text("End cap")

        [cover] = engineer.steps("Cover")
        engineer.step(cover["task"]).click()
        locked = [step["task"] for step in steps_of(engineer.press("Lock")) if step["locked"]]
        assert cover["task"] in locked
        homes = [engineer.station_of(task) for task in locked]
        engineer.press("Balance")
        assert [engineer.station_of(task) for task in locked] == homes

        page.get_by_label("Stations", exact=True).fill("5")
        assert len(engineer.press("Balance")["stations"]) == 5
        expect(page.locator("#result")).to_contain_text("5 was 4")
        assert not any(step["locked"] for step in steps_of(engineer.press(f"Unlock {len(locked)}")))
        page.get_by_label("Takt (s)").fill("400")
        assert engineer.press("Balance")["result"]["summary"]["takt"] == 400
        survives(process, client)


def test_steps_findings_pairs_and_publishing(sit_down, gearbox, tmp_path, survives):
    bom = tmp_path / "bom.csv"
    rows = bom.read_text().replace("GB-120,End cap", "ZZ-1,Blanking plate")
    bom.write_text(rows + "ZZ-2,Spare label,2,,,,,,\n")
    Image.new("RGB", (320, 200), "green").save(tmp_path / "bench.png")
    with editor(gearbox, tmp_path) as (process, client):
        engineer = sit_down(client)
        page = engineer.page

        engineer.tab("BOM")
        page.locator("#pairs button", has_text="Blanking plate").click()
        page.locator("#pairs button", has_text="End cap").click()
        assert engineer.done()["unmatched_parts"] == []
        assert len(engineer.steps("Blanking plate")) == 2

        engineer.select("Cover")
        typed = {"time": "30", "tools": "mallet, drift", "torque": "3 Nm", "notes": "Mind the edge"}
        for field, text in (typed | {"wording": "Lower the cover."}).items():
            engineer.enter(f"#step-{field}", text)
        engineer.press("Keep this view")
        [cover] = engineer.steps("Cover")
        assert (cover["time"], sorted(cover["tools"])) == (30, ["drift", "mallet"])
        assert (cover["torque"], cover["notes"]) == ("3 Nm", "Mind the edge")
        assert cover["view"][2] > 0.3
        expect(page.locator("#sentence")).to_have_text("Lower the cover.")

        engineer.select("Housing")
        page.set_input_files("#photo", tmp_path / "bench.png")
        engineer.done()
        expect(page.locator("#picture")).to_contain_text("bench")

        for name in ("Wipe the flange", "Blow out the bores"):
            engineer.select("Housing")
            engineer.press("Operation…")
            page.get_by_label("What is done").fill(name)
            page.locator("#operation [name=time]").fill("7,5")
            order = order_of(engineer.press("Add"))
            assert order[order.index("Housing") + 1] == name
        assert "Blow out the bores" not in order_of(engineer.press("Remove"))

        engineer.tab("Review")
        finding = next(f for f in client.state()["findings"] if f["fixes"] and f["parts"])
        page.locator(f'.finding[data-code="{finding["code"]}"] .title').first.click()
        assert engineer.share_of_view("blue") > 0
        page.locator(".finding.current .fix").first.click()
        assert engineer.done()["undo"]
        engineer.press("Undo")
        if not page.locator(".finding.current").count():
            page.locator(".finding .title").first.click()
        while page.locator(".finding.current").count():
            state = engineer.press("Accept")
        assert all(finding["accepted"] for finding in state["findings"])

        assert engineer.press("Publish")["published"]
        assert layout(json.loads((tmp_path / "out" / "plan.json").read_bytes())) == layout(state)
        with page.expect_popup() as popup:
            page.get_by_role("link", name="Open the instructions").click()
        expect(popup.value.locator("#steps")).to_contain_text("Lower the cover.")
        survives(process, client)


def test_hiding_isolating_and_searching(sit_down, gearbox, tmp_path):
    with editor(gearbox, tmp_path) as (_, client):
        engineer = sit_down(client)
        page = engineer.page
        engineer.select("Cover")
        engineer.press("Hide")
        page.locator("#view").click()
        expect(page.locator("#chosen")).not_to_contain_text("Cover")

        page.locator("#search").fill("BEARING 6002")
        expect(page.locator("#found")).to_contain_text("6 parts found")
        engineer.press("Select them")
        expect(page.locator("#steps .step.selected")).to_have_count(6)
        grey = engineer.share_of_view("grey")
        engineer.press("Isolate")
        assert engineer.share_of_view("grey") < grey / 3
        page.keyboard.press("u")
        page.locator("#view").click()
        expect(page.locator("#chosen")).to_have_text("Cover")


def test_a_second_tab_and_a_changed_file_lose_nothing_in_silence(sit_down, gearbox, tmp_path):
    line = tmp_path / "line.toml"
    with editor(gearbox, tmp_path) as (_, client):
        one, other = sit_down(client), sit_down(client)
        asleep = []
        other.page.route("**/progress", lambda route: asleep.append(route))
        # The tab asks again only after an answer, so now none is on its way.
        until(lambda: other.next_frame() or asleep)
        other.select("Cover")
        one.select("Cover")
        one.enter("#step-time", "40")

        other.page.locator("#step-notes").fill("Typed in the second tab")
        other.page.locator("#step-notes").blur()
        other.wait()
        assert "Your change was not made" in other.refusal()
        expect(other.page.locator("#step-time")).to_have_value("40")
        expect(other.page.locator("#step-notes")).to_have_value("Typed in the second tab")
        other.page.locator("#step-notes").focus()
        other.page.locator("#step-notes").blur()
        other.done()
        expect(one.page.locator("#step-notes")).to_have_value(re.compile("^Typed"))

        good = line.read_text()
        line.write_text(good.replace("Two-stage gearbox", "Reducer"))
        expect(one.page.locator("h1")).to_contain_text("Reducer")
        expect(one.page.locator(".notice.news")).to_be_visible()
        line.write_text(good + "\n[[part\n")
        expect(one.page.locator("#fault")).to_contain_text("line.toml")
        line.write_text(good)
        expect(one.page.locator("#fault")).to_be_hidden()


def test_files_are_dropped_on_an_empty_editor_and_planning_is_cancelled(
    sit_down, gearbox_files, tmp_path, stall
):
    step, bom, _ = gearbox_files
    quick = ["--iterations=2", "--particles=4", "--workers=1"]
    with editor(quick, tmp_path, env=os.environ | stall.variables) as (_, client):
        engineer = sit_down(client)
        page = engineer.page

        (tmp_path / "broken.step").write_text("no STEP file")
        engineer.drop(tmp_path / "broken.step")
        engineer.wait()
        assert "broken.step" in engineer.refusal()

        engineer.drop(step, bom)
        until(lambda: stall.is_reached() and client.stage().startswith("Reading gearbox.step"))
        page.locator("#cancel").click()
        engineer.wait()
        expect(page.locator("#start-fault")).to_contain_text("cancelled")
        expect(page.locator("#start-files")).to_contain_text("bom.csv")
        expect(page.locator(".notice.done")).to_contain_text("The files are kept")
        stall.release()
        state = engineer.press("Plan again")
        assert (state["assembly_file"], state["bom_file"]) == ("gearbox.step", "bom.csv")
        expect(page.locator("#steps .step")).to_have_count(len(steps_of(state)))
