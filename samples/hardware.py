"""Standard parts and the few shapes that both samples are made of. Sizes are in millimetres.

Threads are drawn as most CAD libraries draw them: screws at nominal size, holes at tap-drill size.
"""

import math
from dataclasses import dataclass
from pathlib import Path

import cadquery as cq

Point = tuple[float, float, float]
Span = tuple[float, float]

TAP_DRILL = {5: 4.2, 8: 6.8}
STEEL, BLACK, BRASS = "#b8bcc2", "#3a3d42", "#c9a247"


@dataclass(frozen=True)
class Product:
    name: str
    shape: cq.Workplane
    colour: str


def place(assembly: cq.Assembly, product: Product, *places: Point | cq.Location) -> None:
    """Add an instance at each place. All share one shape, so the STEP file has one product."""
    solid = product.shape.solids().val()
    colour = cq.Color(*(channel / 255 for channel in bytes.fromhex(product.colour[1:])))
    for number, where in enumerate(places or [(0, 0, 0)], 1):
        name = product.name if number == 1 else f"{product.name}:{number}"
        location = where if isinstance(where, cq.Location) else cq.Location(where)
        assembly.add(solid, name=name, loc=location, color=colour)


def save(assembly: cq.Assembly, path: Path) -> None:
    assembly.export(str(path), write_pcurves=False)


def block(x: Span, y: Span, z: Span) -> cq.Workplane:
    size = (x[1] - x[0], y[1] - y[0], z[1] - z[0])
    return cq.Workplane().box(*size, centered=False).translate((x[0], y[0], z[0]))


def rod(diameter: float, z: Span, x: float = 0, y: float = 0) -> cq.Workplane:
    """An upright cylinder."""
    return cq.Workplane(origin=(x, y, z[0])).circle(diameter / 2).extrude(z[1] - z[0])


def ring(outside: float, inside: float, z: Span) -> cq.Workplane:
    return rod(outside, z) - rod(inside, z)


def hexagon(across_flats: float, z: Span) -> cq.Workplane:
    outline = cq.Workplane(origin=(0, 0, z[0])).polygon(6, across_flats, circumscribed=True)
    return outline.extrude(z[1] - z[0])


def socket_screw_m5(length: int) -> Product:
    """The underside of the head is at z = 0, and the shank points down."""
    head = rod(8.5, (0, 5)).faces(">Z").chamfer(0.5) - hexagon(4, (2.5, 5))
    return Product(f"Socket head screw M5x{length}", head + rod(5, (-length, 0)), BLACK)


def hex_bolt_m8(length: int) -> Product:
    """The underside of the head is at z = 0, and the shank points down."""
    return Product(f"Hex bolt M8x{length}", hexagon(13, (0, 5.3)) + rod(8, (-length, 0)), STEEL)


def hex_nut_m8() -> Product:
    return Product("Hex nut M8", hexagon(13, (0, 6.5)) - rod(TAP_DRILL[8], (0, 6.5)), STEEL)


def washer_m8() -> Product:
    return Product("Washer M8", ring(16, 8.4, (0, 1.6)), BRASS)


def dowel(diameter: int, length: int) -> Product:
    shape = rod(diameter, (0, length)).edges("%CIRCLE").chamfer(0.5)
    return Product(f"Dowel pin {diameter}x{length}", shape, STEEL)


def bearing_6002() -> Product:
    """15 x 32 x 9, with its shields set back."""
    shape = ring(32, 15, (0, 9)) - ring(28, 20, (0, 0.6)) - ring(28, 20, (8.4, 9))
    return Product("Ball bearing 6002-2Z", shape, STEEL)


def spur_gear(module: float, teeth: int, width: float, backlash: float = 0.3) -> cq.Workplane:
    """A 20° gear with a tooth on +x. Each flank is an arc through three points of the involute."""
    pitch = module * teeth / 2
    base, root, tip = pitch * math.cos(math.radians(20)), pitch - 1.25 * module, pitch + module

    def involute(radius: float) -> float:
        pressure = math.acos(min(1, base / radius))
        return math.tan(pressure) - pressure

    def flank(tooth: int, side: int, radius: float) -> tuple[float, float]:
        half = (math.pi * module - backlash) / (4 * pitch) + involute(pitch) - involute(radius)
        angle = math.tau * tooth / teeth + side * half
        return radius * math.cos(angle), radius * math.sin(angle)

    outline = cq.Workplane().moveTo(*flank(0, -1, root))
    for tooth in range(teeth):
        outline = (
            outline.threePointArc(flank(tooth, -1, pitch), flank(tooth, -1, tip))
            .lineTo(*flank(tooth, 1, tip))
            .threePointArc(flank(tooth, 1, pitch), flank(tooth, 1, root))
            .lineTo(*flank((tooth + 1) % teeth, -1, root))
        )
    return outline.close().extrude(width)
