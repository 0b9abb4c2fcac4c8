"""Keys and dowels, which go in before the part that they locate."""

from collections.abc import Iterator

import numpy as np

from ..items import Item
from ..product import Product


def locating_orders(product: Product) -> Iterator[tuple[int, int, str]]:
    """Before, after and why. Also settles the kind of a key that is known by its place alone."""
    items, label = product.items, product.label
    for index, item in enumerate(items):
        near = list(product.contacts.of[index])
        if item.kind in ("key", "part") and len(near) <= 6 and _is_bar(item):
            hubs = [h for h in near for s in near if _keyed(item, items[s], items[h])]
            item.kind = "key" if hubs else item.kind
            for hub in dict.fromkeys(hubs):
                yield index, hub, f"{label(hub)} slides on over {label(index)}"
        elif item.kind == "pin" and item.outline and _is_dowel(item):
            held = [i for i in near if product.contacts.of[index][i].area > 0]
            if len(held) == 2 and held[1] in product.contacts.of[held[0]]:
                joint = product.contacts.of[held[0]][held[1]]
                if np.abs(joint.mean @ item.outline.axis) > 0.3 * joint.area:
                    smaller = min(held, key=lambda i: (float(items[i].sides.prod()), -i))
                    yield index, smaller, f"{label(index)} locates {label(smaller)}"


def _keyed(key: Item, shaft: Item, hub: Item) -> bool:
    """Whether a small bar lies between a shaft and a hub on one axis."""
    if shaft is hub or not shaft.outline or not hub.outline or not hub.outline.bore:
        return False
    axis, start, bore = hub.outline.axis, hub.outline.start, hub.outline.bore
    if key.sides[1] >= 1.2 * bore:
        return False
    if abs(shaft.outline.axis @ axis) < 0.999 or shaft.outline.bore > 0.9 * bore:
        return False
    if np.linalg.norm(np.cross(shaft.outline.start - start, axis)) > 0.1 * bore:
        return False
    within = 0 < (key.centre - start) @ axis < hub.outline.length
    offset = np.linalg.norm(np.cross(key.centre - start, axis))
    return bool(within and abs(offset - bore) < key.sides[1] / 2)


def _is_bar(item: Item) -> bool:
    """No ball or roller."""
    flat_sided = item.outline is None or item.outline.drive == "hexagon"
    return flat_sided and bool(item.sides[0] > 1.2 * item.sides[2])


def _is_dowel(pin: Item) -> bool:
    return pin.outline is not None and pin.outline.outer < 1.15 * pin.outline.shank
