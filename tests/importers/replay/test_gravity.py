from dataclasses import replace

import numpy as np
import pytest

from masp_cad.importers.replay import replay_assembly
from masp_cad.importers.replay.gravity import against_gravity
from masp_cad.model.findings import Finding
from samples.hardware import block, rod
from tests.assemblies import DOWN, UP, assembled, plate, screw
from tests.gravity import crane, fit, plug_left_loose, plugged, steel_plan


def violations(plan, assembly):
    return list(against_gravity(plan, assembly))


def with_steps(plan, **fields):
    stations = (
        replace(s, steps=tuple(replace(step, **fields) for step in s.steps)) for s in plan.stations
    )
    return replace(plan, stations=tuple(stations))


def test_a_part_that_can_drop_in_transfer_is_a_violation_unless_declared():
    assembly = plugged()
    assert replay_assembly(plug_left_loose(assembly), assembly) == [
        "station S1, step 20: plug-1 can drop on the way to the next station, as cover-1 only "
        "holds it from step 30"
    ]
    declared = plug_left_loose(assembly, findings=(Finding("travels-loose", ("plug-1",), ""),))
    assert violations(declared, assembly) == []


def test_a_plan_without_up_is_not_held_against_gravity():
    assembly = plugged()
    assert violations(with_steps(plug_left_loose(assembly), up=None), assembly) == []


def test_an_up_of_no_length_is_a_violation():
    assembly = plugged()
    plan = with_steps(plug_left_loose(assembly), up=(0.0, 0.0, 0.0))
    assert violations(plan, assembly)[0] == "station S1, step 10: no way is up"


@pytest.mark.parametrize(
    ("plug", "gap", "drops"), [(10, 0, True), (10.3, 0, False), (9.6, 4, True), (9.6, 6, False)]
)
def test_a_part_sticks_in_an_overlap_and_a_far_part_would_not_have_held_it(plug, gap, drops):
    assembly = plugged(plug, gap)
    assert bool(violations(plug_left_loose(assembly), assembly)) == drops


def test_nothing_drops_once_it_is_covered_or_lies_on_its_side():
    assembly, side = plugged(), (1.0, 0.0, 0.0)
    covered = [fit("plate"), fit("plug"), fit("cover", direction=UP)]
    assert violations(steel_plan(assembly, covered), assembly) == []
    lying = steel_plan(assembly, [fit("plate", side), fit("plug", side)], [fit("cover", side)])
    assert violations(with_steps(lying, fixture=True), assembly) == []


@pytest.mark.parametrize("seed", range(4))
def test_a_drop_is_found_however_the_model_is_turned(seed):
    axis = np.random.default_rng(seed).normal(size=3)
    axis /= np.linalg.norm(axis)
    up = tuple((2 * axis[2] * axis - UP).tolist())  # +z after half a turn
    shapes = {
        "plate": plate() - rod(10, (-20, 20)) - rod(10, (-5, 20)).translate((20, 0, 0)),
        "plug": rod(10, (-10, 0)),
        "seated": rod(10, (-5, 0)).translate((20, 0, 0)),
        "cover": plate((-12, -10)),
    }
    assembly = assembled(shapes, (tuple(axis), 180))
    first = [fit(name, up) for name in ("plate", "plug", "seated")]
    (found,) = violations(steel_plan(assembly, first, [fit("cover", up)]), assembly)
    assert "plug-1 can drop" in found


def test_a_screw_holds_once_it_is_tightened():
    """Upside down, a cap would catch the screw, and with it the lid."""
    hole = rod(5, (-8, 20))
    assembly = assembled(
        {
            "base": plate() - hole,
            "lid": plate((0, 4)) - hole,
            "bolt": screw(5, (-8, 4)),
            "cap": block((-40, 40), (-40, 40), (10, 12)),
        }
    )

    def dropping(**fields):
        first = [fit("base"), fit("lid"), fit("bolt", DOWN, kind="screw", **fields)]
        plan = steel_plan(assembly, first, [fit("cap", DOWN)])
        return violations(with_steps(plan, fixture=True), assembly)

    assert len(dropping()) == 1
    assert dropping(holds=("lid-1", "base-1")) == []


def test_a_workpiece_that_would_tip_needs_a_fixture():
    assembly = crane()
    plan = steel_plan(assembly, [fit("post"), fit("jib"), fit("weight")])
    # The jib has 256 of the 352 cm³, 140 mm out; the post reaches 20 mm.
    assert violations(plan, assembly) == [
        "station S1, step 20: main would tip without a fixture, as its centre of mass is "
        "81.8 mm beyond what it stands on"
    ]
    assert violations(with_steps(plan, fixture=True), assembly) == []
