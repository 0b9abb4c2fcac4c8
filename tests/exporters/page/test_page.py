import io
import json

import numpy as np
from PIL import Image
from playwright.sync_api import expect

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
