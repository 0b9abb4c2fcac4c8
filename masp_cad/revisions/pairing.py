"""Which part and step of an earlier revision each present one is.

Ids will not do: they are a name and a counter, which shifts when an equal part is added.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from statistics import median

import numpy as np

from masp_cad.model.plan import PlanPart, measures_agree
from masp_cad.model.problem import Task

Pair = tuple[PlanPart, PlanPart]  # old, new
Key = Callable[[PlanPart], tuple[Hashable, ...]]

NEAR = 0.11  # mm by which the boxes of two meshes of one part may differ

# From the surest sign of one product to the weakest. A key with an empty entry matches nothing.
PRODUCT_KEYS: tuple[Key, ...] = (
    lambda part: (part.part_number.casefold(), part.fingerprint),
    lambda part: (part.cad_name.casefold(), part.fingerprint),
    lambda part: (part.part_number.casefold(),),
    lambda part: ((part.cad_name or part.name).casefold(),),
)


@dataclass(frozen=True)
class Pairing:
    pairs: tuple[Pair, ...]  # in the order of the new parts
    removed: tuple[PlanPart, ...]
    added: tuple[PlanPart, ...]
    shift: tuple[float, ...]  # mm; how far the whole product has moved in the CAD


def pair_parts(old: Sequence[PlanPart], new: Sequence[PlanPart]) -> Pairing:
    """By product and then the nearest place; a renamed part by shape and place; the rest by id."""
    shift = _shift(old, new)
    olds, news = {part.id: part for part in old}, {part.id: part for part in new}
    found: dict[str, PlanPart] = {}

    def take(groups: Iterable[tuple[list[PlanPart], list[PlanPart]]]) -> None:
        for before, after in list(groups):
            for a, b in _nearest(before, after, shift):
                found[news.pop(b.id).id] = olds.pop(a.id)

    for key in PRODUCT_KEYS:
        take(_groups(olds.values(), news.values(), key, key))
    take(
        _groups(
            olds.values(),
            news.values(),
            lambda part: (part.fingerprint, _place(part, shift)),
            lambda part: (part.fingerprint, _place(part)),
        )
    )
    for part in list(news.values()):
        alike = (a for a in olds.values() if same_place(a, part, shift) and same_shape(a, part))
        take(([a], [part]) for a in islice(alike, 1))
    take(([olds[id_]], [part]) for id_, part in news.items() if id_ in olds)
    pairs = tuple((found[part.id], part) for part in new if part.id in found)
    return Pairing(pairs, tuple(olds.values()), tuple(news.values()), shift)


def pair_tasks(old: Sequence[Task], new: Sequence[Task], parts: Pairing) -> dict[str, str]:
    """New task id -> old task id: by the parts that they share, and an operation by its name."""
    was = {after.id: before.id for before, after in parts.pairs}

    def marks(task: Task, ids: Iterable[str | None]) -> set[Hashable]:
        if not task.parts:
            return {("operation", (task.name or task.id).casefold())}
        return {(task.kind == "sub-assembly", id_) for id_ in ids if id_}

    holders: defaultdict[Hashable, list[Task]] = defaultdict(list)
    for task in old:
        for mark in marks(task, task.parts):
            holders[mark].append(task)
    sizes = {task.id: len(task.parts) or 1 for task in old}
    candidates = []
    for task in new:
        own = marks(task, map(was.get, task.parts))
        for id_, shared in Counter(other.id for mark in own for other in holders[mark]).items():
            likeness = shared / (sizes[id_] + (len(task.parts) or 1) - shared)
            candidates.append((-likeness, id_ != task.id, task.id, id_))
    paired: dict[str, str] = {}
    taken: set[str] = set()
    for *_, new_id, old_id in sorted(candidates):
        if new_id not in paired and old_id not in taken:
            paired[new_id] = old_id
            taken.add(old_id)
    return paired


def same_shape(a: PlanPart, b: PlanPart) -> bool:
    return (
        measures_agree(a.shape, b.shape) if a.shape and b.shape else a.fingerprint == b.fingerprint
    )


def same_turn(a: PlanPart, b: PlanPart) -> bool:
    """As far as the plans tell."""
    return not (a.pose and b.pose) or measures_agree(a.pose, b.pose)


def same_place(old: PlanPart, new: PlanPart, shift: Sequence[float]) -> bool:
    if not (old.bbox and new.bbox):
        return False
    return all(
        abs(x + by - y) <= NEAR
        for here, there in zip(old.bbox, new.bbox, strict=True)
        for x, y, by in zip(here, there, shift, strict=True)
    )


def _groups(
    old: Iterable[PlanPart], new: Iterable[PlanPart], old_key: Key, new_key: Key
) -> Iterator[tuple[list[PlanPart], list[PlanPart]]]:
    groups: defaultdict[tuple[Hashable, ...], tuple[list[PlanPart], list[PlanPart]]]
    groups = defaultdict(lambda: ([], []))
    for side, (parts, key) in enumerate(((old, old_key), (new, new_key))):
        for part in parts:
            groups[key(part)][side].append(part)
    return (group for key, group in groups.items() if all(key) and all(group))


def _shift(old: Sequence[PlanPart], new: Sequence[PlanPart]) -> tuple[float, ...]:
    """The movement that most of the unchanged kinds of part share, if they share one."""

    def key(part: PlanPart) -> tuple[Hashable, ...]:
        return part.cad_name.casefold(), bool(part.bbox)

    def centre(parts: list[PlanPart]) -> list[float]:
        return [*map(float, np.array([part.bbox for part in parts]).mean(axis=(0, 1)))]

    moves = [
        tuple(end - start for start, end in zip(centre(a), centre(b), strict=True))
        for a, b in _groups(old, new, key, key)
        if len(a) == len(b) and same_shape(a[0], b[0])
    ]
    middle = tuple(median(axis) for axis in zip(*moves, strict=True))
    sharing = sum(bool(np.allclose(move, middle, atol=NEAR / 2)) for move in moves)
    return middle if 2 * sharing > len(moves) else (0.0, 0.0, 0.0)


def _place(part: PlanPart, shift: Sequence[float] = (0, 0, 0)) -> tuple[float, ...]:
    """The box's six coordinates to a hundredth of a millimetre; none without geometry."""
    corners = part.bbox or ()
    return tuple(
        round(x + by, 2) for corner in corners for x, by in zip(corner, shift, strict=True)
    )


def _nearest(old: list[PlanPart], new: list[PlanPart], shift: Sequence[float]) -> Iterator[Pair]:
    """Pair equal parts: those that have stayed in place, and then the closest first."""
    keys: tuple[tuple[Key, Key], ...] = (
        (lambda p: (p.id, (True, _place(p, shift))), lambda p: (p.id, (True, _place(p)))),
        (lambda p: (_place(p, shift),), lambda p: (_place(p),)),
    )
    olds, news = {part.id: part for part in old}, {part.id: part for part in new}
    for old_key, new_key in keys:
        for before, after in _groups(olds.values(), news.values(), old_key, new_key):
            for a, b in zip(before, after, strict=False):
                yield olds.pop(a.id), news.pop(b.id)
    old, new = list(olds.values()), list(news.values())
    if not (old and new):
        return
    here = np.array([_place(part, shift) or (0.0,) * 6 for part in old])
    there = np.array([_place(part) or (0.0,) * 6 for part in new])
    distance = np.array([np.linalg.norm(there - box, axis=1) for box in here])  # (old, new)
    for flat in np.argsort(distance, axis=None, kind="stable"):
        i, j = divmod(int(flat), len(new))
        if old[i].id in olds and new[j].id in news:
            yield olds.pop(old[i].id), news.pop(new[j].id)
            if not (olds and news):
                return
