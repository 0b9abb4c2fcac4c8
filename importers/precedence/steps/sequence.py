"""Gather every workpiece's steps into tasks and rules, in the order that a fitter would take."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from masp_cad.model.bitsets import bitset, members
from masp_cad.model.directions import AXES
from masp_cad.model.problem import MAIN, Rule, Task

from ...geometry import WORLD
from ...recognition import FASTENERS
from ..paths.gravity import Gravity
from ..paths.pieces import Pieces
from ..paths.placing import Build, Placing
from ..records import Fitting
from ..rules.attachments import Attachments
from ..rules.orders import Strength
from ..search import Module
from .effort import deep_seats, welding_steps
from .references import References
from .workpiece import Slot, Workpiece

UPHILL = -0.5  # a part that comes from within 60° of straight below


class Sequencing:
    def __init__(
        self,
        pieces: Pieces,
        attachments: Attachments,
        gravity: Gravity,
        build: Build,
        modules: Sequence[Module],
    ) -> None:
        product, orders = self._product, self._orders = pieces.product, pieces.orders
        self._pieces, self._gravity = pieces, gravity
        self.attachments = attachments
        self.modules = {module.items: module for module in modules}
        self._nutted = {i for i in orders.nutted.values() if i in orders.axial}
        self._users = [order for order in orders.all if order.strength == Strength.USER]
        self.tasks: list[Task] = []
        self.rules: list[Rule] = []
        self.fittings: dict[str, Fitting] = {}
        self.workpieces: dict[str, Workpiece] = {}
        self.builds: dict[str, Build] = {}
        self.interference: dict[str, dict[str, tuple[str, ...]]] = {axis: {} for axis in AXES}
        self._taken = set(product.index)
        self._add_workpiece(MAIN, build)
        references = References(pieces, self.workpieces, self.is_welded)
        self.tasks = [references.added_to(task) for task in self.tasks]
        for task in self.tasks:
            if waiting := tuple(self.fittings[screw] for screw in task.tightens):
                self.fittings[task.id] = replace(self.fittings[task.id], tightens=waiting)
        stated = {(rule.before, rule.after) for rule in self.rules}
        for order in self._users:  # a user's rule binds the part itself, also on a sub-assembly
            pair = product.items[order.before].id, product.items[order.after].id
            if pair not in stated:
                self.rules.append(Rule(*pair, order.reason))

    def _id(self, placing: Placing) -> str:
        if not placing.inside:
            return self._product.items[placing.items.bit_length() - 1].id
        number = 1
        while f"sub-{number}" in self._taken:
            number += 1
        self._taken.add(f"sub-{number}")
        return f"sub-{number}"

    def _add_workpiece(self, name: str, build: Build) -> None:
        """What is built aside for a sub-assembly is built first, so that nothing interrupts it.
        What is for the product is built just in time, but not while a part there waits for it.
        """
        ids = [self._id(placing) for placing in build.placings]
        piece = self.workpieces[name] = Workpiece(self._pieces, self._gravity, build.placings, ids)
        self.builds[name] = build
        self._product.blocking.sweep((i, d) for i in piece.place for d in WORLD)
        mounted = (k for k, slot in enumerate(piece.slots) if k and not self._is_small(slot))
        self._build_ahead(piece.slots[: next(mounted, 0) + 1 if name == MAIN else None])
        welded = self.is_welded(build.items)
        self.fittings.update(zip(ids, self._hindered(piece, welded), strict=True))
        followed, element = {j for slot in piece.slots for j in slot.reasons}, ""
        for k, slot in enumerate(piece.slots):
            if slot.placing.inside and slot.id not in self.workpieces:
                self._add_workpiece(slot.id, slot.placing.inside)
            if slot.rests_on and not slot.rests_on & ((1 << k) - 1):
                self._build_ahead(piece.slots[k : next(members(slot.rests_on)) + 1])
            elif slot.placing.fed:
                self._build_ahead(piece.slots[k : piece.place[self._bolt(slot)]])
            elif self._shares_screws(piece, k):
                self._build_ahead(piece.slots[k : k + 2])
            feeding = k > 0 and piece.slots[k - 1].placing.fed
            element = element if slot.placing.follows or feeding else slot.id
            self.tasks.append(self._task(piece, slot, name, element))
            self.rules += [
                Rule(ids[j], slot.id, why) for j, (why, _) in sorted(slot.reasons.items())
            ]
            if name != MAIN and k not in followed:
                self.rules.append(Rule(slot.id, name, f"{slot.id} is part of {name}"))
            for axis, d in zip(AXES, WORLD, strict=True):
                if hit := piece.steps(piece.in_the_way(k, d ^ 1)):
                    self.interference[axis][slot.id] = tuple(ids[j] for j in members(hit))
        if welded:
            self._weld(name, build, [id_ for k, id_ in enumerate(ids) if k not in followed])

    def _build_ahead(self, slots: Sequence[Slot]) -> None:
        for slot in slots:
            inside = slot.placing.inside
            if inside and slot.id not in self.workpieces and not self._waits(inside.items):
                self._add_workpiece(slot.id, inside)

    def _bolt(self, slot: Slot) -> int:
        bolt = self._pieces[slot.placing.items].fed_by
        assert bolt is not None
        return bolt

    def _passed(self, item: int) -> Sequence[int]:
        """All that a fastener goes through, from its head."""
        holds, feed = self._orders.holds.get(item, ()), self._orders.feeds.get(item)
        if feed is None:
            return holds
        walls = list(members(feed.walls))
        first = next((k + 1 for k, i in enumerate(holds) if i in walls), 0)
        rest = (*holds[:first], *(walls if not first else ()), *feed.between, *holds[first:])
        return *feed.ahead, *rest

    def is_welded(self, items: int) -> bool:
        return items in self.modules and self.modules[items].welded

    def _shares_screws(self, piece: Workpiece, k: int) -> bool:
        """Whether it is fastened together with the sub-assembly that comes next."""
        if k + 1 == len(piece.slots) or piece.slots[k + 1].item is not None:
            return False
        a, b = (self._pieces[slot.placing.items] for slot in piece.slots[k : k + 2])
        shared = self._gravity.securers(a) & self._gravity.securers(b) & piece.items
        return bool(shared) and not self._gravity.is_fast(a)

    def _is_small(self, slot: Slot) -> bool:
        kind = "" if slot.item is None else self._product.items[slot.item].kind
        return kind in FASTENERS or kind in ("pin", "insert", "magnet")

    def _waits(self, items: int) -> bool:
        """Whether the user puts some other part before one of these."""
        return any(items >> o.after & 1 and not items >> o.before & 1 for o in self._users)

    def _weld(self, workpiece: str, build: Build, last: Sequence[str]) -> None:
        piece, name = self.workpieces[workpiece], self.modules[build.items].name
        why = "is in place before the welding"
        for number, seams in enumerate(welding_steps(self._product, piece), 1):
            id_ = f"weld-{workpiece}" + f"-{number}" * (number > 1)
            id_ += "b" * (id_ in self._taken)
            joined = sorted({k for seam in seams for k in seam.slots})
            task = Task(id_, 0.0, f"Weld {name}".strip(), (), workpiece, "operation", element=id_)
            self.tasks.append(replace(task, touches=tuple(piece.slots[k].id for k in joined)))
            self.fittings[id_] = Fitting(0.0, tacked=True, seams=tuple(s.length for s in seams))
            self.rules += [Rule(each, id_, f"{each} {why}") for each in last]
            last, why = [id_], "has the seams that were tacked earlier"
        if workpiece != MAIN:
            self.rules.append(
                Rule(last[0], workpiece, f"{workpiece} is welded before it is fitted")
            )

    def _hindered(self, piece: Workpiece, welded: bool) -> Iterator[Fitting]:
        """Each step's fitting, with what the steps before it make harder."""
        vectors, deep = self._product.blocking.vectors, deep_seats(self._product, piece)
        cramped = {order.before for order in piece.broken if order.strength == Strength.TOOL}
        stacks = (
            piece.steps(bitset(held)) for i, held in self._orders.holds.items() if i in piece.place
        )
        # Each part of a stack but the first to be placed has to find that one's hole.
        holes = Counter(k for stack in stacks for k in members(stack & (stack - 1)))
        for k, slot in enumerate(piece.slots):
            yield replace(
                self._fitting(slot),
                held=bool(slot.rests_on and not slot.rests_on & ((1 << k) - 1)),
                tacked=welded,
                lined_up=holes[k] > 1,
                from_below=bool(vectors[slot.placing.way] @ vectors[slot.placing.up] < UPHILL),
                deep=k in deep,
                cramped=slot.item in cramped,
            )

    def _family(self, slot: Slot) -> str:
        items, orders = self._product.items, self._orders
        if slot.item is None or not items[slot.item].is_fastener:
            return ""
        held = orders.holds.get(orders.partner.get(slot.item, slot.item), ())
        return " ".join([items[slot.item].product, *sorted(items[i].id for i in held)])

    def _task(self, piece: Workpiece, slot: Slot, workpiece: str, element: str) -> Task:
        items, ids = self._product.items, [each.id for each in piece.slots]
        holds = self._passed(slot.item) if slot.item is not None else ()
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
            family=self._family(slot),
            touches=tuple(ids[j] for j in slot.areas),
            holds=tuple(dict.fromkeys(ids[piece.place[i]] for i in holds if i in piece.place)),
            engages=tuple(ids[j] for j in members(engaged)),
            rests_on=None
            if slot.rests_on is None
            else tuple(ids[j] for j in members(slot.rests_on)),
            up=self._product.blocking.vector(slot.placing.up),
            turn_time=slot.placing.turn_time,
            element=element,
            held_by=tuple(slot.held_by),
            fed_by=ids[piece.place[self._bolt(slot)]] if slot.placing.fed else "",
        )

    def _name(self, placing: Placing) -> str:
        if not placing.inside:
            return self._product.items[placing.items.bit_length() - 1].name
        if (module := self.modules.get(placing.items)) and module.name:
            return module.name
        name = self._name(placing.inside.placings[0])
        return name if name.endswith("sub-assembly") else f"{name} sub-assembly"

    def _fitting(self, slot: Slot) -> Fitting:
        items = self._product.items
        size = max(float(items[i].sides[0]) for i in members(slot.placing.items))
        mass = sum(items[i].mass for i in members(slot.placing.items))
        outline = None if slot.item is None else items[slot.item].outline
        if outline is None:
            return Fitting(size, tight=slot.tight, mass=mass)
        return Fitting(
            size,
            diameter=2 * (outline.bore or outline.shank),
            drive=outline.drive,
            across_flats=outline.across_flats,
            has_nut=slot.item in self._nutted,
            captive=slot.item in self._orders.captive,
            tight=slot.tight,
            mass=mass,
        )
