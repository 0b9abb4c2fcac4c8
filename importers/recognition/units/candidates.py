"""The sets of parts that might arrive as one piece: from the tree, from names and from shape."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from ...geometry import TIGHT
from ..items import frame_of
from ..neighbourhood import Neighbourhood
from .shapes import PROUD, is_board_like, populated, section_run
from .words import is_named_bought, is_named_built, stem

LARGEST_CASE = 250.0  # mm, of a part that shape alone may take for a unit's body
TALLEST_COMPONENT = 40.0  # mm from a board to a component's centre
OVERHANG = 10.0  # mm from a board's edge to a connector's centre
BORNE_ELSEWHERE = 0.15  # of its contact: a part with more outside serves other parts


class Candidate(NamedTuple):
    items: frozenset[int]
    name: str = ""  # of its group, or the one that its parts share
    group: str = ""  # the id of the CAD group that holds just these


def candidates(near: Neighbourhood) -> list[Candidate]:
    """The smallest first. The whole product is one only as a board with its components."""
    found = {
        items: Candidate(items)
        for items in (*_encased(near), *_sliced(near))
        if len(items) < len(near.items)
    }
    found |= {
        items: Candidate(items)
        for items in _carried(near)
        if len(items) < len(near.items) or populated(near, items, is_named=False)
    }
    found |= {each.items: each for each in (*_namesakes(near), *_grouped(near))}
    several = (_named(near, each) for each in found.values() if len(each.items) > 1)
    return sorted(several, key=lambda each: (len(each.items), min(each.items)))


def _named(near: Neighbourhood, candidate: Candidate) -> Candidate:
    """One that only its shape suggests takes any name that all its parts share."""
    stems = set() if candidate.name else {stem(near.items[i].name) for i in candidate.items}
    return candidate._replace(name=stems.pop()) if len(stems) == 1 else candidate


def _grouped(near: Neighbourhood) -> Iterator[Candidate]:
    """Of groups that only wrap each other, the innermost, under the most telling of their names."""
    wrappers = defaultdict(list)
    for group, items in near.groups.items():
        wrappers[items].append(group)
    for items, groups in wrappers.items():
        if len(items) < len(near.items):
            names = [near.group_name(group) for group in groups]
            bought = (name for name in names if is_named_bought(name) and not is_named_built(name))
            yield Candidate(items, next(bought, names[0]), groups[0])


def _namesakes(near: Neighbourhood) -> Iterator[Candidate]:
    """Siblings such as "Servo_PART1" and "Servo_PART2" that hang together."""
    alike = defaultdict(set)
    for i, item in enumerate(near.items):
        if near.is_single(i) and (name := stem(item.name)):
            alike[name, near.groups_of(i)].add(i)
    for (name, _), items in alike.items():
        if len({near.size(i) for i in items}) > 1:
            pieces = (piece for piece in _clusters(near, items) if len(piece) < len(near.items))
            yield from (Candidate(frozenset(piece), name) for piece in pieces)


def _clusters(near: Neighbourhood, items: set[int]) -> Iterator[set[int]]:
    left = set(items)
    while left:
        left -= set(cluster := [min(left)])
        for i in cluster:
            cluster += (more := near.beside[i] & left)
            left -= more
        yield set(cluster)


def _cases(near: Neighbourhood) -> Iterator[int]:
    for i, item in enumerate(near.items):
        if near.is_single(i) and not item.is_fastener and item.sides[0] <= LARGEST_CASE:
            yield i


def _encased(near: Neighbourhood) -> Iterator[frozenset[int]]:
    """Each part with what lies wholly in its box."""
    for case in _cases(near):
        room = near.items[case].sides + 2 * PROUD
        if any((near.items[i].sides <= room).all() for i in near.beside[case]):
            yield frozenset(_spread(near, {case}, 2 * TIGHT))
            yield _without_strays(near, {case}, _spread(near, {case}, PROUD))


def _sliced(near: Neighbourhood) -> Iterator[frozenset[int]]:
    """Each run of parts of one cross-section, with its insides and any shaft that stands out."""
    seen: set[int] = set()
    for first in (i for i in _cases(near) if i not in seen):
        run = section_run(near, first, range(len(near.items)))
        seen |= run
        if len(run) > 1:
            inside = _spread(near, run, PROUD)
            core = run | _shafts(near, run, inside)
            yield _without_strays(near, core, inside | core)


def _shafts(near: Neighbourhood, run: set[int], inside: set[int]) -> set[int]:
    """The round parts that stand out of the run, but lie mostly in it."""
    frame = frame_of(near.items[near.largest(run)])
    low, high = near.box(run, frame)
    return {
        j
        for i in inside
        for j in near.contacts.of[i]
        if (item := near.items[j]).outline and not item.is_fastener
        if item.sides[0] < 2 * (high - low).max()
        and ((low < frame @ item.centre) & (frame @ item.centre < high)).all()
    }


def _spread(near: Neighbourhood, core: set[int], margin: float) -> set[int]:
    """With all that lies in its box and touches, or floats nearest to, some of it."""
    within, found, waiting = near.within(core, margin), set(core), list(core)
    refused: set[int] = set()
    for i in waiting:
        for other in near.beside[i] - found - refused:
            (found if within(other) else refused).add(other)
            waiting += [other] * (other in found)
    return found


def _without_strays(near: Neighbourhood, core: Collection[int], found: set[int]) -> frozenset[int]:
    while strays := {i for i in found.difference(core) if _serves_others(near, i, found)}:
        found = found - strays
    return frozenset(found)


def _serves_others(near: Neighbourhood, i: int, own: Collection[int]) -> bool:
    contacts = near.touching[i]
    outside = [contact for other, contact in contacts.items() if other not in own]
    if near.items[i].is_fastener and any(contact.overlap for contact in outside):
        return True
    return sum(c.area for c in outside) > BORNE_ELSEWHERE * sum(c.area for c in contacts.values())


def _carried(near: Neighbourhood) -> Iterator[frozenset[int]]:
    """Each thin board with the small parts that only it carries."""
    for board in range(len(near.items)):
        if is_board_like(near, board) and len(near.contacts.of[board]) > 1:
            over = _over(near, board)
            own = [piece for piece in near.pieces(over) if _is_borne(near, board, piece)]
            yield frozenset({board}.union(*own))


def _over(near: Neighbourhood, board: int) -> set[int]:
    plate = near.items[board]
    frame = frame_of(plate)
    low, high = near.box([board], frame)
    margin = np.where(high - low == (high - low).min(), TALLEST_COMPONENT, OVERHANG)

    def could_carry(i: int) -> bool:
        item, at = near.items[i], frame @ near.items[i].centre
        driven = item.outline is not None and bool(item.outline.drive or item.outline.bore)
        mounts = item.is_fastener and item.sides[0] > 4 and (item.named or driven)
        smaller = item.sides[:2].prod() < plate.sides[:2].prod()
        return bool(smaller and not mounts and ((low - margin < at) & (at < high + margin)).all())

    return near.spread([board], could_carry) - {board}


def _is_borne(near: Neighbourhood, board: int, piece: set[int]) -> bool:
    contacts = [pair for i in piece for pair in near.touching[i].items() if pair[0] not in piece]
    own = sum(contact.area for other, contact in contacts if other == board)
    others = [contact.area for other, contact in contacts if other != board]
    return not others or sum(others) < BORNE_ELSEWHERE * own
