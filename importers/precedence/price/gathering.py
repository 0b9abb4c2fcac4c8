"""Gather the facts that the price needs, from the product's geometry and joints."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache

import numpy as np

from masp_cad.model.assembly import Floats
from masp_cad.model.bitsets import bitset, members

from ...geometry import Indices, frames_along
from ...recognition import Declarations, frame_of
from ..paths.gravity import Gravity
from ..paths.pieces import Piece, Pieces
from ..rules.attachments import Attachments
from ..rules.orders import Strength
from .facts import AROUND, OUTWARD, Facts, Relation
from .standing import BENCH

PLATE, BLOCK = 0.15, 0.3  # thickness over width: surely a plate, and surely none
MACHINE = 1200.0  # mm; a longer product is not handled on a bench, however light it is
DRAWN_UP = (2, 4)  # CAD systems draw with +y or +z up
AS_DRAWN, FEET = 0.05, 0.6  # of the widest footprint: enough for those ways up, and for others
FLOOR = 0.002  # of the size: what is this near the lowest point stands on the floor

_AFTER = {
    Strength.HABIT: Relation.FOLLOWS_BY_HABIT,
    Strength.TOOL: Relation.CROWDS_THE_TOOL,
    Strength.NUT: Relation.FOLLOWS_IN_JOINT,
    Strength.CLAMP: Relation.CLAMPS,
}


class Gatherer:
    """Works out what it needs of each piece once."""

    def __init__(
        self, pieces: Pieces, attachments: Attachments, gravity: Gravity, declared: Declarations
    ) -> None:
        self._product, self._orders, self._declared = pieces.product, pieces.orders, declared
        self._attachments, self._gravity = attachments, gravity
        self._related, self._stoppers = cache(self._relations), cache(self._stops)
        self._frames, self._stood = cache(self._frames_of), cache(self._standing)
        self._likes: dict[object, int] = {}

    def facts(self, pieces: Sequence[Piece], ups: tuple[int, ...], tacked: bool) -> Facts:
        """pieces: the base first. ups: directions."""
        product, gravity, items = self._product, self._gravity, self._product.items
        row_of = np.full(len(items), -1)
        for row, piece in enumerate(pieces):
            row_of[piece.members] = row
        product.blocking.sweep((i, up ^ 1) for p in pieces for i in p.members for up in ups)
        moment, lowest, footprint = map(
            np.array, zip(*(self._stood(p, ups) for p in pieces), strict=True)
        )
        frame = self._flattest_last(pieces[0])
        placed = [piece.corners @ frame.T for piece in pieces]
        bolts = np.array([self._bolt(piece) for piece in pieces])
        single = [piece.item is not None for piece in pieces]
        facts = Facts(
            ups=product.blocking.vectors[list(ups)],
            relations=self._table(pieces, ups, row_of),
            hardware=np.array([not p.items & ~self._attachments.hardware for p in pieces]),
            assembled=~np.array(single),
            fast=np.array([gravity.is_fast(piece) for piece in pieces]),
            loose_bolt=np.array([gravity.is_bolt(piece) for piece in pieces]),
            wraps=np.array([piece.wraps for piece in pieces]),
            pressed=np.array([piece.pressed for piece in pieces]),
            like=np.array([self._likes.setdefault(p.like, len(self._likes)) for p in pieces]),
            stack=np.where(bolts >= 0, row_of[bolts], -1),
            rider=np.array([piece.fed_by is not None for piece in pieces]),
            axis=np.array([self._axis(piece) for piece in pieces]),
            mass=np.array([piece.mass for piece in pieces]),
            moment=moment,
            box=np.array([(points.min(axis=0), points.max(axis=0)) for points in placed]),
            lowest=lowest,
            footprint=footprint,
            tacked=tacked,
            plate_on_edge=np.zeros(len(ups)),
            off_its_feet=np.zeros(len(ups)),
        )
        if self._is_main(pieces) and self._is_machine(facts):
            return facts._replace(off_its_feet=self._off_its_feet(facts, ups))
        _, width, thickness = facts.box[0, 1] - facts.box[0, 0]
        plate = np.clip((BLOCK - thickness / max(width, 1e-9)) / (BLOCK - PLATE), 0, 1)
        on_edge = np.abs(facts.ups @ frame[2]) < 0.9
        if self._declared.up and self._is_main(pieces):  # line.toml may want it so
            on_edge &= facts.ups @ self._declared.up < 0.999
        return facts._replace(plate_on_edge=plate * on_edge)

    def _flattest_last(self, piece: Piece) -> Floats:
        items = (self._product.items[i] for i in piece.members)
        frame = frame_of(max(items, key=lambda item: float(item.sides[:2].prod())))
        return frame[np.argsort(-np.ptp(piece.corners @ frame.T, axis=0).round(3), kind="stable")]

    def _bolt(self, piece: Piece) -> int:
        """The item in whose fed stack it is, or -1."""
        if piece.fed_by is not None or piece.item is None:
            return -1 if piece.fed_by is None else piece.fed_by
        bolt = self._attachments.screw_of.get(piece.item, piece.item)
        return bolt if bolt in self._orders.feeds else -1

    def _axis(self, piece: Piece) -> Floats:
        if piece.item is None or piece.item in self._orders.forced:
            return np.zeros(3)
        ways = self._orders.axial.get(piece.item)
        return self._product.blocking.vectors[ways[0]] if ways else np.zeros(3)

    def _table(self, pieces: Sequence[Piece], ups: tuple[int, ...], row_of: Indices) -> Indices:
        own = [np.concatenate([self._related(p), self._stoppers(p, ups)]) for p in pieces]
        rows = np.arange(len(pieces)).repeat([len(each) for each in own])
        items, relations = np.concatenate(own).T
        others = row_of[items]
        kept = (others >= 0) & (others != rows)
        codes = np.unique(((relations * len(pieces) + rows) * len(pieces) + others)[kept])
        return np.stack(np.unravel_index(codes, (99, len(pieces), len(pieces))), axis=1)[
            :, [1, 2, 0]
        ]

    def _relations(self, piece: Piece) -> Indices:
        """(m, 2): an item, and what it is to the piece."""
        attachments, gravity = self._attachments, self._gravity
        bonded = bitset(j for i in piece.members for j in attachments.bonds[i])
        is_hardware = not piece.items & ~attachments.hardware
        served = attachments.anchors[piece.members[0]] if is_hardware else 0
        if piece.item in self._orders.feeds:
            served |= bitset(self._orders.feeds[piece.item].riders) & ~attachments.hardware
        later = [*piece.later, 0]
        sets = {
            Relation.SECURES: 0 if gravity.is_fast(piece) else gravity.securers(piece),
            Relation.GRIPS: gravity.grips(piece),
            Relation.CARRIES: bitset(
                j for i in piece.members for j in members(attachments.firm[i])
            ),
            Relation.TOUCHES: piece.touching | bonded,
            Relation.IS_FASTENED: served,
        }
        sets |= {
            relation: later[weakest] & ~later[weakest + 1] for weakest, relation in _AFTER.items()
        }
        return _listed(sets.items())

    def _stops(self, piece: Piece, ups: tuple[int, ...]) -> Indices:
        if self._gravity.is_fast(piece):
            return _listed(())
        holders = (self._gravity.holders(piece, up) for up in ups)
        return _listed(enumerate(holders, Relation.STOPS_ITS_DROP))

    def _frames_of(self, ups: tuple[int, ...]) -> Floats:
        turns = np.repeat(self._product.frame.T[None], len(ups), axis=0)
        return frames_along(self._product.blocking.vectors[list(ups)], turns)

    def _standing(self, piece: Piece, ups: tuple[int, ...]) -> tuple[Floats, Floats, Floats]:
        """Its moment, lowest point and footprint, for each way up."""
        frames = self._frames(ups)
        placed = piece.corners @ frames.swapaxes(1, 2)
        lowest = placed[..., 2].min(axis=1)
        slack = max(1.0, BENCH * float(np.linalg.norm(np.ptp(placed[0], axis=0))))
        on_the_bench = placed[..., 2] <= lowest[:, None] + slack
        reach = np.where(on_the_bench[..., None], placed[..., :2] @ OUTWARD, -np.inf)
        return frames @ piece.moment, lowest, reach.max(axis=1)

    def _is_main(self, pieces: Sequence[Piece]) -> bool:
        return sum(piece.items for piece in pieces) == self._product.everything

    def _is_machine(self, facts: Facts) -> bool:
        longest = np.ptp(facts.box.reshape(-1, 3), axis=0).max()
        return bool(facts.mass.sum() > self._declared.lift_limit or longest > MACHINE)

    def _off_its_feet(self, facts: Facts, ups: tuple[int, ...]) -> Floats:
        """Its feet give it a level footprint round its centre of mass: as it is drawn, or wide."""
        if self._declared.up:
            return np.asarray(facts.ups @ self._declared.up < 0.999, dtype=float)
        footprints = np.fromiter(_footprints(facts), float)
        as_drawn = np.isin(ups, DRAWN_UP) & (footprints > AS_DRAWN * footprints.max())
        feet = as_drawn if as_drawn.any() else footprints >= FEET * footprints.max()
        return np.asarray(~feet, dtype=float)


def _footprints(facts: Facts) -> Iterator[float]:
    """For each way up, about the area on which the finished product stands; 0 if it would tip."""
    slack = 1.0 + FLOOR * np.ptp(facts.box.reshape(-1, 3), axis=0).max()
    for up, lowest in enumerate(facts.lowest.T):
        reach = facts.footprint[lowest <= lowest.min() + slack, up].max(axis=0)
        centre = facts.moment[:, up, :2].sum(axis=0) / facts.mass.sum()
        widths = reach[: AROUND // 2] + reach[AROUND // 2 :]
        stands = (reach > centre @ OUTWARD).all()
        yield float((widths * np.roll(widths, AROUND // 4)).min()) * bool(stands)


def _listed(sets: Iterable[tuple[int, int]]) -> Indices:
    rows = [(item, relation) for relation, items in sets for item in members(items)]
    return np.array(rows, dtype=np.int64).reshape(-1, 2)
