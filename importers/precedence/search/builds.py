"""Turn a set of choices into a priced build: modules, then each workpiece's base and order."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from masp_cad.model.bitsets import members
from masp_cad.model.errors import InfeasibleError

from ...recognition import Declarations
from ..paths.detours import unlocked
from ..paths.gravity import Gravity
from ..paths.pieces import Pieces
from ..paths.placing import Bill, Build, Placing, Setup, Step
from ..price import Gatherer, Tariff, price_of_setup
from ..price.standing import RELUCTANCE, turn_time
from ..rules.attachments import Attachments
from .disassembly import Disassembly
from .layout import HEAVIEST_FIRST, InTheWay, Layout
from .modules import Module, crosses
from .orientation import Orientations, Pricer
from .reordering import reordered, ways_in
from .starts import Starts
from .twins import copied, shape_of

SMALL = 60  # items or steps, up to which a workpiece is worth taking apart again in another way
UNWANTED, FORBIDDEN = 10.0, 60.0  # in parts fitted piecemeal
ORDERS_PRICED = 40  # the most, in improving one workpiece


class Choice(NamedTuple):
    """For one workpiece. All but the base only steer its first order."""

    base: int = 0  # its rank
    style: int = 0
    final_up: int | None = None
    from_above: bool = False  # it would rather change its order than fit a part from the side


OTHER_ORDERS = Choice(from_above=True), Choice(style=1), Choice(style=1, from_above=True)


class Builder:
    """Remembers every build, so that the choices that are tried share their work."""

    def __init__(
        self,
        declared: Declarations,
        pieces: Pieces,
        attachments: Attachments,
        gravity: Gravity,
        modules: Sequence[Module],
    ) -> None:
        self._product, self._declared, self._costs = pieces.product, declared, declared.costs
        self.pieces, self._attachments, self._gravity = pieces, attachments, gravity
        self.items, self._modules = pieces.product.items, {m.items: m for m in modules}
        self.gatherer = Gatherer(pieces, attachments, gravity, declared)
        kinds: dict[object, int] = {}
        self.kind = {  # of each module that is open to choice; equal ones share a kind
            m.items: kinds.setdefault(shape_of(self._product, m.items), len(kinds))
            for m in modules
            if not m.forced
        }
        self.ordered = 0  # the steps that have been put in order so far: a measure of the effort
        self._has_one = False  # a build of the whole product
        self._starts = Starts(declared, pieces, attachments, self._modules, self.kind)
        self._builds: dict[tuple[int, tuple[int, ...], Choice], Build | InfeasibleError] = {}
        self._orders: dict[tuple[object, ...], Build | InTheWay] = {}
        self._bests: dict[tuple[int, tuple[int, ...]], Build] = {}
        self._models: dict[object, list[Build]] = defaultdict(list)

    def promise(self, module: int) -> float:
        """From 0 to 1; above a half if it pays to build it aside where nothing else changes."""
        gain = self._modules[module].weight * self._costs.in_place
        return gain / (gain + self._costs.sub_assembly + 1e-9)

    def product_built(self, wanted: Sequence[int], choice: Choice) -> Build | InfeasibleError:
        forced = (items for items, module in self._modules.items() if module.forced)
        build = self._build(self._product.everything, (*forced, *wanted), choice)
        self._has_one |= isinstance(build, Build)
        return build

    def finished(self, build: Build, effort: float) -> Build:
        """With each workpiece's order improved, and each locked step given any better way in."""
        models: dict[object, list[Build]] = defaultdict(list)

        def visit(each: Build) -> Build:
            alike = models[shape_of(self._product, each.items)]
            if copy := self._copy(alike, each.items):
                return copy
            inside = {p.items: visit(p.inside) for p in each.placings if p.inside}
            alike.append(self._joined(self._improved(each, effort), each.setup, inside))
            return alike[-1]

        return visit(build)

    def ways_up(self, build: Build) -> tuple[int, ...]:
        base = self.pieces[build.placings[0].items]
        return Orientations(self._product, self._declared, build.items, base).ups

    def _copy(self, models: Sequence[Build], items: int) -> Build | None:
        return next(filter(None, (copied(model, items, self.pieces) for model in models)), None)

    def _build(self, items: int, chosen: Sequence[int], choice: Choice) -> Build | InfeasibleError:
        if (key := (items, _within(chosen, items), choice)) not in self._builds:
            try:
                self._builds[key] = self._with_modules(*key)
            except InfeasibleError as error:
                self._builds[key] = error
        return self._builds[key]

    def _sub_assembly(self, items: int, chosen: Sequence[int]) -> Build:
        """Equal ones are built alike, where their moves are as free."""
        if (key := (items, _within(chosen, items))) not in self._bests:
            kinds = sorted(self.kind.get(each, -1) for each in key[1])
            alike = self._models[shape_of(self._product, items), *kinds]
            if (build := self._copy(alike, items)) is None:
                alike.append(build := self._best_build(*key))
            self._bests[key] = build
        return self._bests[key]

    def _best_build(self, items: int, chosen: tuple[int, ...]) -> Build:
        """Another choice is tried only if it could make up for its handicap."""
        best = self._build(items, chosen, Choice())
        starts = enumerate(self._starts.of(items)[1:], 1)
        others = {Choice(rank): self._costs.small_base * short for rank, (_, short) in starts}
        if items.bit_count() <= SMALL:
            others |= dict.fromkeys(OTHER_ORDERS, 2 * RELUCTANCE * self._costs.turn)
        for choice, handicap in others.items():
            if not isinstance(best, Build) or _avoidable(best) > handicap:
                other = self._build(items, chosen, choice)
                if isinstance(other, Build) and (
                    not isinstance(best, Build) or other.total < best.total
                ):
                    best = other
        if not isinstance(best, Build):
            raise best
        return best

    def _with_modules(self, items: int, chosen: tuple[int, ...], choice: Choice) -> Build:
        starts = self._starts.of(items)
        base, shortfall = starts[min(choice.base, len(starts) - 1)]
        wanted = list(chosen)
        while True:  # a module that is given up makes way for those that share parts with it
            inside = _uncrossed(wanted)
            begun = [m for m in inside if m >> base & 1 and not self._modules[m].forced]
            inside = [m for m in inside if m not in begun]
            outermost: list[int] = []
            taken = 0
            for module in sorted(inside, key=int.bit_count, reverse=True):
                if not module & taken:
                    outermost.append(module)
                    taken |= module
            key = items, tuple(outermost), base, tuple(sorted(begun, key=int.bit_count)), choice[1:]
            if key not in self._orders:
                try:
                    self._orders[key] = self._ordered(*key[:4], choice)
                except InTheWay as refusal:
                    self._orders[key] = refusal
            plain = self._orders[key]
            if isinstance(plain, Build):
                break
            wanted.remove(plain.items)

        aside = (p.items for p in plain.placings if p.items & p.items - 1)
        built = {each: self._sub_assembly(each, wanted) for each in aside}
        piecemeal = self._missed(items, base, plain.placings) + sum(map(self._unwanted, built))
        return self._joined(
            plain, Setup(items != self._product.everything, shortfall, piecemeal), built
        )

    def _joined(self, own: Build, setup: Setup, inside: dict[int, Build]) -> Build:
        """One workpiece's own steps, with its setup and its sub-assemblies."""
        cost = Bill(own.cost)
        cost.charge(**price_of_setup(setup, self._costs))
        for each in inside.values():
            cost.charge(**each.cost)
        placings = (
            replace(p, inside=inside[p.items]) if p.items in inside else p for p in own.placings
        )
        return Build(tuple(placings), cost, setup)

    def _unwanted(self, items: int) -> float:
        """The weight against a sub-assembly that only the geometry asks for: line.toml wants one
        of its parts fitted in place, or a hose in it lies mostly in something else.
        """
        if items in self._modules:
            return 0.0
        forbidden, strays = items & self.pieces.orders.in_place, self._attachments.strays(items)
        return FORBIDDEN * bool(forbidden) + UNWANTED * bool(strays)

    def _missed(self, items: int, base: int, placings: Sequence[Placing]) -> float:
        """The weight of the modules that this workpiece takes piecemeal. A part counts once."""
        whole = {i: placing.items for placing in placings for i in members(placing.items)}
        missed, counted = 0.0, 0
        for each, module in self._modules.items():
            # A module that holds the base is as good as built aside.
            own = not each & ~items and not each >> base & 1
            if own and each & ~whole[each.bit_length() - 1]:
                parts = {whole[i] for i in members(each & ~counted)}
                missed += module.weight * len(parts) / each.bit_count()
                counted |= each
        return missed

    def _ordered(
        self, items: int, modules: Sequence[int], base: int, begun: Sequence[int], choice: Choice
    ) -> Build:
        """One workpiece's own steps, with its sub-assemblies not yet planned."""
        optional = [m for m in modules if not self._modules[m].forced]
        style = HEAVIEST_FIRST if self._is_welded(items) else choice.style
        layout = Layout(
            self.pieces, self._attachments, items, base, modules, optional, begun, style
        )
        lying = Orientations(self._product, self._declared, items, layout.base)
        self._product.blocking.sweep((i, up) for up in lying.ups for i in members(items))
        steering = self._turn(items), choice.final_up, choice.from_above
        self.ordered += len(set(layout.piece_of.values()))
        steps = Disassembly(layout, lying, self._gravity, *steering).run(not self._has_one)
        build = self._priced(layout, lying, steps)

        # Usual orders may have been given up to free a piece that stays locked all the same.
        locked = {step.piece for step in steps if "locked" in step.ways[0].waived.values()}
        if locked and len(steps) <= SMALL and build.cost["unsupported"] + build.cost["joint_order"]:
            steps = Disassembly(layout, lying, self._gravity, *steering, locked).run()
            build = min(build, self._priced(layout, lying, steps), key=lambda each: each.total)
        return build

    def _turn(self, items: int) -> float:
        """A guess at the cost of a turn, for the first order."""
        whole = self.pieces[items]
        if not self._declared.turn:
            return self._costs.uphill * len(whole.members)
        diagonal = np.linalg.norm(np.ptp(whole.corners @ self._product.frame.T, axis=0))
        tariff = Tariff(self._costs, self._declared.lift_limit)
        return RELUCTANCE * float(turn_time(tariff, np.array(whole.mass), np.array(diagonal)))

    def _priced(self, layout: Layout, lying: Orientations, steps: Sequence[Step]) -> Build:
        pricer = Pricer(self.gatherer, lying, [step.piece for step in steps], layout.welded)
        placings, settled = pricer.placings(steps)
        return Build(placings, settled.bill)

    def _improved(self, build: Build, effort: float) -> Build:
        """One workpiece's own steps again."""
        items, pieces = build.items, [self.pieces[placing.items] for placing in build.placings]
        modules = [piece.items for piece in pieces if piece.item is None]
        style = HEAVIEST_FIRST if self._is_welded(items) else 0
        layout = Layout(
            self.pieces, self._attachments, items, pieces[0].members[0], modules, style=style
        )
        lying = Orientations(self._product, self._declared, items, layout.base)
        pricer = Pricer(self.gatherer, lying, pieces, layout.welded, as_drawn=True)
        steps, present = list[Step](), 0
        for piece, placing in zip(pieces, build.placings, strict=True):
            step = layout.step(piece, [piece.way(placing.way, present, placing.waived)])
            ways = ways_in(layout, step, present) if present else step.ways
            steps.append(layout.step(piece, ways)._replace(follows=placing.follows))
            present |= piece.items
        tries = round(effort * min(ORDERS_PRICED, 2 * len(steps)))
        steps = reordered(layout, pricer, steps, tries)
        return self._unlocked(layout, pricer, steps)

    def _unlocked(self, layout: Layout, pricer: Pricer, steps: Sequence[Step]) -> Build:
        """Priced with any slanting way, or way in two moves, that a locked step has."""
        steps, detours, present = list(steps), {}, 0
        for k, placing in enumerate(pricer.placings(steps)[0]):
            later, piece = layout.items & ~present & ~placing.items, steps[k].piece
            if (better := unlocked(self.pieces, placing, present, later)) is not placing:
                way = piece.way(better.way, present, better.waived)
                steps[k] = layout.step(piece, [way])._replace(follows=placing.follows)
                detours[k] = better.detour
            present |= placing.items
        placings, settled = pricer.placings(steps)
        found = (replace(each, detour=detours.get(k)) for k, each in enumerate(placings))
        return Build(tuple(found), settled.bill)

    def _is_welded(self, items: int) -> bool:
        return items in self._modules and self._modules[items].welded


def _within(modules: Sequence[int], items: int) -> tuple[int, ...]:
    return tuple(each for each in modules if not each & ~items and each != items)


def _uncrossed(modules: Sequence[int]) -> list[int]:
    """As many as can be had together, from the first."""
    kept, taken = list[int](), 0
    for items in modules:
        if not items & taken or not any(crosses(items, other) for other in kept):
            kept.append(items)
            taken |= items
    return kept


_INEVITABLE = "waiver", "locked", "sideways", "sub_assembly"


def _avoidable(build: Build) -> float:
    return build.total - sum(build.cost.get(term, 0.0) for term in _INEVITABLE)
