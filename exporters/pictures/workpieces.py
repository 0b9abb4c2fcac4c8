"""Composing pictures of a workpiece by itself: as it lies, and as it is turned."""

from dataclasses import replace
from functools import partial

import numpy as np

from masp_cad.model.assembly import Floats, Ints

from ..instructions.records import Stance
from . import marks, pen
from .camera import USUAL, bench_frame, frame_along, framing, united, view_at
from .colours import BLUE, INK, WHITE
from .meshes import Array
from .scene import Scene
from .shots import HEIGHT, WIDTH, Panel, Shot

RESULT, THUMBNAIL = (600, 426), (160, 120)


def portrait(
    scene: Scene, rows: Ints, stance: Stance, size: tuple[int, int], on_bench: bool = True
) -> Shot:
    bench = bench_frame(stance)
    view = view_at(bench, *USUAL)
    panel = Panel(framing(view, scene.bounds(rows, view), size, 1.25 if on_bench else 1.1), rows)
    if on_bench:
        panel.stand_on(bench, scene.bounds(rows, bench))
    return Shot((panel,))


def turn(scene: Scene, rows: Ints, before: Stance, after: Stance) -> Shot:
    """Before and after at one scale, with an arrow round the axis of the turn."""
    benches = bench_frame(before), bench_frame(after)
    views = [view_at(bench, *USUAL) for bench in benches]
    axis, angle = rotation(*benches)
    arc = _arc(scene, rows, axis, angle, benches[0][2], views[0][2])
    bounds = [united(scene.bounds(rows, views[0]), arc @ views[0].T), scene.bounds(rows, views[1])]
    cameras = [
        framing(*each, (WIDTH // 2, HEIGHT), 1.25) for each in zip(views, bounds, strict=True)
    ]
    scale = min(camera.scale for camera in cameras)
    panels = tuple(Panel(replace(camera, scale=scale), rows) for camera in cameras)
    for panel, bench in zip(panels, benches, strict=True):
        panel.stand_on(bench, scene.bounds(rows, bench))
    panels[0].marks.append(partial(marks.arrow, path=panels[0].camera.pixels(arc), width=11))
    return Shot(panels, (partial(_between, degrees=round(np.degrees(angle))),))


def rotation(before: Floats, after: Floats) -> tuple[Floats, float]:
    """The model's axis about which the operator turns it, and the angle."""
    matrix = before.T @ after  # takes what will point up to what points up now
    angle = float(np.arccos(np.clip((np.trace(matrix) - 1) / 2, -1, 1)))
    axis = np.linalg.eigh(matrix + matrix.T)[1][:, -1]
    sine = (matrix - matrix.T)[[2, 0, 1], [1, 2, 0]] @ axis
    if abs(sine) < 1e-6:  # half a turn goes either way: over the top, to the front or the right
        sine = np.cross(axis, before[2]) @ (before[0] + before[1])
    return (-axis if sine < 0 else axis), angle


def _arc(scene: Scene, rows: Ints, axis: Floats, angle: float, up: Floats, eye: Floats) -> Floats:
    """(n, 3) round the axis, over the top, at the workpiece's nearer end."""
    top = up - axis * (up @ axis)
    top = top / np.linalg.norm(top) if top @ top > 0.01 else frame_along(axis)[0]
    frame = np.array([top, np.cross(axis, top), axis])
    bounds = scene.bounds(rows, frame)
    centre, half = bounds.mean(axis=0), (bounds[1] - bounds[0]) / 2
    radius = max(1.15 * half[:2].max(), 0.4 * half[2])
    centre[2] += 0.6 * half[2] * np.sign(eye @ axis)
    centre[0] += max(0.0, 1.25 * half[0] - 0.8 * radius)
    angles = np.linspace(-0.5, 0.5, 33) * max(0.95 * angle, 1.6)
    circle = np.column_stack([np.cos(angles), np.sin(angles), np.zeros_like(angles)])
    return np.asarray((centre + radius * circle) @ frame)


def _between(picture: Array, degrees: int) -> None:
    x, y = WIDTH / 2, HEIGHT / 2
    chevron = [(x - 12, y - 26), (x + 12, y), (x - 12, y + 26)]
    pen.line(picture, chevron, WHITE, 16)
    pen.line(picture, chevron, INK, 10)
    pen.write(picture, (x, 40), f"{degrees}°", BLUE, 44)
