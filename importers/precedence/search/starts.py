"""The few parts on which a workpiece may start, within what line.toml and its module say."""

from collections.abc import Mapping, Sequence
from functools import cache
from math import dist, log2

import numpy as np

from masp_cad.model.bitsets import bitset, members

from ...recognition import Declarations
from ..paths.pieces import Pieces
from ..rules.attachments import Attachments
from ..rules.orders import Strength
from .base import rank_bases
from .modules import Module

BASES = 3  # that are tried for a workpiece
MOST_SHORTFALL = 3.0
FEWEST_IN_A_ROTOR = 4


class Starts:
    def __init__(
        self,
        declared: Declarations,
        pieces: Pieces,
        attachments: Attachments,
        modules: Mapping[int, Module],
        kind: Mapping[int, int],
    ) -> None:
        """modules, kind: by a module's items. Equal modules have one kind."""
        self._product, self._orders, self._declared = pieces.product, pieces.orders, declared
        self._attachments, self._modules, self._kind = attachments, modules, kind
        self.of = cache(self._of)

    def _of(self, items: int) -> list[tuple[int, float]]:
        """Each base with its shortfall, the best first."""
        named = self._named(items)
        weldments = [m for m, each in self._modules.items() if each.welded and m != items]
        wholes = [whole for whole in weldments if not whole & ~items]
        weights = self._declared.weights.base
        ranked = rank_bases(self._product, weights, named or self._usual(items), items, wholes)
        if not named and (hub := self._hub(items, ranked)) is not None:
            ranked = [(hub, ranked[0][1]), *((i, merit / 2) for i, merit in ranked if i != hub)]
        ranked = ranked if named else self._from_the_ends(ranked, items)
        best = ranked[0][1] + 1e-30
        starts = [(item, log2(best / (merit + 1e-30))) for item, merit in ranked[:BASES]]
        return [start for start in starts if start[1] <= MOST_SHORTFALL]

    def _from_the_ends(
        self, ranked: list[tuple[int, float]], within: int
    ) -> list[tuple[int, float]]:
        """A pile of equal decks is begun at its outer end, though others have more neighbours."""
        items, (best, merit) = self._product.items, ranked[0]
        equals = sorted(
            i
            for i, own in ranked
            if own > merit / 4 and np.allclose(items[i].sides, items[best].sides, atol=0.1)
        )
        if len(equals) < 3:
            return ranked
        frame = self._product.frame
        points = np.concatenate([items[i].corners for i in members(within)]) @ frame.T
        middle = (points.min(axis=0) + points.max(axis=0)) / 2 @ frame
        ends = sorted((equals[0], equals[-1]), key=lambda i: -round(dist(items[i].centre, middle)))
        return [
            *((end, merit) for end in ends),
            *(each for each in ranked if each[0] not in equals),
        ]

    def _named(self, items: int) -> int:
        index, declared = self._product.index, self._declared
        named = bitset(index[part] for part, first in declared.bases.items() if first) & items
        if items == self._product.everything:
            return bitset(index[part] for part in declared.base) or named
        return named

    def _usual(self, items: int) -> int:
        """The items that nothing speaks against."""
        index, orders, hardware = self._product.index, self._orders, self._attachments.hardware
        following = bitset(index[part] for part, first in self._declared.bases.items() if not first)
        for i in members(items):
            following |= orders.later[Strength.USER][i]
        if items != self._product.everything:
            following |= bitset(orders.forced)
        module = self._modules.get(items)
        plain = 1 << module.base if module and module.base is not None else 0
        stacked = 0  # a rotor goes into its housing, not the housing round the rotor
        for each in self._modules.values():
            if each.stack and not each.items & ~items:
                rest = items & ~each.items & ~hardware
                large = min(rest.bit_count(), each.items.bit_count()) >= FEWEST_IN_A_ROTOR
                stacked |= each.items * large
        usual = items & ~following & ~hardware
        choices = plain & ~following, usual & ~stacked, usual, items & ~following, items
        return next(filter(None, choices))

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
