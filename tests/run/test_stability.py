from dataclasses import replace

import numpy as np
import pytest

from masp_cad.importers.replay.gravity import against_gravity
from masp_cad.model.directions import AXES
from masp_cad.model.draft import Draft
from masp_cad.run.stability import with_stability
from samples.hardware import block
from tests.assemblies import DOWN, assembled
from tests.exporters.plans import task
from tests.gravity import crane, fit, steel_plan, wheel_on_shaft


def judged(assembly, *tasks, **fields):
    plan = steel_plan(assembly, list(tasks))
    return with_stability(plan, Draft(plan.problem, plan.parts, assembly=assembly, **fields))


def fixtures(plan):
    return [step.fixture for station in plan.stations for step in station.steps]


def said(plan, code):
    return [finding.message for finding in plan.findings if finding.code == code]


def test_a_fixture_is_needed_only_while_the_workpiece_would_tip():
    plan = judged(crane(), fit("post"), fit("jib"), fit("weight"))
    assert fixtures(plan) == [False, True, False]
    assert said(plan, "needs-fixture") == [
        "A fixture must hold the product in step 20, where it would tip."
    ]
    assert said(plan, "heavy-lift") == []


def test_a_shaft_on_end_needs_a_fixture_until_it_stands_on_its_wheel():
    shaft = fit("shaft", kind="shaft")
    upright = judged(wheel_on_shaft(), shaft, fit("wheel"))
    assert said(upright, "needs-fixture") == [
        "A fixture must hold the product in steps 10 to 20, where it rests on a shaft's end."
    ]
    assert fixtures(judged(wheel_on_shaft(), shaft, fit("wheel", DOWN))) == [True, False]


def test_lifts_and_turns_above_the_limit_are_reported_with_their_mass():
    plan = judged(crane(), fit("post"), fit("jib"), fit("weight", DOWN), lift_limit=2.5)
    assert [text.split(",")[0] for text in said(plan, "heavy-lift")] == [
        "Turning the product in step 30 moves about 2.8 kg"
    ]
    arm = task("arm", kind="sub-assembly", parts=("jib-1", "weight-1"))
    aside = fit("jib", workpiece="arm"), fit("weight", workpiece="arm")
    (text,) = said(judged(crane(), fit("post"), *aside, arm, lift_limit=2.5), "heavy-lift")
    assert text.startswith("Lifting arm in step 40 moves about 4 kg, above the `lift_limit` of 2.5")


def test_a_plan_without_masses_stays_as_it_is():
    assembly = crane()
    plan = steel_plan(assembly, [fit("post"), fit("jib")])
    plan = replace(plan, parts=tuple(replace(p, mass=None, centre=None) for p in plan.parts))
    assert with_stability(plan, Draft(plan.problem, plan.parts, assembly=assembly)) is plan


@pytest.mark.parametrize("seed", range(5))
def test_the_check_asks_for_no_fixture_beyond_those_of_the_plan(seed):
    random = np.random.default_rng(seed)
    corners = random.uniform(-60, 60, (12, 3, 1)) + random.uniform(3, 40, (12, 3, 1)) * (0, 1)
    assembly = assembled({f"b{k}": block(*map(tuple, box)) for k, box in enumerate(corners)})
    tasks = [fit(f"b{k}", AXES[random.choice(list(AXES))]) for k in range(12)]
    assert list(against_gravity(steel_plan(assembly, tasks), assembly)) != []
    assert list(against_gravity(judged(assembly, *tasks), assembly)) == []
