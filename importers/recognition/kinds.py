"""Tell screws, nuts, washers and the like by their shape, helped by their name."""

import numpy as np

from masp_cad.model.problem import Kind

from ..geometry import SLICES, Outline
from .names import kinds_named

THREADED: frozenset[Kind] = frozenset({"screw", "nut", "stud"})
FASTENERS: frozenset[Kind] = THREADED | {"washer", "rivet"}
FLEXIBLE: frozenset[Kind] = frozenset({"circlip", "seal", "spring", "belt"})

LARGEST_UNNAMED = 18.5  # mm of shank or bore radius: M36
LARGEST_RIVET = 4.0  # mm of shank radius


def kind_of(outline: Outline | None, text: str) -> tuple[Kind, bool]:
    """The kind, and whether a name bears it out. `joints` drops the guesses that fasten nothing."""
    for kind in kinds_named(text):
        if _could_be(kind, outline):
            return kind, True
    return (_by_shape(outline) if outline else "part"), False


def _could_be(kind: Kind, o: Outline | None) -> bool:
    if kind in ("key", "gear", "shaft", "bearing") or kind in FLEXIBLE:
        return True
    if o is None:
        return False
    if kind == "washer":
        return o.bore > 0 and o.length < o.bore * 1.2 and o.outer < 5 * o.bore
    if kind == "nut":
        return o.length < 5 * o.outer and (o.bore > 0.12 * o.outer or o.drive == "hexagon")
    if kind == "screw":
        return not o.bore and o.length > o.shank and o.outer < 4 * o.shank
    return o.length > 1.5 * (o.waist or o.shank)


def _by_shape(o: Outline) -> Kind:
    if 0 < o.waist <= LARGEST_RIVET and o.outer < 3 * o.waist and o.drive in ("", "recess"):
        return "rivet"
    if o.bore:
        if o.toroidal and abs(o.outer - o.bore - o.length) < 0.25 * o.length:
            return "seal"
        if o.bore > LARGEST_UNNAMED:
            return "part"
        if o.drive == "hexagon" and o.outer < 3.4 * o.bore and 0.5 < o.length / o.bore < 3.6:
            return "nut"
        return "washer" if o.length < 0.6 * o.bore and o.outer < 4.2 * o.bore else "part"
    shank = o.shank
    if not 0 < shank <= LARGEST_UNNAMED:
        return "part"
    even = np.abs(o.radii - shank) < 0.23 * shank
    if o.outer < 1.2 * shank:
        if even.mean() < 0.8 or o.length < 1.5 * shank:
            return "part"
        if o.drive == "socket":
            return "screw"
        return "part" if o.length < 3 * shank else "pin" if o.length < 16 * shank else "shaft"
    below_head = max(1, round(SLICES * (1 - o.head_length / o.length)))
    headed = o.outer < 3 * shank and o.head_length < 3.2 * shank + o.length / SLICES
    return "screw" if headed and below_head > 16 and even[:below_head].mean() > 0.75 else "part"
