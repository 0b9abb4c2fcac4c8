"""Turn the placings of one workpiece into tasks and rules, keeping all the freedom they have."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate

import numpy as np

from masp_cad.model.bitsets import bitset, members
from masp_cad.model.problem import Hold, Move, Waiver, WaiverReason

from ..paths.gravity import Gravity
from ..paths.pieces import Piece, Pieces
from ..paths.placing import Placing
from ..rules.attachments import SLIGHT
from ..rules.orders import Order, Strength


@dataclass(eq=False)
class Slot:
    """One step of a workpiece. Sets of steps are masks over their places in the known order."""

    placing: Placing
    id: str
    areas: dict[int, float] = field(default_factory=dict)  # of its contacts, largest first
    overlaps: int = 0
    reasons: dict[int, tuple[str, bool]] = field(default_factory=dict)  # by the step before: shown?
    ancestors: int = 0
    moves: list[tuple[Move, int]] = field(default_factory=list)  # each with its blockers
    supports: int = 0
    rests_on: int | None = None
    held_by: list[Hold] = field(default_factory=list)
    tight: bool = False
    loose: bool = False  # nothing in the model keeps it from falling

    @property
    def item(self) -> int | None:
        return None if self.placing.inside else self.placing.items.bit_length() - 1


class Workpiece:
    def __init__(
        self,
        pieces: Pieces,
        gravity: Gravity,
        placings: Sequence[Placing],
        ids: Sequence[str],
    ) -> None:
        product, orders = self._product, self._orders = pieces.product, pieces.orders
        self._pieces, self._gravity = pieces, gravity
        self.place = {i: k for k, placing in enumerate(placings) for i in members(placing.items)}
        self.items = bitset(self.place)
        placed = accumulate(placing.items for placing in placings)
        self._later = [self.items & ~each for each in placed]  # the items, after each step
        self.slots = [Slot(placing, id_) for placing, id_ in zip(placings, ids, strict=True)]
        self._last_with = {placing.up: k for k, placing in enumerate(placings)}
        self.broken: list[Order] = []
        self.undroppable: list[tuple[int, int]] = []
        self._fasteners = bitset(
            k
            for k, s in enumerate(self.slots)
            if s.item is not None and product.items[s.item].is_fastener
        )
        self._dropped = {
            (self.place[a], self.place[b])
            for a, b in orders.dropped
            if a in self.place and b in self.place
        }
        for order in orders.all:
            self._keep(order)
        self._clamped: set[int] = set()  # the steps whose part a pinch screw holds
        self.pinched = dict(self._pinched())
        for k, slot in enumerate(self.slots):
            slot.areas = self._areas(k)
        for k in range(len(self.slots)):
            if k:
                self._support(k)
                self._reduce(k)
            self._moves(k)

    def steps(self, items: int) -> int:
        return bitset(map(self.place.__getitem__, members(items & self.items)))

    def in_the_way(self, k: int, way: int) -> int:
        """The items of this workpiece that step k runs into on leaving."""
        moving, blocking = self.slots[k].placing.items, self._product.blocking
        if moving & (moving - 1):
            blocking.sweep((i, way) for i in members(moving))
        mask = 0
        for i in members(moving):
            mask |= blocking.blockers(i, way)
        return mask & self.items & ~moving

    def shut_in(self, screw: int, slot: Slot) -> int:
        """The parts that lie over a screw's head, once that step is done."""
        placed = self.items & ~self._later[self.slots.index(slot)]
        over = self._product.blocking.blockers(screw, self._orders.axial[screw][0]) & placed
        own = bitset(self._orders.holds[screw])
        return bitset(i for i in members(over & ~own) if not self._product.items[i].is_fastener)

    def _keep(self, order: Order) -> None:
        a, b = self.place.get(order.before), self.place.get(order.after)
        if a is None or b is None or a == b:
            return
        if order.strength == Strength.TOOL and self.slots[a].item is None:
            return  # it is tightened on the sub-assembly, clear of the obstacle
        if a < b:
            self.slots[b].reasons.setdefault(a, (order.reason, True))
        else:
            self.broken.append(order)

    def _pinched(self) -> Iterator[tuple[int, tuple[int, Slot]]]:
        """Each pinch screw that waits for its rod, with the rod and the step in which they meet."""
        label = self._product.label
        for screw, rod in self._orders.pinching.items():
            if screw in self.place and self.place.get(rod, self.place[screw]) != self.place[screw]:
                first, last = sorted((self.place[screw], self.place[rod]))
                self._rule(first, last, f"{label(screw)} clamps {label(rod)}")
                self._clamped |= {last, self.place[rod]}
                if self.slots[last].item != screw:
                    yield screw, (rod, self.slots[last])

    def _rule(self, before: int, after: int, reason: str) -> None:
        self.slots[after].reasons.setdefault(before, (reason, False))

    def _areas(self, k: int) -> dict[int, float]:
        areas: dict[int, float] = {}
        for i in members(self.slots[k].placing.items):
            for j, contact in self._product.contacts.of[i].items():
                if self.place.get(j, k) != k:
                    least = self._product.items[i].sides[2] ** 2 if contact.overlap else 0.0
                    areas[self.place[j]] = areas.get(self.place[j], 0.0) + max(contact.area, least)
                    pressed = contact.overlap and not self.slots[k].placing.fed
                    self.slots[k].tight |= pressed and self.place[j] < k
                    self.slots[k].overlaps |= contact.overlap << self.place[j]
        return dict(sorted(areas.items(), key=lambda pair: (-round(pair[1], 3), pair[0])))

    def _support(self, k: int) -> None:
        """What the step may be put onto, and what keeps it there."""
        slot, earlier = self.slots[k], (1 << k) - 1
        if slot.placing.fed:
            self._rule(0, k, f"{self.slots[0].id} is the base")
            return
        touching = bitset(slot.areas)
        solid = touching & ~self._fasteners if touching & earlier & ~self._fasteners else touching
        if not solid & earlier:
            self._rule(0, k, f"{self.slots[0].id} is the base")
            self._hold(k)
            return
        largest = max(slot.areas[j] for j in members(solid & earlier))
        slot.supports = bitset(j for j in members(solid) if slot.areas[j] >= SLIGHT * largest)
        if self._fasteners >> k & 1:
            slot.supports = touching
        else:
            self._rest(k)
        self._hold(k)
        if all((j, k) in self._dropped for j in members(slot.supports & earlier)):
            slot.supports = 0
        elif slot.supports & (slot.supports - 1) == 0:
            only = slot.supports.bit_length() - 1
            self._rule(only, k, f"{slot.id} is mounted on {self.slots[only].id}")
        self._rule(0, k, f"{self.slots[0].id} is the base")

    def _rest(self, k: int) -> None:
        slot, down = self.slots[k], self._product.blocking.vectors[self.slots[k].placing.up ^ 1]
        carried: dict[int, float] = {}
        for i in members(slot.placing.items):
            for j, contact in self._product.contacts.of[i].items():
                if self.place.get(j, k) < k and contact.faces(down):
                    step = self.place[j]
                    carried[step] = carried.get(step, 0.0) + contact.area_facing(down)
        for j, area in carried.items():
            wanted = (j, k) not in self._dropped and not self._fasteners >> j & 1
            if wanted and area >= SLIGHT * max(carried.values()):
                self._rule(j, k, f"{slot.id} rests on {self.slots[j].id}")

    def _hold(self, k: int) -> None:
        """What keeps it from dropping, as it goes in and after each later turn."""
        slot, earlier, gravity = self.slots[k], (1 << k) - 1, self._gravity
        piece = self._pieces[slot.placing.items]
        securers = earlier if gravity.is_fast(piece) else self._securers(k, piece)
        if slot.placing.waived or slot.placing.fed or securers & earlier:
            return
        gripped = self.steps(gravity.grips(piece)) & earlier
        broad = bitset(j for j, contact in piece.contacts if contact.area or contact.overlap)
        later = self._later[k]
        for up in (up for up, last in self._last_with.items() if last >= k):
            # A mere point of contact is not trusted to carry it to the next station.
            holders = self.steps(gravity.holders(piece, up) & broad)
            if holders & earlier:
                continue
            holders |= self.steps(piece.blockers(up ^ 1) & piece.touching & later)
            if holders or (securers and not gripped):
                needs = [holders | securers]
            else:  # which of them would stop it is not known, so it waits for each
                catchers = self.steps(gravity.catchers(piece, up, later))
                needs = [1 << j | securers for j in members(catchers)]
            for steps in needs:
                tasks = tuple(self.slots[j].id for j in members(steps))
                slot.held_by.append(Hold(self._product.blocking.vector(up), tasks))
        holders = self.steps(gravity.holders(piece, slot.placing.up))
        if holders & earlier:
            slot.rests_on = holders
            slot.supports &= holders if holders & slot.supports & earlier else -1
        elif not gripped and not slot.placing.benched:
            slot.rests_on = holders | securers or None
            slot.loose = slot.rests_on is None and k not in self._clamped

    def _securers(self, k: int, piece: Piece) -> int:
        """A fastener that comes before what it clamps holds nothing by itself."""
        found, orders = 0, self._orders
        for i in members(self._gravity.securers(piece) & ~piece.items & self.items):
            early = self.place[i] < k and bitset(orders.holds.get(i, ())) & piece.items
            if early and not piece.overlapping >> i & 1:
                screw = self.place.get(orders.nutted.get(i, i), k)
                found |= (screw > k) << screw
            else:
                found |= 1 << self.place[i]
        return found

    def _reduce(self, k: int) -> None:
        """Leave out the rules that others imply, but for those of joints and of the user."""
        slot = self.slots[k]
        for j in sorted(slot.reasons, reverse=True):
            if slot.ancestors >> j & 1 and not slot.reasons[j][1]:
                del slot.reasons[j]
            slot.ancestors |= self.slots[j].ancestors | 1 << j

    def _moves(self, k: int) -> None:
        slot, blocking = self.slots[k], self._product.blocking
        way = slot.placing.way
        if k == 0:
            forced = self._orders.forced.get(-1 if slot.item is None else slot.item, way)
            slot.moves = [(Move(blocking.vector(forced ^ 1)), 0)]
            return
        ways = (
            [slot.placing.up, *self._product.square]
            if slot.item is None
            else self._orders.usual_ways(slot.item)
        )
        closing: list[int] = []  # the items in each way that has been looked at
        always, piece = -1, self._pieces[slot.placing.items]
        for each in dict.fromkeys([way, *self._by_preference(k, ways)]):
            hit = self.in_the_way(k, each)
            reasons: dict[int, WaiverReason] = dict(slot.placing.waived) if each == way else {}
            reasons |= dict.fromkeys(members(hit & ~piece.blockers(each)), "user")
            detour = slot.placing.detour if each == way else None
            closed = hit & ~bitset(reasons) | (detour.shut_by if detour else 0)
            if any(not other & ~closed for other in closing):
                continue
            closing.append(closed)
            blockers = self.steps(closed)
            # A way that is closed whenever a better one is adds no freedom.
            if blockers & slot.ancestors or any(not other & ~blockers for _, other in slot.moves):
                continue
            ids = tuple(self.slots[j].id for j in members(blockers))
            waivers = self._waivers(slot.placing.items, each, reasons)
            move = Move(blocking.vector(each ^ 1), ids, waivers)
            if detour:
                approach = blocking.vector(detour.onward ^ 1)
                move = replace(move, approach=approach, stroke=round(detour.stroke, 3))
            slot.moves.append((move, blockers))
            always &= blockers
        for j in members(always):
            self._rule(k, j, f"with {self.slots[j].id} in place, {slot.id} has no way in")
            if (k, j) in self._dropped:
                self.undroppable.append((k, j))

    def _by_preference(self, k: int, ways: list[int]) -> list[int]:
        """From above, square onto the mating faces, and along a round part's axis."""
        slot, product = self.slots[k], self._product
        seat, total = np.zeros(3), 1e-9
        for i in members(slot.placing.items):
            for j, contact in product.contacts.of[i].items():
                if self.place.get(j, k) < k:
                    seat, total = seat + contact.mean, total + contact.area
        seat /= max(float(np.linalg.norm(seat)), 0.1 * total)
        vectors, up = product.blocking.vectors, slot.placing.up
        merit = vectors[ways] @ (vectors[up] - 1.2 * seat)
        if slot.item is not None and (outline := product.items[slot.item].outline):
            merit += 0.8 * np.abs(vectors[ways] @ outline.axis)
        merit += 0.45 * (np.abs(vectors[ways] @ vectors[up]) % 0.9999 < 2e-4)
        return [ways[row] for row in np.argsort(-merit.round(4), kind="stable")]

    def _waivers(
        self, moving: int, way: int, reasons: dict[int, WaiverReason]
    ) -> tuple[Waiver, ...]:
        product = self._product
        found = {
            product.part_ids[product.scene.part_of[solid]]: reason
            for other, reason in reasons.items()
            for i in members(moving)
            for _, solid in product.blocking.colliding(i, way, 1 << other)
        }
        return tuple(Waiver(part, reason) for part, reason in sorted(found.items()))
