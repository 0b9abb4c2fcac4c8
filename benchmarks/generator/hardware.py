"""Hardware as designers draw it. Each piece lies along z, and begins at z = 0."""

from functools import cache
from typing import Literal, NamedTuple

import cadquery as cq

from samples.hardware import hexagon, ring, rod

Thread = Literal["nominal", "tap-drill", "modelled"]
BearingStyle = Literal["ring", "rings", "balls"]


class Size(NamedTuple):
    diameter: float
    pitch: float
    across_flats: float
    nut: float  # its height
    washer: float  # its diameter
    bearing: tuple[float, float]  # the diameter and width of one with this bore

    @property
    def core(self) -> float:
        return self.diameter - self.pitch

    @property
    def washer_thickness(self) -> float:
        return 0.2 * self.diameter


SIZES = (
    Size(4, 0.7, 7, 3.2, 9, (13, 5)),
    Size(5, 0.8, 8, 4, 10, (16, 5)),
    Size(6, 1.0, 10, 5, 12, (19, 6)),
    Size(8, 1.25, 13, 6.5, 16, (22, 7)),
    Size(6.35, 1.27, 11.11, 5.6, 15.9, (19.05, 7.14)),  # a quarter inch
)


@cache
def threaded(size: Size, length: float) -> cq.Workplane:
    """Downwards. The thread is drawn as rings, which lock as a helix does."""
    points = [(0.0, 0.0), (size.core / 2, 0.0)]
    for turn in range(int(length / size.pitch)):
        points.append((size.diameter / 2, -(turn + 0.5) * size.pitch))
        points.append((size.core / 2, -(turn + 1) * size.pitch))
    points.append((0.0, points[-1][1]))
    return cq.Workplane("XZ").polyline(points).close().revolve(360, (0, 0, 0), (0, 1, 0))


@cache
def screw(size: Size, length: float, hexagonal: bool, thread: Thread) -> cq.Workplane:
    """Its head lies above z = 0, and its shank below."""
    d = size.diameter
    if hexagonal:
        head = hexagon(size.across_flats, (0, 0.65 * d))
    else:
        head = rod(1.65 * d, (0, d)) - hexagon(0.8 * d, (d / 2, d))
    if thread != "modelled":
        return head + rod(d, (-length, 0))
    plain = max(length - 2.5 * d, 0.5)
    return head + rod(d, (-plain, 0)) + threaded(size, length - plain).translate((0, 0, -plain))


@cache
def nut(size: Size, thread: Thread) -> cq.Workplane:
    """Downwards."""
    body = hexagon(size.across_flats, (-size.nut, 0))
    if thread == "modelled":
        return body - threaded(size, size.nut + 2 * size.pitch).translate((0, 0, size.pitch / 2))
    return body - rod(size.core if thread == "tap-drill" else size.diameter, (-size.nut, 0))


@cache
def washer(size: Size, as_surfaces: bool) -> cq.Workplane:
    """Downwards. A spring washer is split, and often exported as loose surfaces."""
    z = (-size.washer_thickness, 0)
    plain = ring(size.washer, 1.06 * size.diameter, z)
    if not as_surfaces:
        return plain
    split = plain - cq.Workplane().box(size.washer, 0.6, 9).translate((size.washer / 2, 0, 0))
    return split.shells()


@cache
def bearing(size: Size, style: BearingStyle) -> tuple[cq.Workplane, ...]:
    """Downwards. Its bodies."""
    (outer, width), bore = size.bearing, size.diameter
    z, middle, ball = (-width, 0), (outer + bore) / 4, 0.14 * (outer - bore)
    if style == "ring":
        return (ring(outer, bore, z),)
    rings = ring(outer, 2 * middle + ball, z), ring(2 * middle - ball, bore, z)
    if style == "rings":
        return rings
    track = cq.Workplane(obj=cq.Solid.makeTorus(middle, ball)).translate((0, 0, -width / 2))
    first = cq.Workplane().sphere(ball).translate((middle, 0, -width / 2))
    balls = (first.rotate((0, 0, 0), (0, 0, 1), 60 * k) for k in range(6))
    return *(each - track for each in rings), *balls
