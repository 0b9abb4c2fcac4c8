"""How the search for a way of building grows with the product, on a flat tower.

    python -m benchmarks.growth [DECKS ...]

Each deck is a plate on four loose pillars, with 32 screwed blocks: 101 parts. There is no tree.
"""

import argparse
from time import process_time

import cadquery as cq

from masp_cad.importers.geometry import build_bvh, measure
from masp_cad.importers.precedence import derive_structure
from masp_cad.importers.recognition import Declarations, recognise
from masp_cad.importers.step.in_memory import assembly_from_memory
from masp_cad.solver.swarm import minimise
from samples.hardware import block, hexagon, ring, rod

PLATE, PILLAR = 8.0, 60.0  # mm high
PLACES = [(40.0 * (k % 8) - 140, 40.0 * (k // 8) - 60) for k in range(32)]
CORNERS = [(x, y) for x in (-175.0, 175.0) for y in (-95.0, 95.0)]


def tower(decks: int) -> cq.Assembly:
    plate = block((-190, 190), (-110, 110), (0, PLATE))
    plate -= cq.Workplane().pushPoints(PLACES).circle(2.1).extrude(PLATE)
    head = rod(8.5, (11, 16)) - hexagon(4, (13.5, 16))
    mounted = {
        "Block": (block((-12, 12), (-10, 10), (0, 10)) - rod(5.5, (0, 10))).val(),
        "Washer": ring(10, 5.3, (10, 11)).val(),
        "Screw": (head + rod(5, (-7, 11))).val(),
    }
    pillar, deck_plate = rod(20, (0, PILLAR)).val(), plate.val()
    assembly = cq.Assembly(name="tower")
    for deck in range(decks):
        z = deck * (PLATE + PILLAR)
        placed = [("Plate", deck_plate, (0.0, 0.0, z))]
        placed += [(*each, (x, y, z + PLATE)) for x, y in PLACES for each in mounted.items()]
        placed += [("Pillar", pillar, (x, y, z + PLATE)) for x, y in CORNERS]
        for number, (name, shape, at) in enumerate(placed):
            assembly.add(shape, name=f"{name} {deck}-{number}", loc=cq.Location(at))
    return assembly


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("decks", nargs="*", type=int, default=[10, 30, 100])
    print("| Parts | Recognising (s) | Searching and ordering (s) | ms a part |")
    print("| --- " * 4 + "|")
    for decks in (1, *parser.parse_args().decks):  # the first also loads the compiled code
        assembly, declared = assembly_from_memory(tower(decks), keep_brep=False), Declarations()
        start = process_time()
        measured = measure(assembly, build_bvh(assembly.bodies, declared.clearance))
        recognised, middle = recognise(measured, declared), process_time()
        derive_structure(recognised, declared, minimise)
        seconds, parts = process_time() - middle, len(assembly.parts)
        if decks > 1:
            cells = f"{middle - start:.1f} | {seconds:.1f} | {1000 * seconds / parts:.1f}"
            print(f"| {parts:,} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
