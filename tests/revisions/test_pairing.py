"""Which exports of a part count as the same shape, in the same place."""

from dataclasses import replace

import cadquery as cq
import pytest
from hypothesis import given
from hypothesis import strategies as st

from masp_cad.importers.step import read_step
from masp_cad.importers.tasks.signatures import measured
from masp_cad.model.plan import PlanPart
from masp_cad.revisions.pairing import same_shape, same_turn
from masp_cad.revisions.previous_plan import rising_numbers

HOLES = [(x, y, 8) for x in range(-350, 351, 100) for y in (-200, 200)]
X, Z, ORIGIN = (1, 0, 0), (0, 0, 1), (0, 0, 0)


def plate(*more, seam=0, depth=10, chamfer=1, dimple=10):
    def rod(x, y, diameter, bottom=-20):
        upright = cq.Solid.makeCylinder(diameter / 2, 60, (0, 0, bottom))
        return upright.rotate(ORIGIN, Z, seam).translate((x, y, 0))

    ball = cq.Solid.makeSphere(dimple, angleDegrees1=-90).rotate(ORIGIN, Z, seam)
    sink = cq.Solid.makeCone(4, 4 + chamfer, chamfer).rotate(ORIGIN, Z, seam)
    return cq.Solid.makeBox(800, 500, 30, (-400, -250, -15)).cut(
        *(rod(*hole) for hole in [*HOLES, *more]),
        rod(-100, 30, 60, 15 - depth),
        ball.translate((200, -50, 15)),
        sink.translate((350, 200, 15 - chamfer)),
    )


@pytest.fixture(scope="module")
def parts(tmp_path_factory):
    hole, here = (120, 40, 3), cq.Location()
    frame = cq.Location((31, -700, 5), (1, 2, 3), 50)
    halves = plate(hole).split(cq.Face.makePlane(2000, 2000, (-100, 0, 0), X)).Solids()
    ring = cq.Workplane().circle(20).circle(8).extrude(4).val()
    shapes = {
        "first": (plate(hole), here),
        "seam": (plate(hole, seam=77), here),
        "frame": (
            plate(hole).transformShape(cq.Matrix(frame.wrapped.Transformation())),
            frame.inverse,
        ),
        "split": (halves[0].fuse(halves[1]).Solids()[0], here),
        "splines": (plate(hole).toNURBS(), here),
        "turned": (plate(hole), cq.Location(ORIGIN, Z, 180)),
        "new hole": (plate(hole, (0, 90, 2)), here),
        "moved hole": (plate((120.5, 40, 3)), here),
        "opposite hole": (plate((120, -40, 3)), here),
        "wider hole": (plate((120, 40, 3.1)), here),
        "deeper": (plate(hole, depth=10.2), here),
        "chamfer": (plate(hole, chamfer=2), here),
        "dimple": (plate(hole, dimple=11), here),
        "ring": (ring, here),
        "spun ring": (ring, cq.Location(ORIGIN, Z, 37)),
    }
    assembly = cq.Assembly(name="all")
    for name, (shape, place) in shapes.items():
        assembly.add(shape.copy(), name=name, loc=place)
    path = tmp_path_factory.mktemp("shapes") / "all.step"
    assembly.export(str(path))
    cad, found = read_step(path), {}
    for part in cad.parts:
        figures = measured([cad.bodies[row] for row in part.bodies])
        found[part.name] = PlanPart(
            part.id, part.name, shape=figures.shape, pose=figures.pose(part.placement)
        )
    return found


@pytest.mark.parametrize("name", ["seam", "frame", "split", "splines"])
def test_another_export_is_no_change(parts, name):
    assert same_shape(parts["first"], parts[name])
    assert same_turn(parts["first"], parts[name])


@pytest.mark.parametrize(
    "name", ["new hole", "moved hole", "opposite hole", "wider hole", "deeper", "chamfer", "dimple"]
)
def test_a_small_feature_reshapes_a_large_part(parts, name):
    assert not same_shape(parts["first"], parts[name])


def test_a_turn_counts_only_where_it_shows(parts):
    assert same_shape(parts["first"], parts["turned"])
    assert not same_turn(parts["first"], parts["turned"])
    assert same_shape(parts["ring"], parts["spun ring"])
    assert same_turn(parts["ring"], parts["spun ring"])


def test_a_plan_without_measures_is_compared_by_its_mesh(parts):
    old = replace(parts["first"], shape=(), fingerprint="a")
    assert same_shape(old, replace(parts["first"], fingerprint="a"))
    assert not same_shape(old, replace(parts["first"], fingerprint="b"))


def test_new_steps_get_numbers_between():
    assert rising_numbers([0, 10, 20, 0, 30, 90, 40, 50, 0]) == [5, 10, 20, 25, 30, 35, 40, 50, 60]
    assert rising_numbers([0, 0]) == [10, 20]


@given(st.lists(st.integers(0, 40), max_size=30))
def test_step_numbers_always_rise(wanted):
    numbers = rising_numbers(wanted)
    assert len(numbers) == len(wanted)
    assert all(a < b for a, b in zip([0, *numbers], numbers, strict=False))
    assert rising_numbers(numbers) == numbers
