import math
import random
from dataclasses import replace

import numpy as np
import pytest

from masp_cad.model.plan import PlanPart
from masp_cad.model.problem import Hold
from masp_cad.solver import check_plan
from tests.solver.elements.products import DOWN, UP, chain, fitters, planned, step
from tests.solver.problems import as_plan


def with_last_step(plan, **changes):
    *stations, last = plan.stations
    steps = (*last.steps[:-1], replace(last.steps[-1], **changes))
    return replace(plan, stations=(*stations, replace(last, steps=steps)))


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"up": (0.0, 0.0, 2.0)}, "not a unit vector"),
        ({"up": UP}, "has +z up, but its task has -z up"),
        ({"up": None}, "does not say which way is up"),
        ({"change_time": 0.0}, "but 6 s is due"),
    ],
)
def test_a_wrong_turn_is_caught(changes, fault):
    problem = fitters(step("a"), step("b", 10, "a", up=DOWN, turn_time=6.0))
    plan = with_last_step(as_plan(planned(problem, stations=2)), **changes)
    assert any(fault in each for each in check_plan(plan))


def test_a_part_that_can_drop_must_be_declared():
    ball = step("ball", 10, "base", held_by=(Hold(UP, ("cap",)),))
    plan = as_plan(planned(fitters(step("base"), ball, step("cap", 10, "ball")), stations=3))
    assert check_plan(plan) == [
        "ball can drop when the work leaves S2, but no travels-loose finding says so"
    ]


def block(name, low, high, mass=1.0):
    centre = tuple((a + b) / 2 for a, b in zip(low, high, strict=True))
    return PlanPart(name, name, bbox=(low, high), mass=mass, centre=centre)


@pytest.mark.parametrize(
    ("bottom", "mass", "tips"),
    [(90, 5.0, True), (90, 0.01, False), (2, 5.0, False), (90, None, False)],
)
def test_an_overhang_needs_a_fixture(bottom, mass, tips):
    post = block("p0", (0, 0, 0), (10, 10, 100))
    arm = block("p1", (10, 0, bottom), (100, 10, 100), mass)
    plan = replace(as_plan(planned(fitters(*chain(1, 1)), stations=1)), parts=(post, arm))
    assert ["outside its footprint" in fault for fault in check_plan(plan)] == [True] * tips
    assert check_plan(with_last_step(plan, fixture=True)) == []


def test_a_tower_that_stands_on_a_slant_is_never_blamed():
    rng = random.Random(0)
    for _ in range(20):
        up = np.array([rng.gauss(0, 1) for _ in range(3)])
        up /= math.hypot(*up)
        parts = [block(f"p{i}", tuple(20 * i * up - 10), tuple(20 * i * up + 10)) for i in range(6)]
        plan = as_plan(planned(fitters(*chain(*[1] * 6, up=tuple(up))), stations=1))
        assert check_plan(replace(plan, parts=tuple(parts))) == []
