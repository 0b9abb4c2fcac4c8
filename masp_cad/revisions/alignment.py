"""How a product as a whole has been shifted and turned in the CAD, from one revision to the next.

A few rare parts propose motions, and all parts vote. Each kind of part has one vote, so that a row
of equal screws cannot outvote the housing.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator
from functools import cache
from itertools import islice
from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from masp_cad.model.assembly import Floats
from masp_cad.model.plan import PlanPart

from .places import NEAR, NEAR_CENTRE, SAME_TURN, STILL, Motion, Places, shared, turn_between

ANCHORS = 6  # parts that propose motions
PROPOSALS = 24  # by one anchor, for one turn
VOTERS = 200
CONTENDING = 0.75  # of the best motion's votes, above which another may be the true one
FIRM = 0.4  # of the kinds of part, that a motion must put in place to be believed
SQUARE_TURNS = Rotation.create_group("O").as_matrix().round() + 0.0


class Alignment(NamedTuple):
    motion: Motion = STILL
    rivals: tuple[Motion, ...] = ()  # that fit as well, as they do where a product is symmetric
    firm: bool = True  # if not, the product may have moved in a way that was not found


class _Fit(NamedTuple):
    motion: Motion
    placed: dict[int, int]  # old row -> new row
    share: float  # of the kinds of part that are in place
    votes: float  # as `share`, but double for a part whose own axes turn with the motion
    ids: int  # how many of the placed have kept their id


def align(places: Places) -> Alignment:
    poll = _Poll(places)
    if not poll.voters:
        return Alignment()
    still = poll.fit(STILL)
    if still.ids == len(poll.voters) and not any(map(poll.is_turned, still.placed.items())):
        return Alignment()
    fits = [still, *map(poll.fit, _distinct(poll.proposals()))]
    if max(fit.share for fit in fits) <= CONTENDING:
        fits += map(poll.fit, _distinct(poll.proposals_by_triangles(poll.voters)))
        # The parts that the best has filled may as well have come from others that lay alike.
        filled = [*max(fits, key=lambda fit: fit.votes).placed.values()]
        back = _Poll(Places(places.new, places.old)).proposals_by_triangles(filled)
        fits += map(poll.fit, _distinct(motion.undone for motion in back))
    # One part alone can be brought to any place, so it shows no motion of several.
    fits = [still, *(fit for fit in fits[1:] if len(fit.placed) > 1 or len(poll.voters) == 1)]
    most = max(fit.votes for fit in fits)
    best, rivals = _chosen([fit for fit in fits if fit.votes > CONTENDING * most] or [still])
    firm = best.share >= FIRM or poll.keeps_largest(best.motion)
    told = best.motion.is_square or places.has_centres  # a box's middle does not turn with its part
    return Alignment(best.motion, tuple(fit.motion for fit in rivals), firm and told)


def _chosen(fits: list[_Fit]) -> tuple[_Fit, list[_Fit]]:
    """The likeliest, and those that put some of the same parts in place, and are as likely.

    A product is seldom turned, so one that fits unturned is taken to be so, unless the places or
    the ids speak for a turn.
    """
    best = max(fits, key=lambda fit: (fit.votes, not fit.motion.turns, fit.ids))
    plain = [fit for fit in fits if not fit.motion.turns]
    if plain:
        usual = max(plain, key=lambda fit: (not fit.motion.moves, fit.votes, fit.ids))
        if best.ids <= usual.ids or best.votes == usual.votes:
            best = usual
            fits = [fit for fit in fits if (fit.votes, fit.ids) > (best.votes, best.ids)]
    else:
        best = max(fits, key=lambda fit: (fit.ids, fit.votes))
    overlapping = (fit for fit in fits if not fit.placed.keys().isdisjoint(best.placed))
    return best, [fit for fit in overlapping if fit.placed != best.placed]


def _signs(part: PlanPart) -> list[Hashable]:
    """Two parts that share one of these may be the same."""
    named = ("name", (part.cad_name or part.name).casefold())
    signs = [named, ("number", part.part_number.casefold()), ("shape", part.fingerprint)]
    return [sign for sign in signs if sign[1]]


def _distinct(motions: Iterable[Motion]) -> Iterator[Motion]:
    seen = {(STILL.turn.tobytes(), STILL.shift.tobytes())}
    for motion in motions:
        key = (motion.turn.round(3) + 0.0).tobytes(), (motion.shift.round(1) + 0.0).tobytes()
        if key not in seen:
            seen.add(key)
            yield motion


class _Poll:
    def __init__(self, places: Places) -> None:
        self._places = places
        self._holders: defaultdict[Hashable, set[int]] = defaultdict(set)
        for row, part in enumerate(places.new):
            for sign in _signs(part):
                self._holders[sign].add(row)
        self._signs = [[s for s in _signs(part) if s in self._holders] for part in places.old]
        self._sides = [boxes[:, 1] - boxes[:, 0] for boxes in places.boxes]
        self._kin = cache(self._kin_of)
        self._turn = cache(lambda i, j: turn_between(places.old[i], places.new[j]))

        kinds = {
            row: (signs[0], *np.sort(self._sides[0][row]).round().tolist())
            for row, signs in enumerate(self._signs)
            if signs
        }
        counts, sizes = Counter(kinds.values()), np.linalg.norm(self._sides[0], axis=1)
        self.voters = sorted(kinds, key=lambda row: (counts[kinds[row]], -sizes[row]))[:VOTERS]
        self._largest = max(kinds, key=sizes.__getitem__, default=0)
        voting = Counter(kinds[row] for row in self.voters)
        self._weights = {row: 1 / voting[kinds[row]] / len(voting) for row in self.voters}

    def fit(self, motion: Motion) -> _Fit:
        places, placed = self._places, {}
        centres = motion.points(places.centres[0])
        for i, j in places.coinciding(motion, self.voters):
            akin = any(j in self._holders[sign] for sign in self._signs[i])
            centred = akin and np.abs(centres[i] - places.centres[1][j]).max() <= NEAR_CENTRE
            if centred and (i not in placed or places.old[i].id == places.new[j].id):
                placed[i] = j
        share = sum(self._weights[i] for i in placed)
        agreeing = sum(self._weights[i] for i, j in placed.items() if self._agrees(i, j, motion))
        ids = sum(places.old[i].id == places.new[j].id for i, j in placed.items())
        return _Fit(motion, placed, share, round(share + agreeing, 9), ids)

    def is_turned(self, pair: tuple[int, int]) -> bool:
        return self._turn(*pair) is not None and not self._agrees(*pair, STILL)

    def keeps_largest(self, motion: Motion) -> bool:
        box = motion.boxes(self._places.boxes[0][[self._largest]])[0]
        return bool(shared(box, self._places.boxes[1][self._kin(self._largest)]).max() >= 0.8)

    def proposals(self) -> Iterator[Motion]:
        """Those that take an anchor to a part like it: by a square turn, or as its axes say."""
        places = self._places
        middles = [boxes.mean(axis=1) for boxes in places.boxes]
        for i in self.voters[:ANCHORS]:
            kin = np.array(self._kin(i))
            for turn in SQUARE_TURNS:
                misfit = np.abs(self._sides[1][kin] - np.abs(turn) @ self._sides[0][i]).max(axis=1)
                for j in kin[misfit <= 2 * NEAR][:PROPOSALS]:
                    yield Motion(turn, middles[1][j] - turn @ middles[0][i])
            turns = ((j, self._turn(i, j)) for j in kin.tolist())
            for j, own in islice(((j, t) for j, t in turns if t is not None), PROPOSALS):
                if not Motion(own).is_square:
                    yield Motion(own, places.centres[1][j] - own @ places.centres[0][i])

    def proposals_by_triangles(self, rows: list[int]) -> Iterator[Motion]:
        """Those that take three centres to three as far apart, where no axes tell the turn."""
        old, new = self._places.centres
        rare = rows[: 4 * ANCHORS]

        def as_far(start: int, end: int, from_: int) -> set[int]:
            kin = np.array(self._kin(end))
            lengths = np.linalg.norm(new[kin] - new[from_], axis=1)
            return {*kin[np.abs(lengths - np.linalg.norm(old[end] - old[start])) <= NEAR].tolist()}

        for a in rare[:ANCHORS]:
            arms = old[rare] - old[a]
            for b in np.array(rare)[np.argsort(-np.linalg.norm(arms, axis=1))[:2]].tolist():
                areas = np.linalg.norm(np.cross(arms, old[b] - old[a]), axis=1)
                if areas.max() <= np.linalg.norm(old[b] - old[a]):  # all within 1 mm of a line
                    continue
                c = rare[int(areas.argmax())]
                triangles = (
                    [x, y, z]
                    for x in self._kin(a)[: 10 * PROPOSALS]
                    for y in sorted(as_far(a, b, x))
                    for z in sorted(as_far(a, c, x) & as_far(b, c, y))
                )
                for triangle in islice(triangles, PROPOSALS):
                    yield _fitted(old[[a, b, c]], new[triangle])

    def _kin_of(self, row: int) -> list[int]:
        """The new parts that an old one may be; first that with its id."""
        kin = set().union(*(self._holders[sign] for sign in self._signs[row]))
        return sorted(kin, key=lambda j: (self._places.new[j].id != self._places.old[row].id, j))

    def _agrees(self, i: int, j: int, motion: Motion) -> bool:
        turn = self._turn(i, j)
        return turn is not None and bool(np.abs(turn - motion.turn).max() <= SAME_TURN)


def _fitted(old: Floats, new: Floats) -> Motion:
    """old, new: (n, 3) points, not all on one line."""
    here, there = old.mean(axis=0), new.mean(axis=0)
    turn = Rotation.align_vectors(new - there, old - here)[0].as_matrix()
    if np.abs(turn - turn.round()).max() <= SAME_TURN:
        turn = turn.round() + 0.0
    return Motion(turn, there - turn @ here)
