"""A two-stage spur gearbox of 43 parts, with upright shafts. Z is up.

`python -m samples.gearbox.build` writes gearbox.step beside this file.
"""

from pathlib import Path

import cadquery as cq

from samples.hardware import (
    BLACK,
    BRASS,
    STEEL,
    TAP_DRILL,
    Product,
    Span,
    bearing_6002,
    block,
    dowel,
    hex_bolt_m8,
    hex_nut_m8,
    place,
    ring,
    rod,
    save,
    socket_screw_m5,
    spur_gear,
    washer_m8,
)

BLUE, LIGHT_BLUE, ORANGE, GREY = "#3f6c9b", "#6f9bc7", "#e08a2e", "#8a9099"
SHAFTS = INPUT, MIDDLE, OUTPUT = -72, 0, 72  # x; 17 and 31 teeth of module 3 mesh at 72 mm
LOW, HIGH = 22, 42  # z of the underside of each pair of gears
FLANGE, RIM, TOP = 56, 64, 76  # z of the flange's underside, the joint and the cover's top
BOLTS = [(x, y) for x in (-80, 102) for y in (-71, 71)]
DOWELS = [(-45, -71), (67, 71)]
CAP_SCREWS = [(x, y) for x in (INPUT, OUTPUT) for y in (-24, 24)]
VENT = (36, -36)


def outline(margin: float, z: Span) -> cq.Workplane:
    """The gear chamber, grown by `margin` all round."""
    shape = block((-104 - margin, 126 + margin), (-54 - margin, 54 + margin), z)
    return shape.edges("|Z").fillet(14 + margin)


def drill(
    shape: cq.Workplane, diameter: float, z: Span, places: list[tuple[int, int]]
) -> cq.Workplane:
    for x, y in places:
        shape -= rod(diameter, z, x, y)
    return shape


def housing() -> Product:
    feet = drill(block((-136, 158), (-30, 30), (0, 8)), 11, (0, 8), [(-124, 0), (146, 0)])
    shape = outline(6, (0, RIM)) + outline(28, (FLANGE, RIM)) + feet - outline(0, (16, RIM))
    for x in SHAFTS:
        shape = shape - rod(32, (7, 16), x) - rod(26, (4, 7), x)
    shape = drill(shape, 9, (FLANGE, RIM), BOLTS)
    return Product("Housing", drill(shape, 6, (RIM - 6, RIM), DOWELS), BLUE)


def cover(vented: bool) -> Product:
    shape = outline(28, (RIM, TOP)) - rod(32, (RIM, RIM + 9), MIDDLE)
    shape = drill(shape, 32, (RIM, TOP), [(INPUT, 0), (OUTPUT, 0)])
    shape = drill(shape, 9, (RIM, TOP), BOLTS)
    shape = drill(shape, 6, (RIM, TOP), DOWELS)
    shape = drill(shape, TAP_DRILL[5], (TOP - 10, TOP), CAP_SCREWS)
    return Product("Cover", drill(shape, 10, (RIM, TOP), [VENT] if vented else []), LIGHT_BLUE)


def shaft(name: str, seat: Span, top: float) -> Product:
    """The keyway is open at the top of the gear seat, so that a key drops in from above."""
    shape = rod(15, (7, top)).faces(">Z").chamfer(1) + rod(20, (16, 18)) + rod(30, (18, seat[0]))
    return Product(name, shape + (rod(24, seat) - block((8, 12), (-4, 4), seat)), GREY)


def gear(name: str, teeth: int, colour: str) -> Product:
    bore = rod(24, (0, 16)) + block((0, 15.3), (-4, 4), (0, 16))
    return Product(name, spur_gear(3, teeth, 16) - bore, colour)


def spacer(length: int) -> Product:
    shape = ring(30, 15, (0, 3)) + ring(20, 15, (3, length))
    return Product(f"Spacer 15x{length}", shape, BLACK)


def end_cap() -> Product:
    flange = cq.Workplane().slot2D(64, 40, angle=90).extrude(5)
    shape = flange + ring(32, 28, (-3, 0)) - rod(15.5, (0, 5))
    return Product("End cap", drill(shape, 5.5, (0, 5), [(0, -24), (0, 24)]), ORANGE)


def gearbox(vented: bool = False) -> cq.Assembly:
    """`vented` gives revision B, which adds a breather and a hole for it in the cover."""
    box = cq.Assembly(name="Gearbox")
    place(box, housing())
    place(box, bearing_6002(), *[(x, 0, z) for z in (7, RIM) for x in SHAFTS])
    place(box, shaft("Input shaft", (HIGH, HIGH + 16), 115), (INPUT, 0, 0))
    place(box, shaft("Intermediate shaft", (LOW, HIGH + 16), RIM + 8), (MIDDLE, 0, 0))
    place(box, shaft("Output shaft", (LOW, LOW + 16), 115), (OUTPUT, 0, 0))
    pinions, wheels = [(INPUT, 0, HIGH), (MIDDLE, 0, LOW)], [(MIDDLE, 0, HIGH), (OUTPUT, 0, LOW)]
    key = Product("Parallel key 8x7x16", block((8, 15), (-4, 4), (0, 16)), STEEL)
    place(box, key, *pinions, *wheels)
    place(box, gear("Pinion 17T", 17, ORANGE), *pinions)
    place(box, gear("Gear 31T", 31, BRASS), *wheels)
    place(box, Product("Spacer 24x4", ring(32, 24, (0, 4)), BLACK), (MIDDLE, 0, LOW + 16))
    place(box, spacer(6), (INPUT, 0, HIGH + 16), (MIDDLE, 0, HIGH + 16))
    place(box, spacer(26), (OUTPUT, 0, LOW + 16))
    place(box, dowel(6, 16), *[(x, y, RIM - 6) for x, y in DOWELS])
    place(box, cover(vented))
    place(box, hex_bolt_m8(35), *[(x, y, TOP) for x, y in BOLTS])
    place(box, washer_m8(), *[(x, y, FLANGE - 1.6) for x, y in BOLTS])
    place(box, hex_nut_m8(), *[(x, y, FLANGE - 1.6 - 6.5) for x, y in BOLTS])
    place(box, end_cap(), (INPUT, 0, TOP), (OUTPUT, 0, TOP))
    place(box, socket_screw_m5(12), *[(x, y, TOP + 5) for x, y in CAP_SCREWS])
    if vented:
        breather = rod(10, (-10, 0)) + rod(16, (0, 8)) - rod(3, (-10, 8))
        place(box, Product("Breather", breather, BRASS), (*VENT, TOP))
    return box


if __name__ == "__main__":
    save(gearbox(), Path(__file__).with_name("gearbox.step"))
