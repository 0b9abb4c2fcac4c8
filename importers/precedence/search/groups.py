"""Where no single piece can leave, find a group that can: a sub-assembly."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache

from masp_cad.model.bitsets import bitset, members

from ...geometry import Closures, reachable
from ..rules.orders import Strength
from .layout import Layout

MOST_DIRECTIONS = 14
LARGE = 300  # pieces


def groups_by_size(layout: Layout, left: int, up: int) -> Iterator[tuple[int, int]]:
    """Each group that can leave, with its direction. It hangs together, and so does the rest.

    A large workpiece is searched one direction at a time, from `up`, as few groups are ever tried.
    """
    pieces, structure = layout.pieces, left & ~layout.hardware
    present = list(dict.fromkeys(layout.piece_of[i] for i in members(left)))
    common = Counter(d for piece in present for d in piece.directions(strict=False))
    directions = [d for d, _ in common.most_common(MOST_DIRECTIONS)]
    large = len(present) > LARGE
    directions.sort(key=lambda d: large and d != up)
    if not large:
        pieces.product.blocking.sweep((i, d) for d in directions for i in members(left))

    @cache
    def stranded_by(group: int) -> int:
        rest = structure & ~group
        return rest & ~reachable(layout.base.items, rest, layout.contacts)

    @cache
    def hangs_together(group: int) -> bool:
        core = group & structure
        return bool(core) and reachable(core & -core, core, layout.contacts) == core

    bound = {
        piece: piece.items
        | piece.later[Strength.NUT]
        | bitset(pieces.orders.holds.get(-1 if piece.item is None else piece.item, ()))
        for piece in present
    }
    found: list[tuple[int, int, int, int]] = []
    for rank, d in enumerate(directions):
        pieces.product.blocking.sweep((i, d) for i in members(left if large else 0))
        drags: dict[int, int] = {}
        for piece in present:
            dragged = (bound[piece] | piece.blockers(d) & ~pieces.partners(piece)) & left
            drags |= dict.fromkeys(piece.members, dragged)
        for group in _closed_sets(layout.base.items, drags, stranded_by):
            if hangs_together(group):
                found.append((group.bit_count(), rank, group, d))
        if large or rank == len(directions) - 1:
            yield from (each[2:] for each in sorted(found))
            found.clear()


def _closed_sets(
    base: int, drags: dict[int, int], stranded_by: Callable[[int], int]
) -> Iterator[int]:
    """drags: for each item, all that must go along with it."""
    within, tied, before = bitset(drags), base, 0  # tied: all that would drag the base along
    while tied != before:
        before = tied
        for i, dragged in drags.items():
            if dragged & tied:
                tied |= 1 << i
    seen, closures = set(), Closures(drags)
    for start in sorted(members(within & ~tied), key=lambda i: drags[i].bit_count()):
        group = closures.of(start)
        if group in seen:
            continue
        seen.add(group)
        while not group & tied and (stranded := stranded_by(group)):
            group = reachable(group | stranded, within, drags.__getitem__)
        if not group & tied:
            yield group
