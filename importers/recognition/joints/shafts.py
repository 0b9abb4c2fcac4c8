"""Stacks: a shaft with the gears, spacers, knives or pulleys that ride on it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from masp_cad.model.assembly import Floats

from ...geometry import ALL_ROUND, Contact, Probe, cast
from ..product import Product

CRADLED = 0.1  # of its contact with the stack


class Stack(NamedTuple):
    shaft: int  # or a motor, or any part with a spigot
    riders: tuple[int, ...]


def find_stacks(product: Product, holds: Mapping[int, Sequence[int]]) -> list[Stack]:
    """holds: what each screw clamps. A housing or a seated bearing surrounds a shaft as a rider
    does, but it is held from outside.
    """
    around: dict[int, dict[int, Floats]] = {}
    for shaft, other, axis in (*_round_shafts(product), *_in_bores(product)):
        around.setdefault(shaft, {})[other] = axis
    bolted: dict[int, set[int]] = {}
    for held in holds.values():
        for part in held:
            bolted.setdefault(part, set()).update(held)
    stacks = []
    for shaft, found in sorted(around.items()):
        length, before = product.items[shaft].sides[0], None
        riders = {
            i for i in found if product.items[i].outline or product.items[i].sides[0] < length
        }
        while riders != before:
            before, own = riders, riders | {shaft}
            riders = {
                i for i in riders if bolted.get(i, own) <= own and _rides(product, i, own, found[i])
            }
        if riders:
            stacks.append(Stack(shaft, tuple(sorted(riders))))
    return stacks


def is_sleeve(contact: Contact, axis: Floats) -> bool:
    """Whether one of the two parts lies all round the other, seen along the axis."""
    wall = contact.area - float(axis @ contact.scatter @ axis)
    lopsided = float(np.linalg.norm(contact.mean - axis * (contact.mean @ axis)))
    return wall > 0.15 * contact.area and lopsided < 0.5 * wall


def _rides(product: Product, item: int, stack: set[int], axis: Floats) -> bool:
    """Whether it touches the stack more than all the rest, and nothing outside cradles it."""
    inside = outside = cradled = 0.0
    for other, contact in product.contacts.of[item].items():
        near = product.items[other]
        if other in stack:
            inside += contact.area
        elif not near.is_fastener and not near.is_flexible and near.kind != "gear":
            outside += contact.area
            wall = contact.area - float(axis @ contact.scatter @ axis)
            cradled += wall * contact.play
    return outside <= inside and cradled <= CRADLED * inside


def _round_shafts(product: Product) -> Iterator[tuple[int, int, Floats]]:
    for index, item in enumerate(product.items):
        if item.kind in ("shaft", "pin") and item.outline:
            for other, contact in product.contacts.of[index].items():
                if _can_ride(product, other) and is_sleeve(contact, item.outline.axis):
                    yield index, other, item.outline.axis


def _in_bores(product: Product) -> Iterator[tuple[int, int, Floats]]:
    items = product.items
    probes = [
        Probe(index, o.axis, o.start, (0.6 * o.bore, 0.85 * o.bore), (0.0, o.length))
        for index, item in enumerate(items)
        if (o := item.outline) and o.bore and _can_ride(product, index)
    ]
    found = cast(product.scene, [item.solids for item in items], probes)
    for probe, inside in zip(probes, found, strict=True):
        for other, met in inside.items():
            contact = product.contacts.of[probe.item].get(other)
            touching = contact and (contact.overlap or is_sleeve(contact, probe.axis))
            if met.lines >= ALL_ROUND and touching and not items[other].is_fastener:
                yield other, probe.item, probe.axis


def _can_ride(product: Product, index: int) -> bool:
    item = product.items[index]
    return item.kind in ("part", "gear", "bearing", "washer") and not item.is_flexible
