"""One price: the search minimises it, and the plan reports it, also after edits."""

from dataclasses import replace

import cadquery as cq
import pytest

from benchmarks.generator import Pose, assembly_of, design
from masp_cad.importers.precedence import Tariff, priced
from masp_cad.model.costs import Costs
from masp_cad.model.line import Options, PartSettings
from masp_cad.run import CadInput, Request, run_pipeline
from samples.hardware import block, rod
from tests.assemblies import UP, Planned, lying, plate, screw
from tests.editor.editing import Editing

TARIFF = Tariff(Costs(), 15.0)


@pytest.mark.parametrize("seed", range(4))
def test_the_plan_costs_what_the_search_paid_for_it(seed):
    assembly, _ = assembly_of(design(seed), Pose())
    draft, (plan,), *_ = run_pipeline(CadInput(assembly), Request(Options(stations=1)))
    assert [step.task for step in plan.stations[0].steps] == list(draft.problem.known_order)
    assert plan.cost == pytest.approx(draft.cost, abs=0.11)


def two_lugs():
    shapes = {"base": plate(half=60) - rod(4.2, (-10, 0), -30) - rod(4.2, (-10, 0), 30)}
    for name, x in (("a", -30), ("b", 30)):
        shapes[name] = block((x - 9, x + 9), (-9, 9 + x / 10), (0, 5)) - rod(5.5, (0, 5), x)
        shapes[f"s{name}"] = screw(5, (-8, 5), x)
    return shapes


def test_an_order_that_leaves_a_joint_open_costs_a_split_joint():
    planned = Planned(two_lugs())
    (station,) = planned.plan.stations
    base, first, its_screw, second, last = station.steps
    steps = base, first, second, its_screw, last
    edited = replace(planned.plan, stations=(replace(station, steps=steps),))
    assert "split_joint" not in planned.plan.cost
    assert priced(edited, planned.draft.facts, TARIFF)["split_joint"] == Costs().split_joint


def test_the_cost_follows_a_step_that_is_moved_in_the_editor(tmp_path):
    shapes = cq.Assembly(name="product")
    for name, shape in two_lugs().items():
        shapes.add(shape, name=name)
    shapes.export(str(step := tmp_path / "product.step"))
    editing = Editing(tmp_path, step, stations=1)
    assert "split_joint" not in editing.session.plan.cost
    first_screw = editing.session.plan.stations[0].steps[2].task
    editing.do("move", tasks=[first_screw], station="S1")
    assert editing.session.plan.cost["split_joint"] == Costs().split_joint


def test_a_plate_lies_flat_although_its_parts_could_drop_onto_its_edge():
    pins = {f"p{k}": lying(rod(3, (50, 70)), (0, 30 * k - 30, -3)) for k in range(3)}
    shapes = {"base": plate((-6, 0), 60) - pins["p0"] - pins["p1"] - pins["p2"], **pins}
    assert {abs(step.up[2]) for step in Planned(shapes).steps.values()} == {1}
    assert Planned(shapes, costs=Costs(on_edge=0.0, fixture=0.0)).steps["p0-1"].up == (1, 0, 0)


def test_a_machine_stands_on_its_feet():
    frame = block((-400, 400), (-300, 300), (0, 40)) + block((-30, 30), (-30, 30), (0, 1800))
    lugs = {f"l{k}": block((30, 60), (-20, 20), (400 * k, 400 * k + 50)) for k in range(1, 5)}
    planned = Planned({"frame": frame, **lugs}, parts=(PartSettings("frame", mass=60.0),))
    assert {step.up for step in planned.steps.values()} == {UP}


def test_no_station_ends_with_a_lone_first_part():
    shapes = two_lugs() | {"c": block((-9, 9), (20, 40), (0, 9))}
    planned = Planned(shapes, stations=3, parts=(PartSettings("base", time=14.0),))
    assert len(planned.plan.stations[0].steps) > 1
