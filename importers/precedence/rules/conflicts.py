"""Refuse a user's rule or direction that only a collision could satisfy."""

from masp_cad.model.bitsets import members
from masp_cad.model.directions import direction_label
from masp_cad.model.errors import InfeasibleError
from masp_cad.model.findings import listed

from ...recognition import Product
from .orders import Orders, Strength

MOST_NAMED = 4


def refuse_user_conflict(
    product: Product, orders: Orders, left: int, among: int, certain: bool = False
) -> None:
    """Raise if the workpiece sticks only because of what the user asked for."""
    causes = []
    for item in members(among):
        if certain or _is_free(product, orders, item, left, product.directions[item]):
            causes += _causes(product, orders, item, left, certain)
    if causes:
        raise InfeasibleError("; ".join(list(dict.fromkeys(causes))[:MOST_NAMED]))


def _is_free(product: Product, orders: Orders, item: int, left: int, ways: list[int]) -> bool:
    others = left & ~orders.through[item]
    return any(not product.blocking.blockers(item, way) & others for way in ways)


def _causes(product: Product, orders: Orders, item: int, left: int, certain: bool) -> list[str]:
    label, blocking = product.label, product.blocking
    if item in orders.forced and not _is_free(product, orders, item, left, orders.ways(item)):
        way = orders.forced[item]
        hit = listed(
            map(label, members(blocking.blockers(item, way) & left & ~orders.through[item]))
        )
        return [
            f"{label(item)} cannot go in along {direction_label(blocking.vector(way ^ 1))}, "
            f"as line.toml asks: it would pass through {hit}"
        ]
    causes = []
    for order in orders.all:
        if order.strength == Strength.USER and order.before == item and left >> order.after & 1:
            rule = f"{label(item)} before {label(order.after)} ({order.reason})"
            if certain:
                causes.append(f"the rule {rule} cannot be kept beside the base and the other rules")
            elif _frees(product, orders, item, order.after, left):
                causes.append(
                    f"the rule {rule} cannot be kept: "
                    f"with {label(item)} in place, {label(order.after)} has no way in"
                )
    return causes


def _frees(product: Product, orders: Orders, item: int, wanted: int, left: int) -> bool:
    """Whether, once the item is gone, removing others one by one lets `wanted` out."""
    before, left = left, left & ~(1 << item)
    while left != before:
        before = left
        for other in members(left):
            if _is_free(product, orders, other, left, product.directions[other]):
                if other == wanted:
                    return True
                left &= ~(1 << other)
    return False
