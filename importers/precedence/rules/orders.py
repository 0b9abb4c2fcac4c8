"""The orders that joints and the user ask for, and the ways in which each item may move."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from itertools import chain, combinations, takewhile

import numpy as np

from masp_cad.model.assembly import Floats
from masp_cad.model.bitsets import bitset, members

from ...geometry import Contact
from ...recognition import (
    Declarations,
    Joint,
    Recognised,
    coaxial,
    find_stacks,
    is_sleeve,
    locating_orders,
    pinched,
    tool_obstacles,
)
from .fed import Feed, Feeds
from .locks import Locks

LEAD_SCREW = 50.0  # radii of length, beyond which a threaded rod with one nut clamps nothing
LARGEST_RIDER = 5.0  # radii of the screw that it sits on


class Strength(IntEnum):
    """Where not all can be kept, the weaker gives way."""

    HABIT = 0  # a shaft precedes its gears, and a key or dowel the part that it locates
    TOOL = 1  # room for a socket
    NUT = 2  # a nut follows its screw, unless it is captive; a tie follows what it wraps
    CLAMP = 3  # a fastener follows what it holds
    USER = 4


@dataclass(frozen=True)
class Order:
    before: int
    after: int
    strength: Strength
    reason: str


class Orders:
    def __init__(self, recognised: Recognised, declared: Declarations, locks: Locks) -> None:
        product, joints = recognised.product, recognised.joints
        self._product = product
        index, count = product.index, len(product.items)
        self.all: list[Order] = []
        self.dropped = {(index[a], index[b]) for a, b in declared.dropped}
        self.later = [[0] * count for _ in Strength]  # by the weakest strength that counts
        self.holds: dict[int, tuple[int, ...]] = {}
        self.partner: dict[int, int] = {}  # the screw or nut that each washer or spacer lies under
        self.depth: dict[int, int] = {}  # and its place there, from 1 for the outermost
        self.rollers: list[int] = []  # each is a wheel with the bearings that carry it on a screw
        self.nutted: dict[int, int] = {}  # the screw of each nut that is run on last
        self.captive: dict[int, int] = {}  # and of each that waits for it
        self.clamping: set[int] = set()  # the fasteners that follow what they hold
        self.set_screws: set[int] = set()
        self.pinching: dict[int, int] = {}  # the rod that each pinch screw clamps
        self.axial: dict[int, list[int]] = {}  # the only ways for a fastener to leave
        self.feeds: dict[int, Feed] = {}  # by the bolt or pin
        self.fed_by: dict[int, int] = {}  # that bolt, for each of its riders
        self.squeezed: dict[int, int] = {}  # what each such rider is drawn into, in its stack
        self.loads = 0  # the items that only lie on others
        self.forced: dict[int, int] = {}
        self.through = [0] * count

        for a, b in declared.through:
            self.through[index[a]] |= 1 << index[b]
        for part, vector in declared.directions.items():
            self.forced[index[part]] = product.blocking.direction(-np.array(vector))
            product.also_try(1 << index[part], self.forced[index[part]])
        for rule in declared.rules:
            self._add(index[rule.before], index[rule.after], Strength.USER, rule.reason)
        spoken = [*declared.directions, *declared.ups, *declared.bases, *chain(*declared.through)]
        spoken += [part for rule in declared.rules for part in (rule.before, rule.after)]
        self.spoken_for = bitset(index[part] for part in spoken)
        self.in_place = bitset(index[part] for part in declared.in_place)
        self._joints = Counter(i for joint in joints for i in joint.stack)
        weldments = [each.items for each in recognised.weldments]
        self._feeds = Feeds(product, weldments, lambda i: self._joints[i] > 1)
        driven: dict[int, Floats] = {}
        for joint in joints:
            driven |= self._joint(joint)
        for i, item in enumerate(product.items):
            if item.kind == "threaded" and item.outline:
                out = self._along(item.outline.axis, [i])
                self.axial[i] = [out, out ^ 1]
        for before, after, reason in locating_orders(product):
            self._add(before, after, Strength.HABIT, reason)
        self._pins({joint.fastener for joint in joints})
        clamped = self.later[Strength.CLAMP]  # a headed pin follows its parts, as a screw does
        stacks = find_stacks(product, self.holds)
        self.stacks = [s for s in stacks if not any(clamped[i] >> s.shaft & 1 for i in s.riders)]
        self.welded = sum(weldments)
        self._habits()
        rigid = (
            i
            for i, item in enumerate(product.items)
            if not item.is_fastener and not item.is_flexible
        )
        product.widen(bitset(i for i in rigid if locks.partners(i)))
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

    def bolt_through(self, items: int) -> int | None:
        """The bolt on which these items ride, unless it or one of its walls is among them."""
        bolts = {self.fed_by[i] for i in members(items) if i in self.fed_by}
        if len(bolts) != 1:
            return None
        feed = self.feeds[bolts.pop()]
        return None if items & (feed.walls | 1 << feed.bolt) else feed.bolt

    def _add(self, before: int, after: int, strength: Strength, reason: str) -> None:
        if before == after or (strength < Strength.USER and (before, after) in self.dropped):
            return
        self.all.append(Order(before, after, strength, reason))
        for weakest in range(strength + 1):
            self.later[weakest][before] |= 1 << after

    def _habits(self) -> None:
        items, label = self._product.items, self._product.label
        for shaft, riders in self.stacks:
            for rider in riders:
                self._add(shaft, rider, Strength.HABIT, f"{label(rider)} goes onto {label(shaft)}")
        for i, item in enumerate(items):
            near = self._product.contacts.of[i]
            area = sum(contact.area for contact in near.values())
            one_sided = np.linalg.norm(sum(c.mean for c in near.values())) > 0.9 * area > 0
            loose = not self._joints[i] and not item.is_fastener and not self.welded >> i & 1
            if one_sided and loose and len(near) > 1:
                self.loads |= 1 << i
                for other in near:
                    self._add(other, i, Strength.HABIT, f"{label(i)} lies on {label(other)}")
            for other in near if item.kind in ("tie", "belt") else ():
                if not items[other].is_flexible and not items[other].is_fastener:
                    self._add(other, i, Strength.NUT, f"{label(i)} goes round {label(other)}")

    def _riders(self, outwards: Sequence[int], screw: int) -> list[int]:
        """The washers, spacers and rollers at one end of a joint, the outermost first."""
        items, shank = self._product.items, self._product.items[screw].outline

        def rides(i: int) -> bool:
            o = items[i].outline
            if items[i].kind == "washer" or not (o and shank and o.bore):
                return items[i].kind == "washer"
            small = o.outer < LARGEST_RIDER * shank.shank and o.bore < 1.5 * shank.shank
            plain = items[i].kind in ("part", "bearing", "unit") and self._joints[i] == 1
            if not (small and plain and abs(o.axis @ shank.axis) > 0.99):
                return False
            near = self._product.contacts.of[i].items()
            return not any(  # seated in a housing
                self._joints[j] and j != screw and not items[j].is_fastener and is_sleeve(c, o.axis)
                for j, c in near
            )

        found = list(takewhile(rides, outwards))
        if not any(not items[i].is_fastener for i in outwards[len(found) :]):
            return list(takewhile(lambda i: items[i].kind == "washer", found))
        return found

    def _roller(self, riders: list[int]) -> int:
        """Any wheel that these riders carry, with them and all that lies between them."""
        items, near = self._product.items, self._product.contacts.of
        wheels = {
            k: other
            for k, i in enumerate(riders)
            for other, contact in near[i].items()
            if not self._joints[other] and not items[other].is_fastener
            if (o := items[i].outline) and not items[other].is_flexible
            if is_sleeve(contact, o.axis)
        }
        return bitset([*wheels.values(), *riders[min(wheels) : max(wheels) + 1]]) if wheels else 0

    def _along(self, axis: Floats, items: Iterable[int]) -> int:
        """The axis as a direction, which these items may then take."""
        way = self._product.blocking.direction(axis)
        self._product.also_try(bitset(items), way)
        return way

    def _joint(self, joint: Joint) -> dict[int, Floats]:
        """Add one joint's orders. Returns the side from which each of its drives is reached."""
        items, blocking, screw = self._product.items, self._product.blocking, joint.fastener
        pieces = [i for i in joint.stack if items[i].is_fastener and i != screw]
        out = self._along(joint.axis, pieces if joint.bare else [screw, *pieces])
        if not joint.bare and items[screw].kind in ("screw", "pin", "rivet", "stud"):
            joint = self._without_fed(joint, out)
        stack = self._stack(joint)
        last = stack.index(joint.nuts[-1]) if joint.nuts and joint.nuts[-1] in stack else 0
        threaded_on = self._riders(stack[:last][::-1], screw) if not joint.bare else []
        headed = not joint.bare and self._shank(joint, out, threaded_on)
        driven = {screw: joint.axis} if headed and items[screw].kind == "screw" else {}
        for nut in joint.nuts:
            place = stack.index(nut)
            # What lies under the nut, nearest first, for each way that it could come off.
            sides = {out ^ 1: stack[:place][::-1]} | ({} if headed else {out: stack[place + 1 :]})
            if joint.bare:
                free = [way for way in sides if not blocking.blockers(nut, way) >> screw & 1]
                sides = {way: sides[way] for way in free} or sides
            if self._is_lead_screw(joint):
                self.captive[nut] = screw
            elif (way := self._nut(nut, screw, sides)) is not None:
                self.nutted[nut] = screw
                driven[nut] = blocking.vectors[way]
                self._washers(self._riders(sides[way], screw), nut, self.holds[nut], screw)
        return driven

    def _without_fed(self, joint: Joint, out: int) -> Joint:
        """Add the orders of any riders that the bolt is fed through, and give the rest."""
        bolt = self._product.items[joint.fastener]
        if not (bolt.outline and bolt.outline.headed):
            return joint
        feed = self._feeds.of_bolt(
            joint.fastener, [i for i in joint.stack if i != joint.fastener], out
        )
        self._feed(feed)
        stack, nuts = (
            tuple(i for i in each if i not in feed.riders) for each in (joint.stack, joint.nuts)
        )
        return replace(joint, stack=stack, nuts=nuts)

    def _pins(self, fasteners: set[int]) -> None:
        for i, item in enumerate(self._product.items):
            if item.kind in ("pin", "shaft") and item.outline and i not in fasteners:
                self._feed(self._feeds.of_pin(i, self._along(item.outline.axis, [i])))

    def _feed(self, feed: Feed) -> None:
        """The walls come first, then the riders, then their bolt."""
        if not feed.riders or not self.fed_by.keys().isdisjoint(feed.riders):
            return
        near, label, bolt = self._product.contacts.of, self._product.label, feed.bolt
        self.feeds[bolt] = feed
        self.fed_by |= dict.fromkeys(feed.riders, bolt)
        self.rollers += filter(None, map(self._roller, (list(feed.ahead), list(feed.between))))
        for rider in feed.riders:
            self._add(rider, bolt, Strength.CLAMP, f"{label(bolt)} is fed through {label(rider)}")
            for wall in members(feed.walls):
                reason = f"{label(rider)} is part of the joint on {label(wall)}"
                self._add(wall, rider, Strength.NUT, reason)
        for rider in feed.between:
            beside = bitset(j for j, contact in near[rider].items() if contact.overlap)
            self.squeezed[rider] = beside & (bitset(feed.between) | feed.walls)

    def _is_lead_screw(self, joint: Joint) -> bool:
        """A long threaded rod whose one nut rides in another part, which is run onto it."""
        rod, near = self._product.items[joint.fastener], self._product.contacts.of
        slender = rod.outline and rod.outline.length > LEAD_SCREW * rod.outline.shank
        riding = len(joint.nuts) == 1 and len(near[joint.nuts[0]]) > 1
        return bool(rod.kind == "stud" and slender and riding)

    def _stack(self, joint: Joint) -> list[int]:
        """From the head. A part with a nut deep inside it is still under that nut."""
        stack = [i for i in joint.stack if i != joint.fastener]
        for nut in joint.nuts[-1:] if not joint.bare else ():
            near, place = self._product.contacts.of[nut], stack.index(nut)
            under = [i for i in stack[place + 1 :] if i in near and near[i].faces(joint.axis)]
            stack = [*stack[:place], *under, *(i for i in stack[place:] if i not in under)]
        return stack

    def _shank(self, joint: Joint, out: int, threaded_on: list[int]) -> bool:
        """Add the orders of the screw, stud, rivet or pin itself. True if it has a head.

        threaded_on: what goes over its end, under the nut.
        """
        items, label, screw = self._product.items, self._product.label, joint.fastener
        outline, kind, stack = items[screw].outline, items[screw].kind, self._stack(joint)
        assert outline is not None
        driven_end = outline.headed or outline.drive != "" or (kind == "rivet" and outline.waist)
        headed = kind in ("screw", "rivet", "pin") and bool(driven_end)
        self.axial[screw] = [out] if headed else [out, out ^ 1]

        plain = [k for k, i in enumerate(stack) if not items[i].is_fastener]
        first = plain[0] if plain else 0
        end = next((k for k in range(first, len(stack)) if stack[k] in joint.nuts), len(stack))
        clamped = [stack[k] for k in plain if k < end]
        if items[screw].is_fastener:
            self.holds[screw] = tuple(clamped)
        if headed or (
            kind == "stud"
            and joint.nuts
            and stack[0] in joint.nuts
            and not self._is_lead_screw(joint)
        ):
            self.clamping |= {screw} if items[screw].is_fastener else set()
            for part in (part for part in clamped if part not in threaded_on):
                self._add(part, screw, Strength.CLAMP, f"{label(screw)} fastens {label(part)}")
        if headed:
            fixed = [part for part in clamped if part not in threaded_on]
            self._washers(self._riders(stack[:end], screw), screw, fixed, None)
        for other in self._product.contacts.of[screw] if headed else ():
            post = items[other].outline  # a binding post is a screw with a tapped shank
            if (
                items[other].kind == "screw"
                and post
                and coaxial(outline, post)
                and post.shank > 1.1 * outline.shank
            ):
                self._add(other, screw, Strength.CLAMP, f"{label(screw)} goes into {label(other)}")
        pinch = headed and kind == "screw" and len(clamped) == 1
        if pinch and (rod := pinched(self._product, screw, clamped[0])) is not None:
            self.pinching[screw] = rod
        if kind == "pin" and plain:
            for washer in stack[plain[-1] + 1 :]:
                self._add(screw, washer, Strength.NUT, f"{label(washer)} goes on {label(screw)}")
        if kind == "screw" and not outline.headed and not joint.nuts:
            for part in self._product.contacts.of[screw]:
                if part not in stack and not items[part].is_fastener:
                    self.set_screws.add(screw)
                    self.clamping.add(screw)
                    self._add(part, screw, Strength.NUT, f"{label(screw)} bears on {label(part)}")
        return headed

    def _nut(self, nut: int, screw: int, sides: dict[int, list[int]]) -> int | None:
        """The way that it comes off; None for a nut that is captive in a slot or pocket."""
        product, label = self._product, self._product.label
        pressed = {}
        for way, under in sides.items():
            joined = product.contacts.piece(nut, bitset([nut, *under]))
            parts = [i for i in under if joined >> i & 1 and not product.items[i].is_fastener]
            walls = [product.contacts.of[nut][i] for i in parts if i in product.contacts.of[nut]]
            pocketed = any(_is_pocket(c, product.blocking.vectors[way]) for c in walls)
            seats = (  # it lies in these, and not merely against them
                i
                for i, contact in product.contacts.of[nut].items()
                if np.linalg.norm(contact.mean) < 0.9 * contact.area
                and not product.items[i].is_fastener
            )
            seated = bitset([*parts, *seats]) & ~(1 << screw)
            if not pocketed and not product.blocking.blockers(nut, way) & seated:
                pressed[way] = parts
        if not pressed:
            reason = f"{label(nut)} is captive; {label(screw)} goes into it"
            self._add(nut, screw, Strength.NUT, reason)
            self.captive[nut] = screw
            return None
        way = max(pressed, key=lambda way: bool(pressed[way]))
        self.axial[nut] = [way] if pressed[way] else list(pressed)
        self.holds[nut] = tuple(pressed[way])
        self._add(screw, nut, Strength.NUT, f"{label(nut)} goes on {label(screw)}")
        for part in pressed[way]:
            self._add(part, nut, Strength.NUT, f"{label(nut)} clamps {label(part)}")
        return way

    def _washers(
        self, under: list[int], cap: int, clamped: Sequence[int], screw: int | None
    ) -> None:
        """Washers and spacers go on after the parts, and after any `screw` that they slide over."""
        label = self._product.label
        if roller := self._roller(under):
            self.rollers.append(roller)
        for outer, inner in combinations(under, 2):
            self._add(inner, outer, Strength.NUT, f"{label(outer)} lies on {label(inner)}")
        for depth, washer in enumerate(under, 1):
            if washer in self.partner:
                continue
            self.partner[washer], self.depth[washer] = cap, depth
            self._add(washer, cap, Strength.CLAMP, f"{label(washer)} lies under {label(cap)}")
            for part in (part for part in clamped if part not in under):
                self._add(
                    part,
                    washer,
                    Strength.NUT,
                    f"{label(washer)} is part of the joint on {label(part)}",
                )
            if screw is not None:
                self._add(screw, washer, Strength.NUT, f"{label(washer)} goes on {label(screw)}")


def _is_pocket(contact: Contact, axis: Floats) -> bool:
    """Whether walls lie against a nut's flats from opposite sides, so that it cannot turn."""
    across = contact.area - float(axis @ contact.scatter @ axis)
    lopsided = float(np.linalg.norm(np.cross(contact.mean, axis)))
    return across > 0.15 * contact.area and lopsided < 0.5 * across
