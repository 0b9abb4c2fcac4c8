"""Small products whose parts once took the wrong BOM row, planned from their files."""

from pathlib import Path

import pytest

import masp_cad

HERE = Path(__file__).parent
ONE_SIDED = {"bom-missing-in-cad", "cad-missing-in-bom"}
MISMATCHES = {*ONE_SIDED, "ambiguous-match", "quantity-mismatch"}


def planned(case, bom="bom.csv"):
    return masp_cad.plan(HERE / case / "a.step", HERE / case / bom, stations=1, iterations=1).plan


def drawn(plan):
    return [(part.name, part.part_number, part.bom_line) for part in plan.parts if part.bbox]


def warnings(plan, *codes):
    return [f.message for f in plan.findings if f.code in codes and f.severity == "warning"]


def test_ratio_name():
    plan = planned("ratio-name")
    assert drawn(plan) == [("Gearbox 1:10", "", None), ("Motor 30:1", "M-1", 3)]
    assert "Gearbox 1:50" in warnings(plan, "cad-missing-in-bom")[0]
    assert {task.name for task in plan.problem.tasks} == {part.name for part in plan.parts}


def test_shared_number():
    plan = planned("shared-number")
    assert drawn(plan) == [("Screw M3x10", "ISO 4762", None), ("Screw M3x16", "ISO 4762", None)]
    (message,) = warnings(plan, *MISMATCHES)
    assert all(size in message for size in ("M3x10", "M3x12", "M3x16"))
    assert len(plan.parts) == 2


def test_swapped_numbers():
    plan = planned("swapped-numbers")
    assert drawn(plan) == [("Screw M3x12", "S-10", None), ("Screw M3x10", "S-12", None)]
    messages = warnings(plan, *MISMATCHES)
    assert ["row 2" in each and "row 3" in each for each in messages] == [True, True]


def test_counter_id():
    plan = planned("counter-id")
    assert drawn(plan) == [("Housing cast", "", None), ("Cover plate", "", None)]
    (message,) = warnings(plan, "cad-missing-in-bom")
    assert all(name in message for name in ("Housing cast", "Cover plate"))


def test_instance_name():
    plan = planned("instance-name")
    assert drawn(plan) == [("Base", "P-1", 2), ("Screw M3x10", "", None)]
    (message,) = warnings(plan, *MISMATCHES)
    assert "M3x10" in message
    assert "M3x12" in message


def test_sign_and_blank():
    plan = planned("sign-and-blank")
    assert drawn(plan) == [("Shim -0.1", "", None), ("Pin 1 1/2", "", None)]
    (message,) = warnings(plan, "cad-missing-in-bom")
    _, shim, pin = message.splitlines()
    assert "Is it 'Shim 0.1'" in shim
    assert "Is it 'Pin 11/2'" in pin


def test_configuration_name():
    plan = planned("configuration-name")
    assert drawn(plan) == [("screw M3x10", "", 2), ("screw M3x12", "", 3)]
    assert sorted(task.name for task in plan.problem.tasks) == ["screw M3x10", "screw M3x12"]
    assert not warnings(plan, *MISMATCHES)


@pytest.mark.parametrize("bom", ["bom.csv", "erpnext-explorer.csv"])
def test_total_quantities(bom):
    plan = planned("total-quantities", bom)
    assert [part.name for part in plan.parts] == ["Frame", "Wheel", "Wheel"]
    assert [f.severity for f in plan.findings if f.code == "total-quantities"] == ["note"]
    assert not warnings(plan, *MISMATCHES)


def test_sci_number():
    plan = planned("sci-number")
    assert drawn(plan) == [("Frame", "4012345678901", 2), ("Wheel", "4012345678902", 3)]
    assert {task.part_number for task in plan.problem.tasks} == {"4012345678901", "4012345678902"}
    assert "Excel" in warnings(plan, "cad-number-kept")[0]
