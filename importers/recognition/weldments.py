"""Find the sections and sheets that are welded or bonded: they meet, and nothing fastens them."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from masp_cad.model.assembly import Floats
from masp_cad.model.bitsets import bitset, members

from ..geometry import Contact, reachable
from .items import frame_of
from .joints import Joint
from .materials import material_named, names_a_non_metal
from .names import is_named_unwelded, is_named_weldment
from .neighbourhood import Neighbourhood
from .product import Product

THICKEST_SHEET = 3.5  # mm; thicker ones that meet only each other may be slotted plywood
THICKEST_WALL, THICKEST_PLATE = 6.5, 12.5  # mm
WIDEST_BAR = 51.0  # mm; tubes are often drawn solid
MOST_SIDES = 18  # faces along a section: a tube with round corners has 16, a slotted profile more
LONG = 150.0  # mm; a weldment has a section this long, or two sheets
FRAME, AIRY = 500.0, 0.05  # mm, and the share of its box that it fills
WIDEST_GAP = 3.0  # mm that a weld bridges
FEWEST_PIECES = 3
SMALLEST_PIECE = 20.0  # mm
LARGEST_BOLT_HOLE = 13.0  # mm of radius


class Weldment(NamedTuple):
    items: int
    name: str
    reason: str = ""  # empty where the user declared it
    lids: int = 0  # the pieces that would belong to it, but would shut a part out


class Stock(NamedTuple):
    normal: Floats | None  # of a flat sheet
    is_section: bool


def find_weldments(
    near: Neighbourhood, product: Product, joints: Sequence[Joint]
) -> list[Weldment]:
    found, taken = [], 0
    for parts in near.declared.welded:
        items = bitset(product.index[part] for part in parts) & ~taken
        if items.bit_count() > 1:
            found.append(Weldment(items, _name(near, [*members(items)])))
            taken |= items
    welds = _Welds(near, joints)
    for held, reason in (*_named(near), *welds.sets()):
        whole = set(held) - set(members(taken))
        free = _without_lids(near, product, set(whole))
        # A tube is welded if its equal or mirror twin is; but a box's lid may equal its floor.
        welded_sizes = {
            near.size(i) for i in free if i in welds.stock and welds.stock[i].is_section
        }
        free |= {i for i in whole if near.size(i) in welded_sizes}
        for piece in _joined(near, free):
            if any(_is_split(near, i) for i in piece):
                continue
            long = [i for i in piece if near.items[i].sides[0] >= LONG]
            tube = any(welds.stock[i].is_section for i in long if i in welds.stock)
            enough = len(piece) >= FEWEST_PIECES and (tube or len(long) > 1)
            if len(piece) > 1 if reason == _NAMED else enough:
                lids = bitset(
                    i for i in whole - free if not near.touching[i].keys().isdisjoint(piece)
                )
                found.append(Weldment(bitset(piece), _name(near, piece), reason, lids))
                taken |= found[-1].items
    return found


_NAMED = "its name says that it is welded"
_UNFASTENED = "its sections and sheets meet with no fastener and no bolt holes in line"


def _seams(near: Neighbourhood, i: int) -> dict[int, Contact]:
    return {j: contact for j, contact in near.contacts.of[i].items() if contact.gap <= WIDEST_GAP}


def _joined(near: Neighbourhood, items: set[int]) -> Iterator[set[int]]:
    left = bitset(items)
    while left:
        piece = reachable(left & -left, left, lambda i: bitset(_seams(near, i)))
        left &= ~piece
        yield set(members(piece))


def _name(near: Neighbourhood, items: Collection[int]) -> str:
    """That of its CAD group, if it makes up much of that."""
    for group in near.shared_groups(items)[-1:]:
        if 2 * len(items) > len(near.groups.get(group, ())):
            return near.group_name(group)
    return f"Weldment ({near.items[near.largest(items)].name})"


def _is_split(near: Neighbourhood, i: int) -> bool:
    never = near.declared.never_units
    return bool(never) and any(id_ in never for id_ in (near.items[i].id, *near.groups_of(i)))


def _named(near: Neighbourhood) -> Iterator[tuple[list[int], str]]:
    for group, held in reversed(near.groups.items()):
        if is_named_weldment(near.group_name(group)):
            yield sorted(held), _NAMED


class _Welds:
    def __init__(self, near: Neighbourhood, joints: Sequence[Joint]) -> None:
        self.near, self._holes = near, cache(self._bolt_holes)
        self._purchased = set(near.declared.purchased)
        self._fastened = {
            frozenset(pair) for joint in joints for pair in combinations(joint.stack, 2)
        }
        long = [i for i, item in enumerate(near.items) if item.sides[0] >= LONG]
        self._stock_of = cache(self._stock)
        reached = list(filter(self._stock_of, long))
        seen = set(reached)
        for i in reached:
            reached += filter(self._stock_of, more := _seams(near, i).keys() - seen)
            seen |= more
        self.stock = {i: stock for i in sorted(reached) if (stock := self._stock_of(i))}
        for i in self._stacked():
            del self.stock[i]

    def sets(self) -> Iterator[tuple[list[int], str]]:
        """Joined along the surest seams first, and never so that a bolted pair ends in one set."""
        near, seams = self.near, []
        bolted: defaultdict[int, set[int]] = defaultdict(set)
        for a in self.stock:
            for b, contact in _seams(near, a).items():
                if b in self.stock and a < b and self._scope(a) == self._scope(b):
                    if self._is_bolted(a, b):
                        bolted[a].add(b)
                        bolted[b].add(a)
                    elif self._could_weld(a, b):
                        alike = self.stock[a].is_section == self.stock[b].is_section
                        seams.append((not alike, -round(contact.area, 1), a, b))
        set_of = {i: {i} for i in self.stock}
        for *_, a, b in sorted(seams):
            small, large = sorted((set_of[a], set_of[b]), key=len)
            if small is not large and all(bolted[i].isdisjoint(large) for i in small):
                large |= small
                set_of |= dict.fromkeys(small, large)
        sets = [sorted(s) for i, s in set_of.items() if len(s) > 1 and i == min(s)]
        sets.sort(key=lambda each: min(near.items[i].solids[0] for i in each))  # as in the file
        return ((each, _UNFASTENED) for each in sets)

    def _stock(self, i: int) -> Stock | None:
        near, item, form = self.near, self.near.items[i], self.near.form(i)
        length, width, thickness = item.sides
        if item.kind != "part" or not near.is_single(i) or form.has_surfaces or form.bodies > 1:
            return None
        if length < SMALLEST_PIECE or self._is_ruled_out(i):
            return None
        if (
            length > FRAME
            and form.wall <= THICKEST_WALL
            and form.fill < AIRY
            and thickness < width / 4
        ):
            return Stock(None, True)  # a frame of tubes that is drawn as one body
        if form.faces > 60:
            return None
        turn = near.placement(i)[:3, :3]
        if thickness <= min(THICKEST_PLATE, width / 3) and form.prisms:
            cut = form.prisms[-1]
            if form.wall > 0.6 * thickness:
                return Stock(turn @ cut.axis, False)
        for prism in form.prisms:
            thin = form.wall <= THICKEST_WALL and form.fill < 0.6
            bar = width <= WIDEST_BAR and form.fill > 0.8 and prism.length >= thickness
            if prism.share > 0.6 and prism.faces <= MOST_SIDES and (thin or bar):
                round_ = item.outline is not None and form.is_turned
                if form.faces <= prism.faces + 24 and not (round_ and self._carries(i)):
                    return Stock(None, True)
        return None

    def _carries(self, i: int) -> bool:
        """Whether a round piece is a sleeve or roller, with nothing welded to its outside."""
        return all(self.near.items[other].outline for other in self.near.touching[i])

    def _is_ruled_out(self, i: int) -> bool:
        near, item = self.near, self.near.items[i]
        if item.id in self._purchased or item.id in near.declared.kinds:
            return True
        if material := material_named(near.declared.materials.get(item.id, "")):
            return not material.weldable
        return is_named_unwelded(item.name) or names_a_non_metal(item.name)

    def _stacked(self) -> set[int]:
        """Sheets that lie face to face in a pack of four or more, as knives and spacers do."""
        near, found = self.near, set[int]()
        for start, stock in self.stock.items():
            if stock.normal is not None and start not in found:
                pack, waiting = {start}, [start]
                for a in waiting:
                    waiting += (more := {b for b in near.touching[a] if self._lapped(a, b)} - pack)
                    pack |= more
                if len(pack) >= 4:
                    found |= pack
        return found

    def _lapped(self, a: int, b: int) -> bool:
        if b not in self.stock:
            return False
        first, second = self.stock[a].normal, self.stock[b].normal
        if first is None or second is None or abs(first @ second) < 0.999:
            return False
        smaller = min(self.near.form(a).shape.area, self.near.form(b).shape.area) / 2
        return bool(abs(self.near.contacts.of[a][b].mean @ first) > 0.4 * smaller)

    def _scope(self, i: int) -> str:
        """Its innermost group of more than a pair: a designer draws a weldment as one group."""
        groups = self.near.groups
        inner = reversed(self.near.groups_of(i))
        return next((g for g in inner if len(groups.get(g, ())) >= FEWEST_PIECES), "")

    def _could_weld(self, a: int, b: int) -> bool:
        near = self.near
        made_of = {
            material_named(near.declared.materials.get(near.items[i].id, "")) for i in (a, b)
        }
        if len(made_of - {None}) > 1 or self._lapped(a, b):
            return False
        if self.stock[a].is_section or self.stock[b].is_section:
            return True
        return max(near.items[a].sides[2], near.items[b].sides[2]) <= THICKEST_SHEET or any(made_of)

    def _is_bolted(self, a: int, b: int) -> bool:
        near = self.near
        shared = near.touching[a].keys() & near.touching[b].keys()
        if frozenset((a, b)) in self._fastened or any(near.items[i].is_fastener for i in shared):
            return True
        for axis, centre, radius, depth in self._holes(a):
            for other, middle, size, deep in self._holes(b):
                offset, reach = middle - centre, (depth + deep) / 2 + WIDEST_BAR
                in_line = abs(axis @ other) > 0.99 and abs(offset @ axis) < reach
                if in_line and np.linalg.norm(np.cross(offset, axis)) < 1.5 * max(radius, size):
                    return True
        return False

    def _bolt_holes(self, i: int) -> list[tuple[Floats, Floats, float, float]]:
        at = self.near.placement(i)
        return [
            (at[:3, :3] @ hole.axis, at[:3, :3] @ hole.centre + at[:3, 3], hole.radius, hole.depth)
            for hole in self.near.form(i).holes
            if hole.radius <= LARGEST_BOLT_HOLE
        ]


def _without_lids(near: Neighbourhood, product: Product, held: set[int]) -> set[int]:
    """Less the pieces that would shut another part in: those go on after it."""
    around = {other for i in held for other in near.contacts.of[i]} - held
    for other in sorted(around):
        item, pieces = near.items[other], bitset(held)
        if item.is_fastener or item.is_flexible:
            continue
        if hit := _fewest_in_the_way(product, other, pieces):
            for piece in members(hit | product.contacts.masks[other] & pieces):
                for axis in frame_of(near.items[piece]):  # it may slide along one of them
                    product.also_try(1 << other, product.blocking.direction(axis))
            held -= set(members(_fewest_in_the_way(product, other, pieces)))
    return held


def _fewest_in_the_way(product: Product, item: int, among: int) -> int:
    ways = (product.blocking.blockers(item, d) & among for d in product.directions[item])
    return min(ways, key=int.bit_count)
