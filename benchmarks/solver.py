"""The line balancer against published optima, CP-SAT, and itself with random priorities.

    python -m benchmarks.solver [SET ...] [--only TEXT] [--seconds S] [--jobs J] [--every K]

Each solve has one worker and warm compiled code, and each plan goes through the checker.
To save time a solve stops once it has reached the best-known value, so it neither beats that value
nor goes on to a proof: "proved" counts the proofs found by then. --full lets every solve run on.
The vehicle always runs to its own end. Exits with 1 if a target is missed.
"""

import argparse
import math
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import fmean

from masp_cad.importers.problems import read_problem
from masp_cad.model.line import Options
from masp_cad.run import CadInput, Request, run_pipeline

from .data import DATA, table
from .solver_trials import PEER, TOLERANCE, Outcome, Trial, run_all, run_cpsat

SAMPLES = Path(__file__).resolve().parents[1] / "samples"


@dataclass(frozen=True)
class Set:
    table: str
    seconds: float
    least_reached: float = 0.0  # share of the instances
    most_gap: float | None = None  # mean


SETS = {
    "salbp2": Set("salbp2_scholl", 10, 0.90, 0.001),
    "hard": Set("salbp2_scholl", 10),
    "smoothing": Set("smoothing_scholl", 5, 0.97),
    "salbp1": Set("salbp1_scholl", 10, 0.93),
    "otto": Set("salbp1_otto_n1000", 30, 0.0, 0.01),
}
NAMES = ("vehicle", *SETS, "ablation")
VEHICLE_SEEDS, VEHICLE_OPTIMUM, VEHICLE_SECONDS = 20, 1.0, 1.0
MOST_GIGABYTES = 1.0

# The ablation: the ten hard SALBP-2 instances, these of Otto's, and both CAD samples.
ABLATION_SECONDS = 5.0
ABLATION_OTTO = ("n1000_26", "n1000_176", "n1000_326", "n1000_476")
ABLATION_SAMPLES = (("gearbox", "bom.csv", 5), ("vehicle", "bom.xlsx", 6))
ABLATION_SEEDS = (1, 2)


def published(name: str) -> Iterator[Trial]:
    hard = {row["instance"] for row in table("alb/peers_salbp2_10s.csv")}
    for row in table(f"alb/{SETS[name].table}.csv"):
        if name == "hard" and row["instance"] not in hard:
            continue
        file, best = DATA / "alb" / row["file"], float(row["best_known"])
        if "cycle" in row:
            options = Options(takt=float(row["cycle"]))
        elif name == "smoothing":
            count = int(row["stations"])
            options = Options(stations=count, objective="smooth")
            total = sum(task.time for task in read_problem(file).tasks)
            best = math.sqrt(best * count - total**2) / count  # from the sum of squared loads
        else:
            options = Options(stations=int(row["stations"]), objective="cycle")
        yield Trial(row["instance"], file, replace(options, time_limit=SETS[name].seconds), best)


def vehicle() -> Iterator[Trial]:
    file = SAMPLES / "paper/vehicle.json"
    for seed in range(VEHICLE_SEEDS):
        yield Trial(f"vehicle_seed{seed}", file, Options(seed=seed), VEHICLE_OPTIMUM, False)


def ablation() -> Iterator[Trial]:
    for trial in (*published("hard"), *(t for t in published("otto") if t.name in ABLATION_OTTO)):
        yield replace(trial, options=replace(trial.options, time_limit=ABLATION_SECONDS))
    for name, bom, count in ABLATION_SAMPLES:
        folder = SAMPLES / name
        given = CadInput(folder / f"{name}.step", folder / bom, folder / "line.toml")
        draft = run_pipeline(given, Request(Options(iterations=1))).draft
        for seed in ABLATION_SEEDS:
            options = Options(stations=count, seed=seed, time_limit=ABLATION_SECONDS)
            yield Trial(f"{name}-cad_m{count}_seed{seed}", draft.problem, options)


def chosen(name: str, given: argparse.Namespace) -> list[Trial]:
    trials = {"vehicle": vehicle, "ablation": ablation}.get(name, lambda: published(name))()
    words = [word.casefold() for word in given.only or [""]]
    return [
        replace(
            trial,
            options=replace(trial.options, time_limit=given.seconds or trial.options.time_limit),
            stop_early=trial.stop_early and not given.full,
            guided=not given.random,
        )
        for trial in trials
        if any(word in trial.name.casefold() for word in words)
    ][:: given.every]


def run(trials: Sequence[Trial], jobs: int) -> list[Outcome]:
    outcomes = []
    for outcome in run_all(trials, jobs):
        outcomes.append(outcome)
        name, best = outcome.trial.name, outcome.trial.best_known
        if outcome.fault:
            print(f"FAULT {name}: {outcome.fault}", flush=True)
        elif best is not None and not outcome.reached:
            figures = f"{outcome.value:.6g}, best known {best:.6g}, {outcome.seconds:.1f} s"
            print(f"miss {name}: {figures}", flush=True)
    return outcomes


def side_by_side(names: tuple[str, str], left: list[Outcome], right: list[Outcome]) -> list[int]:
    """Print both, and count where the left is better, equal and worse."""
    print(f"\n| Instance | Best known | {names[0]} | Seconds | {names[1]} | Seconds |")
    print("| --- " + "| ---: " * 5 + "|")
    tally = [0, 0, 0]
    for a, b in zip(left, right, strict=True):
        best = "" if a.trial.best_known is None else f"{a.trial.best_known:.6g}"
        cells = " | ".join(f"{each.value:.6g} | {each.seconds:.1f}" for each in (a, b))
        print(f"| {a.trial.name} | {best} | {cells} |")
        tally[1 + (a.value > b.value + TOLERANCE) - (a.value < b.value - TOLERANCE)] += 1
    print(f"\n{names[0]}: better on {tally[0]}, equal on {tally[1]}, worse on {tally[2]}.\n")
    return tally


def row(name: str, outcomes: list[Outcome], target: str = "", met: bool = True) -> tuple[str, bool]:
    known = [each for each in outcomes if each.trial.best_known is not None]
    gaps = [each.gap for each in known if each.trial.best_known]
    seconds = [each.seconds for each in outcomes]
    faults = sum(bool(each.fault) for each in outcomes)
    cells = (
        name,
        f"{sum(each.reached for each in known)} of {len(known)}",
        sum(each.proved for each in outcomes),
        f"{fmean(gaps):.3%}" if gaps else "",
        f"{fmean(seconds):.2f}",
        f"{max(seconds):.2f}",
        target,
        f"{faults} FAULTY" if faults else ("met" if met else "MISSED") if target else "",
    )
    return f"| {' | '.join(map(str, cells))} |", met and not faults


def measure(name: str, trials: list[Trial], jobs: int) -> list[tuple[str, bool]]:
    if name == "ablation":
        swarm, drawn = (run([replace(t, guided=g) for t in trials], jobs) for g in (True, False))
        side_by_side(("Swarm", "Random priorities"), swarm, drawn)
        return [row("ablation, swarm", swarm), row("ablation, random priorities", drawn)]
    ours = run(trials, jobs)
    if name == "vehicle":
        met = all(each.reached and each.seconds < VEHICLE_SECONDS for each in ours)
        return [row(name, ours, f"all reached, each in under {VEHICLE_SECONDS:g} s", met)]
    if name == "hard":
        if not PEER.is_file():
            raise SystemExit(f"{PEER} is missing")
        theirs = list(run_all(trials, jobs, run_cpsat))
        *_, worse = side_by_side(("masp-cad", "CP-SAT"), ours, theirs)
        return [row(name, ours, "never worse than CP-SAT", not worse), row("hard, CP-SAT", theirs)]
    wanted, targets = SETS[name], {}
    if wanted.least_reached:
        share = fmean(each.reached for each in ours)
        targets[f"{wanted.least_reached:.0%} reached"] = share >= wanted.least_reached
    if wanted.most_gap is not None:
        gap = fmean(each.gap for each in ours)
        targets[f"mean gap at most {wanted.most_gap:.1%}"] = gap <= wanted.most_gap
    if name == "otto":
        peak = max(each.gigabytes for each in ours)
        targets[f"under {MOST_GIGABYTES:g} GB (peak {peak:.2f})"] = peak < MOST_GIGABYTES
    return [row(name, ours, ", ".join(targets), all(targets.values()))]


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("sets", nargs="*", metavar="SET", help=f"{', '.join(NAMES)}; default all")
    parser.add_argument("--only", action="append", help="instances whose name has this; repeatable")
    parser.add_argument("--seconds", type=float, help="the time limit, in place of each set's own")
    parser.add_argument("--jobs", type=int, default=1, help="solves at a time")
    parser.add_argument("--every", type=int, default=1, help="take every K-th instance")
    parser.add_argument("--random", action="store_true", help="random priorities, with no swarm")
    parser.add_argument("--full", action="store_true", help="do not stop at the best-known value")
    given = parser.parse_args()
    if unknown := set(given.sets) - set(NAMES):
        parser.error(f"no set {unknown.pop()}; choose from {', '.join(NAMES)}")
    if min(given.jobs, given.every) < 1:
        parser.error("--jobs and --every must be at least 1")
    rows = []
    for name in given.sets or NAMES:
        if trials := chosen(name, given):
            rows += measure(name, trials, given.jobs)
    if not rows:
        parser.error("no instance matches --only")
    print("\n| Set | Best known reached | Proved | Mean gap | Mean s | Most s | Target | Result |")
    print("| --- " + "| ---: " * 5 + "| --- | --- |")
    print("\n".join(text for text, _ in rows))
    return 0 if all(met for _, met in rows) else 1


if __name__ == "__main__":
    sys.exit(main())
