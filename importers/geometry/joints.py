"""Screwed joints: what each screw or stud passes through, and what stands in its tool's way."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from masp_cad.model.assembly import Floats

from .contacts import Contacts
from .forms import Outline
from .items import Item, owners
from .scene import Scene, frames_along, meeting_boxes

_ANGLES = (np.arange(12) + 0.37) * np.pi / 6
_RING = np.stack([np.cos(_ANGLES), np.sin(_ANGLES)], axis=1)

SOCKET_RADIUS = 1.25  # of the corners of the hexagon that it drives
SHORTEST_TOOL = 25.0  # mm


@dataclass(frozen=True)
class Joint:
    fastener: int
    stack: tuple[int, ...]  # all that sits round its shank, from the head
    nuts: tuple[int, ...]


@dataclass(frozen=True)
class _Probe:
    """Two rings of lines round an axis, between two heights above `start`."""

    item: int
    axis: Floats
    start: Floats
    radii: tuple[float, float]
    heights: tuple[float, float]


def find_joints(scene: Scene, items: Sequence[Item], contacts: Contacts) -> list[Joint]:
    """Also settles the kinds that rest on shape, by what each piece does in its joint."""
    probes = [
        _round_shank(index, item.outline)
        for index, item in enumerate(items)
        if item.outline and item.kind in ("screw", "rivet", "stud", "pin", "shaft")
    ]
    joints = []
    for probe, around in zip(probes, _cast(scene, items, probes), strict=True):
        item, touching = items[probe.item], contacts.of[probe.item]
        round_it = {other for other, (lines, _) in around.items() if lines >= 8} | {probe.item}
        stack = [
            other
            for other, (lines, _) in sorted(around.items(), key=lambda pair: -pair[1][1])
            if (other in round_it or (lines >= 3 and not round_it.isdisjoint(contacts.of[other])))
            and (not items[other].is_fastener or _threaded_on(items[other], probe))
        ]
        for end in stack[-1:] if item.kind == "screw" else {*stack[:1], *stack[-1:]}:
            if len(stack) > 1 and item.outline and _serves_as_nut(items[end], probe, item.outline):
                items[end].kind = "nut"
        nuts = tuple(other for other in stack if items[other].kind == "nut")
        if item.kind in ("pin", "shaft"):
            if not nuts:
                continue
            if not any(items[other].kind in ("bearing", "gear") for other in stack):
                item.kind = "stud"
        elif not item.named and item.outline and not nuts:
            sunk = any(contact.overlap for contact in touching.values())
            if not stack and (item.outline.drive in ("", "recess") or not sunk):
                item.kind = "part"
                continue
            if not item.outline.drive and not sunk and len(stack) < 2:
                item.kind = "pin"
                continue
        joints.append(Joint(probe.item, tuple(stack), nuts))
    used = {other for joint in joints for other in joint.stack}
    for index, item in enumerate(items):
        if item.kind in ("nut", "washer") and not item.named and index not in used:
            item.kind = "part"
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
            probes.append(
                _Probe(index, outward, top, radii, (0.2, max(SHORTEST_TOOL, 4 * o.outer)))
            )
    return {
        probe.item: [other for other in around if not items[other].is_fastener]
        for probe, around in zip(probes, _cast(scene, items, probes), strict=True)
    }


def _round_shank(index: int, o: Outline) -> _Probe:
    headed = o.outer > 1.15 * o.shank
    top = o.length - o.head_length * 0.9 if headed else o.length
    return _Probe(index, o.axis, o.start, (1.25 * o.shank, 1.55 * o.shank), (0.15, top - 0.15))


def _serves_as_nut(item: Item, probe: _Probe, screw: Outline) -> bool:
    """Whether a nameless piece at a joint's end is small, has corners, and grips the shank."""
    o = item.outline
    if item.kind != "part" or item.named or o is None or not _is_coaxial(item, probe):
        return False
    cornered = 2 * o.outer > 1.08 * item.sides[0]
    return bool(cornered and 0 < o.bore < 1.02 * screw.shank and o.outer < 4.2 * screw.shank)


def _threaded_on(item: Item, probe: _Probe) -> bool:
    return item.kind in ("nut", "washer") and _is_coaxial(item, probe)


def _is_coaxial(item: Item, probe: _Probe) -> bool:
    if not item.outline:
        return False
    offset = np.linalg.norm(np.cross(item.outline.start - probe.start, probe.axis))
    return bool(abs(item.outline.axis @ probe.axis) > 0.99 and offset < probe.radii[0] / 2)


def _cast(
    scene: Scene, items: Sequence[Item], probes: Sequence[_Probe]
) -> list[dict[int, tuple[int, float]]]:
    """For each probe and each item that it meets: the lines of one ring that do, and how high."""
    found: list[dict[int, tuple[int, float]]] = [{} for _ in probes]
    if not probes:
        return found
    axes, starts = np.array([p.axis for p in probes]), np.array([p.start for p in probes])
    radii, heights = np.array([p.radii for p in probes]), np.array([p.heights for p in probes])
    ends = starts[:, None] + heights[:, :, None] * axes[:, None]
    low, high = ends.min(axis=1) - radii[:, 1:], ends.max(axis=1) + radii[:, 1:]
    rows, solids = meeting_boxes(low, high, *scene.extents(np.eye(3)))
    owner = owners(items, len(scene))
    others = owner[solids] != np.array([p.item for p in probes])[rows]
    rows, solids = rows[others], solids[others]

    lines = np.empty((len(probes), 2, len(_RING), 4))
    lines[..., :2], lines[..., 2:] = radii[:, :, None, None] * _RING, heights[:, None, None]
    own_turns = scene.turns[[items[p.item].solids[0] for p in probes]]
    frames, rings = frames_along(axes, own_turns), lines.reshape(len(probes), -1, 4)
    spans = scene.material(solids, frames[rows], starts[rows], rings[rows])
    met = (spans[..., 0] < spans[..., 1]).reshape(len(rows), 2, len(_RING)).sum(axis=2).max(axis=1)
    for k in np.flatnonzero(met).tolist():
        around, other = found[rows[k]], int(owner[solids[k]])
        middle = float(spans[k, :, 0].min() + spans[k, :, 1].max()) / 2
        around[other] = max(around.get(other, (0, 0.0)), (int(met[k]), middle))
    return found
