"""What a picture is to hold, and drawing many such on several threads."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from threading import local

import numpy as np

from masp_cad.model.assembly import Floats, Ints
from masp_cad.model.waiting import checkpoint

from . import marks
from .camera import Camera
from .canvas import NO_PARTS, Canvas
from .colours import nearest, png
from .labels import Label, draw_labels
from .meshes import Array
from .scene import Scene

WIDTH, HEIGHT = 900, 640
_MOST_THREADS = 4  # each has canvases of about 250 MB, of which it touches a part

Mark = Callable[[Array], None]


@dataclass(eq=False)
class Panel:
    camera: Camera
    workpiece: Ints
    new: Ints = field(default_factory=lambda: NO_PARTS)
    shifts: Floats | None = None  # (n, 3) of the new parts from their seats
    cut: Floats | None = None  # (2, 3): a point, and the normal towards what is cut away
    marks: list[Mark] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    cued: bool = False

    def stand_on(self, bench: Floats, bounds: Floats) -> None:
        """Put a bench under work with these bounds, and a cue if the view is not from its front."""
        _, front, up = bench @ self.camera.view[2]
        if up > 0.05:
            size = float((bounds[1] - bounds[0]).max())
            (x0, y0, z), (x1, y1, _) = bounds + 0.07 * size * np.array([(-1, -1, 0), (1, 1, 0)])
            y2 = y1 + 16 / self.camera.scale
            top = [(x0, y0, z), (x1, y0, z), (x1, y1, z), (x0, y1, z)]
            edge = [(x0, y1, z), (x1, y1, z), (x1, y2, z), (x0, y2, z)]
            top_at, edge_at = self.camera.pixels(np.array([top, edge]) @ bench)
            self.marks.insert(0, partial(marks.bench, top=top_at, edge=edge_at))
        self.cued = bool(front < -0.05 or up < -0.05)
        if self.cued:
            self.marks.append(partial(marks.viewpoint, behind=front < -0.05, beneath=up < -0.05))


@dataclass(frozen=True, eq=False)
class Shot:
    panels: tuple[Panel, ...]  # from left to right
    marks: tuple[Mark, ...] = ()  # over them all


def developed(scene: Scene, shots: Sequence[Shot]) -> dict[Shot, bytes]:
    """A PNG for each. Shots with one camera are drawn in a row, since they share most pixels."""
    by_camera: dict[Camera, list[Shot]] = {}
    for shot in dict.fromkeys(shots):
        by_camera.setdefault(shot.panels[0].camera, []).append(shot)
    ordered = [shot for alike in by_camera.values() for shot in alike]
    threads = max(1, min(os.cpu_count() or 1, _MOST_THREADS, len(ordered) // 16))
    length = max(1, -(-len(ordered) // (6 * threads)))
    batches = [ordered[start : start + length] for start in range(0, len(ordered), length)]
    own = local()

    def develop(batch: list[Shot]) -> list[bytes]:
        canvases = vars(own).setdefault("canvases", {})
        return [png(_painted(scene, shot, canvases)) for shot in batch]

    nearest()
    pool, drawn = ThreadPoolExecutor(threads), []
    try:
        for batch in pool.map(develop, batches):
            checkpoint()
            drawn += batch
    finally:
        pool.shutdown(cancel_futures=True)
    return dict(zip(ordered, drawn, strict=True))


def _painted(scene: Scene, shot: Shot, canvases: dict[tuple[int, int], Canvas]) -> Array:
    pictures = []
    for panel in shot.panels:
        size = panel.camera.size
        if size not in canvases:
            canvases[size] = Canvas(scene, size)
        canvas = canvases[size]
        picture = canvas.paint(panel.camera, panel.workpiece, panel.new, panel.shifts, panel.cut)
        for mark in panel.marks:
            mark(picture)
        draw_labels(picture, panel.labels, panel.cued)
        pictures.append(picture)
    whole = np.hstack(pictures)
    for mark in shot.marks:
        mark(whole)
    return whole
