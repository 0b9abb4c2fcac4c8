"""The orders that joints and the user ask for, and the ways in which each item may move."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from masp_cad.model.assembly import Floats
from masp_cad.model.findings import Finding

from .joints import Joint, tool_obstacles
from .locators import locating_orders
from .masks import mask_of
from .product import Product
from .records import Brief


class Strength(IntEnum):
    """Where not all can be kept, the weaker gives way."""

    HABIT = 0  # a key or dowel precedes the part that it locates
    TOOL = 1  # room for a socket
    NUT = 2  # a nut follows its screw, unless it is captive
    CLAMP = 3  # a fastener follows what it holds
    USER = 4


@dataclass(frozen=True)
class Order:
    before: int
    after: int
    strength: Strength
    reason: str


class Orders:
    def __init__(self, product: Product, joints: Iterable[Joint], brief: Brief) -> None:
        self._product = product
        index, count = product.index, len(product.items)
        self.all: list[Order] = []
        self.findings: list[Finding] = []
        self.dropped = {(index[a], index[b]) for a, b in brief.dropped}
        self.later = [[0] * count for _ in Strength]  # by the weakest strength that counts
        self.holds: dict[int, tuple[int, ...]] = {}
        self.partner: dict[int, int] = {}  # the screw or nut that each washer lies under
        self.nutted: dict[int, int] = {}  # each nut's screw
        self.axial: dict[int, list[int]] = {}  # the only ways for a fastener to leave
        self.forced: dict[int, int] = {}
        self.through = [0] * count

        for a, b in brief.through:
            self.through[index[a]] |= 1 << index[b]
        for part, vector in brief.directions.items():
            self.forced[index[part]] = product.blocking.direction(-np.array(vector))
            product.also_try(1 << index[part], self.forced[index[part]])
        for rule in brief.rules:
            self._add(index[rule.before], index[rule.after], Strength.USER, rule.reason)
        driven: dict[int, Floats] = {}
        for joint in joints:
            driven |= self._joint(joint)
        for before, after, reason in locating_orders(product):
            self._add(before, after, Strength.HABIT, reason)
        for fastener, obstacles in tool_obstacles(product.scene, product.items, driven).items():
            for other in obstacles:
                names = product.label(other), product.label(fastener)
                reason = "{} leaves no room for the tool on {}".format(*names)
                self._add(fastener, other, Strength.TOOL, reason)

    def ways(self, item: int, strict: bool = True) -> list[int]:
        if item in self.forced:
            return [self.forced[item]]
        return self.axial[item] if strict and item in self.axial else self._product.directions[item]

    def usual_ways(self, item: int) -> list[int]:
        """Without the odd directions that are tried only to avoid a waiver."""
        return [d for d in self.ways(item) if d not in self._product.odd_directions[item]]

    def waivable_ways(self, item: int) -> list[int]:
        """A ring is sprung on along its axis, however little cutting it through would displace."""
        outline, ways = self._product.items[item].outline, self.usual_ways(item)
        if outline is None or outline.bore < 0.5 * outline.outer:
            return ways
        vectors = self._product.blocking.vectors
        return [d for d in ways if abs(vectors[d] @ outline.axis) > 0.999] or ways

    def _add(self, before: int, after: int, strength: Strength, reason: str) -> None:
        if before == after or (strength < Strength.USER and (before, after) in self.dropped):
            return
        self.all.append(Order(before, after, strength, reason))
        for weakest in range(strength + 1):
            self.later[weakest][before] |= 1 << after

    def _joint(self, joint: Joint) -> dict[int, Floats]:
        """Add one joint's orders. Returns the side from which each of its drives is reached."""
        items, label, screw = self._product.items, self._product.label, joint.fastener
        outline, stack = items[screw].outline, list(joint.stack)
        assert outline is not None
        driven_end = outline.outer > 1.15 * outline.shank or outline.drive != ""
        headed = items[screw].kind != "stud" and driven_end
        out = self._product.blocking.direction(outline.axis)
        self._product.also_try(mask_of([screw, *(i for i in stack if items[i].is_fastener)]), out)
        self.axial[screw] = [out] if headed else [out, out ^ 1]
        driven = {screw: outline.axis} if headed and items[screw].kind == "screw" else {}

        plain = [k for k, i in enumerate(stack) if not items[i].is_fastener]
        first = plain[0] if plain else 0
        end = next((k for k, i in enumerate(stack) if k >= first and i in joint.nuts), len(stack))
        clamped = [stack[k] for k in plain if k < end]
        self.holds[screw] = tuple(clamped)
        if headed or (joint.nuts and stack[0] in joint.nuts):
            for part in clamped:
                self._add(part, screw, Strength.CLAMP, f"{label(screw)} fastens {label(part)}")

        # Washers and nuts on the head's side of the parts, then those on the far side.
        for side, way in ((stack[:first][::-1], out), (stack[first:], out ^ 1)):
            under: list[int] = []
            for i in side:
                if not items[i].is_fastener:
                    under = []
                elif items[i].kind == "washer":
                    under.append(i)
                elif self._nut(
                    i, screw, self._under(i, stack, way == out), way, way == out and headed
                ):
                    driven[i] = self._product.blocking.vectors[way]
                    self._washers(under, i, self.holds[i], screw)
                    under = []
            if way == out and headed:
                self._washers(under, screw, clamped, None)
        return driven

    def _under(self, nut: int, stack: list[int], on_top: bool) -> list[int]:
        """The parts that a nut presses together, nearest first."""
        items, place = self._product.items, stack.index(nut)
        chain = stack[place + 1 :] if on_top else stack[:place][::-1]
        pressed = self._product.contacts.piece(nut, mask_of([nut, *chain]))
        return [i for i in chain if pressed >> i & 1 and not items[i].is_fastener]

    def _nut(self, nut: int, screw: int, clamped: list[int], way: int, from_head: bool) -> bool:
        """False for a nut that cannot be run on last: one in a slot, or one under the head."""
        label = self._product.label
        self.nutted[nut] = screw
        if from_head:
            return False
        if self._product.blocking.blockers(nut, way) & mask_of(clamped):
            self._add(
                nut, screw, Strength.NUT, f"{label(nut)} is captive; {label(screw)} goes into it"
            )
            return False
        self.axial[nut], self.holds[nut] = [way], tuple(clamped)
        self._add(screw, nut, Strength.NUT, f"{label(nut)} goes on {label(screw)}")
        for part in clamped:
            self._add(part, nut, Strength.NUT, f"{label(nut)} clamps {label(part)}")
        return True

    def _washers(
        self, washers: list[int], cap: int, clamped: Sequence[int], screw: int | None
    ) -> None:
        """Washers go on after the parts, and after the `screw` that they slide over, if any."""
        label = self._product.label
        for washer in washers:
            self.partner[washer] = cap
            self._add(washer, cap, Strength.CLAMP, f"{label(washer)} lies under {label(cap)}")
            for part in clamped:
                self._add(
                    part,
                    washer,
                    Strength.NUT,
                    f"{label(washer)} is part of the joint on {label(part)}",
                )
            if screw is not None:
                self._add(screw, washer, Strength.NUT, f"{label(washer)} goes on {label(screw)}")
