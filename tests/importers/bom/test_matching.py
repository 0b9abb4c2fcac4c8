import pytest
from hypothesis import given
from hypothesis import strategies as st

from masp_cad.importers.bom import match_bom, read_bom
from masp_cad.model.errors import InputError
from tests.importers.bom.build import cad, table


def rows(matching):
    return {node: line.row for node, line in matching.lines.items()}


def codes(matching):
    return sorted(finding.code for finding in matching.findings)


def lacking(matching):
    return [(line.name, amount) for line, amount in matching.without_geometry]


@pytest.mark.parametrize(
    ("row", "part"),
    [
        ("B-10|Bolt|", "Solid=B-10"),
        ("B-10|Bolt|", "b-10"),
        ("B-10|Bolt|", "Bolt=1"),
        ("|Adapter_Pl\nate|", "Adapter_Plate_Standard"),
        ("|Base plate|", "base_plate v12:1"),
        ("|Left arm|", "Part 1@Left arm:1"),
        ("|Screw|M5x10", "Screw_M5x10"),
    ],
)
def test_ways_to_match(row, part):
    matching = match_bom(table("Part number|Name|Configuration", row), cad(part), {})
    assert (rows(matching), codes(matching)) == ({"p0": 2}, [])


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [("91175A066", "91175A660"), ("Screw M5x10", "Screw M5x100"), ("00123", "123")],
)
def test_a_near_match_is_suggested_and_not_taken(ours, theirs):
    bom, assembly = table("Part number|Qty", f"{ours}|1"), cad(theirs)
    matching = match_bom(bom, assembly, {})
    assert (rows(matching), codes(matching)) == ({}, ["bom-missing-in-cad", "cad-missing-in-bom"])
    assert all(ours in f.message and theirs in f.message for f in matching.findings)
    aliased = match_bom(bom, assembly, {ours: theirs})
    assert (rows(aliased), codes(aliased)) == ({"p0": 2}, [])


@pytest.mark.parametrize(
    ("aliases", "hint"), [({"Blot": "Pin"}, "'Bolt'"), ({"Bolt": "Pinn"}, "'Pin'")]
)
def test_an_alias_that_names_nothing(aliases, hint):
    with pytest.raises(InputError, match=f"did you mean {hint}"):
        match_bom(table("Name", "Bolt"), cad("Pin"), aliases)


def test_a_number_inside_a_name_is_declared():
    matching = match_bom(table("Part number|Name", "93886A270|Nut"), cad("93886A270_Thumb nut"), {})
    assert (rows(matching), codes(matching)) == ({"p0": 2}, ["matched-by-number"])


def test_equal_names_with_different_numbers():
    bom = table("Part number|Name|Qty", "B-10|Bolt|1")
    assert codes(match_bom(bom, cad("Bolt=B-12"), {})) == ["ambiguous-match"]
    both = match_bom(bom, cad("Bolt=B-12", "Bolt=B-10"), {})
    assert (rows(both), codes(both)) == ({"p1": 2}, ["cad-missing-in-bom"])


def test_an_ambiguous_name_takes_no_row_until_an_alias_settles_it():
    bom, assembly = table("Part number|Name|Qty", "A|Plate|1", "B|Plate|1"), cad("Plate", "Plate")
    matching = match_bom(bom, assembly, {})
    assert (rows(matching), codes(matching), lacking(matching)) == ({}, ["ambiguous-match"], [])
    assert rows(match_bom(bom, assembly, {"row 3": "p0"})) == {"p0": 3, "p1": 2}


def test_position_in_the_tree_tells_equal_names_apart():
    bom = table(
        "Level|Part number|Name", "0|P|Top", "1|L|Left", "2|A|Plate", "1|R|Right", "2|B|Plate"
    )
    matching = match_bom(bom, cad("Right/Plate", "Left/Plate"), {})
    assert (rows(matching), codes(matching)) == ({"Right": 5, "Left": 3, "p0": 6, "p1": 4}, [])


def test_quantities_multiply_down_the_tree():
    bom = table("Level|Name|Qty", "0|Cart|1", "1|Axle|2", "2|Bolt|3", "2|Grease|0,5 g", "1|Base|1")
    matching = match_bom(bom, cad("Axle#1/Bolt", "Axle#2/Bolt", "Base", "Base"), {})
    assert lacking(matching) == [("Bolt", 4), ("Grease", 1)]
    assert codes(matching) == ["bom-missing-in-cad", "quantity-mismatch", "quantity-mismatch"]
    assert "the BOM has 6, the CAD has 2" in matching.findings[0].message


def test_rows_of_one_part_add_up():
    matching = match_bom(table("Name|Qty", "Bolt|1", "Bolt|2"), cad("Bolt", "Bolt", "Bolt"), {})
    assert (rows(matching), codes(matching)) == ({"p0": 2, "p1": 3, "p2": 3}, [])


def test_a_sub_assembly_that_is_spelled_out_once():
    bom = table("Parent|Name|Qty", "Top|Arm|1", "Top|Joint|1", "Arm|Joint|2", "Joint|Pin|1")
    matching = match_bom(bom, cad("Joint/Pin", "Arm/Joint#1/Pin", "Arm/Joint#2/Pin"), {})
    assert (codes(matching), matching.units, lacking(matching)) == ([], (), [])


def test_a_leaf_row_makes_a_unit():
    bom = table("Name|Qty", "Motor|2", "Screw|1")
    matching = match_bom(bom, cad("Motor/Rotor/Shaft", "Motor/Screw", "Screw"), {})
    assert (matching.units, lacking(matching)) == (("Motor",), [("Motor", 1)])
    assert [f.parts for f in matching.findings] == [("Motor",)]


def test_a_flat_bom_that_lists_an_assembly_and_its_parts_makes_no_unit():
    bom = table("Name|Qty", "Product|1", "Axle|1", "Shaft|1", "Wheel|1", "Base|1")
    matching = match_bom(bom, cad("Axle/Shaft", "Axle/Wheel", "Base"), {})
    assert (matching.units, codes(matching), lacking(matching)) == ((), [], [])


def test_bom_structures():
    bom = table(
        "Item|Name|BOM Structure|Qty",
        "1|Pump|Inseparable|1",
        "1.1|Vane|Normal|9",
        "2|Kit|Phantom|2",
        "2.1|Clip|Normal|1",
        "3|Jig|Reference|1",
        "3.1|Stop|Normal|1",
        "4|Valve|Purchased|1",
        "4.1|Seat|Normal|1",
        "5|Gauge|Reference|1",
    )
    matching = match_bom(
        bom, cad("Pump/Vane", "Pump/Case", "Clip", "Clip", "Jig/Stop", "Jig/Arm"), {}
    )
    assert (matching.units, matching.left_out) == (("Pump",), ("p4", "p5"))
    assert (lacking(matching), codes(matching)) == ([("Valve", 1)], ["bom-missing-in-cad"])


def test_one_cad_part_for_a_bom_assembly():
    matching = match_bom(
        table("Item|Name", "1|Frame", "1.1|Tube", "2|Lid"), cad("Frame", "Lid"), {}
    )
    assert (rows(matching), codes(matching)) == ({"p0": 2, "p1": 4}, [])


def test_a_bom_that_lists_bodies_asks_for_a_split():
    bom = table("Name|Qty", "Hub|1", "Tyre|1")
    matching = match_bom(bom, cad("Wheel+Hub+Tyre"), {})
    assert (matching.split, codes(matching), lacking(matching)) == (("p0",), [], [])
    assert match_bom(table("Name|Qty", "Wheel|1"), cad("Wheel+Hub+Tyre"), {}).split == ()


def test_lengths_and_zero_quantities():
    bom = table("Name|Qty|Unit", "Belt|0,8|m", "Option|0|pcs")
    matching = match_bom(bom, cad("Belt"), {})
    assert (codes(matching), lacking(matching)) == ([], [])


NAMES = st.sampled_from(["Bolt", "Nut", "Pin", "Lid"])


@given(st.lists(st.tuples(NAMES, st.integers(1, 4)), min_size=1), st.lists(NAMES, min_size=1))
def test_no_piece_is_lost(lines, parts):
    matching = match_bom(table("Name|Qty", *(f"{n}|{q}" for n, q in lines)), cad(*parts), {})
    for name in {name for name, _ in lines}:
        wanted = sum(quantity for other, quantity in lines if other == name)
        short = sum(amount for other, amount in lacking(matching) if other == name)
        assert short == max(wanted - parts.count(name), 0)
    reported = {part for finding in matching.findings for part in finding.parts}
    assert matching.lines.keys() | reported == {f"p{index}" for index in range(len(parts))}


def test_a_public_solidworks_export_matches_fully(data):
    from masp_cad.importers.step import read_step

    folder = data / "cad/wecycler-drive-de"
    assembly = read_step(folder / "Antriebsgruppe.STEP")
    matching = match_bom(read_bom(folder / "Antriebsgruppe.xlsx"), assembly, {})
    assert (len(matching.lines), matching.findings) == (33, ())


def test_rows_that_share_a_standard_as_their_number_go_by_name():
    bom = table("Part number|Name", "DIN 912|Screw M5", "DIN 912|Screw M6")
    matching = match_bom(bom, cad("Screw M6=DIN 912", "Screw M5=DIN 912"), {})
    assert (rows(matching), codes(matching)) == ({"p0": 3, "p1": 2}, [])


def test_a_group_named_after_its_main_part_leaves_the_row_to_that_part():
    bom = table("Name|Qty|Make/Buy", "Frame|1|Buy", "Bolt|2|Buy")
    matching = match_bom(bom, cad("Frame/Frame", "Frame/Bolt", "Bolt"), {})
    assert (rows(matching), codes(matching)) == ({"p0": 2, "p1": 3, "p2": 3}, [])
