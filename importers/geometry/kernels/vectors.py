"""Compiled arithmetic on tuples, which costs no allocation."""

from masp_cad.model.assembly import Floats
from masp_cad.model.compiled import inner
from masp_cad.model.directions import Vector

Triangle = tuple[Vector, Vector, Vector]
Frame = tuple[Vector, Vector, Vector, Vector]  # three rows of a rotation, then a shift


@inner
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inner
def spread(row: Vector, half: Vector) -> float:
    """How far a box of half-size `half` reaches along `row`."""
    return abs(row[0]) * half[0] + abs(row[1]) * half[1] + abs(row[2]) * half[2]


@inner
def minus(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@inner
def along(start: Vector, direction: Vector, distance: float) -> Vector:
    return (
        start[0] + direction[0] * distance,
        start[1] + direction[1] * distance,
        start[2] + direction[2] * distance,
    )


@inner
def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inner
def rotated(frame: Frame, v: Vector) -> Vector:
    return dot(frame[0], v), dot(frame[1], v), dot(frame[2], v)


@inner
def moved(frame: Frame, p: Vector) -> Vector:
    shift = frame[3]
    return dot(frame[0], p) + shift[0], dot(frame[1], p) + shift[1], dot(frame[2], p) + shift[2]


@inner
def moved_triangle(frame: Frame, t: Triangle) -> Triangle:
    return moved(frame, t[0]), moved(frame, t[1]), moved(frame, t[2])


@inner
def moved_back(frame: Frame, p: Vector) -> Vector:
    q = minus(p, frame[3])
    return along(along(along((0.0, 0.0, 0.0), frame[0], q[0]), frame[1], q[1]), frame[2], q[2])


@inner
def rows_of(array: Floats, i: int) -> Frame:
    """The four rows of `array[i]`, for an array of shape (n, 4, 3)."""
    return (
        (array[i, 0, 0], array[i, 0, 1], array[i, 0, 2]),
        (array[i, 1, 0], array[i, 1, 1], array[i, 1, 2]),
        (array[i, 2, 0], array[i, 2, 1], array[i, 2, 2]),
        (array[i, 3, 0], array[i, 3, 1], array[i, 3, 2]),
    )
