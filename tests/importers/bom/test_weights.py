import pytest

from masp_cad.importers.bom import read_bom
from masp_cad.model.line import BomSettings
from tests.importers.bom.build import table


def masses(bom):
    return pytest.approx([line.mass for line in bom.lines])


@pytest.mark.parametrize(
    ("headers", "cell", "kilograms"),
    [
        ("Material|Unit weight (kg)", "1,5", 1.5),
        ("SW-Material|Weight/pc [g]", "250", 0.25),
        ("Material|Mass", "2 lbmass", 0.90718474),
        ("Material|Weight (kg)", "1 lb 4 oz", 0.5669904625),
        ("Material|total_weight_kg", "2", 0.5),
        ("Werkstoff|Einzelgewicht in g", "30", 0.03),
        ("Werkstoff|Gesamtgewicht [kg]", "6", 1.5),
        ("Matière|Poids unitaire (kg)", "3", 3),
        ("Material|Peso total (kg)", "8", 2),
        ("Материал|Масса ед., кг", "0,2", 0.2),
        ("材料|单重(kg)", "2", 2),
        ("材質|総重量", "400g", 0.1),
        ("Material|Weight (kg/m)", "2", None),
        ("Material|Gross weight (kg)", "2", None),
        ("Material|Mass (kg)", "0", None),
    ],
)
def test_headers_and_units(headers, cell, kilograms):
    bom = table(f"Name|Qty|{headers}", f"Bolt|4|1.4301|{cell}")
    assert (bom.lines[0].material, bom.lines[0].part_number) == ("1.4301", "")
    assert masses(bom) == [kilograms]


def test_a_weight_without_a_unit_is_not_guessed():
    rows = ("Name|Qty|Weight|Load", "Bed|1|250|3")
    assert masses(table(*rows)) == [None]
    assert "no unit" in table(*rows).findings[0].message
    assert masses(table(*rows, columns={"mass_unit": "g"})) == [0.25]
    assert masses(table(*rows, columns={"mass": "Load", "mass_unit": "kg"})) == [3]
    assert masses(table("Name|Qty|Net weight|Weight unit", "Bed|1|250|G")) == [0.25]


def test_an_unclear_weight_does_not_stop_the_bom():
    rows = ("Name|Qty|Weight (g)", "Bed|1|1,250", "Lid|1|heavy", "Pin|1|N/A")
    assert masses(table(*rows)) == [None] * 3
    assert "'1,250' (row 2) and 'heavy' (row 3)" in table(*rows).findings[0].message
    assert masses(table(*rows, decimal=".")) == [1.25, None, None]


@pytest.mark.parametrize(
    ("rows", "expected", "said"),
    [
        (("1|Pin|2|4", "1|Pin|3|6"), [2, 2], "all of a row's pieces"),
        (("1|Pin|2|4", "1|Pin|3|4"), [4, 4], "one piece"),
        (("1|Axle|1|7", "2|Pin|2|4", "2|Rod|1|3"), [7, 2, 3], "all of a row's pieces"),
        (("1|Axle|1|11", "2|Pin|2|4", "2|Rod|1|3"), [11, 4, 3], "one piece"),
    ],
)
def test_arithmetic_tells_a_total_from_a_piece(rows, expected, said):
    bom = table("Level|Name|Qty|Weight (kg)", *rows)
    assert masses(bom) == expected
    assert said in bom.findings[0].message


def test_a_plm_export(tmp_path):
    (tmp_path / "a.xml").write_text(
        '<xml><transactions><transaction><document id="A-1"><configuration name="Default">'
        '<attribute name="Weight" value="900"/>'
        '<attribute name="Material" value="Material &lt;not specified&gt;"/>'
        '<references><document id="P-1"><configuration name="Default" quantity="2">'
        '<attribute name="Werkstoff" value="S235"/><attribute name="Mass (g)" value="450"/>'
        "</configuration></document></references></configuration></document>"
        "</transaction></transactions></xml>"
    )
    bom = read_bom(tmp_path / "a.xml")
    assert [line.material for line in bom.lines] == ["", "S235"]
    assert (masses(bom), bom.findings[0].code) == ([None, 0.45], "bom-mass")
    named = BomSettings(columns={"mass_unit": "g"})
    assert masses(read_bom(tmp_path / "a.xml", named)) == [0.9, 0.45]
