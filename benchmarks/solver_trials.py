"""One timed and checked solve, and many of them over a pool of warm processes."""

import importlib.util
import math
import multiprocessing
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from time import perf_counter

from masp_cad.importers.problems import read_problem
from masp_cad.model.errors import MaspError
from masp_cad.model.line import Options
from masp_cad.model.plan import Plan, PlanPart
from masp_cad.model.problem import Problem
from masp_cad.solver import check_plan, solve

from .data import DATA

PEER = DATA.parent / "peers" / "cpsat_salbp2.py"
TOLERANCE = 1e-9


@dataclass(frozen=True)
class Trial:
    name: str
    source: Path | Problem
    options: Options
    best_known: float | None = None  # of the goal: stations, cycle time or standard deviation
    stop_early: bool = True
    guided: bool = True

    def problem(self) -> Problem:
        return read_problem(self.source) if isinstance(self.source, Path) else self.source


@dataclass(frozen=True)
class Outcome:
    trial: Trial
    value: float
    seconds: float
    proved: bool = False
    fault: str = ""
    gigabytes: float = 0.0  # the most that the process has held so far

    @property
    def reached(self) -> bool:
        return self.value <= (self.trial.best_known or 0) + TOLERANCE

    @property
    def gap(self) -> float:
        """Above the best-known value, as a share of it."""
        best = self.trial.best_known
        return (self.value - best) / best if best else 0.0 if self.reached else math.inf


def run_all(
    trials: Sequence[Trial], jobs: int, solver: Callable[[Trial], Outcome] | None = None
) -> Iterator[Outcome]:
    """In the order of the trials."""
    spawn = multiprocessing.get_context("spawn")
    goals = {(trial.options.takt is not None, trial.options.objective) for trial in trials}
    warm_up = None if solver else _warm_up
    with ProcessPoolExecutor(jobs, spawn, warm_up, (goals,)) as pool:
        try:
            yield from pool.map(solver or run_ours, trials)
        finally:
            pool.shutdown(cancel_futures=True)


def run_ours(trial: Trial) -> Outcome:
    def stop_at_best_known(iteration: int, best: float) -> None:
        if trial.best_known is not None and best <= trial.best_known + TOLERANCE:
            raise KeyboardInterrupt

    problem, options = trial.problem(), replace(trial.options, workers=1)
    watcher = stop_at_best_known if trial.stop_early else None
    start = perf_counter()
    try:
        solution = solve(problem, options, progress=watcher, guided=trial.guided)
    except MaspError as error:
        return Outcome(trial, math.inf, perf_counter() - start, fault=str(error))
    seconds = perf_counter() - start
    summary = solution.summary
    parts = dict.fromkeys(part for task in problem.tasks for part in task.parts)
    plan = Plan(
        summary=summary,
        parts=tuple(PlanPart(part, part) for part in parts),
        stations=solution.stations,
        options=options,
        problem=solution.problem,
    )
    faults = check_plan(plan)
    if options.takt:
        value: float = summary.stations
        if summary.cycle_time > options.takt + TOLERANCE:
            faults.append(f"the cycle time {summary.cycle_time:g} is above the takt")
    else:
        value = summary.cycle_time if options.objective == "cycle" else summary.std_dev
        if summary.stations != (options.stations or len(problem.stations)):
            faults.append(f"the plan has {summary.stations} stations")
    if trial.best_known is not None and summary.lower_bound > trial.best_known + 1e-6:
        faults.append(f"the lower bound {summary.lower_bound:g} is above a known plan")
    return Outcome(trial, value, seconds, summary.optimal, "; ".join(faults[:3]), _peak())


def run_cpsat(trial: Trial) -> Outcome:
    spec = importlib.util.spec_from_file_location(PEER.stem, PEER)
    assert spec is not None and spec.loader is not None
    peer = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(peer)
    problem = trial.problem()
    number = {task.id: i for i, task in enumerate(problem.tasks)}
    times = [round(task.time) for task in problem.tasks]
    arcs = [(number[rule.before], number[rule.after]) for rule in problem.rules]
    start = perf_counter()
    cycle, bound = peer.solve(times, arcs, trial.options.stations, trial.options.time_limit, 1)
    return Outcome(trial, cycle, perf_counter() - start, bound >= cycle)


def _warm_up(goals: set[tuple[bool, str | None]]) -> None:
    """Load the compiled code, on a line that no simple rule solves."""
    problem = read_problem(DATA / "alb/graphs/WARNECKE.IN2")
    for to_takt, objective in goals:
        goal = Options(takt=58) if to_takt else Options(stations=25, objective=objective)
        solve(problem, replace(goal, iterations=3, time_limit=0.5, workers=1))
    solve(read_problem(DATA / "paper/vehicle.json"), Options(workers=1))  # the other engine


def _peak() -> float:
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset / 1e9
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e9
