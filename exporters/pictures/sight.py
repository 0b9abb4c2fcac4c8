"""Choosing where to look from: the operator's place, unless the work cannot be seen from there."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from masp_cad.model.assembly import Floats, Ints

from .camera import USUAL, framing, united, view_at
from .canvas import Probe
from .exploding import Stack
from .scene import Scene

# Degrees, with how natural each is. None looks along an axis, where edges would hide each other.
_VIEWS = {
    USUAL: 1.0,
    (-32, 30): 0.85,
    (24, 58): 0.8,
    (62, 24): 0.72,
    (-62, 24): 0.7,
    (-24, 58): 0.7,
    (148, 30): 0.5,
    (-148, 30): 0.49,
    (32, -30): 0.45,
    (-32, -30): 0.4,
    (148, -30): 0.25,
}
_STAND_OFFS = {1.0: 1.0, 1.8: 0.85, 3.0: 0.7}  # times the least stand-off, with their merits
_ENOUGH = 0.45  # the share of a seat in sight, beyond which more is no better
_FACING = (-0.6, -0.1, 0.1, 0.8, 0.93, 0.97), (0.4, 0.7, 1, 1, 0.6, 0.05)  # cosine, merit
_MOST_PROBED = 4


class Sight(NamedTuple):
    view: Floats
    score: float
    times: float  # the least stand-off
    clearest: int  # of the stacks
    seat: float  # the share of that one's seat which is in sight


def views_of(bench: Floats) -> list[tuple[Floats, float]]:
    return [(view_at(bench, *angles), merit) for angles, merit in _VIEWS.items()]


def best_sight(
    scene: Scene,
    probe: Probe,
    views: Sequence[tuple[Floats, float]],
    stacks: Sequence[Stack],
    workpiece: Ints,
) -> Sight:
    """`views` have falling merits, so that most need not be tried."""
    chosen = np.unique(np.linspace(0, len(stacks) - 1, _MOST_PROBED).round().astype(int))
    probed = [(stacks[k], scene.samples(stacks[k].paths[-1].rows)) for k in chosen]
    backs = np.array([stack.back for stack, _ in probed])
    best = Sight(views[0][0], -1.0, 1.0, 0, 0.0)
    for view, merit in views:
        angles = np.interp(backs @ view[2], *_FACING)
        if merit * angles.mean() <= best.score:
            continue
        seen = np.array([_in_sight(probe, view, *each, workpiece) for each in probed])
        seats = 0.25 + 0.75 * np.sqrt(np.minimum(seen[:, 0] / _ENOUGH, 1))
        parts = (0.05 + 0.95 * np.minimum(seen[:, 1:] / 0.9, 1)) * list(_STAND_OFFS.values())
        scores = merit * parts * (seats * angles)[:, None]  # stack, stand-off
        far = int(np.argmax(scores.mean(axis=0)))
        score = float(scores[:, far].mean() + scores[:, far].max()) / 2
        if score > best.score:
            nearness = np.argsort(np.argsort([stack.seat @ view[2] for stack, _ in probed]))
            k = int(np.argmax(scores[:, far] * (1 + 0.03 * nearness)))
            best = Sight(view, score, list(_STAND_OFFS)[far], int(chosen[k]), float(seen[k, 0]))
    return best


def _in_sight(probe: Probe, view: Floats, stack: Stack, points: Floats, workpiece: Ints) -> Floats:
    """The share of a stack's last part that nothing hides: seated, and at each stand-off."""
    distances = [0, *(stack.distances[-1] + (t - 1) * stack.distances[0] for t in _STAND_OFFS)]
    seen = (points + np.multiply.outer(distances, stack.back)[:, None]) @ view.T
    bounds = united(seen[0], seen[-1])
    camera = framing(view, bounds, Probe.SIZE, 1.06)
    depths = probe.depths(camera, workpiece, bounds[0, 2])
    seen = (seen - camera.centre) * camera.scale
    x, y = (np.rint(seen[..., k] + Probe.SIZE[k] / 2).astype(np.intp) for k in (0, 1))
    return np.asarray((seen[..., 2] >= depths[y, x] - 0.5).mean(axis=1))
