import io
import json

import numpy as np
from PIL import Image
from playwright.sync_api import expect

import masp_cad
from masp_cad.exporters import write_outputs
from masp_cad.exporters.page import meshes
from masp_cad.importers.step import read_step
from samples.hardware import rod
from tests.assemblies import DOWN, UP, assembled, plate
from tests.exporters.plans import plan_of, task
from tests.gravity import fit, steel_plan


def seen(page):
    page.wait_for_selector("#view[data-ready]")
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return np.array(Image.open(io.BytesIO(page.locator("#view").screenshot())).convert("RGB"), int)


def test_the_keyboard_steps_through_the_plan_and_turns_the_view(visit, gearbox_out):
    plan = json.loads((gearbox_out / "plan.json").read_text(encoding="utf-8"))
    steps = [step for station in plan["stations"] for step in station["steps"]]
    page = visit(gearbox_out)
    pictures = [seen(page)]
    assert (pictures[0][..., 0] - pictures[0][..., 2] > 100).mean() > 0.02  # the new part is orange
    for key in ("ArrowRight", "ArrowRight", "d", "+"):
        page.keyboard.press(key)
        pictures.append(seen(page))
        assert not np.array_equal(*pictures[-2:])
    for step in steps[3:]:
        page.keyboard.press("ArrowRight")
        assert f"Step {step['id']} " in page.inner_text("#card")
    page.click(".node >> nth=1")
    assert "After 10 Housing: " in page.inner_text("#reasons")
    assert page.locator("#balance rect:not(.change)").count() == len(steps)


def test_it_fits_a_tablet_and_follows_a_finger(visit, gearbox_out):
    page = visit(gearbox_out, viewport={"width": 768, "height": 1024}, has_touch=True)
    assert page.evaluate("document.documentElement.scrollWidth") <= 768
    page.tap("#next")
    expect(page.locator("#card")).to_contain_text("Step 20 ")
    before, touch = seen(page), page.context.new_cdp_session(page)
    for kind, points in (
        ("Start", [{"x": 300, "y": 300}]),
        ("Move", [{"x": 420, "y": 330}]),
        ("End", []),
    ):
        touch.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    assert not np.array_equal(before, seen(page))


def test_a_plan_without_geometry_has_a_page_whose_names_stay_text(visit, tmp_path):
    name = "</script><img src=x onerror=alert(1)>"
    write_outputs(plan_of([task("a", name)], [task("b")], product=name), tmp_path, ["html"])
    page = visit(tmp_path)
    assert name in page.inner_text("h1")
    assert "</script><img" in page.inner_text("#card")
    assert page.locator("img").count() == 0


def test_a_heavy_model_is_thinned(gearbox_files, monkeypatch):
    assembly = read_step(gearbox_files[0])
    monkeypatch.setattr(meshes, "MOST_STORED", 8_000)
    stored = [body["counts"][1] // 3 for body in meshes.packed_model(assembly)["bodies"]]
    assert min(stored) > 0
    assert sum(stored) <= 8_000 < sum(len(body.triangles) for body in assembly.bodies)


def test_the_view_follows_a_turn(visit, tmp_path):
    assembly = assembled({"slab": plate(), "peg": rod(10, (0, 30))})

    def last_view(name, first, last):
        plan = steel_plan(assembly, [fit("slab", first), fit("peg", last, DOWN)])
        write_outputs(plan, tmp_path / name, ("html",), assembly)
        page = visit(tmp_path / name)
        seen(page)
        page.keyboard.press("ArrowRight")
        return seen(page)

    turned, lying = last_view("turned", UP, DOWN), last_view("lying", DOWN, DOWN)
    upright = last_view("upright", UP, UP)
    assert np.abs(turned - lying).mean() < np.abs(turned - upright).mean() / 10


def blue(picture):
    return (picture[..., 2] - picture[..., 0] > 25).sum()


def listed(page):
    return page.locator("#found li small").all_inner_texts()


def test_a_finding_lights_and_lists_all_its_parts(visit, gearbox_out):
    plan = json.loads((gearbox_out / "plan.json").read_text(encoding="utf-8"))
    (finding,) = (each for each in plan["findings"] if each["code"] == "estimated-times")
    page = visit(gearbox_out)
    before = blue(seen(page))
    page.click("#review li:has-text('estimated-times')")
    assert [text.split(" · ")[-1] for text in listed(page)] == finding["parts"]
    assert len(finding["parts"]) > 7 and blue(seen(page)) > before + 500

    steps = [step for station in plan["stations"] for step in station["steps"]]
    last = next(step for step in steps if finding["parts"][-1] in step["parts"])
    page.click("#found li:last-child button")
    assert f"Step {last['id']} " in page.inner_text("#card")
    page.keyboard.press("Escape")
    assert not page.is_visible("#found")


def test_a_part_is_found_by_its_number_item_or_name_and_by_a_click(visit, gearbox_out):
    page = visit(gearbox_out)
    seen(page)
    page.type("#find", "iso4762-m5x12")  # its letters must not turn the view instead
    screws, item = listed(page), page.inner_text("#found .balloon >> nth=0")
    assert len(screws) == 4 and all(text.startswith("ISO4762-M5x12") for text in screws)
    for text in (item, f"[{item}]", "SCREW m5 × 12"):
        page.fill("#find", text)
        assert listed(page) == screws
    page.fill("#find", "no such thing")
    assert page.inner_text("#found-heading") == "No parts found"

    page.fill("#find", "")
    before = seen(page)
    y, x = np.argwhere(before[..., 0] - before[..., 2] > 100)[2000].tolist()
    page.click("#view", position={"x": x, "y": y})
    assert listed(page) == ["GB-100 · housing-1"]


def test_the_list_and_the_chart_agree_on_a_station_with_two_operators(visit, tmp_path):
    (tasks := tmp_path / "tasks.csv").write_text("Task,Time,Stations\na,90,A\nb,60,B\n", "utf-8")
    stations = '[[station]]\nid = "A"\noperators = 2\n[[station]]\nid = "B"\n'
    (line := tmp_path / "line.toml").write_text(stations, "utf-8")
    masp_cad.solve(tasks, line, iterations=1).write(tmp_path / "out", ["html"])
    page = visit(tmp_path / "out")
    times = page.locator("#steps h2 span").all_inner_texts()
    assert times == ["45 s with 2 operators", "60 s, slowest"]
    assert times[0] in page.text_content("#balance svg")
    assert page.inner_text("#slowest") == "B"


def test_the_view_comes_back_after_its_context_is_lost(visit, gearbox_out):
    page = visit(gearbox_out)
    page.keyboard.press("ArrowRight")
    before = seen(page)
    page.evaluate("viewer.pick(1, 1)")
    page.evaluate("""() => new Promise(done => {
        const canvas = document.getElementById("view");
        canvas.addEventListener("webglcontextlost", () => { go(1); viewer.pick(1, 1); });
        canvas.addEventListener("webglcontextrestored", () => done());
        canvas.getContext("webgl2").getExtension("WEBGL_lose_context").loseContext();
    })""")
    assert np.abs(seen(page) - before).mean() < np.abs(255 - before).mean() / 10  # edges flicker
    y, x = np.median(np.argwhere(before.min(axis=2) < 200), axis=0).tolist()
    assert page.evaluate(f"viewer.pick({x}, {y})")
