"""The directions worth trying for an item."""

from collections.abc import Iterable

import numpy as np

from masp_cad.model.assembly import Floats

from ..geometry import SNAP, Blocking, Contact
from .items import Item

OWN_AXES = 3
CONTACTS_READ = 4


def likely(item: Item, near: Iterable[tuple[Item, Contact]]) -> list[Floats]:
    """The item's main axes, and those of its largest mating faces."""
    vectors = [item.outline.axis] if item.outline else []
    if not item.is_fastener or not item.outline:
        vectors += list(item.axes[:OWN_AXES])
        for other, contact in sorted(near, key=lambda pair: -pair[1].area)[:CONTACTS_READ]:
            vectors += _mating(contact.scatter, item, other)
    return vectors


def possible(item: Item, near: Iterable[tuple[Item, Contact]]) -> list[Floats]:
    """All that is left to try before a waiver: every axis, and every way to slide on two faces."""
    vectors = list(item.axes)
    normals: list[tuple[Floats, Item]] = []
    for other, contact in sorted(near, key=lambda pair: -pair[1].area)[: 3 * CONTACTS_READ]:
        vectors += [other.outline.axis] if other.outline else []
        vectors += _mating(contact.scatter, item, other)
        if np.linalg.norm(contact.mean) > 0.3 * contact.area > 0:
            vectors.append(_snapped(contact.mean, item, other))
        normals += [(earlier + contact.scatter, other) for earlier, _ in normals[:2]]
        normals.append((contact.scatter, other))
    for scatter, other in normals:
        vectors += _mating(scatter, item, other)
    return vectors


def _mating(scatter: Floats, item: Item, other: Item) -> list[Floats]:
    """The normal of a flat joint, or the one way along a bore, slot or dovetail."""
    (least, middle, most), axes = np.linalg.eigh(scatter)
    if most <= 0:
        return []
    if middle < 1e-3 * most:
        return [_snapped(axes[:, 2], item, other)]
    return [_snapped(axes[:, 0], item, other)] if least < 1e-3 * middle else []


def _snapped(vector: Floats, item: Item, other: Item) -> Floats:
    vector = vector / np.linalg.norm(vector)
    exact = np.concatenate([item.axes, other.axes])
    cosines = np.abs(exact @ vector)
    return exact[cosines.argmax()] if cosines.max() ** 2 > 1 - SNAP**2 else vector


def both_ways(vectors: Iterable[Floats], blocking: Blocking) -> list[int]:
    rows = [blocking.direction(vector) for vector in vectors]
    return list(dict.fromkeys(row ^ side for row in rows for side in (0, 1)))
