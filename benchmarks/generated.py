"""A plausible product of any number of parts: decks of brackets, bolted to plates on pillars."""

import random
from collections.abc import Iterator
from functools import cache
from itertools import count, islice
from pathlib import Path

import cadquery as cq

PITCH = 60.0  # mm between brackets
PLATE = 6.0  # thickness
PILLAR = 70.0  # height
WASHER = 1.5

Placed = tuple[str, cq.Shape, cq.Location]


def generated_assembly(parts: int, seed: int = 0, grid: int | None = None) -> cq.Assembly:
    """Exactly `parts` parts, which go together without a collision. One seed gives one product.

    grid: the brackets along each side of a deck. By default the rack grows in all three
    dimensions; with a fixed grid it grows only in height.
    """
    decks = _decks(random.Random(seed), grid or max(1, round((parts / 4) ** (1 / 3))))
    assembly = cq.Assembly(name=f"rack-{parts}")
    for number, (name, shape, place) in enumerate(islice(decks, parts), 1):
        assembly.add(shape, name=f"{name} #{number}", loc=place)
    return assembly


def generated_step(parts: int, folder: Path, seed: int = 0, grid: int | None = None) -> Path:
    path = folder / f"rack-{parts}.step"
    generated_assembly(parts, seed, grid).export(str(path))
    return path


def _decks(chance: random.Random, grid: int) -> Iterator[Placed]:
    """Each deck has a plate of its own, grid × grid bolted brackets and four pillars."""
    edge = PITCH * (grid + 1) / 2
    corners = [(x, y) for x in (-edge, edge) for y in (-edge, edge)]
    rows = [PITCH * (i - (grid - 1) / 2) for i in range(grid)]
    for deck in count():
        z = deck * (PLATE + PILLAR)
        holes = [
            (x + chance.uniform(-4, 4), y + chance.uniform(-4, 4), chance.choice((4, 5, 6, 8)))
            for x in rows
            for y in rows
        ]
        plate = cq.Workplane().rect(2 * edge + 30, 2 * edge + 30).pushPoints(corners).circle(4)
        for x, y, size in holes:
            plate = plate.pushPoints([(x, y)]).circle(size / 2 + 0.25)
        yield f"Plate {deck + 1}", plate.extrude(PLATE).val(), _at(0, 0, z)
        for x, y, size in holes:
            yield from _bolted_bracket(chance, x, y, z, size)
        for x, y in corners:
            yield "Pillar", _pillar(), _at(x, y, z + PLATE)


def _bolted_bracket(
    chance: random.Random, x: float, y: float, z: float, size: int
) -> Iterator[Placed]:
    foot, height = chance.choice((3, 4)), chance.choice((18, 24, 30))
    top, length = z + PLATE + foot, 20 if size < 8 else 25
    turns = [chance.uniform(0, 360) for _ in range(3)]
    bracket = _bracket(size, foot, height)
    yield f"Bracket {size}-{foot}-{height}", bracket, _at(x, y, z + PLATE, turns[0])
    yield f"Washer M{size}", _washer(size), _at(x, y, top)
    yield f"Screw M{size}x{length}", _screw(size, length), _at(x, y, top + WASHER, turns[1])
    yield f"Nut M{size}", _nut(size), _at(x, y, z, turns[2])


def _at(x: float, y: float, z: float, turn: float = 0.0) -> cq.Location:
    return cq.Location((x, y, z), (0, 0, 1), turn)


@cache
def _bracket(size: int, foot: int, height: int) -> cq.Shape:
    outline = [(-12, 0), (18, 0), (18, height), (18 - foot, height), (18 - foot, foot), (-12, foot)]
    angle = cq.Workplane("XZ").polyline(outline).close().extrude(11, both=True)
    eye = cq.Workplane("YZ").center(0, height - 6).circle(2.5).extrude(20)
    return angle.cut(eye).cut(cq.Workplane().circle(size / 2 + 0.25).extrude(foot)).val()


@cache
def _washer(size: int) -> cq.Shape:
    return cq.Workplane().circle(size).circle(size / 2 + 0.2).extrude(WASHER).val()


@cache
def _screw(size: int, length: int) -> cq.Shape:
    head = cq.Workplane().circle(0.85 * size).extrude(size)
    socket = cq.Workplane().workplane(offset=size / 2).polygon(6, 0.95 * size).extrude(size)
    return head.cut(socket).union(cq.Workplane().circle(size / 2).extrude(-length)).val()


@cache
def _nut(size: int) -> cq.Shape:
    return cq.Workplane().polygon(6, 1.9 * size).circle(size / 2).extrude(-0.8 * size).val()


@cache
def _pillar() -> cq.Shape:
    """Its spigots reach into the plates below and above."""
    spigots = cq.Workplane().workplane(offset=-2.5).circle(4).extrude(PILLAR + 5)
    return cq.Workplane().circle(8).extrude(PILLAR).union(spigots).val()
