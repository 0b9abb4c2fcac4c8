import pytest

from masp_cad.importers.bom import clean_name
from masp_cad.importers.bom.names import loose_key


@pytest.mark.parametrize(
    ("written", "clean"),
    [
        ("  \nAdapter_Pl\nate", "Adapter_Plate"),
        ("Power supply\nwith cable", "Power supply with cable"),
        ("Motor_Standard", "Motor"),
        ("Frame_Default<As Machined>", "Frame"),
        ("Bracket v12:1", "Bracket"),
        ("shaft.prt.3", "shaft"),
        ("Engine V8", "Engine V8"),
        ("Part 3:1", "Part 3"),
        ("Standard", "Standard"),
        ("_Default", "_Default"),
    ],
)
def test_clean_name(written, clean):
    assert clean_name(written) == clean


@pytest.mark.parametrize(("one", "other"), [("M2.5", "M25"), ("P 1-10", "P 11-0")])
def test_different_sizes_keep_different_keys(one, other):
    assert loose_key(one) != loose_key(other)
