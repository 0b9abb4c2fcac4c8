"""Which part of an earlier revision each present one is, and how sure that is.

Ids will not do: they are a name and a counter, which shifts when an equal part is added. So the
revisions are aligned, and equal parts are told apart by their places.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from masp_cad.model.plan import PlanPart, measures_agree
from masp_cad.model.problem import Task

from .alignment import Alignment, align
from .places import Motion, Places, same_place, shared, turn_between

Pair = tuple[PlanPart, PlanPart]  # old, new
Key = Callable[[PlanPart], tuple[Hashable, ...]]

SHARED_IF_NAMESAKE, SHARED_OTHERWISE = 0.5, 0.9  # of two boxes, for one part
CLEAR = 3  # a moved part is this many times nearer to its old place than to an equal part's
NUDGE = 0.25  # of its own size, that one of several equal parts may move without a doubt
MOST_GROUPS = 8  # of parts that have each moved together

# From the surest sign of one product to the weakest. A key with an empty entry matches nothing.
PRODUCT_KEYS: tuple[Key, ...] = (
    lambda part: (part.part_number.casefold(), part.fingerprint),
    lambda part: (part.cad_name.casefold(), part.fingerprint),
    lambda part: (part.part_number.casefold(),),
    lambda part: ((part.cad_name or part.name).casefold(),),
)


class Doubt(NamedTuple):
    cause: str
    likely: bool  # enough so for a decision to be carried over, with a warning


SYMMETRIC = Doubt("the product fits its earlier revision in more than one way", True)
UNALIGNED = Doubt("too little of the product is where it was", True)
MOVED = Doubt("it is one of several equal parts, and has moved", True)
RENUMBERED = Doubt("it has the place of one part and the name of another", True)
ELSEWHERE = Doubt("it lies elsewhere, and may as well be a new part", False)


@dataclass(frozen=True)
class Pairing:
    pairs: tuple[Pair, ...]  # in the order of the new parts
    removed: tuple[PlanPart, ...]
    added: tuple[PlanPart, ...]
    alignment: Alignment
    doubts: dict[str, Doubt]  # by the new part's id

    @property
    def shift(self) -> tuple[float, ...]:
        """mm; how far the whole product has moved in the CAD, after any turn."""
        return tuple(self.alignment.motion.shift.tolist())

    def likely(self) -> "Pairing":
        """With only the pairs along which a decision may be carried."""
        guessed = {id_ for id_, doubt in self.doubts.items() if not doubt.likely}
        return replace(
            self,
            pairs=tuple((a, b) for a, b in self.pairs if b.id not in guessed),
            removed=(*self.removed, *(a for a, b in self.pairs if b.id in guessed)),
            added=(*self.added, *(b for _, b in self.pairs if b.id in guessed)),
        )


def pair_parts(
    old: Sequence[PlanPart], new: Sequence[PlanPart], alignment: Alignment | None = None
) -> Pairing:
    """From the surest evidence to the weakest. alignment: where other parts have shown it."""
    alignment = alignment or align(Places(old, new))
    pairer = _Pairer(old, new, alignment)
    pairer.take_undrawn()
    pairer.take_in_place(alignment, pairer.is_namesake)
    pairer.take_moved_together()
    pairer.take_one_of_a_kind(PRODUCT_KEYS[:2])
    pairer.take_in_place(alignment, same_shape)
    pairer.take_one_of_a_kind(PRODUCT_KEYS[2:])
    pairer.take_nearby(PRODUCT_KEYS[:2])
    pairer.take_overlapping()
    pairer.take_nearby(PRODUCT_KEYS[2:])
    pairer.take_the_rest()
    pairs = tuple((pairer.found[part.id], part) for part in new if part.id in pairer.found)
    removed, added = tuple(pairer.olds.values()), tuple(pairer.news.values())
    return Pairing(pairs, removed, added, alignment, pairer.doubts)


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
        for id_, common in Counter(other.id for mark in own for other in holders[mark]).items():
            likeness = common / (sizes[id_] + (len(task.parts) or 1) - common)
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


class _Pairer:
    def __init__(
        self, old: Sequence[PlanPart], new: Sequence[PlanPart], alignment: Alignment
    ) -> None:
        self._old, self._new, self._alignment = old, new, alignment
        self.olds, self.news = {part.id: part for part in old}, {part.id: part for part in new}
        self.found: dict[str, PlanPart] = {}  # by the new id
        self.doubts: dict[str, Doubt] = {}
        self._looks = [Counter(look for p in side for look in _looks(p)) for side in (old, new)]
        self._products = {(_name(part), part.fingerprint) for part in new}

    def take_undrawn(self) -> None:
        """Parts without geometry have only their names and ids."""
        for key in PRODUCT_KEYS:
            for before, after in _groups(self.olds.values(), self.news.values(), key):
                olds, news = ([p for p in side if not p.bbox] for side in (before, after))
                same = {a.id for a in olds} & {b.id for b in news}
                for id_ in same:
                    self._take(self.olds[id_], self.news[id_])
                rest = ([p for p in side if p.id not in same] for side in (olds, news))
                for a, b in zip(*rest, strict=False):
                    self._take(a, b)

    def is_namesake(self, a: PlanPart, b: PlanPart) -> bool:
        """Of two parts in one place. Exporters number equal parts anew, as in `Screw_2`."""
        if same_shape(a, b):
            return _name(a) == _name(b) or _looks(a)[0][:2] == _looks(b)[0][:2]
        if not self._alignment.motion.moves and (_name(a), a.fingerprint) in self._products:
            return False  # its own shape is still there
        return _name(a) == _name(b) or bool(a.part_number and a.part_number == b.part_number)

    def take_in_place(
        self, alignment: Alignment, fits: Callable[[PlanPart, PlanPart], bool]
    ) -> None:
        for a, b in self._in_place(alignment.motion, fits):
            renumbered = _name(a) != _name(b) and (_name(a), b.fingerprint) in self._products
            self._take(a, b, RENUMBERED if renumbered else self._doubt(a, b, alignment))

    def take_moved_together(self) -> None:
        """As a lid does with its screws. Some of the equal parts alone show nothing."""
        for _ in range(MOST_GROUPS):
            own = align(Places([*self.olds.values()], [*self.news.values()]))
            pairs = self._in_place(own.motion, self.is_namesake)
            counts = Counter(_looks(a)[0] for a, _ in pairs)
            whole = (n == self._looks[0][k] == self._looks[1][k] for k, n in counts.items())
            if len(pairs) < 2 or not any(whole):
                return
            # A turn of their own is told by the parts' axes, or else it is a guess.
            guessed = own.motion.turns and any(turn_between(a, b) is None for a, b in pairs)
            for a, b in pairs:
                doubt = self._doubt(a, b, own._replace(firm=not guessed))
                unsettled = self._alignment.rivals and not self._is_unique(a, b)
                self._take(a, b, SYMMETRIC if unsettled else doubt and MOVED)

    def take_one_of_a_kind(self, keys: Iterable[Key]) -> None:
        for key in keys:
            for before, after in _groups(self._old, self._new, key):
                if len(before) == len(after) == 1 and self._is_unique(*before, *after):
                    self._take(before[0], after[0])

    def take_overlapping(self) -> None:
        """A part that was reshaped or renamed where it lies. One that was both is another part."""
        places = Places([*self.olds.values()], [*self.news.values()])
        names = np.array([_name(part) for part in places.new], dtype=object)
        overlaps = []
        for i, box in enumerate(self._alignment.motion.boxes(places.boxes[0])):
            shares, namesakes = shared(box, places.boxes[1]), names == _name(places.old[i])
            enough = shares >= np.where(namesakes, SHARED_IF_NAMESAKE, SHARED_OTHERWISE)
            overlaps += [(not namesakes[j], -shares[j], i, int(j)) for j in np.flatnonzero(enough)]
        for renamed, _, i, j in sorted(overlaps):
            a, b = places.old[i], places.new[j]
            if not renamed or same_shape(a, b):
                self._take(a, b, self._doubt(a, b, self._alignment))

    def take_nearby(self, keys: Iterable[Key]) -> None:
        """One of several that has moved, but is much nearer to its old place than to another's."""
        for key in keys:
            for before, after in _groups(self._old, self._new, key):
                if any(a.id in self.olds for a in before) and any(b.id in self.news for b in after):
                    self._take_nearby(Places(before, after))

    def _take_nearby(self, places: Places) -> None:
        motion = self._alignment.motion
        middles = places.boxes[0].mean(axis=1)
        for i, a in enumerate(places.old if places.new else ()):
            if a.id not in self.olds:
                continue
            offsets = places.offsets(motion, i)
            ways = np.linalg.norm(offsets, axis=1)
            j = int(ways.argmin())
            others = np.delete(np.linalg.norm(middles - middles[i], axis=1), i)
            if CLEAR * ways[j] <= np.concatenate([np.delete(ways, j), others]).min(initial=np.inf):
                b, sides = places.new[j], np.ptp(places.boxes[1][j], axis=0)
                nudged = (np.abs(offsets[j]) <= NUDGE * sides).all() and _is_alike(a, b)
                if _is_alike(a, b) or self._is_one_product(a, b):
                    self._take(a, b, self._doubt(a, b, self._alignment) if nudged else MOVED)

    def take_the_rest(self) -> None:
        """The closest first. This is good enough to say what has changed, and for nothing else."""
        for key in PRODUCT_KEYS:
            for before, after in _groups(self.olds.values(), self.news.values(), key):
                places = Places(before, after)
                offsets = [
                    places.offsets(self._alignment.motion, i) for i in range(len(places.old))
                ]
                ways = np.linalg.norm(offsets, axis=2) if offsets else np.empty(0)
                left = min(len(places.old), len(places.new))
                for flat in np.argsort(ways, axis=None, kind="stable"):
                    i, j = divmod(int(flat), len(places.new))
                    left -= self._take(places.old[i], places.new[j], ELSEWHERE)
                    if not left:
                        break
        for b in [part for id_, part in self.news.items() if id_ in self.olds]:
            a = self.olds[b.id]
            self._take(a, b, ELSEWHERE if a.bbox and b.bbox else None)

    def _take(self, a: PlanPart, b: PlanPart, doubt: Doubt | None = None) -> bool:
        """Unless one of them is taken."""
        if a.id not in self.olds or b.id not in self.news:
            return False
        self.found[self.news.pop(b.id).id] = self.olds.pop(a.id)
        if doubt:
            self.doubts[b.id] = doubt
        return True

    def _in_place(self, motion: Motion, fits: Callable[[PlanPart, PlanPart], bool]) -> list[Pair]:
        places = Places([*self.olds.values()], [*self.news.values()])
        pairs = [(places.old[i], places.new[j]) for i, j in places.coinciding(motion)]
        claims = Counter(a.id for a, _ in pairs)

        def unlikeness(pair: Pair) -> tuple[bool, ...]:
            a, b = pair
            turn = turn_between(a, b) if claims[a.id] > 1 else None
            turned = turn is not None and Motion(turn @ motion.turn.T).turns
            return not same_shape(a, b), _name(a) != _name(b), turned, a.id != b.id

        chosen: dict[str, Pair] = {}
        taken: set[str] = set()
        for a, b in sorted((pair for pair in pairs if fits(*pair)), key=unlikeness):
            if a.id not in chosen and b.id not in taken:
                chosen[a.id] = a, b
                taken.add(b.id)
        return list(chosen.values())

    def _doubt(self, a: PlanPart, b: PlanPart, alignment: Alignment) -> Doubt | None:
        """That which the alignment leaves, for two parts that it brings together."""
        if (alignment.firm and not alignment.rivals) or self._is_unique(a, b):
            return None
        if not alignment.firm:
            return UNALIGNED
        return None if all(same_place(a, b, rival) for rival in alignment.rivals) else SYMMETRIC

    def _is_unique(self, a: PlanPart, b: PlanPart) -> bool:
        """Whether neither revision has another part like them."""
        sides = zip(self._looks, (a, b), strict=True)
        return all(counts[look] == 1 for counts, part in sides for look in _looks(part))

    def _is_one_product(self, a: PlanPart, b: PlanPart) -> bool:
        """Whether their name stands for one shape in each revision, as `Document` does not."""
        return all(
            len({part.fingerprint for part in side if _name(part) == _name(own)}) == 1
            for side, own in ((self._old, a), (self._new, b))
        )


def _name(part: PlanPart) -> str:
    return (part.cad_name or part.name).casefold()


def _looks(part: PlanPart) -> list[tuple[Hashable, ...]]:
    """Equal parts share one of these. A shape that was drawn in place has its own fingerprint."""
    called = part.part_number.casefold(), re.sub(r"[\W\d_]+", "", _name(part))
    low, high = part.bbox or ((), ())
    sides = sorted(round(b - a + 0.137) for a, b in zip(low, high, strict=True))
    return [(*called, part.fingerprint), (*called, *sides)]


def _is_alike(a: PlanPart, b: PlanPart) -> bool:
    return same_shape(a, b) or _looks(a)[1] == _looks(b)[1]


def _groups(
    old: Iterable[PlanPart], new: Iterable[PlanPart], key: Key
) -> Iterator[tuple[list[PlanPart], list[PlanPart]]]:
    groups: defaultdict[tuple[Hashable, ...], tuple[list[PlanPart], list[PlanPart]]]
    groups = defaultdict(lambda: ([], []))
    for side, parts in enumerate((old, new)):
        for part in parts:
            groups[key(part)][side].append(part)
    return (group for key, group in groups.items() if all(key) and all(group))
