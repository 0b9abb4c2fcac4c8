"""Whole products: a plate or a tube, with a few features on it."""

import random
from typing import NamedTuple

import cadquery as cq

from samples.hardware import block

from .answers import Answer
from .drawing import Drawing, Drawn, Habits
from .features import FEATURES, at, fed_stack, level
from .hardware import SIZES

CELL = 75.0  # mm


class Design(NamedTuple):
    parts: tuple[Drawn, ...]
    habits: Habits
    answer: Answer


def design(seed: int) -> Design:
    """One seed gives one product."""
    drawing = Drawing(random.Random(seed))
    (_tube if drawing.chance.random() < 0.2 else _plate)(drawing)
    return Design(tuple(drawing.parts.values()), drawing.habits, drawing.answer)


def _plate(drawing: Drawing) -> None:
    chance = drawing.chance
    columns, rows, thickness = chance.randint(2, 3), chance.randint(1, 2), chance.choice((4, 6, 10))
    shape = block((0, CELL * columns), (0, CELL * rows), (-thickness, 0))
    base = drawing.answer.base = drawing.add("Plate", shape)
    for cell in range(columns * rows):
        x, y = CELL * (cell % columns + 0.5), CELL * (cell // columns + 0.5)
        feature = chance.choice(FEATURES)
        drawing.at = cq.Location((x, y, 0), (0, 0, 1), chance.choice((0, 90, 180, 270)))
        drawing.group = f"{feature.__name__} {cell}" if chance.random() < 0.7 else ""
        feature(drawing, base, thickness)


def _tube(drawing: Drawing) -> None:
    """Bolts go through both walls, with bearings locked between nuts inside."""
    chance, size = drawing.chance, drawing.chance.choice(SIZES)
    half, count = chance.choice((30, 40, 50)), chance.randint(2, 5)
    z, inner = (0, 30 * count + 10), half - 4
    shape = block((-half, half), (-half, half), z) - block((-inner, inner), (-inner, inner), z)
    base = drawing.answer.base = drawing.add("Tube", shape)
    for k in range(count):
        drawing.at = cq.Location((0, 0, 0), (0, 0, 1), chance.choice((0, 90, 180, 270)))
        riders = "nut", "spring washer", "bearing", "spring washer", "nut"
        axis = at(y=chance.uniform(-10, 10)) * level(half, 20 + 30 * k)
        fed_stack(drawing, size, base, riders, axis, 2 * half, chance.uniform(6, 20))
