import pytest

from masp_cad.importers.bom import clean_name
from masp_cad.importers.bom.names import damaged_from, exact_key, loose_key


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
        ("Bolt:2", "Bolt"),
        ("Screw M3x10:2", "Screw M3x10"),
        ("Motor 30:1", "Motor 30:1"),
        ("Gearbox 1:10 v3:1", "Gearbox 1:10"),
        ("Spring L:20", "Spring L:20"),
        ("Standard", "Standard"),
        ("_Default", "_Default"),
    ],
)
def test_clean_name(written, clean):
    assert clean_name(written) == clean


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("M2.5", "M25"),
        ("P 1-10", "P 11-0"),
        ("Shim -0.1", "Shim 0.1"),
        ("Shim −0.1", "Shim 0.1"),
        ("Pin 1 1/2", "Pin 11/2"),
        ("Pin 1½", "Pin 11/2"),
        ("Gearbox 1:10", "Gearbox 1:50"),
        ("Terminal -", "Terminal"),
    ],
)
def test_different_sizes_keep_different_keys(one, other):
    assert loose_key(one) != loose_key(other)
    assert exact_key(one) != exact_key(other)


@pytest.mark.parametrize(
    ("one", "other"),
    [("Bracket-2", "bracket 2"), ("Pin 1-1/2", "Pin 1½"), ("Shim_-0,1", "Shim −0.1")],
)
def test_other_spellings_share_a_key(one, other):
    assert loose_key(one) == loose_key(other)


@pytest.mark.parametrize(
    ("number", "cell", "damaged"),
    [
        ("4012345678901", "4.01235E+12", True),
        ("4012345678901", "4,01E+12", True),
        ("4012345678901", "4012350000000", True),
        ("12345678901234567", "12345678901234500", True),
        ("00123", "123", True),
        ("1282.1200", "1282.12", True),
        ("12E3", "1.20E+04", True),
        ("10-12", "12-Oct", True),
        ("5012345678901", "4.01235E+12", False),
        ("4012345678901", "4012345678900", False),
        ("123", "00123", False),
    ],
)
def test_what_a_spreadsheet_makes_of_a_number(number, cell, damaged):
    assert damaged_from(number, cell) == damaged
