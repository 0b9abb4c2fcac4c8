"""Plan the public products at four stations, and measure how far a fitter would follow each plan.

    python -m benchmarks.fitter [NAME ...] [--anonymous] [--jobs N] [--out DIR] [-v]

NAME is a set, `builds` or `cad`, or part of a product's name. There is no line.toml, and only the
products of `cad` have their BOM.
"""

import argparse
import pickle
from collections.abc import Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from statistics import fmean
from time import perf_counter
from typing import NamedTuple

from masp_cad.importers.plans import read_plan
from masp_cad.model.assembly import Assembly
from masp_cad.model.line import Options
from masp_cad.model.plan import Plan
from masp_cad.run import CadInput, Request, run_pipeline, write_plan
from masp_cad.run.inputs import read_design

from .data import DATA, table
from .fitter_guides import anonymous, read_guide
from .fitter_measures import Score, measures

SETS = ("builds", "cad")
STATIONS = 4
MANY_STEPS = 40  # a product with more counts towards the mean efficiency


class Product(NamedTuple):
    name: str
    step: Path
    bom: Path | None
    guide: Path | None


class Measured(NamedTuple):
    name: str
    scores: dict[str, Score]
    steps: int
    efficiency: float
    seconds: float  # of planning, without reading the STEP file


def products(folder: str, only: Sequence[str] = ()) -> list[Product]:
    def file(name: str | None) -> Path | None:
        return DATA / folder / name if name else None

    return [
        Product(r["name"], DATA / folder / r["file"], file(r.get("bom_file")), file(r.get("guide")))
        for r in table(f"{folder}/manifest.csv")
        if not only or folder in only or any(w in r["name"] for w in only if w not in SETS)
    ]


def planned(assembly: Assembly, bom: Path | None = None) -> Plan:
    return run_pipeline(CadInput(assembly, bom), Request(Options(stations=STATIONS))).plans[0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--anonymous", action="store_true", help='"Part N" for names; no BOM')
    parser.add_argument("--jobs", type=int, default=1, help="products to plan at once")
    parser.add_argument("--out", type=Path, help="keep each plan as DIR/NAME/plan.json")
    parser.add_argument("--plans", type=Path, help="measure the plans that --out has kept")
    parser.add_argument("--meshes", type=Path, help="keep each assembly here, and reuse it")
    parser.add_argument("-v", "--verbose", action="store_true", help="name each case")
    arguments = parser.parse_args()
    chosen = {folder: found for folder in SETS if (found := products(folder, arguments.names))}
    if not chosen:
        raise SystemExit(f"no public product is named like {' or '.join(arguments.names)}")
    work = partial(_measure, arguments)
    with ProcessPoolExecutor(max(arguments.jobs, 1), get_context("spawn")) as pool:
        for folder, found in chosen.items():
            results = pool.map(work, found) if arguments.jobs > 1 else map(work, found)
            _report(folder, results, arguments.verbose)


def _measure(arguments: argparse.Namespace, product: Product) -> Measured:
    named = meshed(product, arguments.meshes)
    assembly = anonymous(named) if arguments.anonymous else named
    start = perf_counter()
    if arguments.plans:
        plan = read_plan(arguments.plans / product.name)
    else:
        plan = planned(assembly, None if arguments.anonymous else product.bom)
    seconds = perf_counter() - start
    if arguments.out:
        write_plan(plan, arguments.out / product.name, ("json",), None, None)
    scores = measures(plan, assembly, read_guide(product.guide) if product.guide else None, named)
    steps = sum(len(station.steps) for station in plan.stations)
    return Measured(product.name, scores, steps, plan.summary.efficiency, seconds)


def meshed(product: Product, folder: Path | None) -> Assembly:
    kept = folder / f"{product.name}.pk" if folder else None
    if kept and kept.is_file():
        assembly: Assembly = pickle.loads(kept.read_bytes())
        return assembly
    assembly = read_design(product.step).assembly
    if kept:
        kept.parent.mkdir(parents=True, exist_ok=True)
        kept.write_bytes(pickle.dumps(assembly))
    return assembly


def _report(folder: str, results: Iterable[Measured], verbose: bool) -> None:
    done: list[Measured] = []
    for each in results:
        if not done:
            _row(f"data/{folder}", *each.scores, "Efficiency", "Seconds")
            _row(*["---"] * (len(each.scores) + 3))
        done.append(each)
        cells = (f"{s.number}/{s.of}" if s.of else "" for s in each.scores.values())
        _row(each.name, *cells, f"{each.efficiency:.1%}", f"{each.seconds:.1f}")
        for name, score in each.scores.items() if verbose else ():
            for case in score.cases:
                print(f"    {name}: {case}")

    print()
    _row(f"All of data/{folder}", f"{len(done)} products")
    _row("---", "---")
    for name in done[0].scores:
        if of := sum(each.scores[name].of for each in done):
            number = sum(each.scores[name].number for each in done)
            _row(name, f"{number:,} of {of:,} ({number / of:.1%})")
    if large := [each.efficiency for each in done if each.steps > MANY_STEPS]:
        _row(f"Mean efficiency of the {len(large)} over {MANY_STEPS} steps", f"{fmean(large):.1%}")
    _row("Seconds", f"{sum(each.seconds for each in done):.0f}")
    print()


def _row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


if __name__ == "__main__":
    main()
