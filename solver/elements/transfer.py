"""What is loose, and which joints are open, if a station ends at a given place of an order."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..instance import Ints
from .work import Work, places


class Loose(NamedTuple):
    """`task` is loose at a cut after more than `first` steps, and after at most `last`."""

    task: int
    first: int
    last: int
    until: int  # the task that secures it; -1 if none does


def loose_spans(work: Work, order: Sequence[int], turns: Sequence[int]) -> Iterator[Loose]:
    place, workpiece = places(order).tolist(), work.indexed.workpiece
    for task, mate in work.mates:
        if place[task] < place[mate]:
            yield Loose(task, place[task], place[mate], mate)
    if not work.holds:
        return
    lying = {workpiece[task]: [task] for task in reversed(order) if work.up[task] >= 0}
    for task in turns:
        lying[workpiece[task]].append(task)
    stretches = defaultdict(list)  # by workpiece and way up
    for fit, tasks in lying.items():
        ends = [*(place[task] for task in tasks[1:]), place[fit] if fit >= 0 else len(order) - 1]
        for task, end in zip(tasks, ends, strict=True):
            stretches[fit, work.up[task]].append((place[task], end))
    for task, up, holders in work.holds:
        until = min(holders, key=place.__getitem__, default=-1)
        held = place[until] if holders else len(order)
        for start, end in stretches[workpiece[task], up]:
            if (first := max(start, place[task])) < (last := min(end, held)):
                yield Loose(task, first, last, until)


def element_spans(work: Work, place: Ints) -> tuple[Ints, Ints]:
    """The places of each element's first and last task."""
    count = int(work.element.max()) + 1
    first, last = np.full(count, work.size), np.zeros(count, np.int64)
    np.minimum.at(first, work.element, place)
    np.maximum.at(last, work.element, place)
    return first, last


def covering(size: int, first: Iterable[int], last: Iterable[int]) -> Ints:
    """For each cut, from 0 to `size`, how many spans have first < cut <= last."""
    opened, closed = (
        np.bincount(np.fromiter(ends, np.int64) + 1, minlength=size + 1) for ends in (first, last)
    )
    return np.cumsum(opened - closed)
