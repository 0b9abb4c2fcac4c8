"""Find the bearings that are drawn as rings and balls, whatever the tree."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ..geometry import TIGHT, Outline
from .catalogue import is_bearing_size
from .items import coaxial
from .neighbourhood import Neighbourhood, Sign

FEWEST_ROLLERS = 3
DEEPEST_SECTION = 5.0  # rollers' diameters across a ring, or along it


def bearings(near: Neighbourhood) -> Iterator[Sign]:
    taken: set[int] = set()
    for i in range(len(near.items)):
        if i not in taken and (o := _ring(near, i)):
            if core := _rolling(near, i, o):
                reason = "balls or rollers run between its rings"
            elif core := _nested(near, i, o):
                reason = "its rings lie one in the other, as a bearing's do"
            else:
                continue
            whole = near.with_innards(core, _between(near, core, o))
            taken |= whole
            yield Sign(whole, reason, "Bearing")


def _ring(near: Neighbourhood, i: int) -> Outline | None:
    o = near.items[i].outline
    return o if o and o.bore and near.is_single(i) and near.form(i).is_turned else None


def _rolling(near: Neighbourhood, ring: int, o: Outline) -> set[int]:
    """The equal rollers on one circle of this ring, and the rings that they run on."""
    circles: dict[tuple[int, int], list[int]] = {}
    for i in near.touching[ring]:
        item, form = near.items[i], near.form(i)
        if item.sides[0] < 2 * o.outer and near.is_single(i) and not item.is_fastener:
            roller = item.outline and not item.outline.bore and form.is_turned
            radius = float(np.linalg.norm(np.cross(item.centre - o.start, o.axis)))
            if (form.is_ball or roller) and radius > item.sides[2] / 2:
                key = round(radius / item.sides[2] * 4 + 0.13), round(item.sides[0] + 0.13)
                circles.setdefault(key, []).append(i)
    rollers = max(circles.values(), key=len, default=[])
    if len(rollers) < FEWEST_ROLLERS:
        return set()
    deepest = DEEPEST_SECTION * near.items[rollers[0]].sides[0]
    rings = {
        i
        for i in near.touching[rollers[0]]
        if (race := _ring(near, i)) and coaxial(o, race)
        if max(race.outer - race.bore, race.length) < deepest
    }
    return {*rings, *rollers} if ring in rings and len(rings) > 1 else set()


def _nested(near: Neighbourhood, ring: int, o: Outline) -> set[int]:
    """An inner ring as wide as this one. With a tight fit they could be a bush in a roller."""
    for i, contact in near.contacts.of[ring].items():
        inner = _ring(near, i)
        if inner is None or inner.bore >= o.bore or not coaxial(o, inner):
            continue
        level = np.linalg.norm(near.items[i].centre - near.items[ring].centre) < 0.1 * o.length
        if not level or abs(inner.length - o.length) > 0.1 * o.length or is_bearing_size(inner):
            continue
        alone = any(len(near.groups.get(g, ())) <= 4 for g in near.shared_groups([ring, i]))
        running = contact.gap > TIGHT and not contact.overlap and not is_bearing_size(o)
        whole = replace(o, bore=inner.bore)
        if running and (is_bearing_size(whole) or (alone and _bodies_of_one(near, ring, i))):
            return {ring, i}
    return set()


def _bodies_of_one(near: Neighbourhood, a: int, b: int) -> bool:
    group = near.maker.groups[near.shared_groups([a, b])[-1]]
    return near.items[a].product.startswith(f"{group.product}/")


def _between(near: Neighbourhood, core: set[int], o: Outline) -> Callable[[int], bool]:
    """A test for cages and shields: they lie in the ring of space that the bearing fills."""

    def span(items: set[int]) -> tuple[np.ndarray, np.ndarray]:
        offsets = near.points(items) - o.start
        places = np.stack([offsets @ o.axis, np.linalg.norm(np.cross(offsets, o.axis), axis=1)])
        return places.min(axis=1), places.max(axis=1)

    low, high = span(core)

    def test(i: int) -> bool:
        if near.items[i].sides[0] > 2.1 * high[1] + high[0] - low[0]:
            return False
        lowest, highest = span({i})
        return bool((lowest > low - 2 * TIGHT).all() and (highest < high + 2 * TIGHT).all())

    return test
