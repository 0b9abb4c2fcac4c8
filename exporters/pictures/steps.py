"""Composing the picture of a step or a joint: the whole workpiece, and maybe a close-up."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from masp_cad.model.assembly import Floats, Ints
from masp_cad.model.directions import Vector

from ..instructions.records import Stance
from . import marks
from .camera import Camera, bench_frame, framing, united, view_from
from .exploding import Path, Stack, exploded
from .labels import Label
from .lookout import Lookout
from .scene import Scene
from .shots import HEIGHT, WIDTH, Mark, Panel, Shot
from .sight import views_of

FULL, OVERVIEW, CLOSE_UP = (WIDTH, HEIGHT), (480, HEIGHT), (WIDTH - 480, HEIGHT)
_SMALLEST, _ZOOMED = 38, 105  # pixels across a part: below which to show a close-up, and in it
_HIDDEN = 0.08  # the share of a seat in sight, below which the close-up is cut open
_HAND = 120  # mm, below which work counts as small
_LOOSEST = 1.25  # times the room that is needed, up to which the previous frame is kept


class Composer:
    """For one workpiece in one stance. It keeps its cameras, so that the pictures stay put."""

    def __init__(self, scene: Scene, lookout: Lookout, stance: Stance) -> None:
        self._scene, self._lookout = scene, lookout
        self._bench = bench_frame(stance)
        self._views = views_of(self._bench)
        self._kept: dict[tuple[bytes, tuple[int, int]], Camera] = {}

    def shot(
        self,
        workpiece: Ints,
        paths: Sequence[Path],
        tightening: Sequence[Path] = (),
        eye: Vector | None = None,
        worked: Sequence[Path] = (),
    ) -> Shot | None:
        """`paths` are in the order of fitting. `eye` is where the user wants it seen from.

        `worked` are the parts that an operation is done on, such as the pieces of a weld.
        """
        views = [(view_from(self._bench, eye), 1.0)] if eye else self._views
        if not len(workpiece) and not paths:
            return None
        if not len(workpiece) or not paths:
            return self._at_rest(views[0][0], workpiece, paths, tightening, worked)
        stacks = exploded(self._scene, self._lookout.probe, paths, workpiece)
        leading = _leading(stacks)
        sight = self._lookout.sight(views, leading, workpiece)
        view, clearest = sight.view, leading[sight.clearest]
        near = [k for k, stack in enumerate(stacks) if clearest.in_line(stack)]
        stacks = [stack.farther(sight.times) if stack in leading else stack for stack in stacks]
        reaches = [self._reach(stack, view) for stack in stacks]
        bounds = united(self._scene.bounds(workpiece, view), *reaches)

        shown, detail = [stacks[k] for k in near], united(*(reaches[k] for k in near))
        scale = framing(view, bounds, FULL).scale
        close = self._panel(self._close_up(view, shown, detail, scale), workpiece, shown)
        if self._hidden(sight.seat, view, shown, workpiece):
            close.cut = self._cut(view, clearest)
        small = _smallest(shown) * scale < _SMALLEST and close.camera.scale > 1.4 * scale
        split = small or close.cut is not None
        camera = self._frame(view, bounds, OVERVIEW if split else FULL)
        whole, counts = self._panel(camera, workpiece, stacks), Counter(p.item for p in paths)
        whole.labels += self._numbers(camera, tightening, stacks)
        if split:
            close.marks.append(marks.border)
            close.labels += self._balloons(close.camera, shown, counts)
            others = [] if tightening else [s for s in leading if not clearest.in_line(s)]
            whole.marks += _rings(camera, detail, others)
        whole.labels += self._balloons(camera, [*shown, *stacks], counts)
        work = self._scene.bounds(np.concatenate([workpiece, whole.new]), self._bench)
        work[0, 2] = min(work[0, 2], *(self._reach(stack, self._bench)[0, 2] for stack in stacks))
        whole.stand_on(self._bench, work)
        return Shot((whole, close) if split else (whole,))

    def _at_rest(
        self,
        view: Floats,
        workpiece: Ints,
        paths: Sequence[Path],
        tightening: Sequence[Path],
        worked: Sequence[Path],
    ) -> Shot:
        """A workpiece's first part, or work that adds none."""
        rows = np.concatenate([workpiece, *(path.rows for path in paths)])
        camera = self._frame(view, self._scene.bounds(rows, view), FULL)
        shown = paths or worked
        panel = Panel(camera, workpiece, np.concatenate([rows[:0], *(p.rows for p in shown)]))
        counts = Counter(path.item for path in shown)
        for path in {path.item: path for path in shown if path.item}.values():
            points = camera.pixels(self._scene.samples(path.rows))
            panel.labels.append(Label(path.item, points, counts[path.item]))
        panel.labels += self._numbers(camera, tightening, ())
        panel.stand_on(self._bench, self._scene.bounds(rows, self._bench))
        return Shot((panel,))

    def _panel(self, camera: Camera, workpiece: Ints, stacks: Sequence[Stack]) -> Panel:
        shifts = [
            np.tile(distance * stack.back, (len(path.rows), 1))
            for stack in stacks
            for path, distance in zip(stack.paths, stack.distances, strict=True)
        ]
        new = np.concatenate([stack.rows for stack in stacks])
        panel = Panel(camera, workpiece, new, np.concatenate(shifts))
        for stack in stacks:
            lows, highs = stack.boxes[:, 0, 2] + stack.distances, stack.boxes[:, 1, 2]
            for start, end in zip(highs[:-1] + stack.distances[:-1], lows[1:], strict=True):
                ends = camera.pixels(np.array([stack.at(start), stack.at(end)]))
                panel.marks.append(partial(marks.axis, ends=ends))
            panel.marks.append(partial(marks.arrow, path=camera.pixels(self._arrow(stack, camera))))
        return panel

    def _arrow(self, stack: Stack, camera: Camera) -> Floats:
        """(2, 3) tail and tip: along the stack's line, or at its side where it would cover that."""
        top, distance = stack.boxes[:, 1, 2].max(), stack.distances[0]
        gap = stack.boxes[0, 0, 2] + distance - top
        facing = abs(camera.view[2] @ stack.back)
        width = (stack.boxes[0, 1, :2] - stack.boxes[0, 0, :2]).max()
        if width * facing < 1.1 * gap * np.sqrt(max(1 - facing**2, 0)):
            return np.array([stack.at(top + 0.9 * gap), stack.at(top + 0.04 * gap)])
        points = self._scene.samples(stack.paths[0].rows)
        tip = points[np.argmax(points @ (np.cross(camera.view[2], stack.back) - 0.01 * stack.back))]
        return np.array([tip + 0.92 * distance * stack.back, tip + 0.04 * distance * stack.back])

    def _balloons(
        self, camera: Camera, stacks: Sequence[Stack], counts: Counter[str]
    ) -> list[Label]:
        """One for each item that `counts` still has, which then loses it."""
        labels = []
        for stack in stacks:
            for path, distance in zip(stack.paths, stack.distances, strict=True):
                if path.item and path.item in counts:
                    points = self._scene.samples(path.rows) + distance * stack.back
                    labels.append(Label(path.item, camera.pixels(points), counts.pop(path.item)))
        return labels

    def _numbers(
        self, camera: Camera, screws: Sequence[Path], stacks: Sequence[Stack]
    ) -> list[Label]:
        """The tightening order, at the screws' heads."""
        off = {p.step: d for s in stacks for p, d in zip(s.paths, s.distances, strict=True)}
        labels = []
        for number, screw in enumerate(screws, 1):
            points = self._scene.samples(screw.rows)
            along = points @ screw.direction
            lift = along.mean() - along.min() + off.get(screw.step, 0)
            head = camera.pixels(points.mean(axis=0) - lift * screw.direction)
            labels.append(Label(str(number), head[None], tightening=True))
        return labels

    def _hidden(self, seat: float, view: Floats, shown: Sequence[Stack], workpiece: Ints) -> bool:
        """Whether a seat is out of sight, on either side of a joint."""
        if seat < _HIDDEN or len(shown) < 2:
            return seat < _HIDDEN
        sights = (self._lookout.sight([(view, 1)], [s], workpiece) for s in shown)
        return any(sight.seat < _HIDDEN for sight in sights)

    def _cut(self, view: Floats, stack: Stack) -> Floats | None:
        """Through the stack's line, square to the bench where that faces the eye well enough."""
        across = np.array([*self._bench, view[2]])
        across -= np.outer(across @ stack.back, stack.back)
        lengths = np.linalg.norm(across, axis=1)
        normals = across / np.maximum(lengths, 1e-9)[:, None]
        facing = normals @ view[2]
        square = np.abs(facing[:3]) * (lengths[:3] > 0.99)
        row = int(np.argmax(square)) if square.max() > 0.4 else 3
        if abs(facing[row]) < 0.1:
            return None
        return np.array([stack.seat, normals[row] * np.sign(facing[row])])

    def _reach(self, stack: Stack, view: Floats) -> Floats:
        """The bounds of a stack, seated and standing off."""
        seats = [self._scene.bounds(path.rows, view) for path in stack.paths]
        off = (s + d * (view @ stack.back) for s, d in zip(seats, stack.distances, strict=True))
        return united(*seats, *off)

    def _close_up(
        self, view: Floats, stacks: Sequence[Stack], bounds: Floats, whole: float
    ) -> Camera:
        """With enough around a small part to tell where it is. `whole` is the overall scale."""
        camera = framing(view, bounds, CLOSE_UP, 1.25)
        small = _smallest(stacks)

        return replace(camera, scale=min(camera.scale, max(_ZOOMED / small, 1.5 * whole)))

    def _frame(self, view: Floats, bounds: Floats, size: tuple[int, int]) -> Camera:
        """Small work fills less of the picture, which hints at its size."""
        smallness = np.clip((_HAND / max(np.ptp(bounds, axis=0).max(), 1e-6)) ** 0.35, 1, 1.8)
        camera = framing(view, bounds, size, 1.2 * smallness if size == FULL else 1.12)
        last = self._kept.get((view.tobytes(), size))
        if last and last.shows(bounds) and camera.scale <= _LOOSEST * last.scale:
            return last
        self._kept[view.tobytes(), size] = camera
        return camera


def _leading(stacks: Sequence[Stack]) -> list[Stack]:
    """Of two that share a line, the longer: the screw's rather than the nut's."""
    if all(stack.frame is stacks[0].frame for stack in stacks):
        return list(stacks)
    seats, backs = np.array([s.seat for s in stacks]), np.array([s.back for s in stacks])
    lengths = np.array([np.ptp(stack.boxes[:, :, 2]) for stack in stacks])
    leading = []
    for stack, length in zip(stacks, lengths, strict=True):
        aside = np.linalg.norm((seats - stack.seat) @ stack.frame[:2].T, axis=1)
        opposite = (backs @ stack.back < -0.999) & (aside < 0.3 * stack.width)
        if not (lengths[opposite] > 1.01 * length).any():
            leading.append(stack)
    return leading


def _smallest(stacks: Sequence[Stack]) -> float:
    """Millimetres across the smallest part."""
    sizes = (np.ptp(stack.boxes, axis=1).max(axis=1).min() for stack in stacks)
    return max(float(min(sizes)), 1e-6)


def _rings(camera: Camera, detail: Floats, others: Sequence[Stack]) -> list[Mark]:
    """Round what the close-up shows, and round other places that are too small to be found."""
    rings: list[Mark] = [
        partial(marks.ring, centre=camera.pixels(stack.seat), radius=11)
        for stack in others
        if stack.width * camera.scale < 14
    ]
    centre = camera.pixels(detail.mean(axis=0) @ camera.view)
    radius = max(np.hypot(*(detail[1] - detail[0])[:2]) / 2 * camera.scale + 8, 20)
    if radius < 0.3 * OVERVIEW[0]:
        rings.append(partial(marks.callout, centre=centre, radius=radius))
    return rings
