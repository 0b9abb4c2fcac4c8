"""Choose which item passes through what, when nothing can leave freely."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from masp_cad.model.bitsets import members
from masp_cad.model.problem import WaiverReason

from ..recognition import Product
from .locks import Locks
from .orders import Orders

# What a cubic millimetre of each kind of interference weighs.
_HARM: dict[WaiverReason, float] = {"thread": 0.01, "flexible": 0.03, "press-fit": 0.1, "locked": 1}
MOST_MEASURED = 40


@dataclass(frozen=True)
class Waived:
    item: int
    way: int
    reasons: dict[int, WaiverReason]
    harm: float


def easiest_release(
    product: Product, orders: Orders, locks: Locks, items: Sequence[int], left: int, plain: bool
) -> list[Waived]:
    """Items held only by pairs that are locked whatever else is done, so a waiver is unavoidable.

    Gives all the fasteners and flexible parts, or else the one item that frees the most pairs.
    """
    if plain:
        items = [i for i in items if product.items[i].is_fastener or product.items[i].is_flexible]
    moves = []
    for item in items:
        partners = locks.partners(item) & left
        for way in orders.waivable_ways(item) if partners else ():
            others = _in_the_way(product, orders, item, way, left)
            if not others & ~partners:
                moves.append((item, way, others))
    best: dict[int, Waived] = {}
    for release in sorted(_measured(locks, moves), key=lambda release: release.harm):
        item, way = release.item, release.way
        if item in best or (plain and "locked" in release.reasons.values()):
            continue
        if all(locks.is_easiest(item, way, j, orders.waivable_ways(item)) for j in release.reasons):
            best[item] = release
    if plain:
        return list(best.values())

    def preference(release: Waived) -> tuple[bool, int, float]:
        size = float(product.items[release.item].sides.sum())
        return "locked" in release.reasons.values(), -len(release.reasons), size

    return sorted(best.values(), key=preference)[:1]


def group_release(
    product: Product, orders: Orders, locks: Locks, group: int, way: int, left: int
) -> dict[int, WaiverReason] | None:
    """What a group passes through, or None if that is not how those pairs are meant to part."""
    reasons: dict[int, WaiverReason] = {}
    for item in members(group):
        for other in members(_in_the_way(product, orders, item, way, left & ~group)):
            if not locks.is_easiest(item, way, other, orders.usual_ways(item)):
                return None
            found = [locks[item, way, other].reason, reasons.get(other, "thread")]
            reasons[other] = max(found, key=_HARM.__getitem__)
    return reasons


def forced_release(
    product: Product,
    orders: Orders,
    locks: Locks,
    items: Sequence[int],
    awkward: Collection[int],
    left: int,
) -> Waived:
    """The least harmful move of all. An `awkward` item breaks a joint's order or strands others."""
    moves = [
        (item, way, _in_the_way(product, orders, item, way, left))
        for item in items
        for way in orders.ways(item)
    ]
    moves.sort(key=lambda move: (move[2].bit_count(), move[0] in awkward))
    releases = _measured(locks, moves[:MOST_MEASURED])
    return min(releases, key=lambda release: release.harm * (10 if release.item in awkward else 1))


def _in_the_way(product: Product, orders: Orders, item: int, way: int, left: int) -> int:
    return product.blocking.blockers(item, way) & left & ~orders.through[item]


def _measured(locks: Locks, moves: Sequence[tuple[int, int, int]]) -> list[Waived]:
    locks.measure((item, way, j) for item, way, others in moves for j in members(others))
    releases = []
    for item, way, others in moves:
        found = {j: locks[item, way, j] for j in members(others)}
        harm = sum((1 + each.volume) * _HARM[each.reason] for each in found.values())
        releases.append(Waived(item, way, {j: each.reason for j, each in found.items()}, harm))
    return releases
