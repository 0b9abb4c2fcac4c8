"""Only what the engineer meant is saved, and each decision can be taken back by itself."""

import cadquery as cq
import pytest
from playwright.sync_api import expect

from samples.hardware import block
from tests.assemblies import plate
from tests.editor.serving import served, steps_of

long = pytest.mark.long


def with_a_strange_row(bom):
    return bom.replace("GB-120,End cap", "ZZ-1,Blanking plate") + "ZZ-2,Spare label,2,,,,,,\n"


def names_of(state):
    return {part["id"]: part["name"] for part in state["parts"]}


def units_of(state):
    names = names_of(state)
    units = (step for step in steps_of(state) if step["kind"] == "unit")
    return [{names[part] for part in unit["parts"]} for unit in units]


def test_only_a_click_on_a_part_answers_a_question(begin):
    engineer = begin(bom=with_a_strange_row)
    page, saved = engineer.page, engineer.line.read_bytes()

    def look_around():
        engineer.tab("Review")
        for code in ("base-guessed", "sub-assembly"):
            page.locator(f'.finding[data-code="{code}"] .title').click()
            page.locator(".finding.current .fix").first.hover()
            page.locator("h1").hover()
        engineer.tab("Parts")
        page.locator("#search").fill("bearing")
        engineer.press("Select them")
        for panel in ("#tree", "#steps"):
            page.locator(panel).press("ArrowDown")
        engineer.done()
        assert engineer.line.read_bytes() == saved
        expect(page.locator("#question")).to_be_visible()

    engineer.tab("BOM")
    page.locator("#pairs button", has_text="Blanking plate").click()
    look_around()
    page.click("#question-cancel")

    engineer.select("Cover")
    engineer.press("Before…")
    look_around()
    engineer.select("Hex nut M8")
    engineer.done()
    assert engineer.decisions() == ["Cover [2] before 4 × Hex nut M8 [17]"]


@long
def test_pointing_at_a_fix_lights_its_parts_and_leaves_the_selection(begin):
    engineer = begin()
    page = engineer.page
    page.locator('.finding[data-code="base-guessed"] .title').click()
    engineer.step("hex-nut-m8-1").click()
    engineer.press("Whole product")
    little = engineer.share_of_view("blue")
    page.locator(".finding.current .fix").hover()
    assert engineer.share_of_view("blue") > little + 0.01
    expect(page.locator("#chosen")).to_have_text("Hex nut M8")


def test_a_pairing_is_asked_for_and_shown_with_both_names(begin):
    engineer = begin(bom=with_a_strange_row)
    page, saved = engineer.page, engineer.line.read_bytes()
    engineer.tab("BOM")
    page.locator("#pairs button", has_text="End cap").click()
    page.locator("#pairs button", has_text="Blanking plate").click()
    engineer.done()
    assert engineer.line.read_bytes() == saved
    expect(page.locator("#question")).to_contain_text("Blanking plate")
    assert engineer.press("Pair it with 2 × End cap")["unmatched_parts"] == []
    assert engineer.decisions() == ["BOM row ZZ-1 (Blanking plate) is the CAD's End cap"]


@long
def test_a_side_down_for_the_base_leaves_the_up_of_line_toml(begin):
    engineer = begin('up = "+z"\nbase = "Housing"\n')
    page, first = engineer.page, engineer.client.state()
    engineer.select("Housing")
    engineer.press("This side down…")
    page.locator("#view").focus()
    for _ in range(6):
        page.keyboard.press("ArrowUp")
    page.locator("#view").click()
    assert engineer.done()["up"] == engineer.steps("Housing")[0]["up"] == [0, 0, -1]
    assert 'up = "+z"' in engineer.line.read_text()
    assert engineer.take_back("side down")["up"] == first["up"] == [0, 0, 1]
    assert engineer.steps("Housing")[0]["up"] == [0, 0, 1]


@long
def test_units_that_overlap_are_merged_and_that_is_said(begin):
    engineer = begin()
    engineer.select("Cover", "End cap")
    engineer.press("Bought whole")
    engineer.select("End cap", "Socket head screw M5x12")
    state = engineer.press("Bought whole")
    assert units_of(state) == [{"Cover", "End cap", "Socket head screw M5x12"}]
    assert "earlier decision. Bought whole" in engineer.news()

    # One piece of it gets a name of its own.
    [unit] = (step for step in steps_of(state) if step["kind"] == "unit")
    engineer.select("Cover")
    state = engineer.enter("#name", "Lid")
    assert units_of(state) == [{"Lid", "End cap", "Socket head screw M5x12"}]
    assert [step["name"] for step in steps_of(state) if step["kind"] == "unit"] == [unit["name"]]


@long
def test_a_name_for_a_cad_group_is_the_groups_alone(sit_down, tmp_path):
    stack = cq.Assembly(name="stack").add(block((0, 30), (0, 30), (0, 9)), name="body")
    stack.add(block((0, 30), (0, 30), (9, 12)), name="lid")
    product = cq.Assembly(name="top").add(plate(), name="plate").add(stack)
    product.export(str(tmp_path / "a.step"))
    (tmp_path / "line.toml").write_text('split = ["stack"]\nin_place = ["stack"]')
    named = {"assembly": tmp_path / "a.step", "line": tmp_path / "line.toml"}
    with served(tmp_path / "out", **named) as client:
        engineer, first = sit_down(client), client.state()
        engineer.select("stack")
        state = engineer.enter("#name", "Tower")
        assert names_of(state) == names_of(first)
        assert [s["sentence"] for s in steps_of(state)] == [s["sentence"] for s in steps_of(first)]
        engineer.select("Tower")
        expect(engineer.page.locator("#name")).to_have_value("Tower")
        state = engineer.press("Build aside")
        assert [module["name"] for module in state["modules"]] == ["Tower"]
        assert names_of(state) == names_of(first)


def test_each_decision_has_an_entry_of_its_own(begin):
    engineer = begin('[[part]]\nmatch = "Cover"\nup = "+z"\ntime = 31\n')
    engineer.select("Cover")
    engineer.enter("#name", "Lid")
    engineer.page.select_option("#kind", "seal")
    engineer.enter("#step-torque", "3 Nm")
    engineer.enter("#step-notes", "Gently")
    assert len(engineer.decisions()) == 6
    for words in ("side down", "kind seal", "torque"):
        engineer.take_back(words)
    [lid] = engineer.steps("Lid")
    assert (lid["kind"], lid["time"], lid["torque"], lid["notes"]) == ("part", 31, "", "Gently")
    assert len(engineer.decisions()) == 3


@long
def test_nothing_is_built_on_a_part_that_is_left_out(begin):
    engineer = begin()
    engineer.select("Cover")
    engineer.press("Leave out")
    saved = engineer.line.read_bytes()
    for words in ("Base", "Flexible"):
        engineer.page.get_by_role("button", name=words, exact=True).click()
        engineer.wait()
        assert "Cover is left out" in engineer.refusal()
    assert engineer.line.read_bytes() == saved


@long
def test_publishing_keeps_what_can_be_redone(begin):
    engineer = begin()
    engineer.select("Cover")
    for seconds in range(30, 40):
        engineer.enter("#step-time", str(seconds))
    for _ in range(10):
        engineer.press("Undo")
    assert engineer.press("Publish")["published"]
    for _ in range(10):
        state = engineer.press("Redo")
    assert (engineer.steps("Cover")[0]["time"], state["redo"]) == (39, "")
