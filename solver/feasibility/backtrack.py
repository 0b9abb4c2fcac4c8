"""Depth-first search with a memory and a budget, for where a greedy pass can dead-end."""

from collections.abc import Callable, Hashable, Iterator
from typing import TypeVar

State = TypeVar("State", bound=Hashable)


class OutOfBudget(Exception):
    """The search ended with neither a path nor a proof that there is none."""


def find_path(
    start: State,
    following: Callable[[State], Iterator[State]],
    is_goal: Callable[[State], bool],
    budget: int,
) -> list[State] | None:
    """The states from `start` to a goal, or None where there is no such path."""
    path, branches, seen = [start], [following(start)], {start}
    while path:
        if is_goal(path[-1]):
            return path
        state = next((state for state in branches[-1] if state not in seen), None)
        if state is None:
            path.pop()
            branches.pop()
            continue
        if len(seen) > budget:
            raise OutOfBudget
        seen.add(state)
        path.append(state)
        branches.append(following(state))
    return None
