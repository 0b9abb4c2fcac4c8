"""A row is never taken in silence while something speaks against it."""

from dataclasses import replace

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from masp_cad.importers.bom import full_name, match_bom
from tests.importers.bom.build import cad, table
from tests.importers.bom.test_matching import codes, lacking, rows

FORMS = (
    "Screw M{}x{}",
    "Schraube DIN 912 - M{} x {}",
    "Gearbox {}:{}",
    "Motor i={}:{} 24V",
    "Shim {}.{}",
    "Shim_{},{}mm",
    "Pin {} {}/64",
    "Plate {}x{}x3",
    "Spring D{} L:{}",
    "Spring {} length:{}",
    "Cam {} -{}",
    "Bracket {} v{}",
    "Spacer {} ({})",
    "垫片{}×{}",
)
FIGURES = st.integers(1, 63)


@st.composite
def changed_names(draw):
    """A name, and the same with one size, sign, ratio or separator changed."""
    form, a, b = draw(st.sampled_from(FORMS)), draw(FIGURES), draw(FIGURES)
    other = draw(FIGURES.filter(lambda n: n not in (a, b, 10 * b, b / 10)))
    pairs = [(form.format(a, b), form.format(*new)) for new in ((other, b), (a, other))]
    pairs += [(form.format(a, b), form.format(b, a))] if a != b else []
    sign = draw(st.sampled_from("-−+"))
    pairs += [
        (f"Shim {a}.{b}", f"Shim {sign}{a}.{b}"),
        (f"Shim_0.{b}", f"Shim-0.{b}"),
        (f"Pin {a} 1/2", f"Pin {a}1/2"),
        (f"Rod {a}.{b}", f"Rod {a}{b}"),
        (f"Motor {a}", f"Motor {a}:{b}"),
    ]
    return draw(st.permutations(draw(st.sampled_from(pairs))))


def matched(ours, theirs, route):
    """One part and one row, with this besides their names to bring them together."""
    name = f"AB-1234_{ours}" if route == "word" else ours
    number = {"number": "AB-1234", "counter": "1"}.get(route, "")
    instance = f"{theirs}:1" if route == "instance" else ""
    assembly = cad("part")
    part = replace(assembly.parts[0], name=name, product_id=number, instance_name=instance)
    file = theirs if route != "file" else ours
    bom = table("Part number|Name|File name", f"{number or 'AB-1234'}|{theirs}|{file}.sldprt")
    return match_bom(bom, replace(assembly, parts=(part,)))


ROUTES = st.sampled_from(["name", "number", "counter", "instance", "word", "file"])


@settings(max_examples=300)
@given(changed_names(), ROUTES)
@example(("Cam 2 -2", "Cam 1 -2"), "counter")
@example(("Spring length:20", "Spring length:30"), "number")
def test_a_changed_size_sign_or_ratio_never_takes_the_row_in_silence(names, route):
    ours, theirs = names
    same = matched(theirs, theirs, route)
    assert rows(same) == {"p0": 2}
    assert all(finding.severity == "note" for finding in same.findings)
    findings = matched(ours, theirs, route).findings
    assert any(f.severity == "warning" and "p0" in f.parts for f in findings)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("Screw M3x10", "Socket screw ISO 4762 M3 x 10 - 8.8"),
        ("Screw M3x0.5x10", "Schraube M3x10"),
        ("Screw M3", "Screw M3x10"),
        ("DIN 912 M3x10", "M3x10 ISO 4762"),
        ("Bracket_002", "Bracket 40x40"),
        ("Shim 0.50", "Shim 0,5 mm"),
        ("Part 7", "Part for bay 2"),
        ("AB-1234_Bracket", "Bracket 2"),
        ("Gehäuse", "Housing"),
    ],
)
def test_a_name_that_says_it_otherwise_is_no_doubt(ours, theirs):
    matching = matched(ours, theirs, "number")
    assert (rows(matching), codes(matching)) == ({"p0": 2}, [])


@pytest.mark.parametrize(
    ("lines", "parts"),
    [
        (["H-1|Housing", "C-1|Cover"], ["Housing=C-1", "Cover=H-1"]),
        (["1001|Cover", "1002|Housing"], ["Housing cast=1001", "Cover plate=1002"]),
        (["A-1|Arm, left"], ["Arm right=A-1"]),
        (["S-1|Screw M3x12"], ["Schraube M3x10=S-1"]),
    ],
)
def test_a_disputed_row_is_neither_taken_nor_added_as_a_step(lines, parts):
    bom, assembly = table("Part number|Name", *lines), cad(*parts)
    matching = match_bom(bom, assembly)
    assert (rows(matching), lacking(matching)) == ({}, [])
    assert set(codes(matching)) == {"ambiguous-match"}
    settled = match_bom(bom, assembly, {f"row {n + 2}": f"p{n}" for n in range(len(parts))})
    assert (len(settled.lines), codes(settled)) == (len(parts), [])


def test_a_name_whose_row_has_its_own_part_is_no_rival():
    bom = table("Part number|Name", "B-1|Bracket", "B-2|Motor mount")
    matching = match_bom(bom, cad("Bracket=B-1", "Bracket=B-2"))
    assert (rows(matching), codes(matching)) == ({"p0": 2, "p1": 3}, [])


@pytest.mark.parametrize("part", ["Washer@Nut 6002:1", "Nut 6002:1", "Part 1=7"])
def test_weak_evidence_takes_the_row_with_a_warning(part):
    matching = match_bom(table("Part number|Name", "7|Nut 6002"), cad(part))
    assert (rows(matching), codes(matching)) == ({"p0": 2}, ["ambiguous-match"])


def test_a_counter_that_the_name_supports():
    matching = match_bom(table("Part number|Name", "1|Housing"), cad("Housing cast=1"))
    assert (rows(matching), codes(matching)) == ({"p0": 2}, [])


def test_size_tells_the_rows_of_one_standard_apart():
    bom = table("Part number|Name", "DIN 912|Cap screw M5x10", "DIN 912|Cap screw M5x16")
    matching = match_bom(bom, cad("Screw M5x16=DIN 912", "Screw M5x10=DIN 912"))
    assert (rows(matching), codes(matching)) == ({"p0": 3, "p1": 2}, [])


def test_quantity_tells_equal_names_apart():
    bom = table("Part number|Name|Qty", "A|Plate|2", "B|Plate|1")
    matching = match_bom(bom, cad("Plate=x", "Plate=y", "Plate=y"))
    assert rows(matching) == {"p0": 3, "p1": 2, "p2": 2}
    assert set(codes(matching)) == {"matched-by-quantity"}


def test_a_name_in_another_sub_assembly():
    bom = table("Level|Name", "1|Left", "2|Plate", "2|Pin", "1|Right", "2|Arm")
    matching = match_bom(bom, cad("Left/Pin", "Right/Arm", "Right/Plate"))
    assert [(f.code, f.parts) for f in matching.findings] == [("ambiguous-match", ("p2",))]


def test_a_number_without_its_zeros_does_not_replace_the_cads():
    matching = match_bom(table("Part number|Name", "1234|Frame"), cad("Frame=001234"))
    assert (matching.lines["p0"].part_number, codes(matching)) == ("001234", ["cad-number-kept"])


@pytest.mark.parametrize(
    ("row", "shown"),
    [
        ("screw|M3x10", "screw M3x10"),
        ("screw|Default", "screw"),
        ("Screw M3x10|M3x10", "Screw M3x10"),
        ("Screw M3x100|M3x10", "Screw M3x100 M3x10"),
        ("Screw|Screw M3x10", "Screw M3x10"),
    ],
)
def test_a_configuration_is_shown_once(row, shown):
    assert full_name(table("Name|Configuration", row).lines[0]) == shown
