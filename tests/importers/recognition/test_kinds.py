import cadquery as cq
import pytest

from masp_cad.model.line import PartSettings
from samples.hardware import block, ring, rod
from tests.assemblies import UP, Planned, plate, screw
from tests.importers.recognition.seen import ASKEW, Seen


def tie():
    strap = ring(22, 20, (10, 14)) + block((10.5, 15), (-2, 2), (9.7, 14.3))
    return {"p": plate() + rod(20, (0, 30)), "x": strap}


def belt():
    def slot(width):
        return cq.Workplane().slot2D(100 + width, width).extrude(6).translate((0, 0, 2))

    wheels = {"a": rod(20, (0, 10), -50), "b": rod(20, (0, 10), 50)}
    return {"p": plate(half=70), **wheels, "x": slot(22.4) - slot(20)}


def cord(*radii):
    path = cq.Workplane("XZ").spline([(0, 0), (10, 30), (40, 45), (70, 40)], [(0, 1), (1, 0)])
    section = cq.Workplane()
    for radius in radii:
        section = section.circle(radius)
    return {"p": plate(), "x": section.sweep(path)}


def insert():
    bush = ring(5, 2.6, (-6, 0)) - ring(6, 4.4, (-3.5, -2.5))
    for k in range(12):
        bush -= block((2.3, 3), (-0.2, 0.2), (-6, 0)).rotate((0, 0, 0), (0, 0, 1), 30 * k)
    return {"p": plate() - rod(4.6, (-6, 0)), "x": bush}


def plain_insert():
    lid = plate((0, 3), 20) - rod(3.2, (0, 3))
    host = plate() - rod(4, (-6, 0))
    return {"p": host, "x": ring(4.8, 2.6, (-6, 0)), "l": lid, "s": screw(3, (-5, 3))}


def magnets():
    discs = {"x": rod(6, (-3, 0), 10), "y": rod(6, (-3, 0), -10)}
    return {"p": plate() - discs["x"] - discs["y"], **discs}


def t_nut():
    bar = block((-60, 60), (-10, 10), (-20, 0))
    for k in range(4):
        groove = block((-60, 60), (-3, 3), (-2, 0)) + block((-60, 60), (-4.5, 4.5), (-5, -2))
        bar -= groove.rotate((0, 0, -10), (1, 0, -10), 90 * k)
    nut = block((-8, 8), (-4.2, 4.2), (-4.8, -2)) - rod(4.2, (-6, 0))
    return {"p": bar, "x": nut, "l": plate((0, 4), 15) - rod(5.4, (0, 4)), "s": screw(5, (-4.8, 4))}


def shim():
    return {"p": plate() - rod(5, (-8, 0)), "n": rod(5, (-8, 12)), "x": ring(10, 5.1, (0, 1))}


def bearing():
    return {"p": plate() + rod(8, (0, 20)), "x": ring(22, 8, (0, 7))}


def feet():
    return {"p": plate(), "x": rod(6, (0, 3), 10), "y": rod(6, (0, 3), -10)}


def bored_bar():
    return {"p": plate(), "x": block((-6, 6), (-6, 6), (0, 36)) - rod(9, (4, 36))}


@pytest.mark.parametrize("turn", [None, ASKEW])
@pytest.mark.parametrize(
    ("make", "kind"),
    [
        (tie, "tie"),
        (belt, "belt"),
        (lambda: cord(3, 2), "hose"),
        (lambda: cord(1.5), "cable"),
        (insert, "insert"),
        (plain_insert, "insert"),
        (magnets, "magnet"),
        (t_nut, "nut"),
        (shim, "washer"),
        (bearing, "bearing"),
        (feet, "part"),
        (bored_bar, "part"),
    ],
)
def test_a_kind_shows_without_a_name_and_is_declared(make, kind, turn):
    seen = Seen(make(), turn)
    assert seen.kinds["x"] == kind
    assert seen.item["x"].is_flexible == (kind in ("tie", "belt", "hose", "cable"))
    assert any("x-1" in f.parts for f in seen.found("kind-guessed")) == (kind != "part")


def test_a_rod_bent_in_arcs_is_rigid():
    path = cq.Workplane("XZ").lineTo(0, 30).threePointArc((20, 50), (40, 30)).lineTo(40, 0)
    assert (
        Seen({"p": plate(half=50), "x": cq.Workplane().circle(3).sweep(path)}).kinds["x"] == "part"
    )


def test_a_t_nut_belongs_to_the_joint_of_its_screw():
    seen = Seen(t_nut())
    (joint,) = seen.result.joints
    assert [seen.result.product.label(i) for i in joint.nuts] == ["x-1"]


@pytest.mark.parametrize("make", [tie, magnets, t_nut, shim])
def test_line_toml_overrides_a_kind(make):
    assert Seen(make(), parts=(PartSettings("x", kind="part"),)).kinds["x"] == "part"


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (tie, "Close x [2] around p [1]"),
        (insert, "Press x [2] into p [1]"),
        (magnets, "Seat 2 × magnet Ø6 × 3 [2] in p [1]"),
    ],
)
def test_each_new_kind_has_its_verb(make, words):
    assert Planned(make(), up=UP, base="p").said("x-1").startswith(words)
