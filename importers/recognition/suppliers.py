"""Find suppliers' models, and single parts that were exported as many bodies."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from ..geometry import TIGHT
from .catalogue import SERVOS
from .names import is_named_bought, stem
from .neighbourhood import Neighbourhood, Sign

LARGEST = 160.0  # mm
DENSE, COMPACT = 0.8, 0.5  # of the convex hull
MANY_BODIES = 5

_BODIES = "its bodies are one part in the CAD, and pack together"
_SURFACES = "it is packed solid and partly drawn as surfaces, as suppliers' models are"


def suppliers_models(near: Neighbourhood) -> Iterator[Sign]:
    """The innermost groups that are packed as no fitter packs parts, or named as one thing."""
    taken: set[int] = set()
    copies = defaultdict(set)
    for group in near.maker.groups.values():
        copies[group.product].add(group.id)
    for id_, held in near.groups.items():
        if taken.isdisjoint(held) and (packed := _packed(near, held)):
            product = near.maker.groups[id_].product
            reason = packed.reason(near.group_name(id_), product, len(copies[product]) > 1)
            if reason:
                yield Sign(held, reason)
                if reason != _BODIES:
                    taken |= held
    yield from _namesakes(near, taken)
    yield from _surface_models(near, taken)
    yield from _lettered(near)


@dataclass
class _Packed:
    near: Neighbourhood
    held: Collection[int]
    density: float

    def reason(self, name: str, product: str, repeated: bool) -> str:
        near, held = self.near, self.held
        items, main = [near.items[i] for i in held], near.largest(held)
        bulk = near.volume(main) / max(sum(map(near.volume, held)), 1e-9)
        if all(item.product.startswith(f"{product}/") for item in items):
            plain = not any(item.is_fastener for item in items)
            return _BODIES if self.density > DENSE and bulk > 0.9 and plain else ""
        if self.density > DENSE and any(near.form(i).has_surfaces for i in held):
            return _SURFACES
        if self.density > DENSE and repeated and len(held) >= 6 and self._sunk():
            return "it is packed solid, with its parts drawn into each other, and it repeats"
        servo = any((np.abs(near.items[main].sides / size - 1) < 0.07).all() for size in SERVOS)
        if servo and bulk > 0.85 and near.form(main).faces > 40 and len(held) <= 3:
            return "it has the size and detail of a standard servo"
        if not is_named_bought(name):
            return ""
        # A group called "motor" whose bulk is one motor also holds what is fitted to that.
        alike = all(is_named_bought(item.name) for item in items)
        pieces = self.density > 0.65 and bulk < 0.85 and not is_named_bought(near.items[main].name)
        return "it is compact, and named as something that is bought" if alike or pieces else ""

    def _sunk(self) -> bool:
        plain = {i for i in self.held if not self.near.items[i].is_fastener}
        return any(c.overlap for i in plain for j, c in self.near.touching[i].items() if j in plain)


def _packed(near: Neighbourhood, held: Collection[int]) -> _Packed | None:
    """None unless they are small, hang together, and fill much of their convex hull."""
    if len(held) == len(near.items) or any(near.items[i].sides[0] > LARGEST for i in held):
        return None
    if np.ptp([near.items[i].centre for i in held], axis=0).max() > LARGEST:
        return None
    if len(next(near.pieces(held))) < len(held):
        return None
    try:
        hull = ConvexHull(near.points(held)).volume
    except QhullError:  # all in one plane
        return None
    volume = sum(near.volume(i) or 0.7 * float(near.items[i].sides.prod()) for i in held)
    return _Packed(near, held, volume / hull) if volume > COMPACT * hull else None


def _namesakes(near: Neighbourhood, taken: set[int]) -> Iterator[Sign]:
    """Loose bodies such as "Servo_PART1" and "Servo_PART2"."""
    alike = defaultdict(set)
    for i, item in enumerate(near.items):
        if i not in taken and (name := stem(item.name)) != item.name and near.is_single(i):
            alike[name, near.groups_of(i)].add(i)
    for (name, _), items in alike.items():
        if len(items) > 1 and is_named_bought(name):
            for piece in near.pieces(items):
                sizes = {_size(near, i) for i in piece}
                if len(sizes) > 1 and _packed(near, piece):
                    reason = (
                        "its bodies are compact, and share the name of something that is bought"
                    )
                    yield Sign(frozenset(piece), reason, name)


def _surface_models(near: Neighbourhood, taken: set[int]) -> Iterator[Sign]:
    """Loose pieces in the box of a case that is drawn, with them, partly as surfaces."""
    shells = [i for i in range(len(near.items)) if near.form(i).has_surfaces]
    around = {other for i in shells for other in (i, *near.touching[i])}
    for case in sorted(around, key=lambda i: (-near.items[i].sides.prod(), i)):
        item, form = near.items[case], near.form(case)
        if case in taken or not near.is_single(case) or item.kind != "part":
            continue
        if item.sides[0] > LARGEST:
            continue
        if form.has_surfaces and form.bodies >= MANY_BODIES:
            inside = near.within([case])
            small = [i for i in near.touching[case] if near.items[i].sides[0] < item.sides[0] / 2]
            sunk = {_size(near, i) for i in small if near.touching[case][i].overlap and inside(i)}
            whole = frozenset({case, *(i for i in small if _size(near, i) in sunk and inside(i))})
        elif form.fill > 0.6:
            section = _size(near, case)[:2]
            whole = near.with_innards(near.spread([case], _sized(near, section)))
            packed = len(whole) >= MANY_BODIES and _packed(near, whole)
            if not packed or packed.density < DENSE or whole.isdisjoint(shells):
                continue
        else:
            continue
        if len(whole) > 1 and taken.isdisjoint(whole):
            taken |= whole
            yield Sign(whole, _SURFACES, item.name)


def _size(near: Neighbourhood, i: int) -> tuple[float, ...]:
    return tuple(near.items[i].sides.round(1).tolist())


def _sized(near: Neighbourhood, section: tuple[float, ...]) -> Callable[[int], bool]:
    return lambda i: _size(near, i)[:2] == section


def _lettered(near: Neighbourhood) -> Iterator[Sign]:
    for host, item in enumerate(near.items):
        if near.is_single(host) and item.kind == "part" and item.sides[2] >= TIGHT:
            small = (i for i in near.touching[host] if near.items[i].sides[0] < item.sides[0] / 2)
            if marks := [i for i in small if _is_mark(near, i)]:
                reason = "its other bodies are marks without thickness"
                yield Sign(frozenset({host, *marks}), reason, item.name)


def _is_mark(near: Neighbourhood, i: int) -> bool:
    item = near.items[i]
    return bool(item.sides[2] < TIGHT / 2 and not item.named and len(near.touching[i]) == 1)
