"""What a plan gives up: loose parts in transfer, split joints and other habits."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import accumulate

from masp_cad.model.findings import Finding, listed

from ..instance import Split
from .habits import broken_off, interrupted_joints, unequal_modules
from .transfer import loose_spans
from .work import Work, places


def loose_findings(work: Work, split: Split) -> Iterator[Finding]:
    """One for each station at whose end something can drop."""
    order, cuts = [t for tasks in split for t in tasks], list(accumulate(map(len, split[:-1])))
    loose: defaultdict[int, dict[int, int]] = defaultdict(dict)
    for task, first, last, until in loose_spans(work, order, work.turns(order)):
        for k in range(bisect_right(cuts, first), bisect_right(cuts, last)):
            loose[k].setdefault(task, until)
    for k, tasks in sorted(loose.items()):
        holders = _ids(work, (until for until in tasks.values() if until >= 0))
        message = (
            f"{_ids(work, tasks)} can drop when the work leaves {work.problem.stations[k].id}"
            + (
                f", before {holders} can hold {'it' if len(tasks) == 1 else 'them'}"
                if holders
                else ""
            )
            + ". Secure what is loose for the way, or use fewer stations."
        )
        yield Finding("travels-loose", _parts(work, tasks), message)


def split_findings(work: Work, split: Split, reason: str) -> Iterator[Finding]:
    """One for each element that is at several stations. `reason` says what that saves."""
    spread: defaultdict[int, dict[int, int]] = defaultdict(dict)
    for k, tasks in enumerate(split):
        for task in tasks:
            spread[int(work.element[task])][task] = k
    for stations in spread.values():
        tasks, line = list(stations), work.problem.stations
        begun, finished = line[stations[tasks[0]]].id, line[stations[tasks[-1]]].id
        if begun != finished:
            message = (
                f"The joint of {work.tasks[tasks[0]].id} is begun at {begun} and finished at "
                f"{finished}. {reason}"
            )
            yield Finding("joint-split", _parts(work, tasks), message, "note")


def habit_findings(work: Work, order: list[int], cause: str) -> Iterator[Finding]:
    """One that lists what `order` does worse than the fitter's."""
    usual, number = work.fitters_order, work.indexed.number
    place, rank, moves = places(order).tolist(), places(usual).tolist(), work.moves(order)
    joints = interrupted_joints(work, order) - interrupted_joints(work, usual)
    leads = {int(work.element[task]): task for task in reversed(usual)}
    turns, usual_turns = work.turns(order), work.turns(usual)
    overtaking = [
        task
        for task in order
        if any(
            place[task] < place[other] and rank[task] > rank[other]
            for other in (number.get(name, task) for name in work.tasks[task].touches)
        )
    ]
    habits = {
        "other work interrupts the joint of {}": [leads[each] for each in sorted(joints)],
        "other work interrupts the building of {}": sorted(
            broken_off(work, order) - broken_off(work, usual)
        ),
        "equal sub-assemblies are built in different orders ({})": sorted(
            unequal_modules(work, order)
        ),
        f"there are {len(turns)} turns instead of {len(usual_turns)}, before {{}}": (
            turns if len(turns) > len(usual_turns) else []
        ),
        "the usual way in is closed for {}": [task for task in order if moves[task] > 0],
        "the order of touching parts is reversed for {}": overtaking,
    }
    if said := [text.format(_ids(work, tasks)) for text, tasks in habits.items() if tasks]:
        parts = _parts(work, (task for tasks in habits.values() for task in tasks))
        yield Finding("habits-given-up", parts, f"{cause}: {'; '.join(said)}.")


def _ids(work: Work, tasks: Iterable[int]) -> str:
    return listed(dict.fromkeys(work.tasks[task].id for task in tasks))


def _parts(work: Work, tasks: Iterable[int]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(part for task in tasks for part in work.tasks[task].parts))
