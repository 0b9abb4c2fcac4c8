"""A model dump truck of 17 parts. It drives along +x, and z is up.

`python -m samples.vehicle.build` writes vehicle.step and bom.xlsx beside this file.
"""

from pathlib import Path

import cadquery as cq
import xlsxwriter

from samples.hardware import (
    BLACK,
    STEEL,
    TAP_DRILL,
    Product,
    Span,
    block,
    place,
    rod,
    save,
    socket_screw_m5,
)

YELLOW, ORANGE, GREY, RED = "#f2b705", "#e8731a", "#6b7078", "#b5342a"
DECK = 70
AXLES = ((80, 0, 32), (-80, 0, 32))
HINGE = (-118, 0, 78)
EXHAUST = (100, -44)
SCREWS = [cq.Location((140, y, 53), (0, 90, 0)) for y in (-18, 18)]

HEADER = "Part number,Name,Quantity,Time (s),Tools,Stations,Predecessors,Notes,Torque"
BOM = [
    ("DT-100", "Chassis", 1, 14, "", "S1", "", "Clamp in the fixture by the frame", ""),
    ("DT-110", "Axle", 2, 9, "", "", "", "Centre it in the hanger", ""),
    ("DT-120", "Wheel", 4, 11, "press", "", "DT-110", "Press on until flush with the axle", ""),
    ("DT-200", "Engine", 1, 16, "", "", "", "The peg goes in the deck", ""),
    ("DT-210", "Bonnet", 1, 10, "", "", "DT-200", "Grille to the front", ""),
    ("DT-220", "Exhaust stack", 1, None, "", "", "", "", ""),
    ("DT-300", "Seat", 1, None, "", "", "", "", ""),
    ("DT-310", "Cab", 1, 15, "", "", "DT-300", "", ""),
    ("DT-400", "Dump body", 1, 18, "", "", "", "Line up the hinge holes", ""),
    ("DT-410", "Hinge pin", 1, 8, "mallet", "", "DT-400", "", ""),
    ("DT-500", "Bumper", 1, None, "", "", "", "", ""),
    ("ISO4762-M5x20", "Socket head screw M5x20", 2, 8, "hex key 4", "", "", "", "4 Nm"),
]


def cross_rod(diameter: float, y: Span) -> cq.Workplane:
    """A cylinder on the y axis."""
    return rod(diameter, y).rotate((0, 0, 0), (1, 0, 0), -90)


def side_view(points: list[tuple[float, float]], half_width: float) -> cq.Workplane:
    """An outline in x and z, extruded to both sides."""
    return cq.Workplane("XZ").polyline(points).close().extrude(half_width, both=True)


def screw_holes(diameter: float) -> cq.Workplane:
    return cq.Workplane().add([rod(diameter, (-24, 0)).findSolid().moved(at) for at in SCREWS])


def chassis() -> Product:
    shape = block((-130, 130), (-30, 30), (44, DECK)) + block((24, 130), (-58, 58), (67, DECK))
    for axle in AXLES:
        hanger = side_view([(-18, 12), (-8, -10), (8, -10), (18, 12)], 30)
        shape += (hanger - cross_rod(8, (-30, 30))).translate(axle)
    lugs = block((-8, 8), (-30, 30), (-8, 7)) - block((-8, 8), (-20, 20), (-8, 7))
    shape += (lugs - cross_rod(6, (-30, 30))).translate(HINGE)
    shape = shape - rod(8, (62, DECK), 106) - rod(8, (62, DECK), 52) - rod(6, (60, DECK), *EXHAUST)
    return Product("Chassis", shape - screw_holes(TAP_DRILL[5]), GREY)


def wheel() -> Product:
    """Its inner face is at z = 0."""
    tread = cq.Workplane().polarArray(32, 0, 360, 12).rect(5, 5).extrude(26)
    shape = rod(64, (0, 26)) - tread - rod(38, (19, 26)) + rod(18, (19, 26))
    return Product("Wheel", shape - rod(8, (0, 26)), BLACK)


def engine() -> Product:
    shape = block((91, 121), (-16, 16), (DECK, 86)) + rod(8, (63, DECK), 106)
    for x in (96, 106, 116):
        shape += rod(8, (86, 93), x)
    return Product("Engine", shape, RED)


def bonnet() -> Product:
    shape = side_view([(85, DECK), (130, DECK), (130, 98), (85, 104)], 28)
    shape -= block((88, 127), (-25, 25), (DECK, 95))
    for z in (76, 82, 88):
        shape -= block((126, 130), (-18, 18), (z, z + 3))
    return Product("Bonnet", shape, YELLOW)


def cab() -> Product:
    shape = side_view([(30, DECK), (85, DECK), (85, 105), (76, 138), (30, 138)], 42)
    shape -= side_view([(33, DECK), (82, DECK), (82, 105), (74, 135), (33, 135)], 39)
    shape -= side_view([(42, 107), (77, 107), (70, 131), (42, 131)], 42)
    return Product("Cab", shape - block((70, 85), (-35, 35), (109, 131)), YELLOW)


def seat() -> Product:
    shape = side_view([(38, DECK), (64, DECK), (64, 90), (46, 90), (43, 118), (38, 118)], 24)
    return Product("Seat", shape + rod(8, (63, DECK), 52), BLACK)


def dump_body() -> Product:
    """Its canopy reaches over the cab, so the cab has to go on first."""
    outline = [(-128, 88), (14, 88), (24, 142), (62, 142), (62, 146), (10, 146), (0, 134)]
    shape = side_view([*outline, (-155, 128)], 56)
    shape -= side_view([(-126, 92), (10, 92), (20, 147), (-163, 147)], 52)
    shape += block((-126, 6), (-20, 20), (DECK, 88))
    return Product("Dump body", shape - cross_rod(6, (-20, 20)).translate(HINGE), ORANGE)


def vehicle() -> cq.Assembly:
    truck = cq.Assembly(name="Dump truck")
    for product in (chassis(), engine(), bonnet(), seat(), cab(), dump_body()):
        place(truck, product)
    place(truck, Product("Axle", cross_rod(8, (-56, 56)), STEEL), *AXLES)
    hubs = [cq.Location((x, 30 * s, z), (-90 * s, 0, 0)) for x, _, z in AXLES for s in (1, -1)]
    place(truck, wheel(), *hubs)
    pin = cross_rod(6, (-30, 30)) + cross_rod(10, (-33, -30))
    place(truck, Product("Hinge pin", pin, STEEL), HINGE)
    stack = rod(6, (-3, 66)) + rod(12, (0, 40)) - rod(4, (50, 66))
    place(truck, Product("Exhaust stack", stack, STEEL), (*EXHAUST, DECK))
    bumper = block((130, 140), (-56, 56), (44, 62)).edges("|Z and >X").chamfer(6)
    place(truck, Product("Bumper", bumper - screw_holes(5.5), RED))
    place(truck, socket_screw_m5(20), *SCREWS)
    return truck


def write_bom(path: Path) -> None:
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("BOM")
        sheet.write_row(0, 0, HEADER.split(","), book.add_format({"bold": True}))
        for row, line in enumerate(BOM, 1):
            sheet.write_row(row, 0, line)
        sheet.autofit()


if __name__ == "__main__":
    save(vehicle(), Path(__file__).with_name("vehicle.step"))
    write_bom(Path(__file__).with_name("bom.xlsx"))
