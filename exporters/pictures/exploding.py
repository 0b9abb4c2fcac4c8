"""How far back along its path each new part is drawn, so that a stack keeps its order."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from masp_cad.model.assembly import Floats, Ints

from .camera import frame_along, framing
from .canvas import Probe
from .meshes import Array
from .scene import Scene

_MOST_PROBED = 4  # stacks that go one way; the rest stand off as far as the farthest of these


@dataclass(frozen=True, eq=False)
class Path:
    """What one step moves."""

    rows: Ints
    direction: Floats  # (3,) of travel
    item: str = ""
    step: str = ""


@dataclass(frozen=True, eq=False)
class Stack:
    """Parts that go in along one line from one side, the first of them nearest the workpiece."""

    paths: tuple[Path, ...]
    frame: Floats  # (3, 3): two ways across the line, then back along it
    boxes: Floats  # (n, 2, 3) of the seated parts, in that frame
    distances: Floats  # (n,) mm

    @property
    def back(self) -> Floats:
        return np.asarray(self.frame[2])

    @property
    def rows(self) -> Ints:
        return np.concatenate([path.rows for path in self.paths])

    @cached_property
    def width(self) -> float:
        return float((self.boxes[:, 1, :2] - self.boxes[:, 0, :2]).max())

    def at(self, height: float) -> Floats:
        """A point of the line."""
        (x0, y0, _), (x1, y1, _) = self.boxes[0].tolist()
        return np.asarray(np.array([(x0 + x1) / 2, (y0 + y1) / 2, height]) @ self.frame)

    @cached_property
    def seat(self) -> Floats:
        return self.at((self.boxes[:, 0, 2].min() + self.boxes[:, 1, 2].max()) / 2)

    def farther(self, times: float) -> "Stack":
        distances = self.distances + (times - 1) * self.distances[0]
        return Stack(self.paths, self.frame, self.boxes, distances)

    def in_line(self, other: "Stack") -> bool:
        """Whether the other goes in along the same line, as a nut does with its screw."""
        aside = self.frame[:2] @ (other.seat - self.seat)
        return bool(abs(self.back @ other.back) > 0.999 and np.hypot(*aside) < 0.3 * self.width)


def exploded(scene: Scene, probe: Probe, paths: Sequence[Path], workpiece: Ints) -> list[Stack]:
    """`paths` are in the order in which they are fitted."""
    ways = defaultdict(list)
    for row, path in enumerate(paths):
        ways[tuple(path.direction.round(3) + 0.0)].append(row)
    stacks = []
    for members in ways.values():
        frame = frame_along(-paths[members[0]].direction)
        boxes = np.array([scene.bounds(path.rows, frame) for path in paths])
        whole = float(np.ptp(scene.bounds(workpiece, frame), axis=0).max())
        lines = _lines(boxes, members)
        clear: dict[str, float] = {}  # equal parts stand off equally
        for count, line in enumerate(lines):
            item = paths[line[0]].item
            if count < _MOST_PROBED or item not in clear:
                distance = _stand_off(probe, workpiece, frame, boxes, line, whole)
                clear[item] = max(clear.get(item, 0.0), distance)
        for line in lines:
            distances = clear[paths[line[0]].item] + _spread(boxes[line])
            stacks.append(Stack(tuple(paths[row] for row in line), frame, boxes[line], distances))
    return stacks


def _lines(boxes: Floats, members: list[int]) -> list[list[int]]:
    lines: dict[int, list[int]] = {}
    for row in members:
        firsts = list(lines)
        over = np.flatnonzero(_over(boxes[firsts], boxes[row]))
        lines.setdefault(firsts[over[0]] if len(over) else row, []).append(row)
    return list(lines.values())


def _over(boxes: Floats, box: Floats) -> Array:
    """Which of the boxes have their middle near this one's, seen along the line."""
    aside = np.abs(boxes[:, 0, :2] + boxes[:, 1, :2] - box[0, :2] - box[1, :2]) / 2
    narrower = np.minimum(boxes[:, 1, :2] - boxes[:, 0, :2], box[1, :2] - box[0, :2])
    return np.asarray((aside <= 0.4 * narrower).all(axis=1))


def _stand_off(
    probe: Probe, workpiece: Ints, frame: Floats, boxes: Floats, line: list[int], whole: float
) -> float:
    """Far enough for a stack's first part to leave its hole or shaft, within reason."""
    low, high = box = boxes[line[0]]
    length, width = high[2] - low[2], (high - low)[:2].max()
    seated = boxes[_over(boxes, box), 1, 2].max() - low[2]
    camera = framing(frame, box, Probe.SIZE, 1.0)
    half = np.maximum((high - low)[:2] * camera.scale / 2, 1).astype(int)
    x, y = (slice(size // 2 - h, size // 2 + h) for size, h in zip(Probe.SIZE, half, strict=True))
    nearest = float(probe.depths(camera, workpiece, high[2])[y, x].max())
    reach = camera.centre[2] + nearest / camera.scale - low[2]
    gap = max(min(1.3 * width, 0.3 * max(whole, width)), 0.35 * length)
    return float(max(seated + gap, min(reach + 0.5 * gap, 4 * max(length, width))))


def _spread(boxes: Floats) -> Floats:
    """How much farther than the first each part stands, to clear the one before it."""
    widths = (boxes[:, 1, :2] - boxes[:, 0, :2]).max(axis=1)
    gaps = np.minimum(widths[1:], widths[:-1]) * min(0.7, 2.5 / len(boxes))
    return np.cumsum([0, *np.maximum(boxes[:-1, 1, 2] + gaps - boxes[1:, 0, 2], 0)])
