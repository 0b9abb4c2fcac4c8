"""What the swarm adds to the choice of modules, base, turns and order, on data/builds.

    python -m benchmarks.building [NAME ...] [--meshes DIR]

Each product's cost is found three ways: with no particle but the first, with as many particles
drawn at random as the swarm tries, and with the swarm.
"""

import argparse
from functools import partial
from pathlib import Path

from masp_cad.importers.geometry import build_bvh, measure
from masp_cad.importers.precedence import derive_structure
from masp_cad.importers.recognition import Declarations, recognise
from masp_cad.solver.swarm import minimise

from .public import meshed, products

SEARCHES = {
    "First particle": lambda cost, start, tries: start,
    "Random": partial(minimise, guided=False),
    "Swarm": minimise,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--meshes", type=Path, help="keep each assembly here, and reuse it")
    arguments = parser.parse_args()
    print("| Product | " + " | ".join(SEARCHES) + " |", "| --- " * 4 + "|", sep="\n")
    rows = []
    for product in products("builds", arguments.names):
        assembly, declared = meshed(product, arguments.meshes), Declarations()
        bvh = build_bvh(assembly.bodies, declared.clearance)
        costs = []
        for search in SEARCHES.values():
            recognised = recognise(measure(assembly, bvh), declared)
            costs.append(sum(derive_structure(recognised, declared, search).cost.values()))
        rows.append(costs)
        print(f"| {product.name} | " + " | ".join(f"{c:.0f}" for c in costs) + " |", flush=True)
    for column, name in enumerate(list(SEARCHES)[:2]):
        better = sum(row[2] < row[column] - 0.5 for row in rows)
        worse = sum(row[2] > row[column] + 0.5 for row in rows)
        saved = sum(1 - row[2] / row[column] for row in rows if row[column]) / len(rows)
        print(
            f"Against {name.lower()}: better on {better}, worse on {worse}; {saved:.1%} less cost."
        )


if __name__ == "__main__":
    main()
