"""Joints: what each screw, stud or rivet passes through, and what stands in its tool's way."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from masp_cad.model.assembly import Floats

from ...geometry import ALL_ROUND, Contacts, Met, Outline, Probe, Scene, cast
from ..catalogue import is_standard_hardware
from ..items import Item
from ..kinds import THREADED
from ..neighbourhood import Neighbourhood
from .roles import settle_by_place

SOCKET_RADIUS = 1.25  # of the corners of the hexagon that it drives
SHORTEST_TOOL = 25.0  # mm
LARGEST_THREADED = 35.0  # mm from the axis to a hexagon's corners


@dataclass(frozen=True, eq=False)
class Joint:
    fastener: int
    axis: Floats  # towards its head
    stack: tuple[int, ...]  # all that sits round its shank, from the head
    nuts: tuple[int, ...]
    bare: bool = False  # the thread is a feature of some other part: a gland, a U-bolt, a weld stud


def find_joints(
    scene: Scene, items: Sequence[Item], contacts: Contacts, near: Neighbourhood | None = None
) -> list[Joint]:
    """Also settles the kinds that rest on shape, by what each piece does in its joint.

    near: lets a part whose own shape told nothing take a role from its place.
    """
    joints = list(_fastened(scene, items, contacts, near))
    joints += _bare(scene, items, contacts, {other for joint in joints for other in joint.stack})
    used = {other for joint in joints for other in joint.stack}
    for index, item in enumerate(items):
        idle = item.kind in ("nut", "washer") and not item.named and index not in used
        if idle and not (item.outline and is_standard_hardware(item.outline)):
            item.kind = "part"
    for index, item in enumerate(items):
        sunk = [items[other] for other, contact in contacts.of[index].items() if contact.overlap]
        if _takes_a_spanner(item) and not all(other.is_fastener for other in sunk):
            item.kind = "threaded"
    return joints


def tool_obstacles(
    scene: Scene, items: Sequence[Item], driven: dict[int, Floats]
) -> dict[int, list[int]]:
    """What reaches into the socket's cylinder above each hexagon, given the way that it leaves.

    A key or screwdriver is thinner than the head, so the screw's own path is room enough for it.
    """
    probes = []
    for index, outward in driven.items():
        o = items[index].outline
        if o and o.drive in ("hexagon", ""):
            top = o.start + o.axis * o.length * (outward @ o.axis > 0)
            radii = (1.05 * o.outer, SOCKET_RADIUS * o.outer)
            probes.append(Probe(index, outward, top, radii, (0.2, max(SHORTEST_TOOL, 4 * o.outer))))
    return {
        probe.item: sorted(other for other in around if not items[other].is_fastener)
        for probe, around in zip(probes, _cast(scene, items, probes), strict=True)
    }


def _fastened(
    scene: Scene, items: Sequence[Item], contacts: Contacts, near: Neighbourhood | None
) -> Iterator[Joint]:
    outlines = {
        index: item.outline
        for index, item in enumerate(items)
        if item.outline and item.kind in ("screw", "rivet", "stud", "pin", "shaft")
    }
    probes = [_round_shank(index, items[index], o) for index, o in outlines.items()]
    found = list(zip(probes, _cast(scene, items, probes), strict=True))
    for probe, around in found:
        for item in (items[other] for other, met in around.items() if met.lines >= ALL_ROUND):
            if (
                item.kind in ("nut", "washer")
                and not item.named
                and not probe.is_axis_of(item.outline)
            ):
                item.kind = "part"  # a ring with a screw hole beside its bore: a flange or a grille
    for probe, around in found:
        item, o = items[probe.item], outlines[probe.item]
        stack = _stack(items, contacts, probe, around)
        if near and (item.kind in THREADED or _is_rod_with_nuts(item, items, stack)):
            settle_by_place(near, item, stack)
        nuts = tuple(other for other in stack if items[other].kind == "nut")
        if item.kind in ("pin", "shaft"):
            turns = any(items[other].kind in ("bearing", "gear") for other in stack)
            if nuts and not turns and not item.declared:
                item.kind = "stud"
            clevis = item.kind == "pin" and o.headed and stack and items[stack[-1]].kind == "washer"
            if not nuts and not clevis:
                continue
        elif not item.named and not nuts:
            sunk = any(contact.overlap for contact in contacts.of[probe.item].values())
            if not sunk and not o.drive and any(items[other].kind == "bearing" for other in stack):
                item.kind = "shaft"  # its head is a collar
                continue
            idle = (
                not stack
                and not is_standard_hardware(o)
                and (o.drive in ("", "recess") or not sunk)
            )
            if idle or (item.kind == "rivet" and len(stack) < 2):
                item.kind = "part"
                continue
            if not o.drive and not sunk and len(stack) < 2:
                item.kind = "pin"
                continue
        yield Joint(probe.item, o.axis, tuple(stack), nuts)


def _bare(
    scene: Scene, items: Sequence[Item], contacts: Contacts, used: set[int]
) -> Iterator[Joint]:
    """The nuts that are on no screw or stud, each with the part that fills its bore."""
    outlines = {
        index: o
        for index, item in enumerate(items)
        if item.kind == "nut" and index not in used
        if (o := item.outline) and o.bore and (item.named or o.six_sided)
    }
    inside = [
        Probe(nut, o.axis, o.start, (0.7 * o.bore, 0.93 * o.bore), (0.0, o.length))
        for nut, o in outlines.items()
    ]
    carriers = {
        probe.item: other
        for probe, found in zip(inside, _cast(scene, items, inside), strict=True)
        for other, met in found.items()
        if met.lines >= ALL_ROUND and not items[other].is_fastener
    }
    beside = []
    for nut in carriers:
        o = outlines[nut]
        heights = (-4 * o.outer, o.length + 4 * o.outer)
        beside.append(Probe(nut, o.axis, o.start, (1.35 * o.bore, 1.6 * o.bore), heights))
    for probe, around in zip(beside, _cast(scene, items, beside), strict=True):
        nut = probe.item
        around[nut] = Met(ALL_ROUND, outlines[nut].length / 2)
        around = dict(sorted(around.items(), key=lambda pair: -pair[1].height))
        near = {nut, *contacts.of[carriers[nut]], *contacts.of[nut]}
        stack = [other for other in _stack(items, contacts, probe, around) if other in near]
        yield Joint(carriers[nut], probe.axis, tuple(stack), (nut,), bare=True)


def _stack(
    items: Sequence[Item], contacts: Contacts, probe: Probe, around: dict[int, Met]
) -> list[int]:
    """What surrounds the axis, or lies beside it and touches such a part."""
    round_it = {other for other, met in around.items() if met.lines >= ALL_ROUND} | {probe.item}
    return [
        other
        for other, met in around.items()
        if (other in round_it or (met.lines >= 3 and not round_it.isdisjoint(contacts.of[other])))
        and (not items[other].is_fastener or _threaded_on(items[other], probe))
    ]


def _round_shank(index: int, item: Item, o: Outline) -> Probe:
    if item.kind == "rivet" and o.waist:
        radii = (1.15 * o.waist, 1.2 * o.waist)
        return Probe(index, o.axis, o.start, radii, (0.15, o.length - 0.15))
    top = o.length - o.head_length * 0.9 if o.headed else o.length
    return Probe(index, o.axis, o.start, (1.25 * o.shank, 1.55 * o.shank), (0.15, top - 0.15))


def _threaded_on(item: Item, probe: Probe) -> bool:
    return item.kind in ("nut", "washer") and probe.is_axis_of(item.outline)


def _is_rod_with_nuts(rod: Item, items: Sequence[Item], stack: Sequence[int]) -> bool:
    """Whether a plain rod may be threaded, by something with corners at one of its ends."""
    ends = (items[i] for i in (*stack[:1], *stack[-1:]))
    return rod.kind in ("pin", "shaft") and any(
        end.kind == "nut" or (end.outline and end.outline.drive == "hexagon") for end in ends
    )


def _takes_a_spanner(item: Item) -> bool:
    """Whether a nameless piece is a hexagon with a round spigot or bore, as a standoff is."""
    o = item.outline
    if item.kind != "part" or item.named or o is None or o.outer > LARGEST_THREADED:
        return False
    return o.six_sided and bool(o.bore or o.radii[2:-2].min() < 0.42 * o.across_flats)


def _cast(scene: Scene, items: Sequence[Item], probes: Sequence[Probe]) -> list[dict[int, Met]]:
    return cast(scene, [item.solids for item in items], probes)
