"""A picture's bytes depend on what it shows, and on nothing else."""

import os
from dataclasses import replace

import numpy as np
import pytest

import masp_cad
from masp_cad.exporters.instructions import line_instructions
from masp_cad.exporters.instructions.records import Stance
from masp_cad.exporters.pictures import Illustrator, darkroom, lookout
from masp_cad.exporters.pictures.camera import USUAL, bench_frame, framing, view_at
from masp_cad.exporters.pictures.canvas import Canvas
from masp_cad.exporters.pictures.exploding import Path, exploded
from masp_cad.exporters.pictures.keys import shot_key
from masp_cad.exporters.pictures.labels import Label
from masp_cad.exporters.pictures.scene import Scene
from masp_cad.exporters.pictures.shots import Panel, Shot
from masp_cad.exporters.pictures.sight import views_of
from masp_cad.model.waiting import interruptible
from tests.exporters.pictures.test_drawing import PLATE, blocks
from tests.exporters.plans import plan_of, task

VIEW = view_at(bench_frame(Stance()), *USUAL)
CAMERA = framing(VIEW, np.array([(-40.0, -40, 0), (140, 120, 0)]), (160, 120))
CUBE, AWAY = ((40, 40, 5), (60, 60, 25)), ((900, 0, 0), (920, 20, 20))
DOWN = np.array([0.0, 0, -1])


class Shelf(dict):
    def put(self, key, content):
        self[key] = content


def drawn(plan, assembly, store=None):
    with Illustrator(line_instructions(plan), plan, assembly, store) as illustrator:
        return illustrator.finished().stations


def test_neither_the_threads_nor_the_store_change_a_picture(gearbox_files, monkeypatch):
    result = masp_cad.plan(*gearbox_files, iterations=3)
    plan, assembly, shelf = result.plan, result._assembly, Shelf()
    monkeypatch.setattr(lookout, "WORTH_KEEPING", 0)
    monkeypatch.setattr(os, "cpu_count", lambda: 1)
    alone = drawn(plan, assembly)
    monkeypatch.setattr(os, "cpu_count", lambda: 5)
    assert drawn(plan, assembly, shelf) == alone
    for key in sorted(shelf)[::2]:
        del shelf[key]
    assert drawn(plan, assembly, shelf) == alone
    monkeypatch.setattr(darkroom, "Canvas", None)
    monkeypatch.setattr(lookout, "best_sight", None)
    assert drawn(plan, assembly, shelf) == alone


def test_the_order_of_drawing_does_not_show_where_faces_coincide():
    scene = Scene(blocks(a=PLATE, b=PLATE, c=((50, 0, 0), (120, 100, 5))))
    rows = scene.rows("abc")
    whole = Canvas(scene, CAMERA.size).paint(CAMERA, rows)
    for order in (rows, rows[::-1].copy()):
        canvas = Canvas(scene, CAMERA.size)
        grown = [canvas.paint(CAMERA, order[:count]) for count in (1, 2, 3)]
        assert np.array_equal(grown[-1], whole)


def test_canvases_of_other_sizes_beside_it_do_not_show():
    scene = Scene(blocks(a=PLATE, b=CUBE))
    drawing = scene.rows("a"), scene.rows("b"), np.array([(0.0, 0, 30)])
    first = Canvas(scene, CAMERA.size)
    alone = first.paint(CAMERA, *drawing)
    for size in ((90, 130), (200, 150)):
        camera = replace(CAMERA, size=size)
        beside = Canvas(scene, size, first).paint(camera, *drawing)
        assert np.array_equal(beside, Canvas(scene, size).paint(camera, *drawing))
        assert np.array_equal(first.paint(CAMERA, *drawing), alone)


def test_a_kept_view_is_not_used_once_something_is_in_the_way(monkeypatch):
    monkeypatch.setattr(lookout, "WORTH_KEEPING", 0)
    views, shelf, chosen = views_of(bench_frame(Stance())), Shelf(), []
    for wall in (AWAY, ((-50, -50, 0), (150, 30, 300)), ((-50, 70, 0), (150, 150, 300))):
        scene = Scene(blocks(a=PLATE, b=wall, c=CUBE))
        keeping, work = lookout.Lookout(scene, shelf), scene.rows("ab")
        stacks = exploded(scene, keeping.probe, [Path(scene.rows("c"), DOWN)], work)
        sight = keeping.sight(views, stacks, work)
        assert sight[1:] == lookout.Lookout(scene).sight(views, stacks, work)[1:]
        chosen.append(sight.view.tobytes())
    assert len(shelf) == 3
    assert len(set(chosen)) > 1


def key_of(boxes, **changes):
    scene = Scene(blocks(**boxes))
    return shot_key(scene, Shot((replace(Panel(CAMERA, scene.rows(boxes)), **changes),)))


def test_a_key_ignores_names_and_what_is_out_of_the_frame():
    assert key_of({"a": PLATE, "b": CUBE}) == key_of({"z": AWAY, "y": PLATE, "x": CUBE})


def test_a_key_changes_with_all_that_shows():
    boxes, new, point = {"a": PLATE, "b": CUBE}, np.array([1], np.int32), np.zeros((1, 2))
    cut = np.array([(50.0, 50, 0), (0, -1, 0)])
    keys = [
        key_of(boxes),
        key_of({"a": PLATE}),
        key_of({"a": PLATE, "b": (CUBE[0], (60, 60, 26))}),
        key_of(boxes, camera=replace(CAMERA, scale=2.0)),
        key_of(boxes, new=new),
        key_of(boxes, new=new, shifts=np.ones((1, 3))),
        key_of(boxes, cut=cut),
        key_of({"z": AWAY, **boxes}, cut=cut),  # the hatching slants the other way
        key_of(boxes, labels=[Label("1", point)]),
        key_of(boxes, labels=[Label("2", point)]),
        key_of(boxes, labels=[Label("1", point, count=2)]),
    ]
    assert len(set(keys)) == len(keys)


def test_drawing_can_be_given_up():
    def cancel():
        raise KeyboardInterrupt

    with interruptible(cancel), pytest.raises(KeyboardInterrupt):
        drawn(plan_of([task("a"), task("b")]), blocks(a=PLATE, b=CUBE))
