"""Columns and trees that only the cells can tell."""

import random

import pytest

from tests.importers.bom.build import table


@pytest.mark.parametrize(
    ("rows", "numbers"),
    [
        (("ID|Name|Qty", "1|Bed|1", "2|Lid|2"), ["", ""]),
        (("Part Number|Name|Qty", "1|Bed|1", "2|Lid|2"), ["1", "2"]),
        (("Reference|Name|Qty", "A1|Bed|1", "B2|Lid|1"), ["A1", "B2"]),
        (("Reference|Name|Qty", "R1, R2|Bed|2", "C1-C3|Lid|3"), ["", ""]),
        (
            ("Item Number|Name|Qty|Ref", "400-001|Bed|1|S1", "400-002|Lid|1|H1"),
            ["400-001", "400-002"],
        ),
        (("part_id|part_ipn|part_name|quantity", "7||Bed|1", "9||Lid|1"), ["", ""]),
        (("Name|Qty|MPN", "Bed|1|", "Lid|1|608-ZZ"), ["", "608-ZZ"]),
        (("Material|Material description|Qty", "FR-1|Bed|1", "LI-2|Lid|1"), ["FR-1", "LI-2"]),
        (("Part Number|Component|Qty", "P-1|M3x10|1", "P-2|M3x12|1"), ["P-1", "P-2"]),
        (("Part Number|Component|Qty", "N/A|Bed|1", "N/A|Lid|1"), ["N/A", "N/A"]),
    ],
)
def test_the_part_number(rows, numbers):
    assert [line.part_number for line in table(*rows).lines] == numbers


def test_the_order_of_the_columns_does_not_matter():
    columns = [
        ("Number", "400-001", "400-002", "400-003"),
        ("Name", "Frame", "Switch", "Lamp"),
        ("Qty", "1", "2", "1"),
        ("ID", "1", "2", "3"),
        ("MPN", "", "SW-9", "L-24"),
        ("Reference", "", "S1,S2", "H1"),
        ("Material", "S235", "PA6", "PA66"),
    ]
    for seed in range(40):
        random.Random(seed).shuffle(columns)
        lines = table(*map("|".join, zip(*columns, strict=True))).lines
        assert [line.part_number for line in lines] == ["400-001", "400-002", "400-003"], seed


@pytest.mark.parametrize(
    ("rows", "levels", "said"),
    [
        (("Level 1|Level 2|Qty", "Axle||2", "|Pin|3", "Bed||1"), [0, 1, 0], ""),
        (("Level 2|Level 1|Qty", "|Axle|2", "Pin||3"), [0, 1], ""),
        (("Level 1|Level 2|Qty", "Axle||2", "Axle|Pin|3"), [0, 1], ""),
        (("Level 1|Level 2|Name|Qty", "Drive||Axle|2", "Body|Small|Pin|3"), [0, 0], ""),
        (("Parent|Name", "Cart|Axle", "|Bed", "Axle|Pin", "|Cap"), [0, 0, 1, 1], "above it"),
        (("Parent|Name", "Axle|Pin", "Bed|Cap"), [0, 0], "have no rows"),
        (("Item|Name|Qty", "1|Bed|1", "|Glue|1", "2|Lid|1"), [0, 0, 0], "top-level"),
    ],
)
def test_trees(rows, levels, said):
    bom = table(*rows)
    assert [line.level for line in bom.lines] == levels
    notes = "".join(finding.message for finding in bom.findings if finding.code == "bom-levels")
    assert said in notes if said else not notes


def test_a_dash_beside_an_assembly_does_not_cancel_its_parts():
    bom = table("Level|Name|Qty", "0|Cart|-", "1|Bed|1", "1|Axle|–", "2|Pin|-")
    assert [line.quantity for line in bom.lines] == [None, 1, 0, 0]


def test_a_total_is_known_by_its_sum():
    rows = ("Name|Qty", "Bolt|4", "Nut|5")
    assert len(table(*rows, "Total fasteners|9").lines) == 2
    assert len(table(*rows, "Total station|1").lines) == 3


@pytest.mark.parametrize(
    ("number", "damaged"),
    [
        ("4,01235E+12", True),
        ("03-Jan", True),
        ("#REF!", True),
        ("12E45", False),
        ("2040-20-50", False),
    ],
)
def test_damaged_numbers(number, damaged):
    assert bool(table("Part No|Name|Qty", f"{number}|Bed|1").findings) == damaged
