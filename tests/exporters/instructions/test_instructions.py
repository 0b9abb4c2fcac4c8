from dataclasses import replace
from typing import get_args

import pytest
from hypothesis import given
from hypothesis import strategies as st

from masp_cad.exporters.instructions.compose import line_instructions
from masp_cad.model.findings import Finding
from masp_cad.model.plan import PlanPart
from masp_cad.model.problem import Kind, WaiverReason
from tests.exporters.plans import UP, gearbox, plan_of, task


def read(plan):
    stations = line_instructions(plan).stations
    return {each.steps: each for station in stations for each in station.instructions}


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"touches": ("lid", "later")}, "Fit x [4] to lid [2]"),
        ({"kind": "screw", "holds": ("lid", "case")}, "Fasten lid [2] with x [4]"),
        ({"kind": "screw", "holds": ("lid", "later")}, "Insert x [4] through lid [2]"),
        ({"kind": "screw", "touches": ("case",)}, "Screw x [4] into case [1]"),
        ({"kind": "pin", "holds": ("lid", "case")}, "Insert x [4] into case [1]"),
        ({"kind": "rivet", "holds": ("lid", "case")}, "Insert and set x [4] in lid [2]"),
        ({"kind": "washer", "touches": ("lid", "axle")}, "Slide x [4] onto axle [3]"),
        ({"kind": "insert", "touches": ("axle",)}, "Press x [4] onto axle [3]"),
        ({"kind": "washer", "touches": ("lid",)}, "Place x [4] on lid [2]"),
        ({"kind": "nut", "touches": ("lid", "axle")}, "Tighten x [4] on axle [3]"),
        (
            {"kind": "bearing", "touches": ("case",), "tools": ("Press",)},
            "Press x [4] into case [1]",
        ),
        ({"kind": "stud", "holds": ("lid", "case")}, "Insert x [4] into case [1]"),
        ({"kind": "circlip", "touches": ("axle",)}, "Snap x [4] onto axle [3]"),
        ({"kind": "bearing", "touches": ("case", "lid")}, "Seat x [4] in case [1]"),
        ({"touches": ("axle",), "waivers": [("axle", "press-fit")]}, "Press x [4] onto axle [3]"),
    ],
)
def test_the_verb_fits_the_joint(fields, words):
    placed = [task("case"), task("lid"), task("axle", kind="shaft")]
    instructions = read(plan_of([*placed, task("x", **fields), task("later")]))
    assert instructions["40"].text == f"{words}."
    assert not instructions["40"].cautions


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
    assert steps["40"].lines == (
        "Slide wheel [4] onto shaft [2].",
        "Line it up with key [3].",
        "Mesh it with pinion [1].",
    )
    assert steps["50"].text == "Slide spacer [5] onto shaft [2]."
    assert steps["60"].text == "Fit guard [6] to shaft [2]."


@pytest.mark.parametrize(
    ("x", "words"), [(0, "Slide roller [2] onto axle [1]."), (9, "Seat roller [2] in axle [1].")]
)
def test_a_bearing_slides_onto_a_pin_that_is_on_its_axis(x, words):
    tasks = [task("axle", kind="pin"), task("roller", kind="bearing", touches=("axle",))]
    boxes = {"axle": ((x - 2, -2, 0), (x + 2, 2, 20)), "roller": ((-7, -7, 5), (7, 7, 10))}
    steps = read(plan_of(tasks, parts=[PlanPart(id, id, bbox=box) for id, box in boxes.items()]))
    assert steps["20"].text == words


def test_a_part_that_nothing_secures_gets_a_caution():
    plan = plan_of([task("base"), task("x")], findings=(Finding("unsecured", ("x",), ""),))
    assert [caution.reason for caution in read(plan)["20"].cautions] == ["hold"]


def test_a_nut_that_comes_first_waits_for_its_screw():
    nut = task("nut", kind="nut", touches=("case", "screw"))
    screw = task("screw", kind="screw", holds=("case",), touches=("case", "nut"))
    steps = read(plan_of([task("case"), nut, screw]))
    assert steps["20–30"].lines == (
        "Screw screw [3] with nut [2] into case [1].",
        "Put nut [2] in place first.",
    )


def test_equal_steps_read_as_one_with_a_position_each():
    screws = read(gearbox())["70–100"]
    assert screws.text == "Fasten cover [5] with 4 × Socket screw M5×16 [6]."
    assert [each.position for each in screws.placements] == [
        (x, 5, 5) for x in (105, 125, 145, 165)
    ]
    assert screws.time == 28
    assert screws.details[-1] == "Use Threadlocker (TL-243): 0.1 ml for the whole product."
    assert not screws.cautions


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
        {"label": "y"},
        {"waivers": [("base", "locked")]},
    ],
)
def test_unequal_steps_stay_apart(difference):
    plan = plan_of([task("base"), task("x-1"), task("x-2"), task("x-3", **difference)])
    assert list(read(plan)) == ["10", "20–30", "40"]


@pytest.mark.parametrize(
    ("rests_on", "cautions"),
    [
        (None, []),
        (("base",), []),
        (("clip",), []),
        (("lid",), ["Clamp or prop it until lid [4] is in."]),
        ((), ["Secure it for transfer: it is loose until station S2."]),
    ],
)
def test_holding(rests_on, cautions):
    first = [task("base", rests_on=()), task("x", rests_on=rests_on), task("clip"), task("lid")]
    steps = read(plan_of(first, [task("screw", kind="screw", holds=("x", "base"))]))
    assert [caution.text for caution in steps["20"].cautions] == cautions
    assert not steps["10"].cautions
    assert ("Hold it in place for the next step." in steps["20"].details) == (rests_on == ("clip",))


@pytest.mark.parametrize("reason", get_args(WaiverReason))
def test_a_waiver_that_the_sentence_does_not_cover_is_a_caution(reason):
    odd = task("x", waivers=[("base", reason)], wording="Put it on.")
    (caution,) = read(plan_of([task("base"), odd]))["20"].cautions
    assert caution.reason == reason
    assert "base" in caution.text


def test_sub_assemblies_are_built_aside_and_picked_once():
    plan = gearbox()
    steps, stations = read(plan), line_instructions(plan).stations
    assert steps["40"].text == "Slide gear [4] onto shaft [3]. Work from the front."
    assert steps["50"].text == "Fit drive [A] to bearing [2]."
    assert [each.text for each in stations[0].leaves] == [
        "Main assembly, to station S2",
        "Sub-assembly [A]: drive, to station S2",
    ]
    assert [each.parts for each in stations[1].arrives] == [
        ("housing", "bearing"),
        ("shaft", "gear"),
    ]
    assert [each.text for each in stations[2].leaves] == ["Finished product"]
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


def test_problem_files_read_sensibly():
    tasks = [task("6", "", None), task("7", "Check the oil", None), task("8"), task("9", "Cab")]
    assert [each.text for each in read(plan_of(tasks, geometry=False)).values()] == [
        "Do task 6.",
        "Do task 7: Check the oil.",
        "Add part 8 [1].",
        "Add Cab [2].",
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
