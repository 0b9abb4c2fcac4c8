"""Which engine takes a problem, and the searches that each goal needs."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Literal, NamedTuple

from masp_cad.model.findings import Finding
from masp_cad.model.plan import Summary
from masp_cad.model.problem import MAIN, Problem

from ..bounds import has_changes
from ..feasibility import feasible_order
from ..instance import Indexed, Split, index_problem
from ..objective import Goal
from ..plain import balance
from ..sequencing import TOLERANCE, ImprovingSequencer, Sequencer
from ..stations import line_findings, longest_line, stations_in_use
from ..swarm import Control
from .fixed_line import ITERATIONS, TINY, Search
from .rebalance import earlier_line, replan
from .takt import fewest_stations, insist, refuse_long_steps

REPLANNING_SHARE = 0.5  # of a time limit


class Outcome(NamedTuple):
    sequencer: Sequencer
    split: Split
    bound: float  # on the objective
    findings: list[Finding]


def search_line(
    problem: Problem,
    objective: str,
    takt: float | None,
    previous: Mapping[str, str] | None,
    earlier: Summary | None,
    control: Control,
) -> Outcome:
    counting = objective == "stations"
    line = longest_line(problem) if counting else stations_in_use(problem, control.options.stations)
    indexed = index_problem(replace(problem, stations=line))
    order = feasible_order(indexed)
    if takt:
        refuse_long_steps(indexed, takt)
    plain = _balance_plainly(indexed, objective, takt, control, bool(previous))
    if plain and not previous:
        split, bound = plain
        if counting:
            indexed = index_problem(replace(problem, stations=line[: len(split)]))
        findings = line_findings(problem.stations, line[: len(split)]) if counting else []
        sequencer = ImprovingSequencer(indexed, order)
        split = [sorted(tasks, key=sequencer.rank.__getitem__) for tasks in split]
        return Outcome(sequencer, split, bound, findings)

    spare = REPLANNING_SHARE if previous else 0.0
    goal = Goal(objective == "cycle", takt or Goal().cap)
    if plain:
        search, bound = Search(problem, line[: len(plain[0])], order, control), plain[1]
        search.goal = goal
        search.offer([sorted(tasks, key=search.sequencer.rank.__getitem__) for tasks in plain[0]])
    elif counting:
        assert takt
        search, bound = fewest_stations(problem, indexed, order, takt, control)
        search.improve(spare, shown=len(search.split))
    else:
        search = Search(problem, line, order, control)
        search.aim(goal)
        if takt and not search.meet_cap(control.options.iterations or ITERATIONS // 2, spare):
            insist(search, takt)
        search.improve(spare)
        bound = search.bound
    fresh = search.loads
    if counting and previous:
        search = earlier_line(search, indexed, previous, earlier) or search
    used = search.indexed.problem.stations
    findings = line_findings(problem.stations, used) if counting else []
    if previous:
        findings.append(replan(search, previous, fresh, takt, len(used) if counting else None))
    return Outcome(search.sequencer, search.split, bound, findings)


def is_plain(indexed: Indexed) -> bool:
    """Whether there is nothing to it but times and precedence."""
    problem = indexed.problem
    anywhere = (1 << len(problem.stations)) - 1
    return not (
        has_changes(problem)
        or problem.together
        or problem.apart
        or any(station.operators > 1 for station in problem.stations)
        or any(stations != anywhere for stations in indexed.capable)
        or any(task.supports or task.family or task.workpiece != MAIN for task in problem.tasks)
        or any(way.blockers for ways in indexed.ways for way in ways)
    )


def _balance_plainly(
    indexed: Indexed, objective: str, takt: float | None, control: Control, replanning: bool
) -> tuple[Split, float] | None:
    """The plain engine's plan and bound; None where the problem is one for the other."""
    if indexed.size <= TINY or not is_plain(indexed):
        return None
    if control.options.time_limit and (replanning or (takt and objective == "smooth")):
        return None  # it would use up the time that the next search needs

    times, arcs, count = indexed.times, list(indexed.graph.reasons), len(indexed.problem.stations)
    if objective == "stations":
        found = balance(times, arcs, control, stations=None, takt=takt, objective="smooth")
    else:
        aim: Literal["smooth", "cycle"] = "cycle" if objective == "cycle" else "smooth"
        found = balance(times, arcs, control, stations=count, takt=None, objective=aim)
    if found is None:
        return None
    cycle = max(sum(times[task] for task in tasks) for tasks in found.split)
    if len(found.split) > count or (takt and cycle > takt + TOLERANCE):
        control.history.clear()
        return None
    return found.split, found.bound
