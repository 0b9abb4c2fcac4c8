"""One order that obeys rules, moves and supports, or the reason why there is none."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from masp_cad.model.bitsets import bitset, members
from masp_cad.model.directions import direction_label
from masp_cad.model.errors import InfeasibleError

from ..instance import Indexed
from .backtrack import OutOfBudget, find_path

EFFORT = 2_000_000  # states times tasks


def is_feasible(indexed: Indexed, order: Sequence[int], done: int = 0) -> bool:
    """Whether the tasks can follow `done` in this order."""
    for task in order:
        supports = indexed.supports[task]
        if indexed.later[task] & done or (supports and not supports & done):
            return False
        if not indexed.is_open(task, done):
            return False
        done |= 1 << task
    return True


def feasible_order(indexed: Indexed) -> list[int]:
    """The known order if it holds; else an order near it, or near the order of the task list."""
    known = [indexed.number[name] for name in indexed.problem.known_order]
    liked = list(dict.fromkeys([*known, *range(indexed.size)]))
    if is_feasible(indexed, liked):
        return liked
    everything = (1 << indexed.size) - 1
    _refuse_closed_tasks(indexed, liked)
    if stranded := _unsupported(indexed, everything):
        needs = [task for task in members(stranded) if indexed.supports[task]]
        needs = [task for task in needs if not indexed.supports[task] & ~stranded]
        causes = "; ".join(
            f"{indexed.names(1 << task)} needs one of {indexed.names(indexed.supports[task])} first"
            for task in needs[:6]
        )
        raise InfeasibleError(f"some steps have nothing to be fitted onto, in any order: {causes}")

    def removals(done: int) -> Iterator[int]:
        for task in reversed(liked):
            if done >> task & 1 and indexed.can_be_last(task, done):
                rest = done ^ 1 << task
                bears = any(rest >> other & 1 for other in indexed.dependants[task])
                if not bears or not _unsupported(indexed, rest):
                    yield rest

    try:
        budget = indexed.size + EFFORT // indexed.size
        path = find_path(everything, removals, lambda done: not done, budget)
        verdict = "there is no order"
    except OutOfBudget:
        path, verdict = None, "the search found no order"
    if path is None:
        involved = bitset(
            task
            for task in range(indexed.size)
            if indexed.supports[task] or not indexed.is_open(task, everything)
        )
        raise InfeasibleError(
            f"{verdict} that gives each step both an open direction and something to be fitted "
            f"onto; look at {indexed.names(involved)}"
        )
    return [(more ^ fewer).bit_length() - 1 for more, fewer in pairwise(path)][::-1]


def _refuse_closed_tasks(indexed: Indexed, liked: list[int]) -> None:
    """Take the product apart. Removal never closes a direction, so what stays is truly stuck."""
    left, before = (1 << indexed.size) - 1, 0
    while left != before:
        before = left
        for task in (*reversed(liked), *reversed(indexed.graph.order)):
            if left >> task & 1 and not indexed.later[task] & left and indexed.is_open(task, left):
                left ^= 1 << task
    if not left:
        return
    causes = []
    for task in members(left):
        if not indexed.later[task] & left:
            entry = indexed.problem.tasks[task]
            closed = "; ".join(
                f"{direction_label(move.direction)} by {indexed.names(way.blockers & left, 3)}"
                for move, way in zip(entry.moves, indexed.ways[task], strict=True)
            )
            causes.append(f"every direction of {entry.id} is closed ({closed})")
    blockers = 0
    for task in members(left):
        if not indexed.later[task] & left:
            for way in indexed.ways[task]:
                blockers |= way.blockers & left
    rules = [
        f"{indexed.names(1 << a)} before {indexed.names(1 << b)}" + (f" ({why})" if why else "")
        for (a, b), why in indexed.graph.reasons.items()
        if blockers >> a & 1 and left >> b & 1
    ]
    raise InfeasibleError(
        f"none of {indexed.names(left)} can be fitted after the others: {'; '.join(causes[:4])}"
        + (f". The rules put {'; '.join(rules[:6])}" if rules else "")
    )


def _unsupported(indexed: Indexed, tasks: int) -> int:
    """Those of `tasks` that rules and supports alone never let one reach."""
    waiting = [task for task in indexed.graph.order if tasks >> task & 1]
    done: set[int] = set()
    bits = 0
    while waiting:
        for task in waiting:
            supports = indexed.supports[task]
            if (not supports or supports & bits) and done.issuperset(
                indexed.graph.predecessors[task]
            ):
                done.add(task)
                bits |= 1 << task
        still = [task for task in waiting if task not in done]
        if len(still) == len(waiting):
            break
        waiting = still
    return tasks & ~bits
