"""Each kind of picture, of blocks whose look is known."""

from dataclasses import replace
from io import BytesIO

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage
from scipy.spatial.transform import Rotation

from masp_cad.exporters.instructions import line_instructions
from masp_cad.exporters.instructions.records import Stance
from masp_cad.exporters.pictures import illustrated, step_pictures
from masp_cad.exporters.pictures.camera import USUAL, bench_frame, framing, view_at
from masp_cad.exporters.pictures.canvas import Canvas
from masp_cad.exporters.pictures.colours import BENCH_EDGE, BLUE, CUT_FACE, INK, PALETTE
from masp_cad.exporters.pictures.darkroom import developed
from masp_cad.exporters.pictures.drawing import Build
from masp_cad.exporters.pictures.labels import Label, draw_labels
from masp_cad.exporters.pictures.scene import Scene
from masp_cad.exporters.pictures.workpieces import rotation, turn
from tests.exporters.pictures.test_drawing import PLATE, blocks, colours
from tests.exporters.plans import DOWN, UP, plan_of, task

NORTH, SOUTH = (0.0, 1.0, 0.0), (0.0, -1.0, 0.0)
CUBE = (40, 40, 5), (60, 60, 25)


def pixels_of(png, colour):
    return (np.array(Image.open(BytesIO(png)).convert("RGB")) == colour).all(axis=2)


def middle(mask):
    """x and y."""
    return np.argwhere(mask).mean(axis=0)[::-1]


def composed(boxes, tasks, items, stance=None, tightening=()):
    scene, plan = Scene(blocks(**boxes)), plan_of(tasks)
    steps = plan.stations[0].steps
    build = Build(scene, plan, steps, {step.id: step.task for step in steps})
    shot = build.shot(items, stance or Stance(), tightening)
    return shot, developed(scene, [shot])[shot]


def manual(boxes, *stations):
    plan = plan_of(*stations)
    return illustrated(line_instructions(plan), plan, blocks(**boxes)).stations


@pytest.mark.parametrize(("front", "right"), [(SOUTH, True), (NORTH, False)])
def test_the_operators_right_is_the_pictures_and_the_benchs_edge_is_in_front(front, right):
    boxes = {"plate": PLATE, "block": ((80, 40, 5), (100, 60, 25))}
    shot, picture = composed(boxes, [task("plate"), task("block")], {"20": ""}, Stance(UP, front))
    orange, grey = colours(picture)
    assert (middle(orange)[0] > middle(grey)[0]) == right
    assert middle(pixels_of(picture, BENCH_EDGE))[1] > middle(grey)[1]
    assert [panel.cued for panel in shot.panels] == [False]


@pytest.mark.parametrize(
    ("box", "direction", "axis", "sign"),
    [(((40, 100, 40), (60, 110, 60)), SOUTH, 1, 1), (((40, 40, -10), (60, 60, 0)), UP, 2, -1)],
    ids=["behind", "beneath"],
)
def test_work_out_of_the_operators_sight_is_seen_from_there_with_a_cue(box, direction, axis, sign):
    boxes = {"case": ((0, 0, 0), (100, 100, 100)), "block": box}
    shot, picture = composed(boxes, [task("case"), task("block", direction=direction)], {"20": ""})
    assert sign * shot.panels[0].camera.view[2, axis] > 0
    assert pixels_of(picture, INK)[20:100, 8:30].sum() > 300  # the operator's figure
    assert colours(picture)[0].sum() > 3000


def bolted():
    boxes, tasks = {"plate": PLATE}, [task("plate")]
    for n, x in enumerate((10, 80)):
        boxes[f"washer-{n}"] = (x - 2, 8, 5), (x + 6, 16, 6)
        boxes[f"screw-{n}"] = (x, 10, -8), (x + 4, 14, 9)
        boxes[f"under-{n}"] = (x - 2, 8, -1), (x + 6, 16, 0)
        boxes[f"nut-{n}"] = (x - 1, 9, -4), (x + 5, 15, -1)
        ways = {"washer": DOWN, "screw": DOWN, "under": UP, "nut": UP}
        tasks += [task(f"{name}-{n}", direction=way) for name, way in ways.items()]
    return boxes, tasks, {str(20 + 10 * k): "8789"[k % 4] for k in range(8)}


def test_a_joint_is_exploded_along_its_axis_in_order_with_each_item_counted_once():
    boxes, tasks, items = bolted()
    shot, _ = composed(boxes, tasks, items)
    whole, names = shot.panels[0], list(boxes)
    assert np.allclose(whole.shifts[:, :2], 0)
    heights = {
        names[row]: np.array(boxes[names[row]])[:, 2] + shift[2]
        for row, shift in zip(whole.new, whole.shifts, strict=True)
    }
    for n in "01":
        upwards = [*heights[f"nut-{n}"], *heights[f"under-{n}"], -8, 9]
        upwards += [*heights[f"washer-{n}"], *heights[f"screw-{n}"]]
        assert (np.diff(upwards) > 0.5).all()
    labels = [(label.text, label.count) for panel in shot.panels for label in panel.labels]
    assert sorted(labels) == [("7", 2), ("8", 4), ("9", 2)]


@pytest.mark.parametrize("order", [("30", "70"), ("70", "30")])
def test_the_tightening_order_is_numbered_at_the_screws(order):
    shot, picture = composed(*bolted(), tightening=order)
    x = {label.text: label.points[0, 0] for label in shot.panels[0].labels if label.tightening}
    assert (x["1"] < x["2"]) == (order[0] == "30")
    squares = ndimage.binary_erosion(
        ndimage.binary_fill_holes(pixels_of(picture, BLUE)), np.ones((28, 28))
    )
    assert ndimage.label(squares)[1] == 2


def test_balloons_at_one_spot_cover_neither_each_other_nor_the_spot():
    picture = np.zeros((640, 420), np.uint8)
    draw_labels(picture, [Label("1", np.array([[400.0, 20.0]])) for _ in range(4)])
    areas, _ = ndimage.label(picture == 0)
    sizes = np.bincount(areas.ravel())
    rings = [k for k, size in enumerate(sizes) if k and 1100 < size < 1600]  # π 22², less the 1
    assert len(rings) == 4
    assert tuple(PALETTE[picture[20, 400]]) == INK


def test_only_a_small_part_gets_a_close_up():
    tasks = [task("plate"), task("block")]
    assert len(composed({"plate": PLATE, "block": CUBE}, tasks, {"20": "1"})[0].panels) == 1
    shot, picture = composed({"plate": PLATE, "block": ((9, 9, 5), (10, 10, 6))}, tasks, {"20": ""})
    left, right = np.hsplit(colours(picture)[0], [shot.panels[0].camera.size[0]])
    assert right.sum() > 5000 > 200 > left.sum()
    assert shot.panels[1].cut is None


def test_a_hidden_seat_is_cut_open():
    boxes = {"case": ((0, 0, 0), (100, 100, 60)), "pin": ((45, 45, 20), (55, 55, 40))}
    shot, picture = composed(boxes, [task("case"), task("pin")], {"20": ""})
    assert np.allclose(shot.panels[1].cut, [(50, 50, 30), SOUTH])
    left, right = np.hsplit(pixels_of(picture, CUT_FACE), [shot.panels[0].camera.size[0]])
    assert left.mean() < 0.001
    assert right.mean() > 0.2
    assert shot.panels[1].camera.scale > 2 * shot.panels[0].camera.scale


def test_a_cut_face_has_the_sections_area():
    scene = Scene(blocks(case=((0, 0, 0), (100, 80, 60))))
    rows, view = scene.rows(["case"]), view_at(bench_frame(Stance()), *USUAL)
    camera = framing(view, scene.bounds(rows, view), (600, 400))
    picture = Canvas(scene, camera.size).paint(camera, rows, cut=np.array([(0, 30, 0), SOUTH]))
    red, _, blue = PALETTE[picture].astype(int).transpose(2, 0, 1)
    area = 100 * 60 * (view[2] @ SOUTH) * camera.scale**2
    assert (blue - red > 30).sum() == pytest.approx(area, rel=0.04)


@pytest.mark.parametrize("seed", range(6))
def test_a_turns_arrow_goes_the_way_that_gives_the_second_picture(seed):
    right, back, up = Rotation.random(rng=seed).as_matrix()
    after, scene = Stance(tuple(up), tuple(-back)), Scene(blocks(plate=PLATE))
    axis, angle = rotation(bench_frame(Stance()), bench_frame(after))
    turned = Rotation.from_rotvec(axis * angle).apply([right, back, up])
    assert np.allclose(turned, np.eye(3))
    first, second = turn(scene, scene.rows(["plate"]), Stance(), after).panels
    assert first.camera.scale == second.camera.scale


def test_a_turn_shows_the_workpiece_before_and_after():
    boxes = {"post": ((0, 0, 0), (10, 10, 100)), "cap": ((10, 0, 0), (20, 10, 10))}
    east = (1.0, 0.0, 0.0)
    (station,) = manual(boxes, [task("post", up=UP), task("cap", direction=(-1.0, 0, 0), up=east)])
    (picture,) = (each.picture for each in station.instructions if each.kind == "turn")
    solid = ndimage.binary_erosion(colours(picture)[1], iterations=3)
    standing, lying = (np.ptp(np.argwhere(half), axis=0) for half in np.hsplit(solid, 2))
    assert standing[0] > 3 * standing[1]
    assert lying[1] > 0.5 * lying[0]
    assert pixels_of(picture, BLUE)[80:, :450].sum() > 500


def test_a_weld_shows_its_own_pieces_in_orange():
    boxes = {"plate": PLATE, "a": ((0, 0, 5), (20, 20, 25)), "b": ((80, 0, 5), (100, 20, 25))}
    welds = [task(f"w{id}", None, None, kind="operation", parts=(), touches=(id,)) for id in "ab"]
    tasks = [*map(task, boxes), *welds]
    left, right = (colours(composed(boxes, tasks, {id: ""})[1])[0] for id in ("40", "50"))
    assert middle(left)[0] + 200 < middle(right)[0]
    assert [each.text for each in composed(boxes, tasks, {"50": ""})[0].panels[0].labels] == ["b"]


def test_what_leaves_a_station_is_what_arrives_at_the_next():
    first, second = manual({"plate": PLATE, "block": CUBE}, [task("plate")], [task("block")])
    assert first.leaves[0].picture is second.arrives[0].picture is first.sections[0].picture
    assert second.leaves[0].picture != second.arrives[0].picture
    assert not colours(second.leaves[0].picture)[0].any()
    assert Image.open(BytesIO(first.picks[0].picture)).size == (160, 120)


@pytest.mark.parametrize(("length", "true"), [(8, True), (25.5, True), (61, False)])
def test_a_small_screw_is_drawn_at_its_true_size(length, true):
    boxes = {"plate": PLATE, "screw": ((9, 9, 0), (13, 13, length))}
    (station,) = manual(boxes, [task("plate"), task("screw", kind="screw")])
    widths = {pick.name: pick for pick in station.picks}
    assert widths["plate"].picture_width is None
    assert (widths["screw"].picture_width is not None) == true
    if true:
        image = Image.open(BytesIO(widths["screw"].picture))
        mm = widths["screw"].picture_width / image.width
        screw, *_ = ndimage.find_objects(ndimage.label(np.array(image) > 0)[0])
        assert [(side.stop - side.start) * mm for side in screw] == pytest.approx(
            [4, length], abs=0.2
        )
        assert image.info["dpi"][0] == pytest.approx(25.4 / mm, rel=1e-3)
        ticks = ndimage.label(np.array(image)[5 * 12 + 7] > 0)
        assert np.diff([t.start for (t,) in ndimage.find_objects(ticks[0])]) * mm == pytest.approx(
            1
        )


@pytest.mark.parametrize("eye", [NORTH, UP, (0.6, 0.0, -0.8)])
def test_the_users_view_is_taken(eye):
    tasks = [task("plate"), task("block", view=eye)]
    shot, picture = composed({"plate": PLATE, "block": CUBE}, tasks, {"20": "1"})
    assert np.allclose(shot.panels[0].camera.view[2], eye)
    assert shot.panels[0].cued == (eye != UP)
    assert colours(picture)[0].any()


def test_a_picture_does_not_depend_on_those_drawn_before_it():
    rng = np.random.default_rng(3)
    corners = {f"b{n}": np.array([*rng.uniform(0, 85, 2), 5]) for n in range(8)}
    assembly = blocks(plate=PLATE, **{id: (low, low + 15) for id, low in corners.items()})
    scene, view = Scene(assembly), view_at(bench_frame(Stance()), *USUAL)
    rows = scene.rows(["plate", *corners])
    camera = framing(view, scene.bounds(rows, view), (450, 320))
    kept = Canvas(scene, camera.size)
    for n in (1, 2, 5, 3, 8):
        drawing = camera, rows[:n], rows[n : n + 1], np.array([[0, 0, 20.0]])
        assert np.array_equal(kept.paint(*drawing), Canvas(scene, camera.size).paint(*drawing))


def test_an_empty_run_and_an_assembly_without_parts_give_no_picture():
    plan = plan_of([task("plate")])
    assert step_pictures(plan, replace(blocks(), parts=()), [[], ["10"]]) == [None, None]
