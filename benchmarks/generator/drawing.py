"""A product while it is being drawn: its parts, its known answer, and its designer's habits."""

import random
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import cadquery as cq

from samples.hardware import rod

from . import hardware
from .answers import Answer
from .hardware import BearingStyle, Size, Thread

GAPS = 0.0, 0.0, 0.05, 0.2, 0.5, 1.0  # mm


class Habits(NamedTuple):
    thread: Thread
    hexagonal: bool  # heads
    clearance: float  # of a hole's diameter over its screw's
    gap: float  # mm left under a nut
    surfaces: bool  # spring washers
    bearing: BearingStyle
    bearing_is_a_part: bool  # with several bodies, rather than a group
    flat: bool
    numbered: bool  # parts have numbers for names


def some_habits(chance: random.Random) -> Habits:
    threads: tuple[Thread, ...] = "nominal", "tap-drill", "modelled"
    styles: tuple[BearingStyle, ...] = "ring", "rings", "balls"
    return Habits(
        thread=chance.choice(threads),
        hexagonal=chance.random() < 0.5,
        clearance=chance.choice((0.0, 0.2, 0.4, 0.6, 1.0)),
        gap=chance.choice(GAPS),
        surfaces=chance.random() < 0.3,
        bearing=chance.choice(styles),
        bearing_is_a_part=chance.random() < 0.5,
        flat=chance.random() < 0.5,
        numbered=chance.random() < 0.6,
    )


class Drawn(NamedTuple):
    key: str
    name: str
    bodies: tuple[cq.Workplane, ...]
    at: cq.Location
    group: str


class Drawing:
    """Parts are added in the frame `at`. A stack runs down the z axis of its own frame."""

    def __init__(self, chance: random.Random) -> None:
        self.chance, self.habits = chance, some_habits(chance)
        self.answer, self.parts = Answer(), dict[str, Drawn]()
        self.at, self.group = cq.Location(), ""

    def add(
        self, name: str, *bodies: cq.Workplane, kind: str = "part", at: cq.Location | None = None
    ) -> str:
        key = f"{name} {len(self.parts)}"
        self.parts[key] = Drawn(key, name, bodies, self.at * (at or cq.Location()), self.group)
        self.answer.kinds[key] = kind
        return key

    def drill(self, key: str, diameter: float, axis: cq.Location, depth: float = 300.0) -> None:
        """From above the axis' origin, down to `depth` below it."""
        part = self.parts[key]
        hole = rod(diameter, (-depth, 0.5)).val()
        assert isinstance(hole, cq.Shape)
        body = part.bodies[0].cut(hole.moved(part.at.inverse * self.at * axis))
        self.parts[key] = part._replace(bodies=(body,))

    def in_order(self, *keys: str) -> None:
        self.answer.before += pairwise(keys)

    def screw(self, size: Size, length: float, at: cq.Location) -> str:
        shape = hardware.screw(size, round(length), self.habits.hexagonal, self.habits.thread)
        return self.add(f"Screw {size.diameter:g}x{round(length)}", shape, kind="screw", at=at)

    def stack(
        self, size: Size, what: Sequence[str], axis: cq.Location, top: float
    ) -> tuple[list[str], float]:
        """Washers, nuts and bearings, one under the other. Gives them, and where they end."""
        keys = []
        for each in what:
            bodies, height = self._piece(size, each)
            at = axis * cq.Location((0, 0, top), (0, 0, 1), self.chance.uniform(0, 60))
            keys.append(
                self.add(
                    f"{each.capitalize()} {size.diameter:g}", *bodies, kind=each.split()[-1], at=at
                )
            )
            top -= height
        return keys, top

    def height(self, size: Size, what: Sequence[str]) -> float:
        return sum(self._piece(size, each)[1] for each in what)

    def _piece(self, size: Size, what: str) -> tuple[tuple[cq.Workplane, ...], float]:
        if what == "nut":
            return (hardware.nut(size, self.habits.thread),), size.nut
        if what == "bearing":
            return hardware.bearing(size, self.habits.bearing), size.bearing[1]
        as_surfaces = what == "spring washer" and self.habits.surfaces
        return (hardware.washer(size, as_surfaces),), size.washer_thickness

    def bolt(
        self, size: Size, walls: Sequence[str], axis: cq.Location, grip: float, tapped: bool = False
    ) -> str:
        """Through walls that begin at the axis' origin and are `grip` thick together."""
        chance, clear = self.chance, size.diameter + self.habits.clearance
        head = chance.choice(((), ("washer",)))
        tail = (
            ()
            if tapped
            else chance.choice((("nut",), ("washer", "nut"), ("washer", "spring washer", "nut")))
        )
        above = self.height(size, head)
        for wall in walls:
            thread = tapped and wall == walls[-1]
            core = size.diameter if self.habits.thread == "nominal" else size.core
            self.drill(wall, core if thread else clear, axis, grip + 0.5)
        under, _ = self.stack(size, head, axis, above)
        ends, end = self.stack(size, tail[:-1], axis, -grip)
        nuts, end = self.stack(size, tail[-1:], axis, end - self.habits.gap * bool(tail))
        screw = self.screw(
            size, above - end + (-1 if tapped else 3), axis * cq.Location((0, 0, above))
        )
        self.in_order(*under, screw, *ends, *nuts)
        self.answer.before += [(wall, screw) for wall in walls]
        return screw
