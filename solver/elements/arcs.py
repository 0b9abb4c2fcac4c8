"""The pairs of tasks that stay as one feasible order has them."""

from collections.abc import Iterator, Sequence

from .work import Work, places

Arc = tuple[int, int]


def needed_arcs(work: Work, order: Sequence[int]) -> Iterator[Arc]:
    """Any order that keeps these is feasible too, and no move passes through more than before."""
    number, place = work.indexed.number, places(order).tolist()
    carrier = {(t.workpiece, part): i for i, t in enumerate(work.tasks) for part in t.parts}
    yield from work.indexed.graph.reasons
    for i, (task, taken) in enumerate(zip(work.tasks, work.moves(order), strict=True)):
        if task.supports:
            yield min((number[name] for name in task.supports), key=place.__getitem__), i
        if taken >= 0:
            move = task.moves[taken]
            yield from ((i, number[name]) for name in move.blocked_by)
            for waiver in move.waivers:
                other = carrier.get((task.workpiece, waiver.against), i)
                if place[other] > place[i]:
                    yield i, other


def habit_arcs(work: Work, order: Sequence[int]) -> Iterator[Arc]:
    """Parts that touch keep their order, and nothing crosses a turn or goes ahead of its base."""
    number, place = work.indexed.number, places(order).tolist()
    for i, task in enumerate(work.tasks):
        holders = (name for hold in task.held_by for name in hold.tasks)
        for name in {*task.touches, *task.holds, *task.engages, *(task.rests_on or ()), *holders}:
            other = number.get(name, i)
            yield (i, other) if place[i] < place[other] else (other, i)
    fixed, last = {task for _, task in work.followers}, -1
    for i in order:  # nothing passes a task that the user has put in its place
        if last >= 0:
            yield last, i
        last = i if i in fixed else last
    workpiece = work.indexed.workpiece
    welds = (i for i, task in enumerate(work.tasks) if workpiece[i] >= 0 and not task.moves)
    yield from barrier_arcs(work, order, {*work.turns(order), *welds, *_propping(work, place)})
    first = {workpiece[task]: task for task in reversed(order)}
    for i in order:  # a nested sub-assembly is finished before its parent is begun
        parent = workpiece[workpiece[i]] if workpiece[i] >= 0 else -1
        if parent >= 0 and place[i] < place[first[parent]]:
            yield i, first[parent]


def _propping(work: Work, place: Sequence[int]) -> Iterator[int]:
    """Each part that has to be propped until a later element, and the task that ends that."""
    number = work.indexed.number
    for i, task in enumerate(work.tasks):
        holders = (number[name] for name in task.rests_on or () if name in number)
        holder = min(holders, key=place.__getitem__, default=i)
        if place[holder] > place[i] and work.element[holder] != work.element[i]:
            yield from (i, holder)


def barrier_arcs(work: Work, order: Sequence[int], barriers: set[int]) -> Iterator[Arc]:
    """On each workpiece, no task with geometry passes the first one or any of `barriers`."""
    since: dict[int, list[int]] = {}  # the last barrier, and all that has followed it
    for task in order:
        if work.tasks[task].moves or work.up[task] >= 0 or task in barriers:
            run = since.setdefault(work.indexed.workpiece[task], [])
            if task in barriers:
                yield from ((earlier, task) for earlier in run)
                run.clear()
            elif run:
                yield run[0], task
            run.append(task)
