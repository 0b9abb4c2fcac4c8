"""diff and the change report, on revisions of the gearbox sample."""

import json
from dataclasses import replace

import cadquery as cq
import pytest
from lxml import html

import masp_cad
from masp_cad.exporters.page.change_report import changes_html
from masp_cad.importers.plans import read_plan
from masp_cad.revisions.reprints import GREY, NUMBERS
from samples.gearbox.build import gearbox
from samples.hardware import save


@pytest.fixture(scope="module")
def first(gearbox_out):
    return read_plan(gearbox_out)


@pytest.fixture(scope="module")
def vented_out(masp, gearbox_files, gearbox_out, tmp_path_factory):
    folder = tmp_path_factory.mktemp("vented")
    step, bom, out = folder / "b.step", folder / "bom.csv", folder / "out"
    save(gearbox(vented=True), step)
    bom.write_bytes(gearbox_files[1].read_bytes() + b"GB-130,Breather,1,6,,,,,\n")
    files = "--bom", bom, "--line", gearbox_files[2], "--previous", gearbox_out, "--out", out
    done = masp("plan", step, *files, "--iterations", 3, "--formats", "json")
    assert done.returncode == 0, done.stderr
    return out


def actions(changes):
    return {station.id: station.action for station in changes.stations}


def with_part(plan, name, **fields):
    return replace(
        plan, parts=tuple(replace(p, **fields) if p.name == name else p for p in plan.parts)
    )


def test_a_revision_names_its_two_parts_and_keeps_the_other_steps(masp, gearbox_out, vented_out):
    report = json.loads((vented_out / "changes.json").read_bytes())
    named = [(part["change"], part["name"]) for part in report["parts"]]
    assert named == [("added", "Breather"), ("reshaped", "Cover")]
    assert report["kept_steps"] >= 0.9 * report["shared_steps"] > 40
    assert report["stations"][0]["action"] == "keep"
    page = html.parse(vented_out / "changes.html")
    assert page.xpath("//table[@id='parts']//td[1]/text()") == ["Breather", "Cover"]
    assert json.loads(masp("diff", gearbox_out, vented_out, "--json").stdout) == report
    done = masp("diff", vented_out / "plan.json", gearbox_out / "plan.json")
    assert done.returncode == 0
    assert "removed     Breather" in done.stdout


def test_the_same_product_elsewhere_and_in_another_order_is_no_change(
    first, gearbox_files, tmp_path
):
    moved = cq.Assembly(name="Gearbox")
    for child in reversed(gearbox().children):
        moved.add(child, loc=cq.Location((250, -40.5, 7)) * child.loc)
    save(moved, tmp_path / "moved.step")
    again = masp_cad.plan(tmp_path / "moved.step", *gearbox_files[1:], previous=first, iterations=3)
    changes = masp_cad.diff(first, again)
    assert changes.parts == ()
    assert changes.kept_steps == len(first.problem.tasks)
    assert "(250, -40.5, 7)" in changes.notes[0]
    assert "changes.html" in [path.name for path in again.write(tmp_path / "out", "json")]


def test_other_step_numbers_alone_need_no_reprint(first):
    assert set(actions(masp_cad.diff(first, first)).values()) == {"keep"}
    last = first.stations[-1]
    last = replace(last, steps=tuple(replace(step, id=step.id + "0") for step in last.steps))
    changes = masp_cad.diff(first, replace(first, stations=(*first.stations[:-1], last)))
    assert changes.reprint == ()
    assert changes.stations[-1].reasons == (NUMBERS,)


def test_a_moved_part_is_reprinted_where_it_is_fitted_and_grey_afterwards(first):
    box = next(part.bbox for part in first.parts if part.name == "Housing")
    lifted = with_part(first, "Housing", bbox=tuple((x, y, z + 2) for x, y, z in box))
    changes = masp_cad.diff(first, lifted)
    assert [(part.change, part.detail) for part in changes.parts] == [("moved", "by 2 mm")]
    assert changes.reprint == ("S1",)
    assert changes.stations[-1].reasons == (GREY,)


def test_a_step_on_another_station_reprints_both(first):
    a, b, *rest = first.stations
    stations = replace(a, steps=a.steps[:-1]), replace(b, steps=(a.steps[-1], *b.steps)), *rest
    changes = masp_cad.diff(first, replace(first, stations=stations))
    assert [step.summary for step in changes.steps] == ["station S1 → S2"]
    assert changes.reprint == ("S1", "S2")


def test_a_changed_note_is_listed_and_stays_text(first):
    note, id_ = "<script>alert(1)</script>", first.stations[-1].steps[-1].task
    tasks = tuple(replace(t, notes=note) if t.id == id_ else t for t in first.problem.tasks)
    changes = masp_cad.diff(first, replace(first, problem=replace(first.problem, tasks=tasks)))
    assert changes.reprint == ("S4",)
    page = html.fromstring(changes_html(changes))
    assert note in page.text_content()
    assert not page.xpath("//script")


def test_a_damaged_plan_is_refused(masp, gearbox_out, tmp_path):
    plan = json.loads((gearbox_out / "plan.json").read_bytes())
    plan["stations"][0]["steps"][0]["task"] = "nothing"
    (tmp_path / "plan.json").write_text(json.dumps(plan), encoding="utf-8")
    done = masp("diff", gearbox_out, tmp_path)
    assert done.returncode == 2
    assert "damaged" in done.stderr
