"""Give a sub-assembly back the pieces that were taken off it before it was found."""

from collections.abc import Collection

from masp_cad.model.bitsets import bitset, members

from ..recognition import Product
from .orders import Orders, Strength
from .placing import Placing


def absorb(
    product: Product,
    orders: Orders,
    removed: list[Placing],
    group: int,
    way: int,
    left: int,
    drawn: Collection[int],
) -> int:
    """The group with its own fasteners and the rest of its CAD sub-assembly, where those can ride
    along. They are taken out of `removed`, which is in the order of removal.
    """
    home = min((items for items in drawn if group & ~items == 0), key=int.bit_count, default=0)
    home = 0 if home & left & ~group else home
    blockers, others = product.blocking.blockers, left & ~group
    closed = followers = 0  # what the placings that stay could not pass; what must follow them
    for i in members(others):
        followers |= orders.later[Strength.NUT][i]
    for placing in reversed(removed.copy()):
        item, touching = placing.items.bit_length() - 1, 0
        for i in members(placing.items):
            touching |= product.contacts.masks[i]
        holds = bitset(orders.holds.get(orders.partner.get(item, item), ()))
        belongs = placing.items & home or (holds and not (holds | touching & left) & ~group)
        if (
            belongs
            and touching & group
            and not placing.items & (closed | followers)
            and not any(blockers(i, way) & others for i in members(placing.items))
        ):
            group |= placing.items
            removed.remove(placing)
            continue
        for i in members(placing.items):
            closed |= blockers(i, placing.way)
            followers |= orders.later[Strength.NUT][i]
    return group
