import pytest

from masp_cad.importers.recognition.materials import material_named
from samples.hardware import block
from tests.assemblies import bolted_joint
from tests.importers.recognition.seen import Seen, bom_of


def litre(z):
    return block((0, 100), (0, 100), (z, z + 100))


def test_weight_comes_before_material_and_material_before_density(tmp_path):
    bom = bom_of(tmp_path, "Name,Qty,Material,Weight (kg)\na,1,Steel,3\nb,1,AlMg3,\nc,1,,\n")
    seen = Seen({"a": litre(0), "b": litre(100), "c": litre(200)}, bom=bom, density=0.5)
    assert [seen.item[name].mass for name in "abc"] == pytest.approx([3, 2.7, 0.5])
    assert seen.result.masses["b-1"][1] == pytest.approx((50, 50, 150))
    assert not seen.found("mass-guessed")


def test_a_units_weight_is_shared_by_volume(tmp_path):
    bom = bom_of(tmp_path, "Name,Qty,Weight (kg)\na,1,1\nu,1,6\n")
    half = block((0, 100), (0, 100), (200, 250))
    seen = Seen({"a": litre(0), "u": {"b": litre(100), "c": half}}, bom=bom)
    assert [seen.result.masses[id_][0] for id_ in ("b-1", "c-1")] == pytest.approx([4, 2])
    assert (seen.item["b"].mass, seen.item["b"].centroid[2]) == pytest.approx((6, 175))


def test_hardware_is_guessed_to_be_steel_in_one_note():
    seen = Seen(bolted_joint())
    washer = 3.1416 * (8**2 - 4.2**2) * 1.6e-6
    assert seen.item["d"].mass == pytest.approx(7.85 * washer, rel=0.02)
    (note,) = seen.found("mass-guessed")
    assert "5 of 5 parts" in note.message


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("1.4301", "steel"),
        ("Edelstahl V2A", "steel"),
        ("Сталь 45", "steel"),
        ("不锈钢", "steel"),
        ("EN AW-6060", "aluminium"),
        ("Aluminum 6061-T6", "aluminium"),
        ("Laiton", "brass"),
        ("PA66", "plastic"),
        ("Sperrholz", "wood"),
        ("Cast Iron", "cast iron"),
        ("Material <not specified>", None),
    ],
)
def test_materials_are_read_in_several_languages(text, name):
    assert getattr(material_named(text), "name", None) == name
