"""The tools and directions of least change time, for one station's steps in a given order."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

from ..instance import Indexed, Kit

Choice = TypeVar("Choice")


class Settled(NamedTuple):
    task: int
    kit: Kit
    move: int | None  # its place in Task.moves
    change_time: float


def settle(indexed: Indexed, station: int, order: Sequence[int], done: int) -> list[Settled]:
    """`done` is the bitset of the tasks at earlier stations."""
    problem = indexed.problem
    kits: list[Sequence[Kit]] = []
    moves: list[list[tuple[int, int]]] = []  # the open ones, as (place, direction)
    for task in order:
        kits.append([kit for kit in indexed.kits[task][station] if kit.tools])
        ways = enumerate(indexed.ways[task])
        moves.append([(i, way.direction) for i, way in ways if not way.blockers & done])
        done |= 1 << task
    tool_time, turn_time = problem.tool_change_time, problem.direction_change_time
    tooling = cheapest(kits, lambda a, b: bool(tool_time) and not b.tools <= a.tools)
    travel = cheapest(moves, lambda a, b: bool(turn_time) and a[1] != b[1])
    steps = []
    for i, task in enumerate(order):
        (kit, swaps), (move, turns) = tooling[i], travel[i]
        setups = indexed.forward if i else indexed.backward
        change = swaps * tool_time + turns * turn_time + setups.get((order[i - 1], task), 0.0)
        steps.append(Settled(task, kit or Kit((), frozenset()), move[0] if move else None, change))
    return steps


def cheapest(
    choices: Sequence[Sequence[Choice]], is_change: Callable[[Choice, Choice], bool]
) -> list[tuple[Choice | None, bool]]:
    """Each step's choice, and whether it is a change, by dynamic programming.

    The fewest changes win; then the choices that stand earliest in their lists.
    A step with nothing to choose from is passed over.
    """
    steps = [i for i, listed in enumerate(choices) if listed]
    weight = 1 + sum(map(len, choices))  # one change outweighs all preferences
    ahead: dict[int, list[int]] = {}  # the least cost from this step on, for each of its choices
    following = None
    for i in reversed(steps):
        ahead[i] = list(range(len(choices[i])))
        if following is not None:
            options = list(zip(choices[following], ahead[following], strict=True))
            for j, choice in enumerate(choices[i]):
                ahead[i][j] += min(cost + weight * is_change(choice, c) for c, cost in options)
        following = i
    chosen: list[tuple[Choice | None, bool]] = [(None, False)] * len(choices)
    last: Choice | None = None
    for i in steps:
        changes = [last is not None and is_change(last, choice) for choice in choices[i]]
        costs = [cost + weight * change for cost, change in zip(ahead[i], changes, strict=True)]
        best = costs.index(min(costs))
        last = choices[i][best]
        chosen[i] = last, changes[best]
    return chosen
