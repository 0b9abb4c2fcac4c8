from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from masp_cad.exporters.instructions import line_instructions
from masp_cad.exporters.instructions.tightening import crosswise
from masp_cad.model.plan import PlanPart
from masp_cad.model.problem import Rule
from tests.exporters.plans import DOWN, UP, plan_of, task

SQUARE = [(0, 0), (50, 0), (50, 50), (0, 50)]


def bolted(order, places=SQUARE, changes=None, **fields):
    """order: such as "h0 s0 w0 n0", for a head washer, screw, washer and nut at places[0]."""
    made, parts = [], []
    for code in order.split():
        role, k = code[0], int(code[1:])
        name, z, given = {
            "h": ("washer", (10, 11), {"touches": (f"s{k}", "lid")}),
            "s": ("screw", (-20, 15), {"holds": ("lid", "case"), "touches": (f"h{k}", f"n{k}")}),
            "w": ("washer", (-11, -10), {"touches": (f"n{k}", "case"), "direction": UP}),
            "n": ("nut", (-15, -11), {"touches": (f"w{k}", f"s{k}"), "direction": UP}),
        }[role]
        given |= {"element": "lid", "up": UP} | (changes or {}).get(code, {})
        made.append(task(code, name, kind=name, **given))
        x, y = places[k]
        parts.append(PlanPart(code, name, bbox=((x - 4, y - 4, z[0]), (x + 4, y + 4, z[1]))))
    plan = plan_of([task("case", up=UP), task("lid", up=UP), *made], parts=parts, **fields)
    return line_instructions(plan).stations[0].instructions[2:]


@pytest.mark.parametrize(
    "order", ["h0 s0 w0 n0 h1 s1 w1 n1", "h0 h1 s0 s1 w0 w1 n0 n1", "h0 s0 h1 s1 w1 n1 w0 n0"]
)
def test_a_joint_is_one_instruction_in_whatever_order_the_plan_has_it(order):
    (joint,) = bolted(order)
    assert joint.lines == (
        "Fasten lid [2]: 2 × screw [4] with 2 × washer [3] and nut [5].",
        "Put washer [3] under the head and washer [3] at the other end.",
    )
    assert (joint.kind, joint.steps, joint.torque, joint.cautions) == ("joint", "30–100", "", ())
    assert [each.step.task for each in joint.placements] == order.split()


def test_a_joint_never_hides_a_turn_and_gives_its_torque_where_it_is_tightened():
    changes = {code: {"up": DOWN} for code in ("w0", "n0", "w1", "n1")}
    changes |= {code: {"torque": "9 Nm"} for code in ("s0", "s1")}
    assert [each.lines for each in bolted("s0 s1 w0 n0 w1 n1", changes=changes)] == [
        ("Insert 2 × screw [3] through lid [2].", "Leave loose until nut [5] is on."),
        ("Turn the workpiece over, left to right.",),
        ("Tighten 2 × nut [5] with washer [4] on screw [3].", "Torque: 9 Nm"),
    ]


@pytest.mark.parametrize(
    "bond",
    [
        {"rules": [Rule("s0", "s1")]},
        {"rules": [Rule("s0", "n1")]},
        {"changes": {"s0": {"blocked_by": ("n1",)}}},
        {"changes": {"s1": {"element": "other"}, "n1": {"element": "other"}}},
    ],
)
@pytest.mark.parametrize("order", ["s0 n0 s1 n1", "s0 s1 n0 n1"])
def test_screws_that_must_keep_their_order_are_not_offered_in_any(order, bond):
    for each in bolted(order, **bond):
        tasks = {placed.step.task for placed in each.placements}
        first, then = ("s0", "s1") if bond.get("rules") == [Rule("s0", "s1")] else ("s0", "n1")
        assert not {first, then} <= tasks


def test_a_washer_that_cannot_come_in_on_its_screw_is_placed_by_itself():
    washer, screw = bolted("h0 s0", changes={"h0": {"direction": (1.0, 0.0, 0.0)}})
    assert (washer.kind, screw.text) == ("fit", "Fasten lid [2] with screw [4].")


def test_a_cover_is_tightened_crosswise_and_a_row_from_its_middle():
    (cover,) = bolted("s0 s1 s2 s3")
    first, second, third, fourth = (int(id_) for id_ in cover.tightening)
    assert abs(first - second) == abs(third - fourth) == 20
    assert "numbered order" in cover.details[0]
    (row,) = bolted("s0 s1 s2 s3 s4", [(20 * k, 0) for k in range(5)])
    assert (row.tightening[0], set(row.tightening[3:])) == ("50", {"30", "70"})
    assert bolted("s0 s1 s2")[0].tightening == ()


@pytest.mark.parametrize("count", range(4, 25))
def test_a_crosswise_order_has_each_screw_once(count):
    order = crosswise(count)
    assert sorted(order) == list(range(count))
    assert all(abs(order[k] - order[k + 1]) in (count // 2, (count + 1) // 2) for k in (0, 2))


@given(st.permutations([role + k for role in "hswn" for k in "012"]), st.integers(0, 12))
def test_any_order_keeps_every_step_in_its_place_and_says_the_turn(order, turn):
    said = bolted(" ".join(order), changes={code: {"up": DOWN} for code in order[turn:]})
    assert [placed.step.task for each in said for placed in each.placements] == order
    for before, each in zip((replace(said[0], kind="fit"), *said), said, strict=False):
        ups = {placed.step.up for placed in each.placements}
        assert ups <= {each.stance.up}
        assert each.kind == "turn" or each.stance == before.stance
    assert sum(each.kind == "turn" for each in said) == (turn < 12)
