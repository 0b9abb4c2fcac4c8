import re

import numpy as np
import pytest

from masp_cad.importers.step.xcaf.shapes import compound_of
from tests.importers.step.models import box, codes, edit, pair, read_here, single, volume

MILLIMETRE = b"SI_UNIT(.MILLI.,.METRE.)"


@pytest.fixture
def path(tmp_path):
    return pair().write(tmp_path / "top.step")


@pytest.mark.parametrize(
    ("written", "name"),
    [
        (rb"\X2\87BA6bcd\X0\ M5", "螺母 M5"),
        (rb"Geh\X\E4use", "Gehäuse"),
        ("Гайка".encode(), "Гайка"),
        ("Гайка".encode("cp1251"), "Гайка"),
        ("螺母".encode("gbk"), "螺母"),
        ("Gehäuse".encode("latin-1"), "Gehäuse"),
        (b"Bob''s (pin), /* 2 */; new", "Bob's (pin), /* 2 */; new"),
        (b"wrap\r\nped", "wrapped"),
    ],
)
def test_names_are_readable(path, written, name):
    edit(path, b"'pin','pin'", b"'4711','" + written + b"'")
    part = read_here(edit(path, b"'second'", b"'" + written + b"'")).parts[1]
    assert (part.name, part.instance_name, part.product_id) == (name, name, "4711")


def test_a_product_without_a_name_goes_by_its_id(path):
    assert read_here(edit(path, b"'pin','pin'", b"'P-7',' '")).parts[1].name == "P-7"


def test_bodies_take_their_names_from_the_file(tmp_path):
    path = single("gear", compound_of([box(), box(5)])).write(tmp_path / "gear.step")
    assembly = read_here(edit(path, b"MANIFOLD_SOLID_BREP(''", b"MANIFOLD_SOLID_BREP('hub'", 1))
    assert [part.name for part in assembly.parts] == ["hub", "gear body 1"]
    assert [body.name for body in assembly.bodies] == ["hub", ""]


def test_metres_become_millimetres(path):
    pin = read_here(edit(path, MILLIMETRE, b"SI_UNIT($,.METRE.)")).parts[1]
    assert np.allclose(pin.bbox, [(0, 0, 10_000), (1000, 2000, 13_000)])


def test_an_inch_part_in_a_millimetre_assembly(path):
    before, _, after = path.read_bytes().rpartition(b"LENGTH_UNIT() NAMED_UNIT(*) " + MILLIMETRE)
    inch = (
        b"CONVERSION_BASED_UNIT('INCH',#9001) LENGTH_UNIT() NAMED_UNIT(#9002) );\n"
        b"#9001 = LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#9003);\n"
        b"#9002 = DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);\n"
        b"#9003 = ( LENGTH_UNIT() NAMED_UNIT(*) " + MILLIMETRE
    )
    path.write_bytes(before + inch + after)
    plate, pin = read_here(path).parts
    assert np.allclose(plate.bbox, [(0, 0, 0), (9, 9, 1)])
    assert np.allclose(pin.bbox, [(0, 0, 10), (25.4, 50.8, 86.2)])


@pytest.mark.parametrize(
    ("axis", "scale", "bbox"),
    [
        (b"1.", 1, [(0, 0, 10), (1, 2, 13)]),
        (b"-1.", 1, [(0, -2, 10), (1, 0, 13)]),
        (b"-1.", 2, [(0, -4, 10), (2, 0, 16)]),
    ],
)
def test_a_mirrored_or_scaled_placement(path, axis, scale, bbox):
    rigid = re.findall(rb"ITEM_DEFINED_TRANSFORMATION\([^;]*", path.read_bytes())[-1]
    operator = (
        b"CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',#9001,#9002,#9004,%d.,#9003);"
        b"#9001=DIRECTION('',(1.,0.,0.));#9002=DIRECTION('',(0.,%b,0.));"
        b"#9003=DIRECTION('',(0.,0.,1.));#9004=CARTESIAN_POINT('',(0.,0.,10.))"
    )
    assembly = read_here(edit(path, rigid, operator % (scale, axis)))
    pin = assembly.parts[1]
    assert np.allclose(pin.bbox, bbox)
    assert np.linalg.det(pin.placement) == pytest.approx(1)
    assert volume(assembly.bodies[pin.bodies[0]]) == pytest.approx(6 * scale**3)


def test_a_damaged_solid_is_reported(path):
    broken = re.sub(rb"(MANIFOLD_SOLID_BREP\()'',#\d+", rb"\1'core',$", path.read_bytes(), count=1)
    path.write_bytes(broken)
    assembly = read_here(path)
    assert [part.name for part in assembly.parts] == ["pin"]
    assert codes(assembly) == ["no-geometry", "unread-solid"]
    assert "plate" in assembly.findings[0].message and "core" in assembly.findings[1].message


def test_products_that_occt_splits_keep_their_names(data):
    assembly = read_here(data / "cad/as1-pe-203/as1_pe_203.stp")
    assert len(assembly.parts) == 18
    assert {part.name for part in assembly.parts} == {"PLATE", "L-BRACKET", "BOLT", "NUT", "ROD"}


def test_each_of_many_bodies_gets_its_own_name(tmp_path):
    path = single("rack", compound_of([box(5 * n) for n in range(9)])).write(tmp_path / "rack.step")
    for n in range(9):
        edit(path, b"MANIFOLD_SOLID_BREP(''", b"MANIFOLD_SOLID_BREP('at %d'" % (5 * n), 1)
    parts = read_here(path).parts
    assert [part.name for part in parts] == [f"at {part.bbox[0][0]:.0f}" for part in parts]
