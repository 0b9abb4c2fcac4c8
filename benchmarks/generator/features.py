"""What is mounted on a base. Each feature fits in a cell of 70 mm, on a face at z = 0."""

from collections.abc import Callable

import cadquery as cq

from samples.hardware import block, ring, rod

from .drawing import Drawing
from .hardware import SIZES, Size

Feature = Callable[[Drawing, str, float], None]  # is given the base, and its thickness


def at(x: float = 0.0, y: float = 0.0, z: float = 0.0) -> cq.Location:
    return cq.Location((x, y, z))


def level(x: float, z: float) -> cq.Location:
    """An axis whose head lies towards +x."""
    return cq.Location((x, 0, z), (0, 1, 0), 90)


def _mount(
    drawing: Drawing,
    part: str,
    base: str,
    thickness: float,
    foot: float,
    *places: tuple[float, float],
) -> None:
    size, tapped = (
        drawing.chance.choice(SIZES[:3]),
        thickness >= 8 and drawing.chance.random() < 0.6,
    )
    drawing.in_order(base, part)
    for x, y in places:
        drawing.bolt(size, (part, base), at(x, y, foot), foot + thickness, tapped)


def bracket(drawing: Drawing, base: str, thickness: float) -> None:
    """An angle, perhaps on a shim."""
    chance = drawing.chance
    foot, height, half = chance.choice((3, 4, 6)), chance.uniform(20, 45), chance.uniform(20, 28)
    shape = block((-16, 16), (-half, half), (0, foot)) + block(
        (16, 16 + foot), (-half, half), (0, height)
    )
    _mount(drawing, drawing.add("Bracket", shape), base, thickness, foot, (-2, -11), (-2, 11))


def sandwich(drawing: Drawing, base: str, thickness: float) -> None:
    """A strap on a packing piece, both held by the same screws."""
    chance, size = drawing.chance, drawing.chance.choice(SIZES[:3])
    low, high, half = chance.uniform(2, 10), chance.uniform(3, 6), chance.uniform(24, 30)
    packing = drawing.add("Packing", block((-12, 12), (-half, half), (0, low)))
    strap = drawing.add(
        "Strap", block((-12, chance.choice((12, 25))), (-half, half), (low, low + high))
    )
    drawing.in_order(base, packing, strap)
    for y in (-14, 14):
        drawing.bolt(size, (strap, packing, base), at(0, y, low + high), low + high + thickness)


def wheel(drawing: Drawing, base: str, thickness: float) -> None:
    """Bearings on a bolt, perhaps locked on it by a nut of their own, and perhaps in a tyre."""
    chance, size = drawing.chance, drawing.chance.choice(SIZES)
    riders = [
        "washer",
        *["bearing"] * chance.choice((1, 2)),
        "washer",
        *["nut"] * chance.choice((0, 1)),
    ]
    top = drawing.height(size, riders)
    drawing.stack(size, riders, at(), top)
    if chance.random() < 0.5:
        first, (outer, width) = top - size.washer_thickness, size.bearing
        drawing.add(
            "Wheel", ring(outer + 14, outer, (first - width * riders.count("bearing"), first))
        )
    drawing.drill(base, size.diameter + drawing.habits.clearance, at(), thickness + 0.5)
    tail, end = drawing.stack(size, ("washer", "nut"), at(), -thickness)
    screw = drawing.screw(size, top - end + 3, at(z=top))
    drawing.in_order(screw, *tail)


def fork(drawing: Drawing, base: str, thickness: float) -> None:
    """A bolt is fed through a bearing between two cheeks."""
    chance, size = drawing.chance, drawing.chance.choice(SIZES)
    riders = chance.choice(
        (("washer", "bearing", "washer"), ("nut", "washer", "bearing", "washer", "nut"))
    )
    half = (drawing.height(size, riders) + drawing.habits.gap) / 2
    shape = block((-half - 4, half + 4), (-32, 32), (0, 4))
    shape += block((-half - 4, half + 4), (-10, 10), (0, 36)) - block(
        (-half, half), (-10, 10), (4, 36)
    )
    part = drawing.add("Fork", shape)
    _mount(drawing, part, base, thickness, 4, (0, -23), (0, 23))
    fed_stack(drawing, size, part, riders, level(half + 4, 25), 2 * half + 8, 4)


def fed_stack(
    drawing: Drawing,
    size: Size,
    walls: str,
    riders: tuple[str, ...],
    axis: cq.Location,
    grip: float,
    inset: float,
) -> None:
    """inset: from the axis' origin to the first rider."""
    keys, _ = drawing.stack(size, riders, axis, -inset)
    screw = drawing.bolt(size, (walls,), axis, grip)
    drawing.answer.fed.update(keys)
    drawing.answer.before += [(key, screw) for key in keys]


def cover(drawing: Drawing, base: str, thickness: float) -> None:
    """A part that must be there before its cover."""
    height = drawing.chance.uniform(14, 25)
    inner = drawing.add("Block", block((-9, 9), (-9, 9), (0, 5)))
    _mount(drawing, inner, base, thickness, 5, (0, 0))
    hood = block((-14, 14), (-14, 14), (0, height + 8)) + block((-14, 14), (-32, 32), (0, 3))
    outer = drawing.add("Cover", hood - block((-12, 12), (-12, 12), (0, height + 6)))
    _mount(drawing, outer, base, thickness, 3, (0, -24), (0, 24))
    drawing.in_order(inner, outer)


def rotor(drawing: Drawing, base: str, thickness: float) -> None:
    """Discs on an upright spindle, which stands in a bolted foot."""
    chance, diameter = drawing.chance, drawing.chance.choice((8, 10, 12))
    foot = drawing.add("Foot", block((-14, 14), (-32, 32), (0, 10)) - rod(diameter, (2, 10)))
    _mount(drawing, foot, base, thickness, 10, (0, -24), (0, 24))
    shaft, z = drawing.add("Shaft", rod(diameter, (2, 75))), 10.0
    for number in range(chance.randint(2, 4)):
        width, outer = chance.uniform(6, 12), chance.uniform(20, 28)
        disc = drawing.add(f"Disc {'ABCD'[number]}", ring(outer, diameter + 0.1, (z, z + width)))
        drawing.in_order(shaft, disc)
        z += width


FEATURES: tuple[Feature, ...] = (bracket, sandwich, wheel, fork, cover, rotor)
