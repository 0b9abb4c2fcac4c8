"""Find motors, fans, rail carriages and jacks by how they are built, whatever the tree."""

from collections.abc import Iterator

import numpy as np

from masp_cad.model.assembly import Floats

from ..geometry import Outline
from .catalogue import FAN_FRAMES, STEPPER_FRAMES
from .items import coaxial, frame_of
from .neighbourhood import Neighbourhood, Sign

FEWEST_PIVOTS = 4


def machines(near: Neighbourhood) -> Iterator[Sign]:
    for i, item in enumerate(near.items):
        if near.is_single(i) and item.sides[0] >= 15:
            if item.outline and not item.is_fastener:
                yield from _stepper(near, i, item.outline)
                yield from _gear_motor(near, i, item.outline)
                yield from _fan(near, i, item.outline)
            elif not item.outline:
                yield from _carriages(near, i)
    yield from _jacks(near)
    yield from _fan_bodies(near)


def _section(near: Neighbourhood, i: int, axis: Floats) -> tuple[float, float, float]:
    """Its length along the axis, and its lesser and greater width."""
    low, high = near.box([i], frame_of(near.items[i], axis))
    length, *widths = (high - low).tolist()
    return length, min(widths), max(widths)


def _stepper(near: Neighbourhood, stator: int, o: Outline) -> Iterator[Sign]:
    """A solid square stator between two end caps of its section, with a shaft through them."""
    if not o.bore or o.drive != "hexagon" or near.form(stator).fill < 0.45:
        return
    length, frame, widest = _section(near, stator, o.axis)
    if widest > 1.03 * frame or all(abs(frame - size) > 0.7 for size in STEPPER_FRAMES):
        return
    caps = {}
    for i, contact in near.touching[stator].items():
        if contact.area > 0.05 * frame**2 and near.is_single(i):
            depth, least, most = _section(near, i, o.axis)
            if abs(least - frame) < 0.7 and most < 1.25 * frame and 0.1 * frame < depth < length:
                caps[bool((near.items[i].centre - near.items[stator].centre) @ o.axis > 0)] = i
    if len(caps) < 2:
        return
    core = {stator, *caps.values()}
    inside = near.spread(core, near.within(core))
    shafts = {
        i
        for each in inside
        for i in near.contacts.of[each]
        if (s := near.items[i].outline) and coaxial(o, s) and not s.bore and s.length > length
        if s.shank < 0.13 * frame
        and abs((near.items[i].centre - near.items[stator].centre) @ o.axis) < s.length / 2
    }
    geared = any(  # planets stand off the axis
        (s := near.items[i].outline) and s.outer > 0.11 * frame and not coaxial(o, s)
        for i in inside - core
    )
    if len(shafts) == 1 and not geared:
        whole = near.with_innards(core | shafts, near.within(core))
        yield Sign(whole, "it has a stepper motor's frame, end caps and shaft", "Stepper motor")


def _gear_motor(near: Neighbourhood, first: int, o: Outline) -> Iterator[Sign]:
    """Closed cans of one diameter, sunk into each other end to end, from which a spindle stands."""

    def is_can(i: int) -> bool:
        s, form = near.items[i].outline, near.form(i)
        if s is None or s.bore or not coaxial(o, s) or abs(s.outer - o.outer) > 0.03 * o.outer:
            return False
        full = (s.radii > 0.95 * s.outer).mean() * s.length
        return bool(full > s.outer >= 5 and form.faces > 12 and form.curved_share > 0.5)

    if not is_can(first):
        return
    cans = near.spread([first], is_can)
    outlines = [s for i in cans if (s := near.items[i].outline)]
    spindle = any((s.radii < 0.45 * s.outer).mean() > 0.1 for s in outlines)
    sunk = any(c.overlap for i in cans for other, c in near.touching[i].items() if other in cans)
    ends = np.ptp([near.items[i].centre @ o.axis for i in cans])
    if first == min(cans) and spindle and sunk and ends > o.outer:
        reason = "its closed cans of one diameter are drawn into each other, as a gear motor's are"
        yield Sign(frozenset(cans), reason, "Gear motor")


def _fan(near: Neighbourhood, rotor: int, o: Outline) -> Iterator[Sign]:
    """An airy wheel that fills a square frame of a standard size, and drives nothing."""
    form = near.form(rotor)
    if form.roundness > 0.55 or form.faces < 15 or o.length > o.outer:
        return
    for i in near.contacts.of[rotor]:
        if not coaxial(o, near.items[i].outline):
            continue
        depth, frame, widest = _section(near, i, o.axis)
        standard = widest < frame + 0.6 and any(abs(frame - size) < 0.6 for size in FAN_FRAMES)
        if standard and depth < 0.55 * frame and 0.8 * frame < 2 * o.outer < frame:
            whole = near.with_innards([i]) | {rotor}
            if near.within([i])(rotor) and whole.issuperset(near.touching[rotor]):
                yield Sign(whole, "it has a fan's frame and rotor", "Fan")


def _fan_bodies(near: Neighbourhood) -> Iterator[Sign]:
    """The bodies of one CAD part, with a fan's size and a wheel that nearly fills it.
    The wheel floats on its bearing, so they do not touch.
    """
    for group, held in near.groups.items():
        own = f"{near.maker.groups[group].product}/"
        if len(held) < len(near.items) and all(near.items[i].product.startswith(own) for i in held):
            wheels = (o for i in held if (o := near.items[i].outline) and o.length < o.outer * 1.5)
            low, high = near.box(held, frame_of(near.items[near.largest(held)]))
            depth, least, most = sorted((high - low).tolist())
            standard = any(abs(most - size) < 0.6 for size in FAN_FRAMES) and most < least + 0.6
            if (
                standard
                and depth < 0.75 * most
                and any(0.4 < o.outer / most < 0.495 for o in wheels)
            ):
                yield Sign(frozenset(held), "its bodies are a fan's frame and rotor", "Fan")


def _carriages(near: Neighbourhood, rail: int) -> Iterator[Sign]:
    """A block between pairs of thin end caps, all of one width, that ride a drilled rail."""
    length, width, _ = near.items[rail].sides
    form = near.form(rail)
    if length < 4 * width or len(near.touching[rail]) < 3 or form.fill < 0.5 or not form.prisms:
        return
    axis = near.placement(rail)[:3, :3] @ form.prisms[0].axis
    riders = {
        i: _section(near, i, axis)
        for i, contact in near.touching[rail].items()
        if not near.items[i].is_fastener and near.items[i].sides[0] < length
        if np.linalg.norm(contact.mean) < 0.8 * contact.area  # it bears on opposite flanks
    }
    riders = {i: size for i, size in riders.items() if 1.3 * width < size[2] < 3.6 * width}
    for block, (span, _, across) in riders.items():
        if span < 0.6 * across:
            continue
        caps = {
            i
            for i, size in riders.items()
            if size[0] < span / 3 and abs(size[2] / across - 1) < 0.1
        }
        row = near.spread([block], caps.__contains__)
        places = np.sort([(near.items[i].centre - near.items[block].centre) @ axis for i in row])
        if len(row) >= 3 and np.abs(places + places[::-1]).max() < 0.3 and form.holes:
            reason = "it is a block between end caps that ride a rail, as a carriage does"
            yield Sign(near.with_innards(row), reason, "Rail carriage")


def _jacks(near: Neighbourhood) -> Iterator[Sign]:
    """Pressed arms on set rivets, which a screw as long as the whole draws together."""
    for screw, item in enumerate(near.items):
        o = item.outline
        if o is None or o.length < max(150, 15 * o.shank) or o.bore:
            continue

        def belongs(i: int, o: Outline = o) -> bool:
            other, pressed = near.items[i], _is_pressed(near, i)
            small = other.outline is not None and other.sides[0] < o.length / 6
            return bool(other.sides[0] < 0.7 * o.length and (pressed or small))

        found = near.spread([screw], belongs)
        pivots = [
            s.axis
            for i in found
            if (s := near.items[i].outline) and s.waist and abs(s.axis @ o.axis) < 0.02
        ]
        arms = [i for i in found if near.items[i].sides[0] > o.length / 4]
        if (
            len(pivots) >= FEWEST_PIVOTS
            and 5 <= len(arms) <= 7
            and np.abs(pivots @ pivots[0]).min() > 0.99
        ):
            core = {screw, *(i for i in found if _is_pressed(near, i))}
            reason = "it is a riveted linkage with its own screw, as a scissor jack is"
            yield Sign(near.with_innards(core, found.__contains__), reason, "Scissor jack")


def _is_pressed(near: Neighbourhood, i: int) -> bool:
    form = near.form(i)
    return form.wall < 3.5 and form.fill < 0.2 and form.faces > 20
