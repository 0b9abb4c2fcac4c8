"""The habits that an order breaks."""

from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import dropwhile, takewhile
from operator import not_

from .work import Work

BEGUN = 4  # steps, after which a workpiece is worth having begun


def broken_off(work: Work, order: Sequence[int]) -> set[int]:
    """The sub-assemblies with other parts fitted between their first step and their last."""
    drawn = [task for task in order if work.tasks[task].moves]
    workpiece = work.indexed.workpiece
    return {workpiece[t] for t in _resumed(drawn, [workpiece[task] for task in drawn])} - {-1}


def interrupted_joints(work: Work, order: Sequence[int]) -> set[int]:
    """The elements with other parts fitted between their first step and their last."""
    drawn = [task for task in order if work.tasks[task].moves]
    return set(work.element[_resumed(drawn, work.element[drawn].tolist())].tolist())


def begun_in_vain(work: Work, order: Sequence[int]) -> bool:
    """Whether the product is begun and left again, before it has as much as in the usual order."""

    def first_run(tasks: Sequence[int]) -> int:
        aside = (work.indexed.workpiece[task] >= 0 for task in tasks if work.tasks[task].moves)
        return sum(1 for _ in takewhile(not_, dropwhile(bool, aside)))

    return first_run(order) < min(first_run(work.fitters_order), BEGUN)


def unequal_modules(work: Work, order: Sequence[int]) -> set[int]:
    """The sub-assemblies that are no longer built like all those that the fitter builds alike."""
    usual, now = work.recipes(work.fitters_order), work.recipes(order)
    ways = Counter(recipe for recipe, _ in {(usual[fit], now[fit]) for fit in usual})
    return {fit for fit in usual if ways[usual[fit]] > 1}


def _resumed(tasks: Sequence[int], keys: Sequence[Hashable]) -> list[int]:
    """The tasks that take up a key again after another."""
    last: dict[Hashable, int] = {}
    found = []
    for i, key in enumerate(keys):
        if last.get(key, i - 1) != i - 1:
            found.append(tasks[i])
        last[key] = i
    return found
