"""Each kind of change does what it says, and `plan` then gives the same plan."""

import random
import re
from io import BytesIO

import cadquery as cq
import pytest
from PIL import Image

from masp_cad.editor.errors import MovesLocked, Refused
from samples.hardware import block
from tests.assemblies import plate
from tests.editor.editing import Editing


@pytest.fixture
def gearbox(gearbox_files, tmp_path):
    editing = Editing(tmp_path, *gearbox_files)
    yield editing
    editing.check()


@pytest.fixture
def bare(gearbox_files, tmp_path):
    """Without a BOM or any setting."""
    editing = Editing(tmp_path, gearbox_files[0], stations=3)
    yield editing
    editing.check()


def named(editing, name):
    return [part.id for part in editing.state.parts if part.name.startswith(name)]


def cover_and_cap(editing):
    return [*named(editing, "Cover"), *named(editing, "End cap"), *named(editing, "Socket")]


def test_loose_parts_are_bought_whole_and_taken_apart_again(gearbox):
    parts, before = cover_and_cap(gearbox), set(gearbox.steps)
    gearbox.declare("bought", *parts)
    (unit,) = [step for step in gearbox.steps.values() if step.kind == "unit"]
    assert sorted(unit.parts) == sorted(parts)
    assert all(part.said == ("bought",) for part in gearbox.state.parts if part.id in parts)
    gearbox.check()
    gearbox.declare("split", parts[0])
    assert set(gearbox.steps) == before


def test_a_sub_assembly_of_the_cad_is_bought_whole(tmp_path):
    motor = cq.Assembly(name="drive").add(block((0, 9), (0, 9), (0, 9)), name="body")
    motor.add(block((0, 9), (0, 9), (9, 12)), name="lid")
    cq.Assembly(name="top").add(plate(), name="plate").add(motor).export(str(tmp_path / "a.step"))
    bare = Editing(tmp_path, tmp_path / "a.step", stations=2)
    group = bare.state.groups[-1].id
    parts = {part.id for part in bare.state.parts if part.group == group}
    bare.declare("bought", group)
    assert set(bare.steps[group].parts) == parts
    assert f'units = ["@{group}"]' in bare.line.read_text()
    bare.check()
    bare.declare("bought", *parts, on=False)
    assert "units" not in bare.line.read_text()
    assert all(part.said == () for part in bare.state.parts)


@pytest.mark.parametrize("what", ["aside", "welded"])
def test_a_module_is_made_named_timed_and_undone(bare, what):
    parts = [*named(bare, "Cover"), *named(bare, "End cap")]
    bare.declare(what, *parts)
    (module,) = [each for each in bare.state.modules if set(parts) <= set(each.parts)]
    welds = [task for task in module.tasks if not bare.steps[task].parts]
    assert bool(welds) == (what == "welded")
    bare.do("name", parts=[module.id], name="Lid")
    bare.do("step", tasks=[module.id, *welds], time=33)
    assert bare.steps[module.id].name == "Lid"
    assert {bare.steps[task].time for task in (module.id, *welds)} == {33}
    bare.check()
    bare.declare("split", *module.parts)
    assert not [each for each in bare.state.modules if set(parts) <= set(each.parts)]
    for fix in bare.finding("step-gone").fixes:
        bare.apply(fix.change)
    assert not bare.finding("step-gone")


def test_the_base_and_the_side_down(bare):
    (cover,) = named(bare, "Cover")
    bare.declare("base", cover)
    assert next(s for s in bare.steps.values() if s.workpiece == "main").task == cover
    bare.check()
    bare.do("side_down", parts=[cover], down=[2, 0, 0])
    assert bare.steps[cover].up == (-1, 0, 0)


def test_flexible_left_out_kind_and_name(gearbox):
    first, second, *_ = named(gearbox, "Washer")
    gearbox.declare("flexible", first)
    gearbox.declare("leave_out", second)
    gearbox.do("kind", parts=[first], kind="seal")
    gearbox.do("name", parts=[first], name='O-ring "A" \\ <b>\x1b')
    assert (gearbox.steps[first].kind, second in gearbox.steps) == ("seal", False)
    parts = {part.id: part for part in gearbox.state.parts}
    assert parts[first].name == 'O-ring "A" \\ <b>\x1b'
    assert (parts[second].task, parts[second].said) == (None, ("leave_out",))
    gearbox.check()
    gearbox.declare("leave_out", second, on=False)
    gearbox.do("kind", parts=[first], kind=None)
    assert (gearbox.steps[first].kind, second in gearbox.steps) == ("washer", True)


def test_an_order_is_kept_and_can_be_reversed(gearbox):
    a, b = named(gearbox, "Dowel")
    for before, after in ((a, b), (b, a), (a, b)):
        gearbox.do("order", before=[before], after=[after])
        order = list(gearbox.steps)
        assert order.index(before) < order.index(after)
    assert gearbox.line.read_text().count("[[rule]]") == 1


def test_what_no_plan_allows_is_refused_and_not_saved(gearbox):
    saved, (cover,), dowels = (
        gearbox.line.read_bytes(),
        named(gearbox, "Cover"),
        named(gearbox, "Dowel"),
    )
    with pytest.raises(Refused, match="cycle") as refusal:
        gearbox.do("order", before=[cover], after=dowels)
    assert cover in refusal.value.parts
    with pytest.raises(Refused, match="takt"):
        gearbox.do("goal", takt=1)
    with pytest.raises(Refused, match="no step or part"):
        gearbox.declare("flexible", "nothing-1")
    assert gearbox.line.read_bytes() == saved


def test_a_drag_moves_nothing_else(gearbox):
    moves = 0
    for task in list(gearbox.steps)[::6]:
        free = [place for place in gearbox.session.places([task]) if not place.reason]
        for place in (free[0], free[-1]):
            wanted = {id_: [t for t in on if t != task] for id_, on in gearbox.stations.items()}
            there = wanted[place.station]
            there.insert(there.index(place.before) if place.before else len(there), task)
            moves += wanted != gearbox.stations
            gearbox.do("move", tasks=[task], station=place.station, before=place.before)
            assert gearbox.stations == wanted
            assert gearbox.steps[task].locked
    assert moves > 5


def test_a_drag_that_would_collide_is_refused_with_the_part_named(bare):
    (cover,), gear = named(bare, "Cover"), named(bare, "Gear")[0]
    step = next(s for s in bare.steps.values() if gear in s.parts and s.workpiece == "main")
    bare.do("balance")
    order, places = list(bare.steps), bare.session.places([step.task])
    place = next(p for p in places if p.before == order[order.index(cover) + 1])
    (in_the_way,) = place.parts
    assert f"with {bare.steps[in_the_way].name}" in place.reason
    assert order.index(step.task) < order.index(in_the_way) <= order.index(cover)
    with pytest.raises(Refused) as refusal:
        bare.do("move", tasks=[step.task], station=place.station, before=place.before)
    assert (refusal.value.reason, refusal.value.parts) == (place.reason, place.parts)


def test_stations_and_the_takt_forbid_places(gearbox):
    (housing,) = named(gearbox, "Housing")
    assert all(p.reason for p in gearbox.session.places([housing]) if p.station != "S1")
    gearbox.do("goal", stations=4, takt=gearbox.state.result.summary.cycle_time + 0.5)
    ends = [steps[-1] for steps in gearbox.stations.values()]
    assert any("over the takt" in p.reason for task in ends for p in gearbox.session.places([task]))


def test_a_whole_module_is_dragged(bare):
    bare.declare("aside", *cover_and_cap(bare))
    module = max(bare.state.modules, key=lambda each: list(bare.steps).index(each.id))
    place = [p for p in bare.session.places([module.id], whole=True) if not p.reason][-1]
    bare.do("move", tasks=[module.id], whole=True, station=place.station, before=place.before)
    there = bare.stations[place.station]
    start = there.index(module.tasks[0])
    assert tuple(there[start : start + len(module.tasks)]) == module.tasks


def test_locked_steps_stay_when_the_rest_is_balanced(bare):
    late = bare.stations["S2"][:4]
    bare.do("move", tasks=late, station="S1")
    bare.do("lock", tasks=late, on=False)
    bare.do("balance")
    assert not set(late) <= set(bare.stations["S1"])
    bare.session.undo(), bare.session.undo()
    bare.do("step", tasks=[bare.stations["S3"][-1]], time=90)
    uneven = bare.state.result.summary.std_dev
    bare.do("balance")
    assert [task for task in bare.stations["S1"] if task in late] == late
    assert bare.state.result.summary.std_dev < uneven


def test_a_shorter_line_says_that_a_locked_station_took_no_work(bare):
    first = bare.stations["S1"]
    bare.do("lock", tasks=first)
    (notice,) = bare.do("goal", stations=2).notices
    assert (bare.stations["S1"], "No work was given to S1" in notice) == (first, True)


def test_another_goal_is_shown_beside_the_last(bare):
    first, last = bare.state.result, bare.stations["S3"][-1]
    bare.do("goal", stations=5)
    assert (len(bare.stations), bare.state.last_result.loads) == (5, first.loads)
    bare.check()
    bare.do("lock", tasks=[bare.stations["S5"][-1]])
    with pytest.raises(MovesLocked) as asked:
        bare.do("goal", stations=2)
    bare.do("goal", asked.value.tasks, stations=2)
    assert "locked" in bare.state.notices[0]
    assert not bare.steps[last].locked
    bare.do("goal", takt=first.summary.cycle_time * 0.6)
    assert bare.state.result.summary.cycle_time <= first.summary.cycle_time * 0.6
    assert len(bare.stations) > 3


def test_a_step_is_edited_and_given_back(gearbox):
    (cover,), picture, stations = named(gearbox, "Cover"), BytesIO(), gearbox.stations
    Image.new("RGB", (40, 30), "red").save(picture, "PNG")
    photo = gearbox.session.store_photo("../My Cover.PNG", picture.getvalue())
    said = {"time": 61.5, "tools": ("hoist",), "torque": "5 Nm", "notes": "Mind\nthe seal"}
    said |= {"wording": "Lower the lid.", "view": (0, 1, 0)}
    gearbox.do("step", tasks=[cover], photo=photo, **said)
    step = gearbox.steps[cover]
    assert {key: getattr(step, key) for key in said} == said
    assert step.photo.startswith("my-cover-")
    assert "Lower the lid" in step.sentence
    assert gearbox.stations == stations
    gearbox.check()
    gearbox.do("step", tasks=[cover], time=None)
    assert (gearbox.steps[cover].time, gearbox.steps[cover].torque) == (25, "5 Nm")
    with pytest.raises(Refused, match=r"broken\.png is damaged"):
        gearbox.session.store_photo("broken.png", b"no picture")
    assert len(list((gearbox.folder / "photos").iterdir())) == 1


def test_an_operation_is_added_dragged_and_removed(gearbox):
    before, anchor = gearbox.stations, gearbox.stations["S2"][2]
    gearbox.do("operation", name="Leak test", time=12, after=anchor, tools=["gauge"])
    assert gearbox.stations["S2"] == [*before["S2"][:3], "leak-test-1", *before["S2"][3:]]
    gearbox.do("move", tasks=["leak-test-1"], station="S1", before=before["S1"][0])
    gearbox.do("step", tasks=["leak-test-1"], time=13)
    gearbox.do("balance")
    assert gearbox.stations["S1"].index("leak-test-1") < gearbox.stations["S1"].index(
        before["S1"][0]
    )
    assert gearbox.steps["leak-test-1"].time == 13
    gearbox.check()
    gearbox.do("remove_operation", task="leak-test-1")
    assert "Leak" not in gearbox.line.read_text()


def test_a_bom_row_is_paired_with_all_instances_of_a_part(gearbox_files, tmp_path):
    step, bom, _ = gearbox_files
    text = bom.read_text().replace("GB-120,End cap", "X-9,Verschluss")
    (tmp_path / "bom.csv").write_text(text)
    editing = Editing(tmp_path, step, tmp_path / "bom.csv", stations=2)
    caps = editing.state.unmatched_parts
    row = next(row for row in editing.state.unmatched_rows if row.name == "Verschluss")
    assert editing.finding("cad-missing-in-bom").fixes[0].change.row == row.row
    editing.do("pair", row=row.row, parts=caps[:1])
    assert [part.bom_line for part in editing.state.parts if part.id in caps] == [row.row] * 2
    assert not editing.state.unmatched_parts
    editing.check()

    (tmp_path / "bom.csv").write_text(bom.read_text())
    editing.state = editing.session.state()
    assert "X-9" in editing.finding("row-gone").message
    editing.check()


def test_every_fix_that_is_offered_can_be_made(bare):
    bare.do("move", tasks=bare.stations["S3"][:1], station="S2")
    fixes = [fix for finding in bare.state.findings for fix in finding.fixes[:2]]
    assert len(fixes) >= 3
    for fix in fixes:
        saved = bare.line.read_bytes()
        bare.apply(fix.change)
        assert bare.line.read_bytes() != saved, fix.label
        bare.session.undo()


def test_no_two_fixes_of_a_finding_read_alike(tmp_path):
    product = cq.Assembly(name="top").add(plate(), name="plate")
    for number, x in enumerate((0, 20)):
        for copy in "ab":
            solid = block((x, x + 9), (0, 9), (0, 9))
            product.add(solid, name=f"cube{number}{copy}")
    product.export(str(path := tmp_path / "a.step"))
    path.write_text(re.sub(r"cube\d[ab]", "cube", path.read_text()))
    labels = [fix.label for fix in Editing(tmp_path, path).finding("duplicate-part").fixes]
    assert len(labels) == len(set(labels)) == 2


def test_a_decision_that_gives_way_to_another_is_named(gearbox):
    cover, caps, screws = (named(gearbox, name) for name in ("Cover", "End cap", "Socket"))
    gearbox.declare("aside", *cover, *caps)
    (notice,) = gearbox.declare("aside", *caps[:1], *screws[:2]).notices
    assert "earlier decision. Built aside" in notice and "Cover" in notice


@pytest.mark.long
def test_balancing_never_makes_a_line_worse_without_a_reason(gearbox_files, tmp_path):
    editing, draw = Editing(tmp_path, *gearbox_files[:2], "stations = 4"), random.Random(1)
    for _ in range(25):
        editing.do("goal", stations=draw.randint(3, 7))
        editing.do("step", tasks=[draw.choice(list(editing.steps))], time=draw.randint(3, 30))
        editing.do("balance")
        editing.do(
            "lock", tasks=draw.choice(list(editing.stations.values()))[: draw.randint(1, 30)]
        )
        old = editing.state.result.summary
        closed = {
            k: v for k, v in editing.stations.items() if all(editing.steps[t].locked for t in v)
        }
        state = editing.do("balance")
        new = state.result.summary
        if new.cycle_time > old.cycle_time + 0.05 or new.std_dev > old.std_dev + 0.05:
            assert any(", but " in each or "larger deviation" in each for each in state.notices)
        assert {station: editing.stations[station] for station in closed} == closed
        editing.do("lock", tasks=list(editing.steps), on=False)
