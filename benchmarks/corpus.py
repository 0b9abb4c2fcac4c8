"""Plan every public product, and replay each plan against its B-rep.

    python -m benchmarks.corpus [--jobs N] [--out DIR] [NAME ...]

Exits 1 on a collision without a waiver. For the CAD set, whose manifest says what each assembly
needs to come apart, also on a waiver where it needs none, or more than 10% of waived steps across
the rest. The other sets' waived steps are only reported.
"""

import argparse
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

import masp_cad
from masp_cad.importers.step import read_step

from . import public
from .data import DATA, assemblies, builds

NEED_NO_WAIVER = ("xyz", "overlap rule")
MOST_WAIVED = 0.10
STATIONS = 4


class Product(NamedTuple):
    name: str
    step: Path
    bom: Path | None = None
    comes_apart_with: str = ""  # only the CAD set's manifest says


class Replayed(NamedTuple):
    product: Product
    parts: int
    in_units: int
    steps: int
    sub_assemblies: int
    waived: Counter[str]  # steps, by their waivers' reasons
    violations: list[str]


def products(only: list[str]) -> list[Product]:
    cad = DATA / "cad"
    return (
        [
            Product(
                row["name"],
                cad / row["file"],
                cad / row["bom_file"] if row["bom_file"] else None,
                row["comes_apart_with"],
            )
            for row in assemblies(only)
        ]
        + [Product(row["name"], DATA / "builds" / row["file"]) for row in builds(only)]
        + [
            Product(each.name, each.step)
            for folder in ("further", "family")
            for each in public.products(folder, only)
        ]
    )


def replayed(product: Product, out: Path | None) -> Replayed:
    assembly = read_step(product.step, keep_brep=True)
    result = masp_cad.plan(assembly, product.bom, stations=STATIONS)
    if out:
        result.write(out / product.name, "json")
    plan, tasks = result.plan, result.plan.problem.tasks
    steps = [step for each in plan.stations for step in each.steps if step.direction]
    return Replayed(
        product,
        sum(part.bbox is not None for part in plan.parts),
        sum(len(t.parts) for t in tasks if t.is_bought_whole),
        len(steps),
        sum(task.kind == "sub-assembly" for task in tasks),
        Counter("+".join(sorted({w.reason for w in s.waivers})) for s in steps if s.waivers),
        masp_cad.check(result, assembly),
    )


def _print_row(row: Replayed) -> None:
    cells = [
        row.product.name,
        row.product.comes_apart_with or "(not said)",
        row.parts,
        row.in_units,
        row.steps,
        row.sub_assemblies,
        ", ".join(f"{count} {reason}" for reason, count in sorted(row.waived.items())) or 0,
        len(row.violations),
    ]
    print("| " + " | ".join(map(str, cells)) + " |", *row.violations, sep="\n    ", flush=True)


def _waived_share(title: str, rows: list[Replayed]) -> float:
    """Print it too, if there are such rows."""
    waived, steps = sum(row.waived.total() for row in rows), sum(row.steps for row in rows)
    share = waived / max(steps, 1)
    if rows:
        print(f"{title}: {waived} of {steps} steps are waived ({share:.1%}).")
    return share


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--jobs", type=int, default=1, help="products to work on at once")
    parser.add_argument("--out", type=Path, help="keep each plan.json here")
    arguments = parser.parse_args()
    if arguments.jobs < 1:
        parser.error("--jobs must be at least 1")
    if not (chosen := products(arguments.names)):
        parser.error(f"no product's name contains {' or '.join(arguments.names)}")

    print(
        "| Assembly | Manifest | Parts | In units | Steps | Sub-assemblies | Waived | Violations |"
    )
    print("| --- " * 8 + "|", flush=True)
    start, rows = perf_counter(), []
    with ProcessPoolExecutor(arguments.jobs, get_context("spawn")) as pool:
        for row in pool.map(partial(replayed, out=arguments.out), chosen):
            _print_row(row)
            rows.append(row)

    print()
    easy = [row for row in rows if row.product.comes_apart_with in NEED_NO_WAIVER]
    hard = [row for row in rows if row.product.comes_apart_with not in ("", *NEED_NO_WAIVER)]
    failed = [
        any(row.violations for row in rows),
        any(row.waived for row in easy),
        _waived_share("Where the manifest allows waivers", hard) > MOST_WAIVED,
    ]
    _waived_share("The other sets", [row for row in rows if not row.product.comes_apart_with])
    print(f"Planned and replayed in {perf_counter() - start:.0f} s.")
    return int(any(failed))


if __name__ == "__main__":
    raise SystemExit(main())
