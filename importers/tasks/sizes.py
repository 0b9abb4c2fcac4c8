"""Measure a part as a stores list would, for the short name that stands in for a poor one."""

from collections.abc import Sequence

from masp_cad.model.assembly import Body
from masp_cad.model.memo import once_per_shape
from masp_cad.model.plan import Size

from ..recognition.forms import Form


@once_per_shape
def size_of(bodies: Sequence[Body]) -> Size:
    form = Form(bodies)
    shape, symmetric = form.shape, form.is_turned or _is_flat_cut(form)
    a, b, c = (round(float(side), 2) for side in shape.sides)
    fill = round(shape.volume / max(float(shape.sides.prod()), 1e-9), 2)
    o = shape.outline
    if o is None:
        return Size((a, b, c), fill, symmetric)
    under_head = o.length
    for body in bodies if o.headed else ():
        local = body.vertices - o.start
        heights = local @ o.axis
        beyond = (local**2).sum(axis=1) - heights**2 > (0.6 * o.shank + 0.4 * o.outer) ** 2
        under_head = min(under_head, float(heights[beyond].min(initial=o.length)))
    if o.length - under_head < 0.5 * o.shank:  # a countersunk head counts towards the length
        under_head = o.length
    measures = o.length, 2 * o.outer, 2 * o.bore, 2 * o.shank, under_head, o.across_flats
    length, diameter, bore, shank, reach, flats = (round(float(each), 2) for each in measures)
    return Size((a, b, c), fill, symmetric, length, diameter, bore, shank, reach, flats, o.drive)


def _is_flat_cut(form: Form) -> bool:
    """Whether it is one outline drawn straight out, with no pocket, step or countersink."""
    for axis in form.shape.axes[:3]:
        heights = form.vertices @ axis
        low, high = heights < heights.min() + 0.01, heights > heights.max() - 0.01
        if (low | high).all():
            prism = max(form.prisms, key=lambda each: abs(each.axis @ axis))
            caps = 2 * form.shape.volume / max(prism.length * form.shape.area, 1e-9)
            return abs(prism.share + caps - 1) < 1e-4
    return False
