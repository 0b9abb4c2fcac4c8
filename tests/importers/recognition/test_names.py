import pytest

from masp_cad.importers.recognition.names import kinds_named


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("Zylinderschraube M5x20", "screw"),
        ("ISO4762_M5x12", "screw"),
        ("DIN EN ISO 7046-2", "screw"),
        ("Mutter_DIN934-M5", "nut"),
        ("HexNutM8", "nut"),
        ("Unterlegscheibe ISO 7089", "washer"),
        ("Винт М4", "screw"),
        ("内六角螺钉", "screw"),
        ("O-Ring 20x2", "seal"),
        ("Sicherungsring 15x1", "circlip"),
        ("Leadscrew", "shaft"),
        ("housing screw", "screw"),
        ("y_bearing_zip_tie", "tie"),
        ("bed_magnet", "magnet"),
        ("Gewindeeinsatz M3", "insert"),
        ("Manguera", "hose"),
        ("Wire2", "cable"),
        ("M5 1mm Shim", "washer"),
    ],
)
def test_a_name_hints_at_a_kind(name, kind):
    assert kinds_named(name)[0] == kind


@pytest.mark.parametrize(
    "name",
    [
        "Bearing housing",
        "belt tensioner",
        "Spindelhalter",
        "Part 1",
        "Blower with Shaft",
        "cable gland",
    ],
)
def test_other_things_give_no_hint(name):
    assert kinds_named(name) == []
