"""Kinds that show only beside their neighbours: by what a part wraps, sits in or is screwed to."""

from collections import Counter

import numpy as np

from masp_cad.model.problem import Kind

from ..geometry import Outline
from .items import coaxial, frame_of
from .joints.roles import outline_of, silhouette
from .kinds import LARGEST_INSERT
from .names import kinds_named
from .neighbourhood import Neighbourhood

WIDEST_TIE, THICKEST_TIE = 9.5, 1.3  # mm
WIDEST_BELT, THICKEST_BELT = 50.0, 3.0  # mm
LARGEST_T_NUT = 30.0  # mm
LARGEST_MAGNET = 25.0  # mm across, without a name
KNURLED = 40  # faces
THICKEST_SHIM = 2.0  # mm


def settle_roles(near: Neighbourhood) -> None:
    """Before the joints are found."""
    sizes = Counter(tuple(item.sides.round(1)) for item in near.items)
    for i, item in enumerate(near.items):
        if not near.is_single(i) or item.named or item.kind not in ("part", "washer"):
            continue
        repeated = sizes[tuple(item.sides.round(1))] > 1
        if kind := _wrapping(near, i) or _seated(near, i, repeated):
            item.kind = kind
        elif item.kind == "part" and (outline := _t_nut(near, i)):
            item.kind, item.outline = "nut", outline
            item.named = "nut" in kinds_named(item.name)


def settle_shims(near: Neighbourhood) -> None:
    """After the joints: thin rings on a pin or shaft are washers, though they fasten nothing."""
    for i, item in enumerate(near.items):
        o = item.outline
        if item.kind != "part" or item.named or o is None or not near.is_single(i):
            continue
        if o.length <= min(THICKEST_SHIM, 0.6 * o.bore) and o.outer < 2.6 * o.bore:
            carriers = (near.items[other] for other in near.touching[i])
            on_one = any(c.kind in ("pin", "shaft") and coaxial(o, c.outline) for c in carriers)
            if on_one and near.form(i).is_turned:
                item.kind = "washer"


def _wrapping(near: Neighbourhood, i: int) -> Kind | None:
    item, form = near.items[i], near.form(i)
    if form.fill > 0.4 or form.wall > THICKEST_BELT or form.is_turned:
        return None
    if cord := form.cord:
        squeezed = any(
            contact.overlap and (o := near.items[other].outline) and o.outer > cord.diameter / 2
            for other, contact in near.touching[i].items()
            if not near.items[other].is_fastener
        )
        return "hose" if cord.hollow and squeezed else None
    if item.sides[2] > WIDEST_BELT or item.sides[2] < 2.2 * form.wall or not form.prisms:
        return None
    band = form.prisms[-1]
    if band.share < 0.65 or form.shape.area < 7 * band.length**2:
        return None
    across = near.placement(i)[:3, :3] @ band.axis
    wheels = [
        other
        for other in near.touching[i]
        if (o := near.items[other].outline) and abs(o.axis @ across) > 0.99
        if not near.items[other].is_fastener and 1.5 * o.outer < item.sides[0]
    ]
    if any(
        near.items[other].is_fastener and _pierces(near, other, i) for other in near.touching[i]
    ):
        return None
    if item.sides[0] > 10 * band.length and len(wheels) >= 1 and form.fill < 0.2:
        return "belt" if len(wheels) > 1 or item.sides[1] < item.sides[0] / 3 else None
    if band.length <= WIDEST_TIE and form.wall <= THICKEST_TIE and item.sides[0] < 120:
        # Its strap is thin, and its head the one thick place.
        wraps = any(
            c.area > 0 and _is_looped(near, i, other) for other, c in near.touching[i].items()
        )
        return "tie" if wraps and form.faces >= 10 else None
    return None


def _pierces(near: Neighbourhood, fastener: int, i: int) -> bool:
    return near.touching[i][fastener].area > 5 and bool(near.form(i).holes)


def _is_looped(near: Neighbourhood, band: int, other: int) -> bool:
    """Whether the band closes all round its own middle, and the other passes through it."""
    across = near.placement(band)[:3, :3] @ near.form(band).prisms[-1].axis
    frame = frame_of(near.items[band], across)
    points = near.points([band]) @ frame.T
    low, high = points.min(axis=0), points.max(axis=0)
    offsets = (points - (low + high) / 2)[:, 1:]
    angles = np.sort(np.arctan2(offsets[:, 1], offsets[:, 0]))
    closed = np.diff(angles, append=angles[0] + 2 * np.pi).max() < 2.4
    lowest, highest = near.box([other], frame)
    return bool(closed and lowest[0] < low[0] and highest[0] > high[0])


def _seated(near: Neighbourhood, i: int, repeated: bool) -> Kind | None:
    """A bush that is sunk into a part and takes a screw; or one of several discs in pockets."""
    o, form = near.items[i].outline, near.form(i)
    knurled = form.faces >= KNURLED and form.roundness > 0.9
    if o is None or 2 * o.outer > LARGEST_MAGNET or not (form.is_turned or (knurled and o.bore)):
        return None
    hosts = [
        contact
        for other, contact in near.touching[i].items()
        if not near.items[other].is_fastener and near.items[other].sides[1] > 2.2 * o.outer
    ]
    if o.bore:
        stocky = o.outer <= LARGEST_INSERT and o.outer < min(2.4 * o.bore, o.length) < 5 * o.outer
        gripped = any(
            (s := near.items[other].outline)
            and near.items[other].kind == "screw"
            and coaxial(o, s)
            and o.bore < 1.02 * s.shank
            for other in near.touching[i]
        )
        return "insert" if stocky and gripped and any(c.overlap for c in hosts) else None
    plain = o.radii[4:-4].min() > 0.97 * o.outer and form.roundness > 0.95
    if repeated and plain and o.outer >= 1.4 and 0.9 <= o.length <= 1.4 * o.outer:
        rim = 2 * np.pi * o.outer * o.length
        if any(c.area - o.axis @ c.scatter @ o.axis > 0.1 * rim for c in hosts):
            return "magnet"
    return None


def _t_nut(near: Neighbourhood, i: int) -> Outline | None:
    """The outline about its screw of a small block that is named a nut, or lies in a slot."""
    item = near.items[i]
    if item.sides[0] > LARGEST_T_NUT or near.form(i).is_turned:
        return None
    screws = [
        o
        for other in near.touching[i]
        if (o := near.items[other].outline) and near.items[other].kind in ("screw", "stud")
    ]
    for o in screws:
        seen = silhouette(near.points([i]), o)
        on_it = 0.6 * o.shank < seen.bore < 1.1 * o.shank and seen.off_centre < 0.5 * seen.outer
        named = "nut" in kinds_named(item.name)
        if on_it and (named or (seen.low < o.length / 2 and _in_slot(near, i))):
            return outline_of(seen, o)
    return None


def _in_slot(near: Neighbourhood, i: int) -> bool:
    hosts = [other for other in near.contacts.of[i] if not near.items[other].is_fastener]
    return any(
        near.within([host], 0.5)(i)
        and any(prism.share > 0.75 and prism.faces >= 16 for prism in near.form(host).prisms)
        for host in hosts
    )
