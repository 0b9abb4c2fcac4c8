"""Where no single item can leave, find a group that can: a sub-assembly."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator
from functools import cache

from masp_cad.model.bitsets import members

from ..geometry import Closures, reachable
from ..recognition import Product

Edges = Callable[[int, int], int]  # item, direction -> the items that must go along with it


def group_directions(product: Product, within: int, most: int) -> list[int]:
    """The directions that most of the items share, swept for all of them."""
    if not most:
        return []
    common = Counter(d for i in members(within) for d in product.directions[i])
    directions = [d for d, _ in common.most_common(most)]
    product.blocking.sweep((i, d) for d in directions for i in members(within))
    return directions


def groups_by_size(
    product: Product,
    within: int,
    base: int,
    directions: list[int],
    edges: Edges,
    drawn: Collection[int],
    whole: bool = True,
) -> list[tuple[int, int]]:
    """Each group that can leave, with its direction; first those that the CAD tree has `drawn`.

    With `whole`, the group must hang together, and so must what it leaves behind.
    """

    @cache
    def stranded_by(group: int) -> int:
        return within & ~group & ~product.contacts.piece(base, within & ~group)

    @cache
    def hangs_together(group: int) -> bool:
        return product.contacts.piece(group.bit_length() - 1, group) == group

    found = [
        (not any(group == items & within for items in drawn), group.bit_count(), rank, group, d)
        for rank, d in enumerate(directions)
        for group in _closed_sets(within, base, d, edges, stranded_by if whole else lambda _: 0)
        if not whole or hangs_together(group)
    ]
    return [each[3:] for each in sorted(found)]


def _closed_sets(
    within: int, base: int, direction: int, edges: Edges, stranded_by: Callable[[int], int]
) -> Iterator[int]:
    drags = {i: edges(i, direction) & within for i in members(within)}
    tied, before = 1 << base, 0  # all that would drag the base along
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
