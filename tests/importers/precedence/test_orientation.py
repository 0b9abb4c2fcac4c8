"""How each workpiece lies, and the order for two hands."""

from itertools import pairwise

import numpy as np
import pytest

from masp_cad.model.costs import Costs
from masp_cad.model.errors import InfeasibleError
from masp_cad.model.line import PartSettings, RuleSettings
from samples.hardware import block, hexagon, ring, rod
from tests.assemblies import DOWN, UP, Planned, closed_box, plate, screw


def both_sides():
    """A deck with a screwed cover on each face."""
    holes = [rod(5.5, (-40, 40), x) for x in (-15, 15)]
    cover = plate((10, 14), 25) - holes[0] - holes[1]
    shapes = {"deck": plate((-10, 10), 60) - rod(4.2, (-10, 10), -15) - rod(4.2, (-10, 10), 15)}
    top = {"cover": cover, "s1": screw(5, (2, 14), -15), "s2": screw(5, (2, 14), 15)}
    return shapes | top | {f"under {name}": shape.mirror("XY") for name, shape in top.items()}


def turns(planned):
    return [b for a, b in pairwise(planned.steps.values()) if a.up != b.up]


def uphill(planned):
    return [s.task for s in planned.steps.values() if np.dot(s.direction, s.up) > 0.5]


def test_a_workpiece_is_turned_over_once_and_the_turn_is_timed():
    planned = Planned(both_sides())
    (turn,) = turns(planned)
    assert "cover" in turn.task
    assert turn.change_time >= planned.tasks[turn.task].turn_time >= 5
    assert all(np.dot(step.direction, step.up) == -1 for step in planned.steps.values())
    assert planned.found("turned")
    assert planned.plan.cost["turn"] > 0


def test_each_joint_is_finished_before_the_next_is_begun():
    order = Planned(both_sides()).order
    assert ["cover" in task for task in order[1:]] == [True, False, False] * 2
    assert len({task.startswith("under") for task in order[1:4]}) == 1


@pytest.mark.parametrize("settings", [{"turn_over": False}, {"costs": Costs(turn=900.0)}])
def test_turning_can_be_forbidden_or_made_too_dear(settings):
    planned = Planned(both_sides(), up=UP, **settings)
    assert (turns(planned), len(uphill(planned))) == ([], 3)


def test_a_heavy_workpiece_is_not_turned_for_a_small_part():
    heavy = (PartSettings("deck", mass=200.0),)
    assert not turns(Planned(both_sides(), parts=heavy))


def test_line_toml_forces_a_way_up():
    parts = (PartSettings("cover", up=(1.0, 0.0, 0.0)),)
    assert Planned(both_sides(), parts=parts).steps["cover-1"].up == (1, 0, 0)
    with pytest.raises(InfeasibleError, match="forbids turning"):
        Planned(both_sides(), parts=parts, up=UP, turn_over=False)


def test_a_tub_that_is_drawn_upside_down_is_filled_from_above():
    planned = Planned({name: shape.mirror("XY") for name, shape in closed_box().items()})
    assert {step.up for step in planned.steps.values()} == {DOWN}
    assert not uphill(planned)


def test_a_workpiece_is_not_turned_while_a_part_would_fall_out():
    shapes = both_sides()
    shapes["deck"] -= rod(12, (4, 10), 0, 40)
    planned = Planned(shapes | {"pill": rod(11, (4, 9), 0, 40)})
    later = planned.order[planned.order.index("pill-1") :]
    assert {planned.steps[task].up for task in later} == {UP}


def test_rollers_are_threaded_on_their_bolt_and_the_nut_follows_at_once():
    shapes = {
        "wall": plate() - rod(5.2, (-10, 0)),
        "bolt": hexagon(8, (-13, -10)) + rod(5, (-10, 16)),
        "r1": ring(16, 5, (0, 5)),
        "r2": ring(16, 5, (5, 10)),
        "nut": hexagon(8, (10, 14)) - rod(4.2, (0, 20)),
        "tag": block((20, 30), (20, 30), (0, 3)),
    }
    order = Planned(shapes).order
    assert order[order.index("bolt-1") :][:4] == ["bolt-1", "r1-1", "r2-1", "nut-1"]


def test_rods_stand_in_the_frame_before_their_carriage_slides_on():
    rods = {f"rod{k}": rod(8, (-10, 150), x) for k, x in enumerate((-20, 20))}
    carriage = block((-30, 30), (-10, 10), (50, 70)) - rods["rod0"] - rods["rod1"]
    bridge = block((-28, 28), (-8, 8), (140, 150)) - rods["rod0"] - rods["rod1"]
    base = plate((-20, 0), 60) - rods["rod0"] - rods["rod1"]
    planned = Planned({"a": base, "b": carriage, "c": bridge, **rods})
    assert planned.order == ["a-1", "rod0-1", "rod1-1", "b-1", "c-1"]


def test_a_part_says_what_keeps_it_from_dropping_on_the_way():
    wall = plate() + block((30, 40), (-40, 40), (0, 80))
    bolt = screw(5, (-8, 4)).rotate((0, 0, 0), (0, 1, 0), -90).translate((30, 0, 50))
    shapes = {"wall": wall, "shelf": block((26, 30), (-20, 20), (40, 60)) - bolt, "bolt": bolt}
    (hold,) = Planned(shapes, up=UP, turn_over=False).tasks["shelf-1"].held_by
    assert (hold.up, hold.tasks) == (UP, ("bolt-1",))


def test_a_later_part_a_little_way_below_is_what_stops_it_from_dropping():
    wall = plate() + block((30, 40), (-40, 40), (0, 80))
    tile, ledge = block((26, 30), (-20, 20), (40, 60)), block((20, 30), (-20, 20), (0, 37))
    rules = (RuleSettings("tile", "ledge"),)
    shapes = {"wall": wall, "tile": tile, "ledge": ledge}
    planned = Planned(shapes, up=UP, turn_over=False, rules=rules, stations=2)
    assert [hold.tasks for hold in planned.tasks["tile-1"].held_by] == [("ledge-1",)]
    assert {"tile-1", "ledge-1"} == {step.task for step in planned.plan.stations[1].steps}


def test_a_nut_that_touches_nothing_does_not_hold_itself():
    nut = hexagon(13, (13, 19.5)) - rod(6.8, (0, 30))
    shapes = {"base": plate(), "pad": block((-15, 15), (-15, 15), (0, 10)), "nut": nut}
    task = Planned(shapes, up=UP, turn_over=False).tasks["nut-1"]
    assert (task.kind, task.rests_on) == ("nut", ("pad-1",))


def test_a_nut_that_ends_just_short_of_another_part_is_not_captive():
    shapes = {
        "wall": plate() - rod(5.2, (-10, 0)),
        "bolt": hexagon(8, (-13, -10)) + rod(5, (-10, 9)),
        "roller": ring(16, 5, (0, 5)),
        "nut": hexagon(8, (5, 9)) - rod(4.2, (0, 20)),
        "hood": plate((9.3, 12)) + block((30, 40), (-40, 40), (0, 10)),
    }
    assert Planned(shapes, base="wall").in_order("bolt-1", "roller-1", "nut-1", "hood-1")
