"""Gather every workpiece's steps into tasks, rules and links, in a natural order."""

import heapq
from collections.abc import Sequence

from masp_cad.model.bitsets import bitset, members
from masp_cad.model.directions import AXES
from masp_cad.model.problem import MAIN, Link, Rule, Task

from ..geometry import WORLD
from ..recognition import Product
from .orders import Orders, Strength
from .placing import Placing
from .records import Fitting
from .workpiece import Slot, Workpiece


class Sequencing:
    def __init__(
        self,
        product: Product,
        orders: Orders,
        placings: Sequence[Placing],
        drawn: dict[int, str],
    ) -> None:
        """drawn: the CAD sub-assemblies' names, by their items."""
        self._product, self._orders, self._drawn = product, orders, drawn
        self._nutted = {i for i in orders.nutted.values() if i in orders.axial}
        self.tasks: list[Task] = []
        self.rules: list[Rule] = []
        self.links: list[Link] = []
        self.fittings: dict[str, Fitting] = {}
        self.workpieces: list[Workpiece] = []
        self.interference: dict[str, dict[str, tuple[str, ...]]] = {axis: {} for axis in AXES}
        self._taken = set(product.index)
        self._add_workpiece(MAIN, placings)
        stated = {(rule.before, rule.after) for rule in self.rules}
        for order in orders.all:  # a user's rule binds the part itself, also on a sub-assembly
            pair = product.items[order.before].id, product.items[order.after].id
            if order.strength == Strength.USER and pair not in stated:
                self.rules.append(Rule(*pair, order.reason))

    def _id(self, placing: Placing) -> str:
        if not placing.inside:
            return self._product.items[placing.items.bit_length() - 1].id
        number = 1
        while f"sub-{number}" in self._taken:
            number += 1
        self._taken.add(f"sub-{number}")
        return f"sub-{number}"

    def _add_workpiece(self, name: str, placings: Sequence[Placing]) -> None:
        ids = [self._id(placing) for placing in placings]
        piece = Workpiece(self._product, self._orders, placings, ids)
        self.workpieces.append(piece)
        families = [self._family(slot) for slot in piece.slots]
        followed = {j for slot in piece.slots for j in slot.reasons}
        for k in _natural_order(piece.slots, families, [self._name(p) for p in placings]):
            slot = piece.slots[k]
            if slot.placing.inside:
                self._add_workpiece(slot.id, slot.placing.inside)
            self.tasks.append(self._task(piece, slot, name, families[k]))
            self.fittings[slot.id] = self._fitting(slot, held=self._link(piece, k))
            self.rules += [
                Rule(ids[j], slot.id, why) for j, (why, _) in sorted(slot.reasons.items())
            ]
            if name != MAIN and k == 0:
                base = self.tasks[0].id
                self.rules.append(Rule(base, slot.id, f"{base} is the base"))
            if name != MAIN and k not in followed:
                self.rules.append(Rule(slot.id, name, f"{slot.id} is part of {name}"))
            for axis, d in zip(AXES, WORLD, strict=True):
                if hit := piece.steps(piece.in_the_way(k, d ^ 1)):
                    self.interference[axis][slot.id] = tuple(ids[j] for j in members(hit))

    def _family(self, slot: Slot) -> str:
        items, orders = self._product.items, self._orders
        if slot.item is None or not items[slot.item].is_fastener:
            return ""
        held = orders.holds.get(orders.partner.get(slot.item, slot.item), ())
        return " ".join([items[slot.item].product, *sorted(items[i].id for i in held)])

    def _task(self, piece: Workpiece, slot: Slot, workpiece: str, family: str) -> Task:
        items, ids = self._product.items, [each.id for each in piece.slots]
        holds = self._orders.holds.get(slot.item, ()) if slot.item is not None else ()
        engaged = slot.overlaps
        if slot.item is not None and items[slot.item].kind == "nut":
            carrier = self._orders.nutted.get(slot.item)
            engaged = 0 if carrier is None else piece.steps(1 << carrier)
        return Task(
            id=slot.id,
            time=0.0,
            name=self._name(slot.placing),
            parts=tuple(part for i in members(slot.placing.items) for part in items[i].parts),
            workpiece=workpiece,
            kind="sub-assembly" if slot.item is None else items[slot.item].kind,
            moves=tuple(move for move, _ in slot.moves),
            supports=tuple(ids[j] for j in members(slot.supports)),
            family=family,
            touches=tuple(ids[j] for j in slot.areas),
            holds=tuple(dict.fromkeys(ids[piece.place[i]] for i in holds if i in piece.place)),
            engages=tuple(ids[j] for j in members(engaged)),
            rests_on=None
            if slot.rests_on is None
            else tuple(ids[j] for j in members(slot.rests_on)),
        )

    def _name(self, placing: Placing) -> str:
        if not placing.inside:
            return self._product.items[placing.items.bit_length() - 1].name
        return self._drawn.get(placing.items) or f"{self._name(placing.inside[0])} sub-assembly"

    def _link(self, piece: Workpiece, k: int) -> bool:
        """Keep loose pieces at the station that secures them. True if the step must be held."""
        slot = piece.slots[k]
        partner = self._orders.partner.get(slot.item) if slot.item is not None else None
        if partner in piece.place:
            cap = piece.slots[piece.place[partner]].id
            self.links.append(Link((slot.id, cap), f"{slot.id} lies loose until {cap} is on"))
        screw = self._orders.nutted.get(slot.item) if slot.item is not None else None
        if screw in piece.place and piece.place[screw] < k:
            bolt = piece.slots[piece.place[screw]]
            if bolt.item == screw and self._product.items[screw].kind == "screw":
                self.links.append(
                    Link((bolt.id, slot.id), f"{bolt.id} lies loose until {slot.id} is on")
                )
        if not slot.rests_on or slot.rests_on & ((1 << k) - 1):
            return False
        first = piece.slots[next(members(slot.rests_on))].id
        self.links.append(Link((slot.id, first), f"{slot.id} is held by hand until {first} is on"))
        return True

    def _fitting(self, slot: Slot, held: bool) -> Fitting:
        items = self._product.items
        size = max(float(items[i].sides[0]) for i in members(slot.placing.items))
        outline = None if slot.item is None else items[slot.item].outline
        if outline is None:
            return Fitting(size, tight=slot.tight, held=held)
        return Fitting(
            size,
            diameter=2 * (outline.bore or outline.shank),
            drive=outline.drive,
            across_flats=outline.across_flats,
            has_nut=slot.item in self._nutted,
            captive=slot.item in self._orders.captive,
            tight=slot.tight,
            held=held,
        )


def _natural_order(
    slots: Sequence[Slot], families: Sequence[str], names: Sequence[str]
) -> list[int]:
    """The known order, with equal parts together, and each joint's fasteners as early as can be."""
    waits = [bitset(slot.reasons) for slot in slots]
    for k, slot in enumerate(slots):
        earlier = (1 << k) - 1
        waits[k] |= (slot.supports | (slot.rests_on or 0)) & earlier
        for j in members(next(blockers for _, blockers in slot.moves if not blockers & earlier)):
            waits[j] |= 1 << k
    followers: list[list[int]] = [[] for _ in slots]
    for k, mask in enumerate(waits):
        for j in members(mask):
            followers[j].append(k)
    likes = [family or name for family, name in zip(families, names, strict=True)]
    first = {like: k for k, like in reversed(list(enumerate(likes)))}
    counts = [mask.bit_count() for mask in waits]
    ready, order = [(False, 0, 0)], []
    while ready:
        order.append(heapq.heappop(ready)[2])
        for k in followers[order[-1]]:
            counts[k] -= 1
            if not counts[k]:
                heapq.heappush(ready, (not families[k], first[likes[k]], k))
    return order
