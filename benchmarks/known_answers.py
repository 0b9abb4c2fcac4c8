"""Plan generated products, and hold each plan against its known answer.

    python -m benchmarks.known_answers [--first SEED] [--count N] [--posed N] [--jobs N] [-v]

The first few are also turned, reordered and exported in inches, which should change no module
and no base. Seeds below 1000 are for development; measure with others.
"""

import argparse
from collections.abc import Mapping
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from masp_cad.model.plan import Plan
from masp_cad.model.problem import MAIN
from masp_cad.run.inputs import read_design

from .fitter import planned
from .generator import Pose, assembly_of, design, faults, write_step
from .generator.export import keys_of


class Shape(NamedTuple):
    """Of a plan, by the keys of its parts."""

    base: frozenset[str]
    modules: frozenset[frozenset[str]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=1000, help="the first seed")
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--posed", type=int, default=30, help="how many to try in other poses")
    parser.add_argument("--jobs", type=int, default=1, help="products to plan at once")
    parser.add_argument("-v", "--verbose", action="store_true", help="name each case")
    arguments = parser.parse_args()
    seeds = range(arguments.first, arguments.first + arguments.count)
    with ProcessPoolExecutor(max(arguments.jobs, 1), get_context("spawn")) as pool:
        for name, check, some in (
            ("The known answer", wrong_answers, seeds),
            ("The same modules and base", changes_with_pose, seeds[: arguments.posed]),
        ):
            results = dict(zip(some, pool.map(check, some), strict=True))
            for seed, cases in results.items() if arguments.verbose else ():
                if cases:
                    print(f"    {seed}: {'; '.join(cases[:4])}")
            print(f"| {name} | {sum(not each for each in results.values())} of {len(some)} |")


def wrong_answers(seed: int) -> list[str]:
    """Every other product is turned at random."""
    drawn = design(seed)
    assembly, keys = assembly_of(drawn, Pose(turn=seed * (seed % 2), order=seed))
    return list(faults(planned(assembly), drawn.answer, keys))


def changes_with_pose(seed: int) -> list[str]:
    drawn, shapes = design(seed), {}
    poses = {"as drawn": Pose(), "turned": Pose(turn=seed + 1), "reordered": Pose(order=seed + 1)}
    for name, pose in poses.items():
        assembly, keys = assembly_of(drawn, pose)
        shapes[name] = _shape(planned(assembly), keys)
    with TemporaryDirectory() as folder:
        tree = write_step(drawn, Pose(), path := Path(folder) / "product.step", inches=True)
        assembly = read_design(path).assembly
    shapes["in inches"] = _shape(planned(assembly), keys_of(assembly, tree))
    return [name for name, shape in shapes.items() if shape != shapes["as drawn"]]


def _shape(plan: Plan, key_of: Mapping[str, str]) -> Shape:
    key = {part.id: key_of[part.cad_id or part.id] for part in plan.parts}
    steps = [step for station in plan.stations for step in station.steps]
    start, aside = next(s for s in steps if s.workpiece == MAIN), {s.workpiece for s in steps}
    modules = (frozenset(map(key.__getitem__, s.parts)) for s in steps if s.task in aside)
    return Shape(frozenset(map(key.__getitem__, start.parts)), frozenset(modules))


if __name__ == "__main__":
    main()
