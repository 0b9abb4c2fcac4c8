"""The precedence graph: its cycles, its reachability and its ISM levels."""

from collections.abc import Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from masp_cad.model.errors import InfeasibleError
from masp_cad.model.problem import MAIN, Problem


@dataclass(frozen=True)
class Graph:
    """Tasks are numbered as in Problem.tasks."""

    reasons: dict[tuple[int, int], str]  # for each arc (before, after)
    successors: list[list[int]]
    predecessors: list[list[int]]
    order: list[int]  # topological


def precedence_graph(problem: Problem) -> Graph:
    """The rules, and each sub-assembly's steps ahead of its fitting. A cycle is infeasible."""
    number = {task.id: i for i, task in enumerate(problem.tasks)}
    reasons: dict[tuple[int, int], str] = {}
    for rule in problem.rules:
        arc = number[rule.before], number[rule.after]
        reasons[arc] = reasons.get(arc) or rule.reason
    for i, task in enumerate(problem.tasks):
        if task.workpiece != MAIN:
            arc = i, number[task.workpiece]
            reasons[arc] = reasons.get(arc) or "a sub-assembly is built before it is fitted"
    successors: list[list[int]] = [[] for _ in problem.tasks]
    predecessors: list[list[int]] = [[] for _ in problem.tasks]
    for before, after in reasons:
        successors[before].append(after)
        predecessors[after].append(before)
    try:
        order = list(TopologicalSorter(dict(enumerate(predecessors))).static_order())
    except CycleError as error:
        cycle = describe_chain(problem, reasons, error.args[1])
        raise InfeasibleError(
            f"the precedence rules form a cycle: {cycle}. Drop one of these rules"
        ) from None
    return Graph(reasons, successors, predecessors, order)


def describe_chain(
    problem: Problem, reasons: dict[tuple[int, int], str], chain: Sequence[int]
) -> str:
    """`a before b (why); b before c (why)`."""
    return "; ".join(
        f"{problem.tasks[a].id} before {problem.tasks[b].id}"
        + (f" ({reasons[a, b]})" if reasons[a, b] else "")
        for a, b in pairwise(chain)
    )


def reachability(graph: Graph) -> list[int]:
    """For each task, the bitset of all that must follow it: a row of the precedence matrix."""
    reach = [0] * len(graph.order)
    for task in reversed(graph.order):
        for after in graph.successors[task]:
            reach[task] |= reach[after] | 1 << after
    return reach


def ism_levels(graph: Graph) -> list[int]:
    """Level 1 waits for nothing; level k waits only for lower levels."""
    levels = [1] * len(graph.order)
    for task in graph.order:
        levels[task] = 1 + max((levels[before] for before in graph.predecessors[task]), default=0)
    return levels
