"""What each part of the search adds to the choice of modules, base, turns and order.

    python -m benchmarks.building [NAME ...] [--meshes DIR] [--jobs N]

Each product's price is found by the local searches alone; with random trials in place of the swarm;
with the swarm, as by default; and by that search run 50 times as long.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from statistics import fmean, median

from masp_cad.importers.geometry import Answers, build_bvh, measure
from masp_cad.importers.precedence import derive_structure
from masp_cad.importers.precedence.search import Minimise
from masp_cad.importers.recognition import Declarations, recognise
from masp_cad.solver.swarm import minimise

from .public import Product, meshed, products

SEARCHES: dict[str, tuple[Minimise, float]] = {
    "Local search alone": (lambda cost, start, tries: start, 1),
    "Random trials": (partial(minimise, guided=False), 1),
    "Swarm": (minimise, 1),
    "50 times as long": (minimise, 50),
}
SAME = 0.5  # seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--meshes", type=Path, help="keep each assembly here, and reuse it")
    parser.add_argument("--jobs", type=int, default=1, help="products to work on at once")
    arguments = parser.parse_args()
    chosen = products("further", arguments.names)
    print("| Product | " + " | ".join(SEARCHES) + " |", "| --- " * 5 + "|", sep="\n")
    rows = []
    with ProcessPoolExecutor(max(arguments.jobs, 1), get_context("spawn")) as pool:
        prices = pool.map(partial(_prices, arguments.meshes), chosen)
        for product, row in zip(chosen, prices, strict=True):
            rows.append(row)
            cells = " | ".join(f"{price:.0f}" for price in row.values())
            print(f"| {product.name} | {cells} |", flush=True)
    print("\n| Against | Swarm better | Swarm worse | Mean saved | Median saved |")
    print("| --- " * 5 + "|")
    for name in (name for name in SEARCHES if name != "Swarm"):
        better = sum(row["Swarm"] < row[name] - SAME for row in rows)
        worse = sum(row["Swarm"] > row[name] + SAME for row in rows)
        saved = [1 - row["Swarm"] / row[name] for row in rows if row[name]]
        print(f"| {name} | {better} | {worse} | {fmean(saved):.1%} | {median(saved):.1%} |")


def _prices(meshes: Path | None, product: Product) -> dict[str, float]:
    assembly, declared, prices = meshed(product, meshes), Declarations(), {}
    bvh = build_bvh(assembly.bodies, declared.clearance)
    answers = Answers(assembly.bodies, declared.clearance)
    for name, (search, effort) in SEARCHES.items():
        recognised = recognise(measure(assembly, bvh, (), answers), declared)
        prices[name] = sum(derive_structure(recognised, declared, search, effort).cost.values())
    return prices


if __name__ == "__main__":
    main()
