"""A first order for one workpiece: take it apart, each time by the removal that looks cheapest.

Read backwards, that is an assembly order which is known to work, since removing a piece never
closes another's way. `regret` is only a guess that steers this walk: the price judges the result.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import filterfalse, groupby, islice
from math import inf

import numpy as np

from masp_cad.model.assembly import Floats
from masp_cad.model.bitsets import bitset, members
from masp_cad.model.errors import InfeasibleError
from masp_cad.model.waiting import checkpoint

from ..paths.gravity import Gravity
from ..paths.pieces import Piece, Way
from ..paths.placing import Step
from ..paths.waivers import least_harmful
from ..rules.conflicts import refuse_user_conflict
from ..rules.orders import Strength
from .groups import LARGE, groups_by_size
from .layout import Layout
from .orientation import Orientations

LOOKED_OVER = 200  # pieces, in search of equals
WEIGHED = 40  # possible removals of each kind, of which the best is taken
HUGE = 1000  # items
MOST_SEARCHES = 4  # for groups or stuck modules
GROUPS_TRIED = 4
HELD_STEPS = 4  # of a typical work element
FORESEEN = 0.1  # of the cost of a lock that no order avoids
NEGLIGIBLE = 1e-6


@dataclass
class Removal:
    """One work element: a piece with the hardware that finishes its joints."""

    steps: list[Step] = field(default_factory=list)  # in the order of removal
    items: int = 0
    regret: float = 0.0  # a guess at what it costs more than it might at a better time
    lying: Floats | None = None  # its cost for each way up


class Disassembly:
    def __init__(
        self,
        layout: Layout,
        lying: Orientations,
        gravity: Gravity,
        turn: float,
        final_up: int | None = None,
        from_above: bool = False,
        locked: Collection[Piece] = (),
    ) -> None:
        """turn: its cost. final_up: the row of the way up in which the workpiece had best end.
        from_above: whether a move from the side is worth a change of order.
        locked: the pieces that are known to stay locked, however long their removal is put off.
        """
        self._layout, self._lying, self._gravity, self._turn = layout, lying, gravity, turn
        self._pieces, self._costs = layout.pieces, layout.pieces.costs
        self._left, self._locked = layout.items, locked
        self._slight = 0.0 if from_above else 2 * self._costs.sideways
        self._so_far = np.zeros(len(lying.ups))  # the least cost of the rest, for each way up
        if final_up is not None:
            self._so_far += turn * (np.arange(len(lying.ups)) != final_up % len(lying.ups))
        self._loosened = 0
        self._like: object = None  # of the last piece removed: its equals go next, if they can
        self._searched: set[tuple[str, int]] = set()
        self._shut: dict[Piece, int] = {}  # the items that last left a piece no way out

    def run(self, is_needed: bool = True) -> list[Step]:
        """In assembly order, from the base.

        is_needed: no other build is known. Otherwise a huge one that keeps sticking is given up.
        """
        layout, removals = self._layout, []
        waiting = layout.removal_order()
        while self._left != layout.base.items:
            checkpoint()
            if (
                not is_needed
                and len(self._searched) > MOST_SEARCHES
                and self._left.bit_count() > HUGE
            ):
                raise InfeasibleError("this way of building sticks too often")
            removal = self._cheapest(self._likeliest_first(waiting))
            self._left &= ~removal.items
            self._loosened = (
                self._loosened | layout.loosened(removal.items, self._left)
            ) & self._left
            self._like = removal.steps[-1].piece.like
            assert removal.lying is not None
            self._so_far = self._after(removal.lying)
            self._so_far -= self._so_far.min()
            removals.append(removal)
            gone = {layout.piece_of[i] for i in members(removal.items)}
            waiting = list(filterfalse(gone.__contains__, waiting))
        steps = [layout.step(layout.base, [Way(self._lying.ups[0], {}, 0, True)])]
        for removal in reversed(removals):
            steps += [s._replace(follows=k > 0) for k, s in enumerate(reversed(removal.steps))]
        return steps

    def _likeliest_first(self, waiting: list[Piece]) -> list[Piece]:
        """What has just lost its screws; then, among the next few, the equals of the last piece."""
        loosened = {self._layout.piece_of[i] for i in members(self._loosened)}
        near = [*waiting[:LOOKED_OVER], *filter(loosened.__contains__, waiting[LOOKED_OVER:])]
        near.sort(key=lambda piece: (piece not in loosened, piece.like != self._like))
        return [*near, *filterfalse(loosened.__contains__, waiting[LOOKED_OVER:])]

    def _cheapest(self, waiting: Sequence[Piece]) -> Removal:
        """Dearer kinds of removal take longer to find, so each is sought only if it could win."""
        costs, best = self._costs, Removal(regret=inf)
        # The search for groups looks at the whole workpiece, so on a huge one it must be needed.
        huge = self._left.bit_count() > HUGE
        kinds = [
            (0.0, islice(self._plain(waiting), WEIGHED)),
            (costs.joint_order if huge else costs.sub_assembly + costs.habit, self._groups()),
            (costs.split_joint, islice(self._awkward(waiting), WEIGHED)),
            (costs.waiver, islice(self._unusual(waiting), WEIGHED)),
        ]
        for least, removals in sorted(kinds, key=lambda kind: kind[0]):
            best = _best_of(best, removals, least)
        is_stuck = best.regret == inf
        best = _best_of(best, self._forced(waiting), costs.waiver)
        if is_stuck:  # no part is forced for the sake of a user's rule
            self._refuse(certain=False)
        if best.regret == inf:
            self._refuse(certain=True)
        return best

    def _is_new(self, search: str) -> bool:
        """Whether any of the structure has left since this slow search last found nothing."""
        state = search, self._left & ~self._layout.hardware
        new = state not in self._searched
        self._searched.add(state)
        return new

    def _plain(self, waiting: Sequence[Piece]) -> Iterator[Removal]:
        for piece in waiting:
            shut = self._shut.get(piece, 0)
            if (not shut or shut & ~self._left) and (removal := self._removal(piece)):
                yield removal

    def _awkward(self, waiting: Sequence[Piece]) -> Iterator[Removal]:
        """With other joints' hardware out of the way, or with some of its own left behind."""
        if self._is_new("modules"):
            self._layout.refuse_stuck_modules(self._left)
        for piece in waiting:
            if removal := self._removal(piece, awkward=True):
                yield removal

    def _unusual(self, waiting: Sequence[Piece]) -> Iterator[Removal]:
        """Along every direction that could serve; and hardware by itself, or across its axis."""
        if self._pieces.product.widen(self._left & ~self._layout.in_modules):
            self._shut.clear()
            yield from self._awkward(waiting)
        for item in members(self._left & self._layout.hardware):
            piece, removal = self._pieces[1 << item], Removal()
            strict = piece.ways(self._left)
            if ways := strict or piece.ways(self._left, strict=False):
                removal.regret += self._costs.joint_order * (1 if strict else 3)
                serves = (
                    self._layout.attachments.anchors[item] & self._left & ~self._layout.base.items
                )
                if strict and serves and not piece.later[Strength.NUT] & self._left:
                    removal.regret += 2 * self._costs.locked  # it is free, so it is not what sticks
                if self._take(removal, piece, ways):
                    yield self._weighed(removal, piece)

    def _groups(self) -> Iterator[Removal]:
        """Pieces that can leave only together become a sub-assembly."""
        if not self._is_new("groups"):
            return
        layout, bare = self._layout, Removal()
        self._strip(bare, self._left & layout.hardware)
        left, tried = self._left & ~bare.items, 0
        for items, direction in groups_by_size(
            layout, left, self._lying.ups[int(self._so_far.argmin())]
        ):
            whole = items | layout.attachments.complete(items) & self._left & layout.hardware
            for piece in map(self._pieces.__getitem__, dict.fromkeys([whole, items])):
                piece.also_try(direction)
                if removal := self._removal(piece):
                    removal.regret += self._costs.sub_assembly * (piece.item is None)
                    removal.regret += self._costs.habit * (piece.items.bit_count() == 2)
                    if items & self._pieces.orders.in_place:  # only a lock would be worse
                        removal.regret += 0.9 * self._costs.locked
                    if layout.attachments.strays(items):
                        removal.regret += self._costs.joint_order
                    tried += 1
                    yield removal
                    break
            if tried == GROUPS_TRIED or (tried and left.bit_count() > LARGE):
                return

    def _forced(self, waiting: Sequence[Piece]) -> Iterator[Removal]:
        """Through whatever is in the way, where that does the least harm."""
        if self._is_new("parts of modules"):
            self._layout.refuse_stuck_modules(self._left, partly=True)
        starts: dict[Piece, Removal] = {}
        hardware = [self._pieces[1 << i] for i in members(self._left & self._layout.hardware)]
        for piece in dict.fromkeys([*waiting, *hardware]):
            starts[piece] = removal = Removal()
            self._strip(removal, self._layout.followers(piece) & self._left)
            if piece.later[Strength.USER] & self._left & ~removal.items:
                del starts[piece]
        present = {piece: self._left & ~removal.items for piece, removal in starts.items()}
        for piece, way, harm in least_harmful(self._pieces, present):
            start = starts[piece]
            removal = Removal([*start.steps], start.items, start.regret)
            if self._take(removal, piece, [way]):
                locked = "locked" in way.waived.values()
                regret = self._costs.locked if locked else self._costs.waiver
                regret += harm + self._costs.habit * len(way.waived)
                removal.regret += regret * (FORESEEN if piece in self._locked else 1)
                yield self._weighed(removal, piece)

    def _refuse(self, certain: bool) -> None:
        singles = self._left & ~self._layout.in_modules & ~self._layout.base.items
        among = self._left & ~self._layout.base.items if certain else singles
        refuse_user_conflict(self._pieces.product, self._pieces.orders, self._left, among, certain)

    def _removal(self, piece: Piece, awkward: bool = False) -> Removal | None:
        removal, hardware = Removal(), self._layout.followers(piece) & self._left
        if piece.item is not None and piece.items & self._layout.hardware:
            stuck = self._strip(removal, hardware | piece.items)
            return None if stuck else self._weighed(removal, piece)
        stuck = self._strip(removal, hardware)
        if stuck and not awkward:
            self._shut[piece] = self._obstacles(map(self._pieces.__getitem__, _bits(stuck)))
            return None
        ways = piece.ways(self._left & ~removal.items, wrapped=self._layout.wrapped(piece))
        if awkward and not ways and self._clear(removal, piece):
            ways = piece.ways(self._left & ~removal.items)
        if not ways:
            self._shut[piece] = self._obstacles([piece])
            return None
        if stuck:
            removal.regret += self._costs.split_joint
        if not self._take(removal, piece, ways):
            return None
        self._strip(removal, self._layout.unnutted(removal.items, self._left & ~removal.items))
        return self._weighed(removal, piece)

    def _obstacles(self, pieces: Iterable[Piece]) -> int:
        found = 0
        for piece in pieces:
            found |= piece.later[Strength.NUT]
            for direction in piece.directions():
                found |= piece.blockers(direction)
        return found & self._left

    def _clear(self, removal: Removal, piece: Piece) -> bool:
        """Open a way for it by adding the fewest screws of other joints to the removal."""
        layout, present = self._layout, self._left & ~removal.items
        hits = (piece.blockers(direction) & present for direction in piece.directions())
        partners = self._pieces.partners(piece)
        for hit in sorted({hit & ~partners for hit in hits}, key=int.bit_count):
            if hit and not hit & ~layout.hardware:
                trial = Removal([*removal.steps], removal.items)
                if not self._strip(trial, layout.with_followers(hit) & present):
                    removal.steps, removal.items = trial.steps, trial.items
                    removal.regret += self._costs.split_joint
                    return True
        return False

    def _strip(self, removal: Removal, hardware: int) -> int:
        """Take out as much of this hardware as will come. Returns the rest."""
        rank, over = self._layout.attachments.rank, self._layout.in_the_way(hardware)
        waiting = sorted(members(hardware), key=lambda i: (over >> i & 1, rank[i]), reverse=True)
        feeds, screw_of = self._pieces.orders.feeds, self._layout.attachments.screw_of
        stacks = groupby(waiting, lambda i: screw_of[i] if screw_of.get(i) in feeds else i)
        batches, count = [list(batch) for _, batch in stacks], 0
        while len(batches) != count:
            count = len(batches)
            batches = [batch for batch in batches if not self._take_all(removal, batch)]
        return bitset(item for batch in batches for item in batch)

    def _take_all(self, removal: Removal, hardware: Sequence[int]) -> bool:
        """All or none, since a fed stack cannot be left half made."""
        present, found = self._left & ~removal.items, []
        for piece in (self._pieces[1 << item] for item in hardware):
            if piece.later[Strength.NUT] & present:
                return False
            if not (ways := piece.ways(present, wrapped=self._layout.wrapped(piece))):
                return False
            found.append((piece, ways))
            present &= ~piece.items
        for piece, ways in found:
            self._take(removal, piece, ways)
        return True

    def _take(self, removal: Removal, piece: Piece, ways: list[Way]) -> bool:
        """Add one step, at the cost of the orders that it breaks. False if one is the user's."""
        costs, present = self._costs, self._left & ~removal.items & ~piece.items
        if piece.later[Strength.USER] & present:
            return False
        present &= ~self._layout.base.items | piece.later[Strength.TOOL]
        if piece.later[Strength.HABIT] & present:
            if piece.later[Strength.NUT] & present & ~self._layout.base.items:
                clamped = bool(piece.later[Strength.CLAMP] & present)
                removal.regret += costs.joint_order * (1 + clamped)
            elif piece.later[Strength.TOOL] & present:
                removal.regret += costs.tool_access
            else:
                broken = (piece.later[Strength.HABIT] & present).bit_count()
                removal.regret += costs.habit * broken
        removal.steps.append(self._layout.step(piece, ways))
        removal.items |= piece.items
        if (
            set(ways[0].waived.values()) - {"thread"}
            and not piece.flexible
            and piece.fed_by is None
        ):
            # No plan avoids it, but one step may take the place of several.
            removal.regret += costs.hold * (1 + 3 / len(ways[0].waived))
        return True

    def _weighed(self, removal: Removal, piece: Piece) -> Removal:
        """Add what the removal does to the rest, and what it costs as the workpiece lies."""
        layout, costs, present = self._layout, self._costs, self._left & ~removal.items
        if piece.fed_by is None and not layout.holds_together(piece, present, firmly=True):
            touching = layout.holds_together(piece, present, firmly=False)
            removal.regret += costs.unsupported * (0.3 if touching else 1)
        if layout.is_premature(piece, present):
            removal.regret += costs.habit + costs.split_joint
        if piece.items & self._loosened:  # or it would wait for its screws through other work
            removal.regret -= HELD_STEPS * costs.hold
        lying = np.zeros(len(self._lying.ups))
        for step in removal.steps:
            moving = self._lying.moving(step)
            removal.regret += costs.feed * min(step.snags) * (step.piece is piece)
            lying += np.where(moving - moving.min() > self._slight, moving, moving.min())
        carried = present & ~layout.base.items & ~layout.hardware
        fixed = (self._gravity.securers(piece) | self._gravity.grips(piece)) & present
        fixed |= piece.fed_by is not None
        for row, up in enumerate(() if layout.welded else self._lying.ups):
            hanging = not fixed and not self._gravity.holders(piece, up) & present
            lying[row] += costs.hold * hanging
            lying[row] += costs.hold * bool(self._gravity.holders(piece, up ^ 1) & carried)
        removal.lying = lying - lying.min()
        removal.regret += float(self._after(removal.lying).min())
        return removal

    def _after(self, lying: Floats) -> Floats:
        return np.asarray(np.minimum(self._so_far, self._turn) + lying)


def _best_of(best: Removal, removals: Iterable[Removal], least: float) -> Removal:
    """least: what any of these removals regrets at the least."""
    for removal in removals if best.regret > least else ():
        if removal.regret < best.regret - NEGLIGIBLE:
            best = removal
        if best.regret <= least + NEGLIGIBLE:
            break
    return best


def _bits(items: int) -> Iterator[int]:
    return (1 << i for i in members(items))
