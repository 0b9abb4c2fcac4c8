"""The evidence on one candidate, under the names of `WholeWeights`."""

from collections import Counter
from collections.abc import Collection
from math import gcd, log10

import numpy as np

from ...geometry import REACH
from ..items import frame_of
from ..neighbourhood import Neighbourhood
from . import shapes
from .candidates import Candidate
from .words import (
    is_named_assembly,
    is_named_board,
    is_named_bought,
    is_named_built,
    is_named_inside,
    makers_code,
    stem,
    without_counters,
)

Evidence = dict[str, float]

SHANKS = ("screw", "stud", "rivet", "pin", "shaft")
SOME_HARDWARE = 3  # pieces, or a third of all, that leave no doubt
UNFILED = 0.6  # of a group, for namesakes, and for any parts of a file that has no groups
BULK = 0.6  # of the volume
MIDDLING = 100.0  # mm across


class Witness:
    """Gathers the evidence on the candidates of one product."""

    def __init__(self, near: Neighbourhood) -> None:
        self._near = near
        self._copies = Counter(group.product for group in near.maker.groups.values())
        self._has_tree = any(
            len(items) < len(near.items) and not near.maker.is_one_cad_part(near.parts(items))
            for items in near.groups.values()
        )

    def evidence(self, candidate: Candidate, units: Collection[Candidate]) -> Evidence:
        """units: the smaller candidates within it that are taken as whole."""
        near = self._near
        one_part = bool(candidate.group) and near.maker.is_one_cad_part(near.parts(candidate.items))
        found = {"bias": 1.0, **self._tree(candidate, one_part), **self._names(candidate, one_part)}
        found |= self._arrangement(candidate)
        found["bought_name"] *= 1 - found["scattered"]  # a pattern of bearings is not one
        if self._is_named_after_its_bulk(candidate, units):
            found["bought_name"] = found["standard_size"] = 0.0
        is_known = found["bought_name"] > 0.75 or found["standard_size"] == 1
        found |= self._contents(candidate, units, is_known)
        if one_part:  # a part may be symmetrical, and have holes for screws
            found["all_alike"] *= found["scattered"]
            found["clamped"] = 0.0
        return found

    def _tree(self, candidate: Candidate, one_part: bool) -> Evidence:
        group = self._near.maker.groups.get(candidate.group)
        return {
            "one_part": one_part,
            "grouped": 1.0 if group else UNFILED if candidate.name or not self._has_tree else 0.0,
            "repeated": group is not None and self._copies[group.product] > 1,
        }

    def _names(self, candidate: Candidate, one_part: bool) -> Evidence:
        near, items = self._near, candidate.items
        names = list({near.size(i): near.items[i].name for i in sorted(items)}.values())
        whole = candidate.name if stem(candidate.name) or is_named_bought(candidate.name) else ""
        bought, built, assembly = (
            is_named_bought(whole),
            is_named_built(whole),
            is_named_assembly(whole),
        )
        # A part's bodies bear its name, or none, whatever they are.
        told = len(names) > 1 and not one_part
        commonest = max(
            max(Counter(filter(None, map(key, names))).values(), default=0)
            for key in (stem, makers_code)
        )
        return {
            "bought_name": bought * (0.5 if built or assembly else 1.0),
            "built_name": (built or (assembly and not bought)) and not one_part,
            "shared_name": (commonest - 1) / (len(names) - 1) if told and commonest else 0.0,
            "inner_names": sum(map(is_named_inside, names)) / len(names) if told else 0.0,
        }

    def _is_named_after_its_bulk(self, candidate: Candidate, units: Collection[Candidate]) -> bool:
        """As a group "X motor" is, which holds a motor and its pulley."""
        near = self._near
        bought = {i for i in candidate.items if self._is_bought(i, candidate.name)}
        bought.update(*(unit.items for unit in units if is_named_bought(unit.name)))
        return sum(map(near.volume, bought)) > BULK * sum(map(near.volume, candidate.items))

    def _contents(
        self, candidate: Candidate, units: Collection[Candidate], is_known: bool
    ) -> Evidence:
        """is_known: by its name or size. Bearings and screws are no surprise in a motor."""
        near, items = self._near, candidate.items
        free = items.difference(*(unit.items for unit in units))
        hardware = sum(self._is_hardware(i) and not self._bears(i, candidate.name) for i in free)
        hardware_share = min(1.0, max(hardware / SOME_HARDWARE, 3 * hardware / len(items)))
        bought = bool(units) or any(self._is_bought(i, candidate.name) for i in free)
        return {
            "hardware": hardware_share * (0.5 if is_known else 1.0),
            "holds_bought": bought and not is_known,
            "all_alike": gcd(*Counter(map(near.size, items)).values()) > 1,
            "surfaces": any(near.form(i).has_surfaces for i in free),
            "fine_detail": sum(shapes.is_fine(near, i) for i in free) / len(items),
        }

    def _is_hardware(self, i: int) -> bool:
        """Without a name, a thin ring may be a shield, and a small headed piece a contact."""
        item = self._near.items[i]
        if item.named:
            return item.is_fastener or item.kind in ("insert", "pin")
        driven = item.outline is not None and item.outline.drive in ("socket", "hexagon")
        return item.kind == "insert" or (item.is_fastener and driven)

    def _bears(self, i: int, name: str) -> bool:
        own, bare = (without_counters(each).casefold() for each in (self._near.items[i].name, name))
        return bool(bare) and own.startswith(bare)

    def _is_bought(self, i: int, whole: str) -> bool:
        """Not a part that bears the name of the whole, or is named as a piece of something."""
        item = self._near.items[i]
        if self._bears(i, whole) or is_named_inside(item.name):
            return False
        named = is_named_bought(item.name) and not is_named_built(item.name)
        return named or item.kind in ("bearing", "unit")

    def _arrangement(self, candidate: Candidate) -> Evidence:
        near, items = self._near, candidate.items
        low, high = near.box(items, frame_of(near.items[near.largest(items)]))
        across = max(float((high - low).max()), 1e-3)
        rings = shapes.nested_rings(near, items)
        contacts = [near.touching[i] for i in items]
        return {
            "small": float(np.clip(log10(MIDDLING / across), -1, 1)),
            "compact": shapes.compact(near, items),
            "scattered": self._scattered(items),
            "exposed": sum(not each.keys() <= items for each in contacts) / len(items),
            "clamped": self._is_clamped(items),
            "sunk": sum(self._is_sunk(i, items) for i in items) / len(items),
            "rolling": shapes.rolling(near, items),
            "nested_rings": rings is not None,
            "one_section": shapes.one_section(near, items),
            "standard_size": shapes.standard_size(near, items, rings),
            "populated": shapes.populated(near, items, is_named_board(candidate.name)),
        }

    def _scattered(self, items: frozenset[int]) -> float:
        """What reaches into the box of the main piece is not scattered, though it floats."""
        near = self._near
        largest = near.largest(items)
        main = next(piece for piece in near.pieces(items) if largest in piece)
        frame = frame_of(near.items[largest])
        low, high = near.box(main, frame)
        boxes = (near.box([i], frame) for i in items - main)
        apart = (((least > high + REACH) | (most < low - REACH)).any() for least, most in boxes)
        return float(sum(apart) / (len(items) - 1))

    def _is_clamped(self, items: frozenset[int]) -> bool:
        """Whether a screw, pin or shaft from outside goes through several of them."""
        near = self._near
        met = Counter(
            j
            for i in items
            for j, contact in near.touching[i].items()
            if j not in items and near.items[j].kind in SHANKS
            if contact.overlap or np.linalg.norm(contact.mean) < 0.99 * contact.area
        )
        return max(met.values(), default=0) > 1

    def _is_sunk(self, i: int, items: frozenset[int]) -> bool:
        near = self._near

        def is_plain(j: int) -> bool:
            return near.items[j].kind in ("part", "bearing", "unit")

        overlapped = (j for j, contact in near.touching[i].items() if contact.overlap)
        return is_plain(i) and any(j in items and is_plain(j) for j in overlapped)
