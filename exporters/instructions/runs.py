"""Cut a station's steps into runs that one instruction each describes truly.

A run is made of like sets: single parts, or stacks of a screw with its washers and nuts. The
operator may take the sets in any order, so no run has two of which one must come first.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from itertools import groupby

from masp_cad.model.directions import same_direction

from .sequence import Entry, Sequence
from .stances import dot

Stack = list[Entry]  # in the plan's order
Run = list[Stack]

_HARDWARE = ("screw", "washer", "nut")
_WASHERS = 0.6  # the most that the washers under a head measure, in diameters of its screw


def runs(
    entries: list[Entry], sequence: Sequence, likeness: Callable[[Stack], Hashable]
) -> Iterator[Run]:
    """likeness: equal for stacks that read alike."""
    run: Run = []
    members: set[str] = set()
    waiting: set[str] = set()  # tasks that would block one of the members
    like: Hashable = None
    for block in _blocks(entries, sequence, likeness):
        steps = [entry for stack in block for entry in stack]
        first, own = min(steps, key=lambda e: e.index), likeness(block[0])
        joins = own == like and not (sequence.turned_from(first) or sequence.begins_fixture(first))
        joins = joins and _share_a_picture([*run, *block])
        if run and not (joins and all(_is_free(e, members, waiting, sequence) for e in steps)):
            yield run
            run, members, waiting = [], set(), set()
        run += block
        like = own
        members.update(entry.task.id for entry in steps)
        waiting.update(id_ for entry in steps for id_ in _blockers(entry))
    if run:
        yield run


def _blocks(
    entries: list[Entry], sequence: Sequence, likeness: Callable[[Stack], Hashable]
) -> Iterator[Run]:
    """The shortest stretches of the plan that hold only whole stacks."""
    turns = 0

    def stretch(entry: Entry) -> Hashable:
        nonlocal turns
        turns += bool(sequence.turned_from(entry))
        plain = not (entry.task.wording or sequence.is_base(entry) or sequence.is_tacked(entry))
        fed = entry.task.fed_by or sequence.is_fed(entry)
        if (entry.task.kind in _HARDWARE or fed) and plain:
            return entry.step.workpiece, entry.task.element, turns
        return entry

    for _, group in groupby(entries, stretch):
        steps = list(group)
        stacks: dict[Entry, Stack] = defaultdict(list)
        for entry in steps:
            stacks[_screw_of(entry, sequence) or entry].append(entry)
        pieces = (piece for whole in stacks.values() for piece in _sayable(whole, sequence))
        block: Run = []
        end = done = steps[0].index - 1
        for stack in sorted(pieces, key=lambda stack: stack[0].index):
            block.append(stack)
            end, done = max(end, stack[-1].index), done + len(stack)
            if done == end:
                alike = len({likeness(each) for each in block}) == 1 and _share_a_picture(block)
                if alike and _apart(block, sequence):
                    yield block
                else:
                    singles = sorted((e for each in block for e in each), key=lambda e: e.index)
                    yield from ([[entry]] for entry in singles)
                block = []


def _share_a_picture(run: Run) -> bool:
    """An instruction has one picture, so it takes in only one of the user's photos or views."""
    return len({e.task.photo or e.task.view for stack in run for e in stack} - {None}) < 2


def _sayable(stack: Stack, sequence: Sequence) -> list[Stack]:
    """Washers alone make no joint, and one that lies between two parts is placed by itself."""
    if any(map(sequence.is_fed, stack)):
        return [stack]
    screw = next((entry for entry in stack if entry.task.kind == "screw"), None)
    if screw is None:
        return [stack] if stack[-1].task.kind == "nut" else [[entry] for entry in stack]
    head = head_washers(screw, sequence)
    early = [e for e in stack if e.index < screw.index and e.task.kind == "washer"]
    alone = [entry for entry in early if entry not in head]
    return [*([entry] for entry in alone), [entry for entry in stack if entry not in alone]]


def head_washers(screw: Entry, sequence: Sequence) -> list[Entry]:
    """The placed washers under its head that could as well have come in on the screw."""
    way, middle = screw.step.direction, screw.centre
    near = sequence.before(screw, (*screw.task.holds, *screw.task.touches))
    washers = [entry for entry in near if entry.task.kind == "washer" and not entry.task.fed_by]
    if way is None or middle is None:
        return []
    size = screw.parts[0].size
    # From the screw's middle, along its way in. Without its size, the nearer half will do.
    seat = size.length / 2 - size.reach + _WASHERS * size.shank if size and size.shank else 0.0

    def rides(washer: Entry) -> bool:
        moves = (move for move in washer.task.moves if same_direction(move.direction, way))
        free = any(not sequence.before(screw, move.blocked_by) for move in moves)
        return free and dot(washer.centre or middle, way) - dot(middle, way) <= seat

    return [washer for washer in washers if rides(washer)]


def _screw_of(entry: Entry, sequence: Sequence) -> Entry | None:
    """The screw on which a washer or nut sits. Its bore is often too wide to touch that."""
    if entry.task.fed_by:
        return sequence.by_task.get(entry.task.fed_by)
    if entry.task.kind not in ("washer", "nut"):
        return None
    nuts = [e for e in sequence.among(entry.task.touches) if e.task.kind == "nut"]
    for each in (entry, *nuts[: entry.task.kind == "washer"]):
        near = [*sequence.holders(each), *sequence.among((*each.task.engages, *each.task.touches))]
        for screw in (e for e in near if e.task.kind == "screw"):
            if each.task.kind == "washer" or each in sequence.nuts(screw):
                return screw
    return None


def _apart(block: Run, sequence: Sequence) -> bool:
    """Whether each stack can be done before or after any other."""
    owner = {entry.task.id: place for place, stack in enumerate(block) for entry in stack}
    return all(
        owner.get(other, place) == place
        for place, stack in enumerate(block)
        for entry in stack
        for other in (*sequence.predecessors(entry), *_blockers(entry))
    )


def _is_free(entry: Entry, members: set[str], waiting: set[str], sequence: Sequence) -> bool:
    """Equal parts that lie one on the other can go in no other order, and need no word on it."""
    stacked = entry.task.kind not in ("screw", "nut") and not members.isdisjoint(entry.task.touches)
    bound = entry.task.id in waiting or not members.isdisjoint(sequence.predecessors(entry))
    return stacked or not bound


def _blockers(entry: Entry) -> tuple[str, ...]:
    way = entry.step.direction
    moves = (move for move in entry.task.moves if way and same_direction(move.direction, way))
    return next((move.blocked_by for move in moves), ())
