"""What is built aside, on products whose right answer is known by construction."""

from itertools import groupby

import pytest

from masp_cad.model.costs import Costs
from masp_cad.model.errors import InfeasibleError
from masp_cad.model.line import PartSettings, RuleSettings
from samples.hardware import block, hexagon, ring, rod
from tests.assemblies import UP, Planned, lying, plate, screw


def on(planned, workpiece):
    return [task for task, step in planned.steps.items() if step.workpiece == workpiece]


def aside(planned):
    return [set(task.parts) for task in planned.tasks.values() if task.kind == "sub-assembly"]


def rotor():
    """Discs on a shaft, which lies in the open slots of a trough."""
    trough = block((-60, 60), (-45, 45), (-45, 0)) - block((-50, 50), (-40, 40), (-40, 0))
    shaft = lying(rod(10, (-70, 70)))
    discs = {f"d{k}": lying(ring(60 - 30 * (k % 2), 10, (6 * k - 15, 6 * k - 9))) for k in range(5)}
    return {"a": trough - shaft, "s": shaft, **discs}


def test_a_stack_is_built_on_its_shaft_and_lowered_in():
    planned = Planned(rotor())
    assert on(planned, "sub-1")[0] == "s-1"
    assert set(on(planned, "sub-1")) == {"s-1", *(f"d{k}-1" for k in range(5))}
    assert on(planned, "main") == ["a-1", "sub-1"]
    assert "stacked on a shaft" in planned.found("sub-assembly")[0].message


def test_line_toml_forbids_a_module_and_so_does_its_price():
    assert not aside(Planned(rotor(), in_place=("d0",)))
    assert not aside(Planned(rotor(), costs=Costs(sub_assembly=500.0)))


def bracket(x=0.0):
    """An angle with a switch screwed to it, and the screw that holds it down."""
    foot = block((-15, 15), (-15, 15), (0, 8)) - rod(5.5, (0, 8), -8) - rod(4.2, (0, 8), 8)
    switch = block((2, 14), (-8, 8), (8, 14)) - rod(5.5, (8, 14), 8)
    cap = block((2, 14), (-8, 8), (14, 16)) - rod(5.5, (8, 16), 8)
    shapes = {"foot": foot, "switch": switch, "cap": cap, "inner": screw(5, (2, 16), 8)}
    shapes["outer"] = screw(5, (-8, 8), -8)
    return {f"{name}{x:g}": shape.translate((x, 0, 0)) for name, shape in shapes.items()}


def two_brackets():
    base = plate(half=90) - rod(4.2, (-10, 0), -8) - rod(4.2, (-10, 0), 42)
    return {"base": base, "left": bracket(), "right": bracket(50)}


def test_a_designers_module_is_built_aside_without_the_screws_that_mount_it():
    planned = Planned(two_brackets())
    assert {"foot0-1", "switch0-1", "cap0-1", "inner0-1"} in aside(planned)
    assert planned.steps["outer0-1"].workpiece == "main"


def test_equal_modules_are_built_alike_and_each_without_a_break():
    planned = Planned(two_brackets(), stations=2)
    kinds = [[task.rstrip("-0123456789") for task in on(planned, w)] for w in ("sub-1", "sub-2")]
    assert kinds == [["foot", "switch", "cap", "inner"]] * 2
    runs = [workpiece for workpiece, _ in groupby(s.workpiece for s in planned.steps.values())]
    assert (runs.count("sub-1"), runs.count("sub-2")) == (1, 1)


def test_a_folder_of_screws_is_no_module():
    shapes = bracket()
    screws = {name: shapes.pop(name) for name in ("inner0", "outer0")}
    planned = Planned({"base": plate() - rod(4.2, (-10, 0), -8), "fasteners": screws, **shapes})
    assert not any("outer0-1" in parts for parts in aside(planned))


def test_captive_nuts_go_into_their_part_before_it_is_fitted():
    pockets = [hexagon(8.1, (0, 4)).translate((x, 0, 0)) for x in (-10, 10)]
    lug = block((-20, 20), (-8, 8), (0, 10)) - pockets[0] - pockets[1]
    holes = rod(5.5, (0, 20), -10) + rod(5.5, (0, 20), 10)
    shapes = {"base": plate(half=60), "lug": lug - holes}
    shapes["top"] = block((-20, 20), (-8, 8), (10, 13)) - holes
    for k, x in enumerate((-10, 10)):
        shapes[f"n{k}"] = (hexagon(8, (0.2, 4)) - rod(4.2, (0, 4))).translate((x, 0, 0))
        shapes[f"s{k}"] = screw(5, (0.5, 13), x)
    planned = Planned(shapes)
    own = on(planned, planned.steps["lug-1"].workpiece)
    assert (own[0], set(own[1:3])) == ("lug-1", {"n0-1", "n1-1"})
    assert planned.steps["lug-1"].workpiece != "main"


def tower():
    return {
        "base": plate(),
        "a": plate((0, 9), 20),
        "b": plate((9, 18), 15),
        "c": plate((18, 20), 9),
    }


def test_line_toml_forces_a_module_and_names_its_base():
    assert not aside(Planned(tower()))
    planned = Planned(tower(), aside=(("a", "b"),), parts=(PartSettings("b", base=True),))
    assert on(planned, "sub-1") == ["b-1", "a-1"]


def test_two_forced_modules_cannot_share_a_part():
    with pytest.raises(InfeasibleError, match="b-1 cannot be both"):
        Planned(tower(), aside=(("a", "b"), ("b", "c")))


def test_a_module_is_given_up_for_a_rule_that_runs_through_it():
    shapes = two_brackets() | {"tag": block((-60, -50), (0, 9), (0, 2))}
    rules = RuleSettings("foot0", "tag"), RuleSettings("tag", "switch0")
    assert Planned(shapes, rules=rules).in_order("foot0-1", "tag-1", "switch0-1")


def test_a_weldment_has_its_own_workpiece_and_a_step_that_joins_it():
    planned = Planned(tower(), welded=(("a", "b"),), up=UP)
    assert on(planned, "sub-1") == ["a-1", "b-1", "weld-sub-1"]
    assert planned.steps["weld-sub-1"].tools == ("welding set",)


def test_a_folder_of_discs_is_not_built_without_their_shaft():
    shapes = rotor()
    discs = {name: shapes.pop(name) for name in [*shapes] if name.startswith("d")}
    planned = Planned(shapes | {"discs": discs})
    assert aside(planned) == [{"s-1", *(f"d{k}-1" for k in range(5))}]
    assert on(planned, "sub-1")[0] == "s-1"
