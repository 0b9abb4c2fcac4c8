from io import BytesIO

import numpy as np
import pytest
from PIL import Image

from masp_cad.exporters.pictures import part_picture, product_picture, step_pictures
from masp_cad.model.assembly import Assembly, Body, Faces, Part
from tests.exporters.plans import UP, plan_of, task

QUADS = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
PLATE = (0, 0, 0), (100, 100, 5)


def blocks(**boxes):
    triangles = np.array([t for a, b, c, d in QUADS for t in ((a, b, c), (a, c, d))], np.int32)
    faces = Faces(np.ones(6, np.int32), np.zeros((6, 3)), np.zeros((6, 3)), np.zeros(6))
    bodies, parts = [], []
    for row, (id, box) in enumerate(boxes.items()):
        xs, ys, zs = zip(*box, strict=True)
        vertices = np.array([(x, y, z) for x in xs for y in ys for z in zs], float)
        bodies.append(Body(vertices, triangles, np.arange(12, dtype=np.int32) // 2, faces, True))
        parts.append(Part(id, id, id, (row,), np.eye(4), box))
    return Assembly("blocks", tuple(bodies), tuple(parts))


def colours(png):
    red, green, blue = np.array(Image.open(BytesIO(png)).convert("RGB"), int).transpose(2, 0, 1)
    orange = (red > 190) & (blue < 40)
    grey = (abs(red - blue) < 14) & (green <= blue) & (red > 110) & (red < 245)
    return orange, grey


def test_a_step_without_geometry_shows_the_workpiece_if_there_is_one():
    plan = plan_of([task("wipe", direction=None), task("plate"), task("oil", direction=None)])
    nothing, base, oiled = step_pictures(plan, blocks(plate=PLATE), [["10"], ["20"], ["30"]])
    assert nothing is None
    assert colours(base)[0].mean() > 0.15
    assert not colours(oiled)[0].any()
    assert colours(oiled)[1].mean() > 0.2


@pytest.mark.parametrize(
    ("box", "options"),
    [
        (((40, 40, 5), (60, 60, 15)), {}),
        (((45, 45, -5), (55, 55, 0)), {"direction": UP}),
        (((50, 50, 5), (50.5, 50.5, 5.5)), {}),
    ],
    ids=["on top", "underneath", "tiny"],
)
def test_the_new_part_can_be_seen(box, options):
    plan = plan_of([task("plate"), task("block", **options)])
    (picture,) = step_pictures(plan, blocks(plate=PLATE, block=box), [["20"]])
    orange, grey = colours(picture)
    assert orange.sum() > 1500
    assert grey.mean() > 0.1


def test_a_sub_assembly_is_drawn_without_the_main_workpiece():
    plan = plan_of([task("plate"), task("block", workpiece="sub")])
    assembly = blocks(plate=PLATE, block=((40, 40, 5), (60, 60, 15)))
    assert colours(step_pictures(plan, assembly, [["10"], ["20"]])[1])[1].mean() < 0.01


def test_the_product_and_a_thumbnail():
    plan, assembly = plan_of([task("plate")]), blocks(plate=PLATE)
    assert colours(product_picture(plan, assembly))[1].mean() > 0.2
    assert Image.open(BytesIO(part_picture(plan, assembly, ["plate"]))).size == (160, 120)
    assert part_picture(plan, assembly, ["glue"]) is None
