import importlib
from pathlib import Path

import pytest


@pytest.fixture
def masp_plan(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "addons" / "freecad")
    return importlib.import_module("masp_plan")


def test_a_step_sees_only_its_own_workpiece(masp_plan):
    moves = [("base", "main"), ("hub", "wheel"), ("tyre", "wheel"), ("hub tyre", "main")]
    steps = [
        masp_plan.Step(parts, tuple(parts.split()), workpiece, 1, False, "", ())
        for parts, workpiece in [*moves, ("cap", "main")]
    ]
    stations = [masp_plan.Station("", 1, False, some) for some in (steps[:2], steps[2:])]
    plan = masp_plan.Plan(Path(), {}, [], stations, [])
    expected = [set(), set(), {"hub"}, {"base"}, {"base", "hub", "tyre"}]
    assert list(map(plan.placed_before, steps)) == expected


def test_a_folder_without_a_plan_is_named(masp_plan, tmp_path):
    with pytest.raises(masp_plan.WorkbenchError, match=tmp_path.name):
        masp_plan.read_plan(tmp_path)
