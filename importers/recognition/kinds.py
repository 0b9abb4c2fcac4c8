"""Tell screws, nuts, washers and the like by their shape, helped by their name."""

import numpy as np

from masp_cad.model.problem import Kind

from ..geometry import SLICES, Outline
from .catalogue import is_bearing_size
from .forms import Form
from .names import kinds_named

THREADED: frozenset[Kind] = frozenset({"screw", "nut", "stud"})
FASTENERS: frozenset[Kind] = THREADED | {"washer", "rivet"}
FLEXIBLE: frozenset[Kind] = frozenset({"circlip", "seal", "spring", "belt", "tie", "hose", "cable"})

LARGEST_UNNAMED = 18.5  # mm of shank or bore radius: M36
LARGEST_RIVET = 4.0  # mm of shank radius
LARGEST_INSERT = 6.5  # mm of outer radius: M8
LARGEST_MAGNET = 100.0  # mm
THICKEST_WIRE = 2.0  # mm; a thicker one that is bent in arcs may be a rigid rod
LEAST_ROUND = 0.55  # see Form.roundness


def kind_of(form: Form, text: str) -> tuple[Kind, bool]:
    """The kind, and whether a name bears it out. `joints` drops the guesses that fasten nothing."""
    for kind in kinds_named(text):
        if _could_be(kind, form):
            return kind, True
    o = form.outline
    if o and is_bearing_size(o) and (form.is_turned or form.bodies > 2):
        return "bearing", False
    if o and _is_knurled_bush(o, form):
        return "insert", False
    kind = _by_outline(o) if o and (form.roundness > LEAST_ROUND or o.waist) else "part"
    return (_as_cord(form) if kind == "part" else kind), False


def _as_cord(form: Form) -> Kind:
    cord, sides = form.cord, form.shape.sides
    if cord is None or not (cord.free_form or cord.diameter <= THICKEST_WIRE):
        return "part"
    if cord.hollow:
        return "hose"
    if cord.length > 4 * sides[0] and min(sides[0] / sides[1], sides[1] / sides[2]) < 1.1:
        return "spring"
    return "belt" if cord.endless else "cable"


def _is_knurled_bush(o: Outline, form: Form) -> bool:
    """A shallow groove parts its knurls, as none does a pinion's teeth."""
    if not (1.2 * o.bore < o.outer < min(2.4 * o.bore, LARGEST_INSERT)) or o.six_sided:
        return False
    rims = np.minimum(np.maximum.accumulate(o.radii), np.maximum.accumulate(o.radii[::-1])[::-1])
    grooved = 0.04 * o.outer < (rims - o.radii).max() < 0.3 * o.outer
    return bool(
        form.faces >= 40
        and o.outer < o.length < 5 * o.outer
        and grooved
        and o.radii[4:-4].min() > 0.7 * o.outer
    )


def _could_be(kind: Kind, form: Form) -> bool:
    o, sides = form.outline, form.shape.sides
    if kind in ("tie", "hose", "cable", "belt"):
        return bool(sides[0] > 8 * form.wall)
    if kind in ("key", "gear") or kind in FLEXIBLE:
        return True
    if kind == "magnet":
        return bool(sides[0] <= LARGEST_MAGNET)
    if kind == "shaft":
        return bool(sides[0] > (1.2 if form.roundness > LEAST_ROUND else 2.5) * sides[1])
    if o is None:
        return kind == "bearing" and form.fill > 0.2
    if kind == "bearing":
        return True
    if kind == "insert":
        return 0 < o.bore < o.outer <= 2 * LARGEST_INSERT
    if kind == "washer":
        return o.bore > 0 and o.length < o.bore * 1.2 and o.outer < 5 * o.bore
    if kind == "nut":
        return o.length < 5 * o.outer and (o.bore > 0.12 * o.outer or o.drive == "hexagon")
    if kind == "screw":
        return not o.bore and o.length > o.shank and o.outer < 4 * o.shank
    return o.length > 1.5 * (o.waist or o.shank)


def _by_outline(o: Outline) -> Kind:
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
