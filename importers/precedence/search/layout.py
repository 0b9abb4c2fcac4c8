"""One workpiece before it has an order: its base, its pieces, and how they hang together."""

from collections.abc import Collection, Iterable, Sequence
from itertools import pairwise

import numpy as np

from masp_cad.model.bitsets import bitset, members

from ...geometry import reachable
from ..paths.detours import gets_past
from ..paths.pieces import Piece, Pieces, Way, fit_of
from ..paths.placing import Step
from ..paths.sliding import Fit, snags
from ..rules.attachments import Attachments
from ..rules.orders import Strength

FARTHEST_LINKED = 300  # items; a longer way round holds nothing together
STYLES = 3  # of the order that is liked best: branch by branch, layer by layer, or outwards
HEAVIEST_FIRST = STYLES  # for a weldment, whose main members are squared up before the rest


class InTheWay(Exception):
    """A module that was to be built aside cannot go in whole."""

    def __init__(self, items: int) -> None:
        self.items = items


class Layout:
    def __init__(
        self,
        pieces: Pieces,
        attachments: Attachments,
        items: int,
        base: int,
        modules: Sequence[int],
        optional: Collection[int] = (),
        begun: Sequence[int] = (),
        style: int = 0,
    ) -> None:
        """modules: built aside, of which the `optional` ones may be given up.
        begun: the modules that hold the base, smallest first. They are finished first, in place.
        """
        self.pieces, self.attachments, self.items = pieces, attachments, items
        self._optional, self._begun, self._style = optional, begun, style
        self.welded = style == HEAVIEST_FIRST  # its pieces lie in a jig, so none is held
        self.modules, self.in_modules = modules, sum(modules)
        every = [
            pieces[each]
            for each in (*modules, *(1 << i for i in members(items & ~self.in_modules)))
        ]
        self.piece_of = {i: piece for piece in every for i in piece.members}
        self.base = self.piece_of[base]
        self.hardware = attachments.hardware & items & ~self.in_modules & ~self.base.items
        self._structure = [piece for piece in every if not piece.items & self.hardware]
        self._inserts = bitset(
            i for i in members(self.hardware) if self.base.items >> attachments.host.get(i, i) & 1
        )
        self._followers: dict[Piece, int] = {}
        self._links = self._linked()
        self._contacts = {
            piece: links | bitset(j for i in piece.members for j in attachments.bonds[i]) & items
            for piece, links in self._links.items()
        }

    def followers(self, piece: Piece) -> int:
        """The hardware that is fitted with it, if not with a later piece."""
        if piece not in self._followers:
            found = self.attachments.followers(piece.items) | piece.later[Strength.NUT]
            self._followers[piece] = self.with_followers(found & self.hardware) & ~piece.items
        return self._followers[piece]

    def with_followers(self, hardware: int) -> int:
        later = self.pieces.orders.later[Strength.NUT]
        return reachable(hardware, self.hardware, later.__getitem__) if hardware else 0

    def wrapped(self, piece: Piece) -> int:
        """What a tie or belt goes round, with all that has to be there to carry that; and
        what it is simply led past. For a screw under an overhang: the overhang's whole module,
        if the screw can be brought round that in two moves.
        """
        if piece.items & self.hardware:
            locking = self.pieces.partners(piece)
            over = (m for m in self.modules if m & locking) if locking else ()
            return sum(m for m in over if gets_past(self.pieces, piece, m))
        near = members(piece.touching & self.items) if piece.wraps else ()
        found = {self.piece_of[i] for i in near}
        found |= {
            self.piece_of[i]
            for each in found
            for i in members(
                self.attachments.anchors.get(-1 if each.item is None else each.item, 0) & self.items
            )
        }
        return sum(each.items for each in found) | (self.pieces.slender if found else 0)

    def links(self, item: int) -> int:
        return self._links[self.piece_of[item]]

    def contacts(self, item: int) -> int:
        """As `links`, with the slight ones too."""
        return self._contacts[self.piece_of[item]]

    def holds_together(self, piece: Piece, present: int, firmly: bool) -> bool:
        """Whether the piece's neighbours still hang together without it."""
        if piece.items & self.hardware and piece.item is not None:
            return True
        links, rest, near = self.links if firmly else self.contacts, present & ~self.hardware, 0
        for i in members(piece.items & ~self.hardware):
            near |= links(i) & rest
        found = frontier = near & -near
        while frontier and near & ~found and found.bit_count() < FARTHEST_LINKED:
            reached = 0
            for i in members(frontier):
                reached |= links(i) & rest
            frontier, found = reached & ~found, found | reached
        return bool(near) and not near & ~found

    def is_premature(self, piece: Piece, present: int) -> bool:
        """Whether its removal should wait, since the base's inserts go in before all else."""
        return bool(piece.items & self._inserts and present & ~self.base.items & ~self._inserts)

    def loosened(self, removed: int, left: int) -> int:
        """What only the removed hardware was fastening."""
        found = 0
        for i in members(removed & self.hardware):
            found |= self.attachments.anchors[i] & left
        serving = self.attachments.serving
        return bitset(i for i in members(found) if not serving[i] & left & self.hardware)

    def in_the_way(self, hardware: int) -> int:
        """The joints among this hardware that lie over the heads of its other screws."""
        screw_of, axial, found = self.attachments.screw_of, self.pieces.orders.axial, 0
        screws = bitset(i for i in members(hardware) if screw_of.get(i) == i)
        for i in members(screws if screws & screws - 1 else 0):
            if len(axial[i]) == 1:
                found |= self.pieces[1 << i].blockers(axial[i][0]) & screws
        return self.with_followers(found) & hardware

    def unnutted(self, removed: int, left: int) -> int:
        """The bolts that have just lost their last nut, with their washers and spacers."""
        nutted, screw_of = self.pieces.orders.nutted, self.attachments.screw_of
        bolts = {nutted[i] for i in members(removed & self.hardware) if i in nutted}
        if not any(left >> bolt & 1 for bolt in bolts):
            return 0
        bolts -= {bolt for nut, bolt in nutted.items() if left >> nut & 1}
        return bitset(i for i in members(left & self.hardware) if screw_of.get(i) in bolts)

    def step(self, piece: Piece, ways: Sequence[Way]) -> Step:
        fit = self.fit(piece)
        threaded = ({self.piece_of[i] for i in members(w.threaded & ~self.hardware)} for w in ways)
        pairs = zip(threaded, ways, strict=True)
        return Step(piece, ways, [snags(fit, len(each), way.seated) for each, way in pairs])

    def fit(self, piece: Piece) -> Fit:
        return fit_of(self.pieces, piece, self.welded or bool(piece.items & self.hardware))

    def removal_order(self) -> list[Piece]:
        """The reverse of the order that is liked best. Hardware that serves only the base is here
        too; all other hardware leaves with its piece.
        """
        product = self.pieces.product
        centre = product.items[self.base.members[0]].centre

        screwed: set[Piece] = set()

        def liking(piece: Piece) -> tuple[float, ...]:
            at = product.items[piece.members[0]].centre
            away = float(np.linalg.norm(at - centre)) // 5 if self._style == 2 else 0.0
            return (
                piece not in screwed,
                away,
                -round(piece.size + 0.01),
                piece.members[0],
            )

        children: dict[Piece, list[Piece]] = {self.base: []}
        layers = [self.base]
        for piece in layers:
            near = {self.piece_of[i] for i in members(self._links[piece])} - children.keys()
            screwed = {each for each in near if self._is_screwed(each, piece)}
            children[piece] = sorted(near, key=liking)
            children |= {each: [] for each in near}
            layers += children[piece]
        self._join_late(children, layers)
        order, waiting = [], [self.base]
        while waiting:
            order.append(waiting.pop())
            waiting += reversed(children[order[-1]])
        order = order[1:] if self._style == 0 else layers[1:]
        if self._style == HEAVIEST_FIRST:
            order.sort(
                key=lambda piece: -round(sum(product.items[i].mass for i in piece.members), 3)
            )

        served = 0
        for piece in order:
            served |= self.followers(piece)
        early, late = self._own_hardware(self.hardware & ~served)
        order, last = [*early, *order, *late], set(late)

        def stage(piece: Piece) -> tuple[bool, int, int]:
            within = (k for k, begun in enumerate(self._begun) if piece.items & begun)
            idle = (
                piece.item is not None
                and product.items[piece.item].kind == "screw"
                and not piece.items & self.hardware
            )
            return (
                not piece.items & self._inserts,
                len(self._begun) if piece in last else next(within, len(self._begun)),
                2 if piece.items & self.pieces.orders.loads else piece.flexible or idle,
            )

        return sorted(order, key=stage)[::-1]

    def _join_late(self, children: dict[Piece, list[Piece]], layers: Sequence[Piece]) -> None:
        """What spans equal siblings, as a deck does its pillars, follows the last of them."""
        for piece in layers:
            for first, later in (
                pair for pair in pairwise(children[piece]) if pair[0].like == pair[1].like
            ):
                spanning = [each for each in children[first] if self._links[each] & later.items]
                children[first] = [each for each in children[first] if each not in spanning]
                children[later] += spanning

    def _is_screwed(self, piece: Piece, onto: Piece) -> bool:
        """Whether a joint is finished as soon as it is on, so that it never lies loose."""
        anchors, both = self.attachments.anchors, piece.items | onto.items
        return any(
            anchors[i] & onto.items and not anchors[i] & ~both
            for i in members(self.followers(piece))
        )

    def _own_hardware(self, hardware: int) -> tuple[list[Piece], list[Piece]]:
        """One piece for each set of equal joints on the base alone, which takes the rest as its
        followers. Screws that carry nothing come late, as they wait for something outside.
        """
        attachments = self.attachments
        nutted = set(self.pieces.orders.nutted.values())
        sets: dict[tuple[int, int, bool], int] = {}
        for i in sorted(members(hardware), key=attachments.rank.__getitem__):
            screw = attachments.screw_of.get(i, i)
            key = -1, i, False
            if i not in attachments.host and self.hardware >> screw & 1:
                key = attachments.rank[screw][1], attachments.anchors[screw], screw in nutted
            if screw in self.pieces.orders.feeds and self.hardware >> screw & 1:
                key = -1, screw, True
            sets[key] = sets.get(key, 0) | 1 << i
        early: list[Piece] = []
        late: list[Piece] = []
        for items in sets.values():
            piece = self.piece_of[min(members(items), key=attachments.rank.__getitem__)]
            self._followers[piece] = self.with_followers(items) & ~piece.items
            bare = all(self.pieces.product.items[i].kind == "screw" for i in members(items))
            (late if bare else early).append(piece)
        return early, late

    def refuse_stuck_modules(self, left: int, partly: bool = False) -> None:
        """Raise InTheWay for a module that sticks where its parts, one by one, would not.

        partly: also if only some of the parts that meet the rest would come free.
        """
        modules = [m for m in self.modules if m & left & ~self.base.items]
        if not any(module in self._optional for module in modules):
            return
        stuck = self._stuck(left, modules)
        for module in sorted(modules, key=int.bit_count):
            if module & stuck and module in self._optional:
                rest = self._stuck(stuck, [each for each in modules if each != module])
                freed = module & ~rest & ~self.attachments.hardware if partly else 0
                meets = any(self.attachments.firm[i] & stuck & ~module for i in members(freed))
                if meets or not rest & module or rest & ~module != stuck & ~module:
                    raise InTheWay(module)

    def _stuck(self, left: int, modules: Iterable[int]) -> int:
        """What is left when all that can leave has left, in whatever order."""
        whole = [module for module in modules if module & left]
        singles = (1 << i for i in members(left & ~sum(whole) & ~self.base.items))
        waiting, count = [self.pieces[each] for each in (*whole, *singles)], -1
        while len(waiting) != count:
            count = len(waiting)
            for piece in waiting:
                left &= ~piece.items if piece.ways(left, wrapped=self.wrapped(piece)) else left
            waiting = [piece for piece in waiting if piece.items & left]
        return left

    def _linked(self) -> dict[Piece, int]:
        """Each piece's own items and its firm neighbours', and the best of its slight ones where
        the workpiece would otherwise be in several parts.
        """
        attachments, within = self.attachments, self.items & ~self.hardware
        links = {piece: piece.items for piece in self._structure}
        leader = {piece: piece for piece in self._structure}

        def root(piece: Piece) -> Piece:
            while leader[piece] is not piece:
                leader[piece] = leader[leader[piece]]
                piece = leader[piece]
            return piece

        bonds = [
            (bool(attachments.firm[a] >> b & 1), weight, a, b)
            for a in members(within)
            for b, weight in attachments.bonds[a].items()
            if a < b and within >> b & 1
        ]
        bonds.sort(reverse=True)
        bonds += [(False, 0.0, self.base.members[0], piece.members[0]) for piece in self._structure]
        for firm, _, a, b in bonds:
            one, other = self.piece_of[a], self.piece_of[b]
            if firm or root(one) is not root(other):
                leader[root(one)] = root(other)
                links[one] |= other.items
                links[other] |= one.items
        return links
