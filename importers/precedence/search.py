"""The search for the way of building that costs least.

A particle says which modules are built aside, and for the main workpiece its base, the order that
it likes and the way up in which it ends. Each workpiece is then taken apart and given its turns.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from math import inf, log2
from typing import NamedTuple

import numpy as np

from masp_cad.model.assembly import Floats
from masp_cad.model.bitsets import bitset, members
from masp_cad.model.errors import InfeasibleError

from ..recognition import Declarations, Recognised
from .attachments import Attachments
from .base import rank_bases
from .disassembly import Disassembly
from .gravity import Gravity
from .layout import HEAVIEST_FIRST, STYLES, InTheWay, Layout
from .modules import Module, crosses
from .orders import Strength
from .orientation import RELUCTANCE, Orientations, turn_time
from .pieces import Piece, Pieces
from .placing import Bill, Build, Placing
from .twins import shape_of

# Gives the best position that it finds within so many tries, starting from the one given.
Minimise = Callable[[Callable[[Floats], float], Floats, int], Floats]

BASES = 3  # that are tried for a workpiece
LEAST_MERIT = 0.2  # of the best base's
OVERHANG = 1.25  # times the size of the workpiece that it goes onto
LEANS = 7  # no wish, or one of six ways up
EFFORT, MOST_TRIES = 3000, 48  # items times tries
SMALL = 60  # items or steps, up to which a workpiece is worth taking apart again in another way
RESTARTS = 4000  # items times modules given up: a product that sticks so often is slow to try


class Choice(NamedTuple):
    """For one workpiece."""

    base: int = 0  # its rank
    style: int = 0
    lean: int | None = None
    fussy: bool = False  # it would rather change its order than fit a part from the side


OTHER_ORDERS = Choice(fussy=True), Choice(style=1), Choice(style=1, fussy=True)


class Search:
    def __init__(
        self,
        recognised: Recognised,
        declared: Declarations,
        pieces: Pieces,
        attachments: Attachments,
        gravity: Gravity,
        modules: Sequence[Module],
    ) -> None:
        self._product, self._declared, self._costs = recognised.product, declared, declared.costs
        self._pieces, self._attachments, self._gravity = pieces, attachments, gravity
        self._modules = {module.items: module for module in modules}
        kinds: dict[object, int] = {}  # equal modules share one choice
        self._kind = {
            m.items: kinds.setdefault(shape_of(self._product, m.items), len(kinds))
            for m in modules
            if not m.forced
        }
        self._copies = Counter(self._kind.values())
        self._kinds = len(kinds)
        self._builds: dict[tuple[int, tuple[int, ...], Choice], Build | InfeasibleError] = {}
        self._orders: dict[tuple[object, ...], Build | InTheWay] = {}
        self._restarts = 0
        self._bases: dict[int, list[tuple[int, float]]] = {}

    def run(self, minimise: Minimise) -> Build:
        start = np.zeros(self._kinds + len(Choice._fields)) + 0.1
        for items, kind in self._kind.items():
            gain = self._modules[items].weight * self._costs.in_place
            start[kind] = 0.05 + 0.9 * gain / (gain + self._costs.sub_assembly + 1e-9)
        found: list[Build | InfeasibleError] = []

        def cost(position: Floats) -> float:
            if found and self._restarts * len(self._product.items) > RESTARTS:
                return inf
            found.append(outcome := self._decoded(position))
            return outcome.total if isinstance(outcome, Build) else 1e12

        tries = min(MOST_TRIES, max(1, EFFORT // len(self._product.items)))
        first = self._decoded(start)
        suspects = first.suspects if isinstance(first, Build) else ()
        kinds = dict.fromkeys(self._kind[each] for each in suspects if each in self._kind)
        for kind in list(kinds)[: tries // 3]:
            trial = np.where(np.arange(len(start)) == kind, 0.25, start)
            start = min(start, trial, key=cost)
        best = self._decoded(minimise(cost, start, tries))
        for rank in range(BASES):  # the user's rules may leave only a plain way of building
            if isinstance(best, InfeasibleError):
                best = self._build(self._product.everything, self._chosen(()), Choice(rank))
        if isinstance(best, InfeasibleError):
            raise found[0] if isinstance(found[0], InfeasibleError) else best
        return best

    def _decoded(self, position: Floats) -> Build | InfeasibleError:
        base, style, lean, fussy = (position[self._kinds :] % 1).tolist()
        leaning = int(lean * LEANS) - 1
        choice = Choice(
            int(base**2 * BASES),
            int(style * STYLES),
            leaning if leaning >= 0 else None,
            fussy > 0.6,
        )
        wanted = [items for items, kind in self._kind.items() if position[kind] > 0.5]
        return self._build(self._product.everything, self._chosen(wanted), choice)

    def _chosen(self, wanted: Sequence[int]) -> tuple[int, ...]:
        return *(items for items, module in self._modules.items() if module.forced), *wanted

    def _build(
        self, items: int, chosen: tuple[int, ...], choice: Choice
    ) -> Build | InfeasibleError:
        chosen = tuple(each for each in chosen if not each & ~items and each != items)
        if (key := (items, chosen, choice)) not in self._builds:
            try:
                self._builds[key] = self._with_modules(items, chosen, choice)
            except InfeasibleError as error:
                self._builds[key] = error
        return self._builds[key]

    def _best_build(self, items: int, chosen: tuple[int, ...]) -> Build:
        """Of a sub-assembly. Another choice is tried only if it could make up for its handicap."""
        best = self._build(items, chosen, Choice())
        others = {Choice(r): self._handicap(items, r) for r in range(1, len(self._ranked(items)))}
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
        ranked = self._ranked(items)
        rank = min(choice.base, len(ranked) - 1)
        base = ranked[rank][0]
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
                    self._restarts += 1
            plain = self._orders[key]
            if isinstance(plain, Build):
                break
            wanted.remove(plain.items)

        cost, placings = Bill(plain.cost), []
        refused = (m for m in chosen if m not in wanted)
        rivals = (m for m in refused if any(crosses(m, other) for other in self._modules))
        suspects = (*rivals, *plain.suspects)
        cost.charge(small_base=self._handicap(items, rank))
        for placing in plain.placings:
            if placing.items & placing.items - 1:
                inner = self._best_build(placing.items, tuple(wanted))
                cost.charge(**inner.cost)
                suspects += inner.suspects
                cost.charge(sub_assembly=self._costs.sub_assembly)
                placing = replace(placing, inside=inner)
            placings.append(placing)
        cost.charge(in_place=self._costs.in_place * self._missed(items, base, placings))
        return Build(tuple(placings), cost, suspects)

    def _missed(self, items: int, base: int, placings: Sequence[Placing]) -> float:
        """The weight of the modules that this workpiece takes piecemeal. A part counts once."""
        whole = {i: placing.items for placing in placings for i in members(placing.items)}
        missed, counted = 0.0, 0
        for each, module in self._modules.items():
            # A module that holds the base is as good as built aside, unless it has equals.
            alone = self._copies[self._kind.get(each, -1)] < 2
            own = not each & ~items and not (
                each >> base & 1 and (alone or items != self._product.everything)
            )
            if own and each & ~whole[each.bit_length() - 1]:
                parts = {whole[i] for i in members(each & ~counted)}
                missed += module.weight * len(parts) / each.bit_count()
                counted |= each
        return missed

    def _ordered(
        self, items: int, modules: Sequence[int], base: int, begun: Sequence[int], choice: Choice
    ) -> Build:
        """One workpiece's own steps, with its sub-assemblies not yet planned."""
        product, gravity = self._product, self._gravity
        optional = [m for m in modules if not self._modules[m].forced]
        welded = items in self._modules and self._modules[items].welded
        style = HEAVIEST_FIRST if welded else choice.style
        layout = Layout(
            self._pieces, self._attachments, items, base, modules, optional, begun, style
        )
        lying = Orientations(product, self._declared, items, layout.base)
        product.blocking.sweep((i, up) for up in lying.ups for i in members(items))
        whole = self._pieces[items]
        mass = np.array([sum(product.items[i].mass for i in whole.members)])
        turn = RELUCTANCE * float(turn_time(self._declared, mass, gravity.diagonals([whole]))[0])
        turn = turn if self._declared.turn else self._costs.uphill * len(whole.members)
        taking_apart = partial(Disassembly, layout, lying, gravity, turn, choice.lean, choice.fussy)
        teardown = taking_apart().run()
        if len(teardown.steps) <= SMALL and (locked := teardown.locked_in_vain()):
            teardown = min(teardown, taking_apart(locked).run(), key=lambda t: sum(t.cost.values()))
        steps, cost, suspects = teardown
        settled = lying.settle(steps, gravity, welded)
        settled.cost.charge(**cost)
        settled.cost.charge(small_base=self._overhang([step.piece for step in steps]))
        placings = (
            Placing(
                step.piece.items,
                way.direction,
                up,
                way.waived,
                None,
                step.follows,
                seconds,
                benched,
            )
            for step, up, way, seconds, benched in zip(steps, *settled[:4], strict=True)
        )
        return Build(tuple(placings), settled.cost, suspects)

    def _overhang(self, pieces: Sequence[Piece]) -> float:
        """The cost of fitting a sub-assembly onto a workpiece much smaller than itself."""
        sizes, gravity = self._gravity.diagonals(pieces), self._gravity
        ratios = (
            float(gravity.diagonals([piece])[0] / sizes[k]) / OVERHANG
            for k, piece in enumerate(pieces[1:])
            if piece.item is None
        )
        return self._costs.small_base * sum(2 * log2(ratio) for ratio in ratios if ratio > 1)

    def _ranked(self, items: int) -> list[tuple[int, float]]:
        if items not in self._bases:
            product, declared, orders = self._product, self._declared, self._pieces.orders
            said = {product.index[part]: first for part, first in declared.bases.items()}
            named = bitset(i for i, first in said.items() if first) & items
            if items == product.everything:
                named = bitset(product.index[part] for part in declared.base) or named
            following = bitset(i for i, first in said.items() if not first)
            for i in members(items):
                following |= orders.later[Strength.USER][i]
            if items != product.everything:
                following |= bitset(orders.forced)
            module = self._modules.get(items)
            plain = 1 << module.base if module and module.base is not None else 0
            stacked = 0  # a rotor goes into its housing, not the housing round the rotor
            for each in self._modules.values():
                rest = (items & ~each.items & ~self._attachments.hardware).bit_count()
                if each.stack and not each.items & ~items and min(rest, each.items.bit_count()) > 3:
                    stacked |= each.items
            usual = items & ~following & ~self._attachments.hardware
            choices = named, plain & ~following, usual & ~stacked, usual
            among = next(filter(None, (*choices, items & ~following, items)))
            wholes = [
                m
                for m, each in self._modules.items()
                if each.welded and m != items and not m & ~items
            ]
            ranked = rank_bases(product, declared.weights.base, among, items, wholes)
            if not named and (hub := self._hub(items, ranked)) is not None:
                ranked = [(hub, ranked[0][1]), *((i, merit / 2) for i, merit in ranked if i != hub)]
            ranked = ranked[:BASES]
            self._bases[items] = [each for each in ranked if each[1] >= LEAST_MERIT * ranked[0][1]]
        return self._bases[items]

    def _hub(self, items: int, ranked: Sequence[tuple[int, float]]) -> int | None:
        """Where the best base is in one of several equal modules: the part that carries all."""
        inside = [m for m in self._kind if m >> ranked[0][0] & 1 and not m & ~items and m != items]
        for module in sorted(inside, key=int.bit_count, reverse=True):
            twins = [m for m, kind in self._kind.items() if kind == self._kind[module]]
            firm = self._attachments.firm
            hubs = (i for i, _ in ranked if all(firm[i] & m and not m >> i & 1 for m in twins))
            if len(twins) > 1 and (hub := next(hubs, None)) is not None:
                return hub
        return None

    def _handicap(self, items: int, rank: int) -> float:
        ranked = self._ranked(items)
        return self._costs.small_base * log2((ranked[0][1] + 1e-9) / (ranked[rank][1] + 1e-9))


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
