"""Whether some parts cannot come apart, as a ball bearing's cannot."""

from collections import Counter

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from masp_cad.model.bitsets import bitset, members

from ..items import Item
from ..kinds import THREADED
from ..product import Product

SMALLEST_CORE = 3
DIRECTIONS_TRIED = 18

_PRESSED_OR_TURNED = THREADED | {"insert", "magnet"}


def is_interlocked(product: Product, items: int) -> bool:
    """Whether at least half of the items lock each other, screws and seals aside."""
    rigid = bitset(i for i in members(items) if _is_rigid(product.items[i]))
    fewest = max(SMALLEST_CORE, rigid.bit_count() / 2)
    if rigid.bit_count() < fewest:
        return False
    core = _largest_core(product, rigid)
    if core.bit_count() >= fewest and product.widen(core):
        core = _largest_core(product, core)
    return core.bit_count() >= fewest


def _is_rigid(item: Item) -> bool:
    gives = item.is_flexible or (item.is_fastener and item.named)
    return item.kind not in _PRESSED_OR_TURNED and not gives


def _largest_core(product: Product, items: int) -> int:
    """The largest set among the items that no straight move can divide."""
    largest, waiting = 0, [items]
    while waiting:
        core = _peeled(product, waiting.pop())
        if core.bit_count() > largest.bit_count():
            halves = _divided(product, core)
            waiting += halves
            largest = largest if halves else core
    return largest


def _peeled(product: Product, items: int) -> int:
    before = 0
    while items != before:
        before = items
        for i in members(items):
            if any(not product.blocking.blockers(i, d) & items for d in product.directions[i]):
                items &= ~(1 << i)
    return items


def _divided(product: Product, core: int) -> list[int]:
    """The strongly connected components along the first direction that has several."""
    rows = {item: row for row, item in enumerate(members(core))}
    common = Counter(d & ~1 for i in rows for d in product.directions[i])
    for d, _ in common.most_common(DIRECTIONS_TRIED // 2):
        product.blocking.sweep((i, d) for i in rows)
        edges = [
            (rows[i], rows[j])
            for i in rows
            for j in members(product.blocking.blockers(i, d) & core)
        ]
        a, b = np.array(edges, dtype=np.int64).reshape(-1, 2).T
        graph = coo_matrix((np.ones(len(a)), (a, b)), shape=(len(rows), len(rows)))
        count, labels = connected_components(graph, connection="strong")
        if count > 1:
            return [bitset(i for i in rows if labels[rows[i]] == k) for k in range(count)]
    return []
