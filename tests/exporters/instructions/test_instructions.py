from dataclasses import replace
from typing import get_args

import pytest
from hypothesis import given
from hypothesis import strategies as st

from masp_cad.exporters.instructions.compose import line_instructions
from masp_cad.exporters.instructions.wording import approach
from masp_cad.model.findings import Finding
from masp_cad.model.plan import PlanPart
from masp_cad.model.problem import Kind, WaiverReason
from tests.exporters.plans import DOWN, EAST, UP, gearbox, plan_of, task


def read(plan):
    stations = line_instructions(plan).stations
    return {each.steps: each for station in stations for each in station.instructions}


@pytest.mark.parametrize(
    ("direction", "up", "words"),
    [
        (DOWN, UP, "from above"),
        (UP, UP, "from below"),
        (EAST, UP, "from the -x side"),
        (DOWN, EAST, "from the +z side"),
        (EAST, EAST, "from below"),
        ((0.6, 0.8, 0.0), UP, "from the -y side at an angle, along (0.6, 0.8, 0)"),
        ((0.6, 0.0, -0.8), UP, "from above at an angle, along (0.6, 0, -0.8)"),
    ],
)
def test_directions(direction, up, words):
    assert approach(direction, up) == words


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"touches": ("lid", "later")}, "Fit x to lid"),
        ({"kind": "screw", "holds": ("lid", "case")}, "Screw in x through lid into case"),
        ({"kind": "screw", "holds": ("lid", "later")}, "Insert x through lid"),
        ({"kind": "screw", "touches": ("case",)}, "Screw x into case"),
        ({"kind": "pin", "holds": ("lid", "case")}, "Insert x through lid into case"),
        ({"kind": "rivet", "holds": ("lid", "case")}, "Insert x through lid and case"),
        ({"kind": "washer", "touches": ("lid", "axle")}, "Slide x onto axle against lid"),
        ({"kind": "washer", "touches": ("lid",)}, "Place x on lid"),
        ({"kind": "nut", "touches": ("lid", "axle")}, "Screw x onto axle against lid"),
        ({"kind": "bearing", "touches": ("case",), "tools": ("Press",)}, "Press x into case"),
        ({"kind": "stud", "holds": ("lid", "case")}, "Insert x through lid into case"),
        ({"kind": "circlip", "touches": ("axle",)}, "Snap x onto axle"),
        ({"kind": "bearing", "touches": ("case", "lid")}, "Fit x into case against lid"),
        ({"touches": ("axle",), "waivers": [("axle", "press-fit")]}, "Press x onto axle"),
    ],
)
def test_the_verb_fits_the_joint(fields, words):
    placed = [task("case"), task("lid"), task("axle", kind="shaft")]
    instructions = read(plan_of([*placed, task("x", **fields), task("later")]))
    assert instructions["40"].text.startswith(f"{words}, from above")


def test_a_screw_with_a_later_nut_is_tightened_with_it():
    steps = read(gearbox())
    assert steps["120"].text == "Insert bolt through motor and housing, from above."
    assert steps["120"].details == ("Leave loose: it is tightened with its nut in step 130.",)
    assert steps["130"].text.endswith("from below, and tighten it.")
    assert steps["130"].torque == "9 Nm"


def test_gears_and_spacers_go_onto_their_shaft():
    boxes = {"shaft": ((0, 0, 0), (10, 10, 90)), "spacer": ((-2, -2, 40), (12, 12, 45))}
    tasks = [
        task("pinion", kind="gear"),
        task("shaft", kind="shaft"),
        task("key", kind="key", touches=("shaft",)),
        task("wheel", kind="gear", touches=("shaft", "key", "pinion")),
        task("spacer", touches=("wheel", "shaft")),
        task("guard", touches=("shaft",)),
    ]
    steps = read(plan_of(tasks, parts=[PlanPart(id, id, bbox=box) for id, box in boxes.items()]))
    assert steps["40"].text == "Slide wheel onto shaft over key to mesh with pinion, from above."
    assert steps["50"].text == "Slide spacer onto shaft against wheel, from above."
    assert steps["60"].text == "Fit guard to shaft, from above."


def test_a_part_that_nothing_secures_gets_a_caution():
    plan = plan_of([task("base"), task("x")], findings=(Finding("unsecured", ("x",), ""),))
    assert [caution.reason for caution in read(plan)["20"].cautions] == ["hold"]


def test_a_nut_that_comes_first_waits_for_its_screw():
    nut = task("nut", kind="nut", touches=("case", "screw"))
    screw = task("screw", kind="screw", holds=("case",), touches=("case", "nut"))
    steps = read(plan_of([task("case"), nut, screw]))
    assert steps["20"].text == "Place nut against case, from above."
    assert steps["30"].text == "Screw in screw through case into nut, from above, and tighten it."


def test_equal_steps_read_as_one_with_a_position_each():
    screws = read(gearbox())["70–100"]
    assert screws.text.startswith(
        "Screw in 4 × Socket screw M5×16 (ISO4762-M5x16) through cover into"
    )
    assert [each.position for each in screws.placements] == [
        (x, 5, 5) for x in (105, 125, 145, 165)
    ]
    assert screws.time == 28
    assert screws.details == ("Use Threadlocker (TL-243): 0.1 ml for the whole product.",)


@pytest.mark.parametrize(
    "difference",
    [
        {"direction": UP},
        {"tools": ("key",)},
        {"notes": "oil"},
        {"torque": "2 Nm"},
        {"part_number": "other"},
        {"touches": ("base",)},
        {"estimated": True},
        {"rests_on": ()},
        {"waivers": [("base", "locked")]},
    ],
)
def test_unequal_steps_stay_apart(difference):
    plan = plan_of([task("base"), task("x-1"), task("x-2"), task("x-3", **difference)])
    assert list(read(plan)) == ["10", "20–30", "40"]


def test_a_mate_with_namesakes_is_told_by_its_step():
    plan = plan_of([task("base"), task("leg-1"), task("leg-2"), task("foot", touches=("leg-2",))])
    assert read(plan)["40"].text == "Fit foot to leg (step 30), from above."


@pytest.mark.parametrize(
    ("rests_on", "cautions"),
    [
        (None, []),
        (("base",), []),
        (("clip",), ["Hold until step 30."]),
        ((), ["Hold until step 40 at station S2: secure it for the transfer."]),
    ],
)
def test_holding(rests_on, cautions):
    first = [task("base", rests_on=()), task("x", rests_on=rests_on), task("clip")]
    steps = read(plan_of(first, [task("screw", kind="screw", holds=("x", "base"))]))
    assert [caution.text for caution in steps["20"].cautions] == cautions
    assert not steps["10"].cautions


@pytest.mark.parametrize("reason", get_args(WaiverReason))
def test_each_waiver_is_a_caution(reason):
    (caution,) = read(plan_of([task("base"), task("x", waivers=[("base", reason)])]))["20"].cautions
    assert caution.reason == reason
    assert "base" in caution.text


def test_sub_assemblies_are_built_aside_and_picked_once():
    plan = gearbox()
    steps, stations = read(plan), line_instructions(plan).stations
    assert steps["40"].text.startswith("Build aside, on sub-assembly drive: slide gear onto shaft")
    assert steps["50"].details == ("Built aside in steps 30–40 at station S1.",)
    assert [(p.name, p.quantity, p.from_station) for p in stations[1].picks] == [
        ("drive", "1", "S1"),
        ("cover", "1", ""),
        ("Socket screw M5×16", "4", ""),
        ("Threadlocker", "0.1 ml", ""),
    ]
    motor = stations[2].picks[0]
    assert (motor.part_number, motor.count, motor.parts) == ("M-24", 1, ("stator", "rotor"))
    picked = [part for station in stations for pick in station.picks for part in pick.parts]
    assert sorted(picked) == sorted(part.id for part in plan.parts)


def test_different_shapes_of_one_name_are_picked_apart():
    parts = [
        PlanPart(id, "Part 1", bbox=((0, 0, 0), (size, 2, 1)), fingerprint=str(size))
        for id, size in (("a", 5), ("b", 9), ("c", 9))
    ]
    plan = plan_of([task(part.id, part.name) for part in parts], parts=parts)
    picks = line_instructions(plan).stations[0].picks
    assert [(p.count, p.description) for p in picks] == [
        (1, "about 5 × 2 × 1 mm"),
        (2, "about 9 × 2 × 1 mm"),
    ]


def test_problem_files_read_sensibly():
    tasks = [task("6", "", None), task("7", "Check the oil", None), task("8"), task("9", "Cab")]
    assert [each.text for each in read(plan_of(tasks, geometry=False)).values()] == [
        "Do task 6.",
        "Do task 7: Check the oil.",
        "Fit part 8, from above.",
        "Fit Cab, from above.",
    ]


@given(st.data())
def test_no_step_or_part_is_lost_or_doubled(data):
    ids = [f"{name}-{n}" for n, name in enumerate(data.draw(st.text("ab", min_size=2, max_size=8)))]
    tasks = []
    for n, id in enumerate(ids):
        others = st.lists(st.sampled_from(ids[:n] + ids[n + 1 :]), max_size=2).map(tuple)
        reasons = data.draw(st.lists(st.sampled_from(get_args(WaiverReason)), max_size=min(n, 2)))
        drawn = task(id, waivers=[(ids[0], reason) for reason in reasons])
        tasks.append(
            replace(
                drawn,
                kind=data.draw(st.sampled_from(get_args(Kind))),
                touches=data.draw(others),
                holds=data.draw(others),
                rests_on=data.draw(st.none() | others),
            )
        )
    cut = data.draw(st.integers(1, len(ids) - 1))
    stations = line_instructions(plan_of(tasks[:cut], tasks[cut:])).stations
    placements = [p for s in stations for each in s.instructions for p in each.placements]
    assert [placement.step.task for placement in placements] == ids
    assert sorted(part for s in stations for pick in s.picks for part in pick.parts) == sorted(ids)


def test_a_part_called_main_is_no_sub_assembly():
    assert read(plan_of([task("base"), task("main")]))["20"].details == ()
