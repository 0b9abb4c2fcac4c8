from hypothesis import given
from hypothesis import strategies as st

from masp_cad.importers.bom import match_bom
from tests.importers.bom.build import cad, table
from tests.importers.bom.test_matching import codes, lacking

COUNTS = st.integers(1, 3)


@given(st.integers(2, 3), COUNTS, COUNTS, COUNTS, st.booleans())
def test_totals_and_quantities_for_one_parent_give_the_same_parts(axles, hubs, bolts, tags, totals):
    all_hubs = axles * hubs
    written = (all_hubs, all_hubs * bolts, axles * tags) if totals else (hubs, bolts, tags)
    lines = "1|Base|1", f"1|Axle|{axles}", "2|Hub|{}", "3|Bolt|{}", "2|Tag|{}"
    bom = table("Level|Name|Qty", *"\n".join(lines).format(*written).split("\n"))
    matching = match_bom(bom, cad("Base", *["Bolt"] * (all_hubs * bolts)))
    assert lacking(matching) == [("Tag", axles * tags)]
    assert codes(matching) == ["bom-missing-in-cad", *["total-quantities"] * totals]


def test_quantities_that_do_not_divide_are_no_totals():
    bom = table("Level|Name|Qty", "1|Base|1", "1|Axle|2", "2|Wheel|2", "2|Pin|1")
    matching = match_bom(bom, cad("Base", "Wheel", "Wheel", "Pin", "Pin"))
    assert (codes(matching), lacking(matching)) == (["quantity-mismatch"], [("Wheel", 2)])


def test_a_sub_assembly_that_is_drawn_once_makes_no_totals():
    bom = table("Level|Name|Qty", "1|Base|1", "1|Axle|2", "2|Wheel|2")
    matching = match_bom(bom, cad("Base", "Axle/Wheel", "Axle/Wheel"))
    assert set(codes(matching)) == {"quantity-mismatch"}
    assert lacking(matching) == [("Wheel", 2)]
