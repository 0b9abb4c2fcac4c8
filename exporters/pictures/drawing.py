"""The PNG files for a plan: its steps, its product and its parts."""

import os
from collections import defaultdict
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from masp_cad.model.assembly import Assembly
from masp_cad.model.directions import Vector
from masp_cad.model.plan import Plan

from ..instructions import sequence
from . import marks
from .camera import Camera, bounds_of, framing, united, views_around
from .canvas import SEATED, Canvas
from .colours import png
from .paths import Path
from .scene import Piece, pieces_of
from .shots import ASPECT, HEIGHT, WIDTH, Director, Shot

_INSET = 270, 192
_THUMBNAIL = 160, 120
_MOST_THREADS = 4  # each has a canvas of about 90 MB


def step_pictures(
    plan: Plan, assembly: Assembly, runs: Sequence[Sequence[str]]
) -> list[bytes | None]:
    """One PNG for each run of step ids on one workpiece, or None where there is nothing to show."""
    shots = dict(_shots(plan, pieces_of(assembly), runs))
    ordered = list(shots.values())
    threads = max(1, min(os.cpu_count() or 1, _MOST_THREADS, len(ordered) // 4))
    length = max(1, -(-len(ordered) // (3 * threads)))  # neighbours share most of their pixels
    batches = [ordered[start : start + length] for start in range(0, len(ordered), length)]
    with ThreadPoolExecutor(threads) as pool:
        drawn = [picture for batch in pool.map(_develop, batches) for picture in batch]
    pictures = dict(zip(shots, drawn, strict=True))
    return [pictures.get(row) for row in range(len(runs))]


def product_picture(plan: Plan, assembly: Assembly) -> bytes | None:
    """The finished product, or None if it has no geometry."""
    pieces = tuple(pieces_of(assembly, {part.id for part in plan.parts}).values())
    return _develop([Shot(_portrait(pieces, plan.up, ASPECT), pieces)])[0] if pieces else None


def part_picture(plan: Plan, assembly: Assembly, parts: Sequence[str]) -> bytes | None:
    """A thumbnail of one part, or of the parts of one unit. None if they have no geometry."""
    pieces = tuple(pieces_of(assembly, set(parts)).values())
    if not pieces:
        return None
    width, height = _THUMBNAIL
    return png(Canvas(width, height).paint(_portrait(pieces, plan.up, width / height), pieces))


def _portrait(pieces: Sequence[Piece], up: Vector, aspect: float) -> Camera:
    view = views_around(up)[0][0]
    return framing(view, united(*(bounds_of(piece.vertices, view) for piece in pieces)), aspect)


def _shots(
    plan: Plan, pieces: dict[str, Piece], runs: Sequence[Sequence[str]]
) -> Iterator[tuple[int, Shot]]:
    """Each run's row and shot, workpiece by workpiece."""
    order = sequence.Sequence(plan)
    entries = {entry.step.id: entry for entry in order.entries}
    moved = {
        id: tuple(pieces[part] for part in entry.step.parts if part in pieces)
        for id, entry in entries.items()
    }
    starting = defaultdict(list)
    for row, run in enumerate(runs):
        if run:
            starting[min(run, key=lambda id: entries[id].index)].append(row)
    for steps in order.on_workpiece.values():
        finished = [piece for entry in steps for piece in moved[entry.step.id]]
        if not finished:
            continue
        director = Director(order.up_for(next(e for e in steps if moved[e.step.id])), finished)
        placed: list[Piece] = []
        for entry in steps:
            if order.turned_from(entry):
                director = Director(order.up_for(entry), finished)
                director.add(placed)
            for row in starting[entry.step.id]:
                ways = ((moved[id], entries[id].step.direction) for id in runs[row])
                paths = [Path(parts, np.array(way, float)) for parts, way in ways if parts and way]
                if shot := director.shot(paths):
                    yield row, shot
            director.add(moved[entry.step.id])
            placed += moved[entry.step.id]


def _develop(shots: Sequence[Shot]) -> list[bytes]:
    canvas, small = Canvas(WIDTH, HEIGHT), Canvas(*_INSET)
    pictures = []
    for shot in shots:
        picture = canvas.paint(shot.camera, shot.workpiece, shot.new, shot.ghosts)
        arrows = [shot.camera.pixels(ends, WIDTH, HEIGHT)[:, :2] for ends in shot.arrows]
        for tail, tip in arrows:
            if 0 <= tip[0] < WIDTH and 0 <= tip[1] < HEIGHT:
                marks.arrow(picture, tail, tip)
        if shot.overview:
            seated = [(piece, SEATED) for piece in shot.ghosts]
            overview = small.paint(shot.overview, shot.workpiece, seated)
            for seat in shot.seats:
                marks.ring(overview, shot.overview.pixels(seat, *_INSET))
            busy = [*shot.seats, *(p.corners.mean(axis=0) + shift for p, shift in shot.new)]
            marks.inset(picture, overview, shot.camera.pixels(np.array(busy), WIDTH, HEIGHT)[:, :2])
        marks.triad(picture, shot.camera.view)
        pictures.append(png(picture))
    return pictures
