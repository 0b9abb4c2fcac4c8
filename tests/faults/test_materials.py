"""Materials that were once unknown, taken from a stray word, or not read from the STEP file."""

from pathlib import Path

import pytest

import masp_cad
from masp_cad.importers.recognition.materials import material_named
from tests.importers.step.models import edit, read_here

STEP = Path(__file__).parent / "step-material" / "a.step"
NAMES = {
    "steel": "Acero al carbono; acciaio al carbonio; Aluminized steel; Q235B; 45#; SS400; S45C; A36"
    "; 1045; 4140; 42CrMo4; 1.7225; DC01; S355J2+N; X5CrNi18-10; SUS304; AISI 316L; 16MnCr5; 40Cr"
    "; C45; ASTM A36; SAE 1018; Zinc plated steel; Steel, copper-plated; 镀锌钢板; 45钢"
    "; A2-70; DX51D; Rubber coated steel; Stahl mit Gummi; 09Г2С; Q235钢"
    "; Acero al cromo; St 37-2; 304",
    "cast iron": "HT250; GG25; EN-GJS-400-15; Iron, Gray; FC250; QT450-10",
    "bronze": "Aluminum Bronze; Aluminiumbronze; CuAl10Ni5Fe4; 铝青铜; CuSn8",
    "aluminium": "Al; AL6061; 6061-T6; 7075; Al 5052-H32; 3.3547; A5052P; 铝合金; Alluminio",
    "brass": "CuZn39Pb3; H62; 2.0401; Nickel plated brass",
    "titanium": "Ti-6Al-4V; Titanium Grade 5; TC4",
    "laminate": "玻璃钢; FR-4; Fibra de vidrio",
    "POM": "赛钢; POM-C black; Acetal resin",
    "glass": "钢化玻璃; Tempered glass",
    "acrylic": "有机玻璃; Acrylic glass; PMMA",
    "ABS": "ABS Plastic; PC/ABS",
    "polyolefin": "PE-HD; PP; Polypropylene; UHMW-PE",
    "plastic": "PA6-GF30; Glass filled nylon; Nylon, glass fiber reinforced; PC, clear",
    "foam": "Polyethylene foam",
    "ceramic": "Alumina; Aluminium oxide",
    None: "1 pc; see drawing 1045; al gusto; PS: ask buyer; Pet bowl; Titanic; Rev A2 housing",
}


@pytest.mark.parametrize("name", NAMES)
def test_materials_in_any_letter_case(name):
    texts = [form for text in NAMES[name].split("; ") for form in (text, text.upper())]
    read = {text: getattr(material_named(text), "name", None) for text in texts}
    assert read == dict.fromkeys(texts, name)


def weighed(step, **given):
    plan = masp_cad.plan(step, stations=1, iterations=1, **given).plan
    masses = {part.name: round(part.mass, 3) for part in plan.parts}
    notes = [finding.message for finding in plan.findings if finding.code == "mass-guessed"]
    return [masses[name] for name in ("Housing", "Cover", "Spool")], notes


@pytest.fixture
def step(tmp_path):
    (path := tmp_path / "a.step").write_bytes(STEP.read_bytes())
    return path


def test_step_material():
    assert weighed(STEP) == ([0.883, 0.051, 0.033], [])


def test_the_bom_and_line_toml_come_before_the_step_file(tmp_path):
    (bom := tmp_path / "bom.csv").write_text("Name,Qty,Material\nHousing,1,AlMg3\n", "utf-8")
    (line := tmp_path / "line.toml").write_text("density = 2", "utf-8")
    assert weighed(STEP, bom=bom)[0] == [0.304, 0.051, 0.033]
    assert weighed(STEP, line=line)[0] == [0.225, 0.038, 0.008]


def test_plain_steel_on_most_parts_is_the_programs_default(step):
    edit(edit(step, b"Aluminium 6061", b"Steel"), b"MEASURE(2.7)", b"MEASURE(7.85)")
    masses, (note,) = weighed(step)
    assert masses == [0.225, 0.038, 0.033]
    assert "'Steel' looks like the CAD program's default" in note


def test_water_is_a_default_but_an_unknown_material_keeps_its_density(step):
    edit(edit(step, b"Aluminium 6061", b"Generic"), b"MEASURE(2.7)", b"MEASURE(1000.)")
    assert weighed(edit(step, b"Brass", b"Wieland Z33"))[0] == [0.883, 0.038, 0.033]


@pytest.mark.parametrize("written", [b"7850.", b"7.85E-06", b"0.00785", b"7.85E-9"])
def test_a_density_in_any_metric_unit(step, written):
    housing = read_here(edit(step, b"MEASURE(7.85)", b"MEASURE(%b)" % written)).parts[0]
    assert (housing.material, housing.density) == ("Steel", pytest.approx(7.85))
