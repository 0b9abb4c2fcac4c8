"""Parts that no usual straight move brings to their place."""

from dataclasses import replace

import numpy as np
import pytest

from masp_cad.importers.replay.plan import replay_assembly
from samples.hardware import block
from tests.assemblies import UP, Planned, assembled


def niche(room=12):
    """A tile in a niche that opens sideways into a well, `room` mm wide."""
    well, slot = block((0, room), (-8, 8), (5, 60)), block((-10, 0), (-5, 5), (10, 13))
    case = block((-30, 40), (-20, 20), (0, 60)) - well - slot
    return {"case": case, "tile": block((-10, -4), (-5, 5), (10, 13))}


@pytest.mark.parametrize("turn", [None, ((1, 2, 3), 40)])
def test_a_part_goes_down_a_well_and_then_into_its_niche(turn):
    planned = Planned(niche(), turn)
    (move,) = planned.tasks["tile-1"].moves
    assert 10 <= move.stroke <= 16
    assert np.dot(move.approach, move.direction) == pytest.approx(0, abs=1e-9)
    assert planned.waivers == {("tile-1", "case-1"): "locked"}  # for the whole of its last line
    assert "two moves" in planned.found("waiver")[0].message
    assert not planned.found("locked")
    assert "No straight way in" in planned.said("tile-1")
    assert "ask engineering" not in planned.said("tile-1")


def test_a_well_that_is_too_narrow_leaves_the_part_locked():
    planned = Planned(niche(room=5))
    assert not any(move.approach for move in planned.tasks["tile-1"].moves)
    assert planned.found("locked")
    assert "ask engineering" in planned.said("tile-1")


@pytest.mark.parametrize("x", [-24.0, -23.1, -22.3])
def test_a_thin_hook_on_the_way_is_not_jumped(x):
    well, slot = block((0, 60), (-30, 30), (5, 90)), block((-60, 0), (-20, 20), (10, 45))
    case = block((-80, 80), (-40, 40), (0, 90)) - well - slot
    case += block((x, x + 0.6), (-20, 20), (40, 45))
    drawer = block((-60, -15), (-20, 20), (10, 38)) + block((-30, -29.4), (-20, 20), (38, 44))
    planned = Planned({"case": case, "drawer": drawer})
    assert not any(move.approach for move in planned.tasks["drawer-1"].moves)


def test_a_lid_over_the_well_comes_after_the_part():
    planned = Planned(niche() | {"lid": block((-5, 20), (-20, 20), (60, 63))}, up=UP)
    assert planned.tasks["tile-1"].moves[0].blocked_by == ("lid-1",)


@pytest.mark.parametrize("stroke", [5.0, 40.0])
def test_the_replay_finds_a_turning_point_in_the_wrong_place(stroke):
    plan = Planned(niche()).plan
    tasks = tuple(
        replace(task, moves=tuple(replace(move, stroke=stroke) for move in task.moves))
        for task in plan.problem.tasks
    )
    wrong = replace(plan, problem=replace(plan.problem, tasks=tasks))
    assert "tile-1, in its two moves, hits case-1" in replay_assembly(wrong, assembled(niche()))[0]


def test_a_part_under_a_rim_goes_in_at_a_slant_with_no_waiver():
    tub = block((-40, 40), (-40, 40), (0, 40)) - block((-35, 35), (-35, 35), (5, 36))
    shapes = {"tub": tub - block((-25, 25), (-25, 25), (5, 40))}
    planned = Planned(shapes | {"chip": block((-35, -27), (-4, 4), (5, 9))}, up=UP)
    x, _, z = planned.steps["chip-1"].direction
    assert (x < -0.2, z < -0.2, planned.waivers) == (True, True, {})
    assert "locked" not in planned.plan.cost
