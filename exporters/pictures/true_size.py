"""Side views of small fasteners over a scale in millimetres, to be printed at their true size."""

from math import ceil

import numpy as np

from masp_cad.model.assembly import CYLINDER, REVOLVED, Floats, Ints
from masp_cad.model.directions import Vector

from . import pen
from .camera import Camera
from .canvas import Canvas
from .colours import INK, png
from .meshes import Array
from .scene import Scene

KINDS = ("screw", "nut", "washer", "stud", "rivet", "pin", "insert", "threaded", "circlip")
PIXELS = 12  # to a millimetre
LONGEST, WIDEST = 60, 20  # mm
_MARGIN, _SCALE = 2, 4  # mm at each side, and for the scale beneath


def true_size(scene: Scene, rows: Ints, direction: Vector | None) -> tuple[bytes, float] | None:
    """A PNG and its width in mm, or None for a part that is too large or has no axis.

    A part that is shorter than it is wide, such as a nut, is also shown from its end.
    """
    axis = _axis(scene, rows, direction)
    if axis is None:
        return None
    own = scene.meshes.placements[rows[0], :, :3].T
    down = own[np.argmin(np.abs(own @ axis).round(3))]
    down = down - axis * (down @ axis)
    down /= np.linalg.norm(down)
    side = np.array([axis, down, np.cross(down, axis)])
    length, *across = np.ptp(scene.bounds(rows, side), axis=0)
    if length > LONGEST or max(across) > WIDEST:
        return None
    views = [side] if length > max(across) else [np.array([side[2], down, -axis]), side]
    drawn = np.hstack([_view(scene, rows, view, ceil(across[0]) + 1) for view in views])
    marked = max(10, drawn.shape[1] // PIXELS - 2 * _MARGIN)
    room = (0, _SCALE * PIXELS), (0, (marked + 2 * _MARGIN) * PIXELS - drawn.shape[1])
    picture = np.pad(drawn, room)
    _scale(picture, len(drawn), marked)
    return png(picture, PIXELS), picture.shape[1] / PIXELS


def _axis(scene: Scene, rows: Ints, direction: Vector | None) -> Floats | None:
    """That of most of its round surface, or else its way in. It points away from the head."""
    spread = np.zeros((3, 3))
    for body in scene.bodies(rows[0]):
        a, b, c = body.vertices[body.triangles].transpose(1, 0, 2)
        areas = np.linalg.norm(np.cross(b - a, c - a), axis=1)
        areas *= np.isin(body.faces.kind, (CYLINDER, REVOLVED))[body.face_of]
        axes = body.faces.axis[body.face_of]
        spread += (axes.T * areas) @ axes
    if spread.any():
        axis = scene.meshes.placements[rows[0], :, :3] @ np.linalg.eigh(spread)[1][:, -1]
    elif direction:
        axis = np.array(direction, float)
    else:
        return None
    points = scene.samples(rows)
    points = points - points.mean(axis=0)
    along = points @ axis
    return np.asarray(-axis if along @ ((points**2).sum(axis=1) - along**2) > 0 else axis)


def _view(scene: Scene, rows: Ints, view: Floats, height: int) -> Array:
    """The part begins at the margin, where the scale has its zero."""
    low, high = scene.bounds(rows, view)
    width = ceil(high[0] - low[0] - 0.01) + 2 * _MARGIN
    centre = (low + high) / 2
    centre[0] = low[0] - _MARGIN + width / 2
    size = width * PIXELS, height * PIXELS
    return Canvas(scene, size).paint(Camera(view, centre, PIXELS, size), rows)


def _scale(picture: Array, top: int, length: int) -> None:
    zero = _MARGIN * PIXELS
    pen.line(picture, [(zero, top + 2), (zero + length * PIXELS, top + 2)], INK, 1.5)
    for mm in range(length + 1):
        x = zero + mm * PIXELS
        pen.line(picture, [(x, top + 2), (x, top + (10 if mm % 5 else 18))], INK, 1.5)
        if mm % 10 == 0:
            pen.write(picture, (x, top + 34), str(mm), INK, 24)
