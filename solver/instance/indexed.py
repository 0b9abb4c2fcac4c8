"""A problem with numbers for names and bitsets for sets, as every search wants it."""

from dataclasses import dataclass
from functools import cache
from itertools import count, product
from typing import NamedTuple

from masp_cad.model.bitsets import bitset, members
from masp_cad.model.directions import Vector, same_direction
from masp_cad.model.problem import MAIN, Link, Problem

from .graph import Graph, precedence_graph

Split = list[list[int]]  # each station's tasks, in their order


class Way(NamedTuple):
    """One of a task's moves."""

    direction: int  # equal directions onto one workpiece share a number
    blockers: int  # bitset of tasks


class Kit(NamedTuple):
    """One way to settle a task's "either" tools."""

    names: tuple[str, ...]  # as the task spells them
    tools: frozenset[str]  # in folded case


@dataclass(frozen=True)
class Indexed:
    """Lists have one entry for each task, in the order of Problem.tasks."""

    problem: Problem
    graph: Graph
    number: dict[str, int]
    times: list[float]
    later: list[int]  # bitset of direct successors
    ways: list[list[Way]]
    supports: list[int]  # bitset
    dependants: list[list[int]]  # the tasks that have it as a support
    capable: list[int]  # bitset of stations, by capability and by tools
    group: list[int]  # the bitset of all that share its station, itself too; 0 if unlinked
    apart: list[int]  # bitset
    workpiece: list[int]  # the task that fits its workpiece; -1 on the main one
    family: list[int]  # -1 for none
    kits: list[list[tuple[Kit, ...]]]  # [task][station]; () where the station lacks a tool
    forward: dict[tuple[int, int], float]  # setups
    backward: dict[tuple[int, int], float]

    @property
    def size(self) -> int:
        return len(self.times)

    def names(self, tasks: int, most: int = 8) -> str:
        """The ids in a bitset, for a message."""
        ids = [self.problem.tasks[task].id for task in members(tasks)]
        return ", ".join(ids[:most]) + (f" and {len(ids) - most} more" if len(ids) > most else "")

    def is_open(self, task: int, done: int) -> bool:
        """Whether the task has a way in, or needs none."""
        ways = self.ways[task]
        return not ways or any(not way.blockers & done for way in ways)

    def can_be_last(self, task: int, done: int) -> bool:
        """Whether `task` can come off `done`, which holds it, and leave the rest supported."""
        rest = done ^ 1 << task
        return (
            not self.later[task] & rest
            and self.is_open(task, rest)
            and (not self.supports[task] or bool(self.supports[task] & rest))
            and all(self.supports[t] & rest for t in self.dependants[task] if rest >> t & 1)
        )


def tool_key(name: str) -> str:
    return name.strip().casefold()


def index_problem(problem: Problem) -> Indexed:
    """`problem` is valid and has its stations."""
    tasks = problem.tasks
    graph = precedence_graph(problem)
    number = {task.id: i for i, task in enumerate(tasks)}
    directions: dict[str, dict[Vector, int]] = {}  # by workpiece
    unused = count()

    @cache
    def direction_number(workpiece: str, direction: Vector) -> int:
        known = directions.setdefault(workpiece, {})
        for other, i in known.items():
            if same_direction(direction, other):
                return i
        return known.setdefault(direction, next(unused))

    @cache
    def kits_by_station(tools: tuple[str, ...]) -> list[tuple[Kit, ...]]:
        return [_kits(tools, station.tools) for station in problem.stations]

    @cache
    def capable(tools: tuple[str, ...], only: tuple[str, ...]) -> int:
        line = enumerate(zip(problem.stations, kits_by_station(tools), strict=True))
        return bitset(k for k, (at, kits) in line if kits and (not only or at.id in only))

    def task_set(ids: tuple[str, ...]) -> int:
        return bitset(number[name] for name in ids)

    kits = [kits_by_station(task.tools) for task in tasks]
    supports = [task_set(task.supports) for task in tasks]
    dependants: list[list[int]] = [[] for _ in tasks]
    for i, bits in enumerate(supports):
        for support in members(bits):
            dependants[support].append(i)
    apart = [0] * len(tasks)
    for link in problem.apart:
        bits = task_set(link.tasks)
        for i in members(bits):
            apart[i] |= bits ^ 1 << i
    families = {task.family: i for i, task in enumerate(tasks) if task.family}
    return Indexed(
        problem=problem,
        graph=graph,
        number=number,
        times=[float(task.time) for task in tasks],
        later=[bitset(after) for after in graph.successors],
        ways=[
            [
                Way(
                    direction_number(task.workpiece, move.direction),
                    task_set(move.blocked_by) & ~(1 << i),
                )
                for move in task.moves
            ]
            for i, task in enumerate(tasks)
        ],
        supports=supports,
        dependants=dependants,
        capable=[capable(task.tools, task.stations) for task in tasks],
        group=merge_links(problem.together, number),
        apart=apart,
        workpiece=[-1 if task.workpiece == MAIN else number[task.workpiece] for task in tasks],
        family=[families.get(task.family, -1) for task in tasks],
        kits=kits,
        forward={(number[s.before], number[s.after]): s.forward for s in problem.setups},
        backward={(number[s.before], number[s.after]): s.backward for s in problem.setups},
    )


def _kits(needed: tuple[str, ...], stock: tuple[str, ...] | None) -> tuple[Kit, ...]:
    """Every choice that the stock allows, first-named tools first. No tools is one empty kit."""
    held = None if stock is None else {tool_key(name) for name in stock}
    choices = [
        [name.strip() for name in tool.split("|") if held is None or tool_key(name) in held]
        for tool in needed
    ]
    kits: dict[frozenset[str], Kit] = {}
    for names in product(*choices):
        spelling = {tool_key(name): name for name in names}
        kits.setdefault(frozenset(spelling), Kit(tuple(spelling.values()), frozenset(spelling)))
    return tuple(kits.values())


def merge_links(links: tuple[Link, ...], number: dict[str, int]) -> list[int]:
    """Links that share a task merge into one group."""
    group = [0] * len(number)
    for link in links:
        merged = 0
        for name in link.tasks:
            merged |= group[number[name]] | 1 << number[name]
        for task in members(merged):
            group[task] = merged
    return group
