"""The searches that each goal needs: a number of stations, a takt, or an earlier plan."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from masp_cad.model.errors import InfeasibleError
from masp_cad.model.findings import Finding
from masp_cad.model.plan import Summary
from masp_cad.model.problem import Problem

from ..bounds import count_bound, cycle_bound, deviation, smoothness_bound
from ..feasibility import station_windows
from ..instance import index_problem
from ..search import refuse_long_steps, replanned
from ..solution import Balanced
from ..stations import line_findings, longest_line, stations_for_parts
from ..swarm import Control
from .balances import Aim, Balance
from .cuts import shortest_line
from .findings import habit_findings, loose_findings, split_findings
from .freedom import Freedom, freedoms
from .loads import LOOSE, SPLIT, Loads
from .repair import repaired_order
from .replanning import replan
from .search import Search
from .steps import station_plans
from .work import Work

LINES_TRIED = 4  # lengths, from the least that the user's limits allow
SAVED_CHANGES = 0.03  # of the work: the most that another order is expected to save
CAUSE = "To meet your rules, stations and takt, the plan departs from a fitter's order"


def balance_elements(
    problem: Problem,
    objective: str,
    takt: float | None,
    previous: Mapping[str, str] | None,
    earlier: Summary | None,
    control: Control,
) -> Balanced:
    counting = objective == "stations"
    findings: list[Finding] = []
    if counting:
        line = longest_line(problem)
    else:
        line, findings = stations_for_parts(problem, control.options.stations)
    work = Work(index_problem(replace(problem, stations=line)))
    order = repaired_order(work)
    if takt:
        refuse_long_steps(work.indexed, takt)
    bound = objective_bound(work, order, objective, takt)
    control.start_clock()

    for freedom in freedoms(work, order, problem, objective, takt, control):
        if counting:
            assert takt
            search = _fewest_stations(freedom, takt, int(bound), control)
        else:
            search = freedom.search(Aim(len(line), takt or math.inf, objective == "cycle"), control)
            search.improve()
        if search and (fresh := search.best):
            break
    else:
        raise InfeasibleError(
            f"the search found no plan that meets the takt of {takt or 0:g} s once the workpiece's "
            "turns are timed. Add operators or able stations, or raise the takt"
        )
    plan = fresh
    if previous:
        plan = replan(freedom, search.aim, fresh, previous, earlier, counting, control)
    used, split = replace(problem, stations=line[: len(plan.loads)]), plan.split
    stations = station_plans(work, split)
    loads = [station.time / station.operators for station in stations]
    values = {"stations": len(loads), "cycle": max(loads), "smooth": deviation(loads)}
    control.history[-1:] = [values[objective]]

    if counting:
        findings += line_findings(problem.stations, used.stations)
    findings += loose_findings(work, split)
    if plan.splits:
        findings += split_findings(work, split, _saving(search, plan, counting))
    if freedom.loosened or order != work.fitters_order:
        findings += habit_findings(work, plan.order, CAUSE)
    if previous:
        findings.append(replanned(used, split, previous, loads, fresh.loads))
    return Balanced(used, stations, bound, findings)


def objective_bound(work: Work, order: list[int], objective: str, takt: float | None) -> float:
    """It holds for every plan, whatever habits it breaks. Raises where the limits allow none."""
    if objective == "stations":
        assert takt
        return count_bound(work.indexed, takt)
    windows = station_windows(work.indexed, order) if work.is_constrained else work.indexed.capable
    if objective == "cycle":
        return cycle_bound(work.indexed, windows)
    return smoothness_bound(work.problem)


def _fewest_stations(freedom: Freedom, takt: float, bound: int, control: Control) -> Search | None:
    work = freedom.work
    counts = range(bound, min(bound + LINES_TRIED, len(work.like) + 1))
    orders = dict.fromkeys(tuple(order) for count in counts for order in freedom.orders(count))
    measured = (Loads(work, list(order)) for order in orders)
    lines = [(line, at.order) for at in measured if (line := shortest_line(at, takt, at.weight))]
    if lines:
        (_, count), order = min(lines, key=lambda line: line[0])
        search = freedom.search(Aim(count, takt, may_split=False), control)
        search.offer([order])
    else:
        for count in counts:
            search = freedom.search(Aim(count, takt, may_split=False), control)
            search.improve(until_any=True)
            if search.best:
                break
        else:
            return None
    while (best := search.best) and (count := search.aim.stations - 1) >= bound:
        seconds = float(best.loads @ work.crews[: count + 1])
        if control.stopped or seconds * (1 - SAVED_CHANGES) > takt * work.crews[:count].sum():
            break
        fewer = freedom.search(search.aim._replace(stations=count, most_loose=best.loose), control)
        fewer.improve(until_any=True)
        if not fewer.best:
            break
        search = fewer
    search.improve(shown=search.aim.stations)
    return search


def _saving(search: Search, plan: Balance, counting: bool) -> str:
    """What the plan's splits save."""
    this = "That" if plan.splits == 1 else f"Splitting joints {plan.splits} times"
    if counting:
        loads = Loads(search.work, plan.order)
        whole = np.where(np.nan_to_num(loads.weight) % LOOSE >= SPLIT, np.inf, loads.weight)
        line = shortest_line(loads, search.aim.cap, whole)
        if line and line[0] <= plan.loose and (saved := line[1] - len(plan.loads)) > 0:
            return f"{this} saves {saved} station{'s' * (saved > 1)}."
    elif (cycle := search.with_fewer_splits(plan)) and cycle > plan.cycle:
        return f"{this} shortens the cycle time from {cycle:.1f} s to {plan.cycle:.1f} s."
    limit = "meets the takt" if search.aim.cap < math.inf else "gives every station work"
    return f"No plan was found that splits less, keeps your rules and {limit}."
