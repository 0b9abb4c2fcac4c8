"""Plan the public products at four stations, and measure how far a fitter would follow each plan.

    python -m benchmarks.fitter [NAME ...] [--anonymous] [--held-out] [--jobs N] [--out DIR] [-v]

NAME is a set, such as `builds`, or part of a product's name. There is no BOM and no line.toml.
"""

import argparse
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from statistics import fmean
from time import process_time
from typing import NamedTuple

from masp_cad.importers.plans import read_plan
from masp_cad.model.assembly import Assembly
from masp_cad.model.line import Line, Options
from masp_cad.model.plan import Plan
from masp_cad.model.weights import Weights
from masp_cad.run import CadInput, Request, Settings, run_pipeline, write_plan

from .fit_weights import all_examples, held_out
from .fitter_guides import anonymous, read_guide
from .fitter_labels import Labels, against_labels, read_labels
from .fitter_measures import measures
from .public import SETS, Product, meshed, products
from .score import Score

STATIONS = 4
MANY_STEPS = 40  # a product with more counts towards the mean efficiency


class Measured(NamedTuple):
    name: str
    scores: dict[str, Score]
    steps: int
    efficiency: float
    cost: float
    seconds: float  # of the processor, without reading the STEP file


class Trial(NamedTuple):
    """How the products are planned."""

    names_hidden: bool = False
    weights: Mapping[str, Weights] = {}  # by designer, in place of those that ship
    meshes: Path | None = None
    out: Path | None = None
    plans: Path | None = None


def planned(assembly: Assembly, bom: Path | None = None, weights: Weights | None = None) -> Plan:
    given = CadInput(assembly, bom, Settings(Line(weights=weights or Weights())))
    return run_pipeline(given, Request(Options(stations=STATIONS))).plans[0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--anonymous", action="store_true", help='"Part N" for names')
    parser.add_argument("--held-out", action="store_true", help="weights fitted on other designers")
    parser.add_argument("--jobs", type=int, default=1, help="products to plan at once")
    parser.add_argument("--out", type=Path, help="keep each plan as DIR/NAME/plan.json")
    parser.add_argument("--plans", type=Path, help="measure the plans that --out has kept")
    parser.add_argument("--meshes", type=Path, help="keep each assembly here, and reuse it")
    parser.add_argument("-v", "--verbose", action="store_true", help="name each case")
    arguments = parser.parse_args()
    chosen = [each for folder in SETS for each in products(folder, arguments.names)]
    if not chosen:
        raise SystemExit(f"no public product is named like {' or '.join(arguments.names)}")
    weights = held_out(all_examples(arguments.meshes, arguments.jobs)) if arguments.held_out else {}
    trial = Trial(arguments.anonymous, weights, arguments.meshes, arguments.out, arguments.plans)
    results = list(_listed(measured(chosen, trial, arguments.jobs), arguments.verbose))
    scored = {each.name for each in chosen if each.folder != "family"}
    _summarise([each for each in results if each.name in scored] or results)


def measured(chosen: Sequence[Product], trial: Trial, jobs: int = 1) -> Iterable[Measured]:
    work = partial(_measure, trial)
    with ProcessPoolExecutor(max(jobs, 1), get_context("spawn")) as pool:
        yield from pool.map(work, chosen) if jobs > 1 else map(work, chosen)


def totals(results: Sequence[Measured]) -> dict[str, Score]:
    return {
        name: Score(
            sum(each.scores[name].number for each in results),
            sum(each.scores[name].of for each in results),
        )
        for name in results[0].scores
    }


def mean_efficiency(results: Sequence[Measured]) -> float:
    large = [each.efficiency for each in results if each.steps > MANY_STEPS]
    return fmean(large or [each.efficiency for each in results])


def _measure(trial: Trial, product: Product) -> Measured:
    named = meshed(product, trial.meshes)
    assembly = anonymous(named) if trial.names_hidden else named
    start = process_time()
    if trial.plans:
        plan = read_plan(trial.plans / product.name)
    else:
        plan = planned(assembly, None, trial.weights.get(product.designer))
    seconds = process_time() - start
    if trial.out:
        write_plan(plan, trial.out / product.name, ("json",), None, None)
    guide = read_guide(product.guide) if product.guide else None
    labels = read_labels(product.labels) if product.labels else Labels()
    scores = against_labels(plan, assembly, labels) | measures(plan, assembly, guide, named)
    steps = sum(len(station.steps) for station in plan.stations)
    cost = sum(plan.cost.values())
    return Measured(product.name, scores, steps, plan.summary.efficiency, cost, seconds)


def _listed(results: Iterable[Measured], verbose: bool) -> Iterable[Measured]:
    for number, each in enumerate(results):
        if not number:
            _row("Product", *each.scores, "Efficiency", "Cost", "Seconds")
            _row(*["---"] * (len(each.scores) + 4))
        cells = (f"{s.number}/{s.of}" if s.of else "" for s in each.scores.values())
        _row(each.name, *cells, f"{each.efficiency:.1%}", f"{each.cost:.0f}", f"{each.seconds:.1f}")
        for name, score in each.scores.items() if verbose else ():
            for case in score.cases:
                print(f"    {name}: {case}")
        yield each


def _summarise(results: Sequence[Measured]) -> None:
    print()
    _row("Measure", f"{len(results)} products")
    _row("---", "---")
    for name, (number, of, _) in totals(results).items():
        if of:
            _row(name, f"{number:,} of {of:,} ({number / of:.1%})")
    _row(f"Mean efficiency over {MANY_STEPS} steps", f"{mean_efficiency(results):.1%}")
    _row("Seconds", f"{sum(each.seconds for each in results):.0f}")
    print()


def _row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


if __name__ == "__main__":
    main()
