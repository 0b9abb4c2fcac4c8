"""Measure a part as a stores list would, for the short name that stands in for a poor one."""

from collections.abc import Sequence

import numpy as np

from masp_cad.model.assembly import Body
from masp_cad.model.memo import once_per_shape
from masp_cad.model.plan import Size

from ..geometry import Outline, merged_mesh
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
    reach = _trade_length(bodies, o) if o.headed else o.length
    measures = o.length, 2 * o.outer, 2 * o.bore, 2 * o.shank, reach, o.across_flats
    length, diameter, bore, shank, reach, flats = (round(float(each), 2) for each in measures)
    return Size((a, b, c), fill, symmetric, length, diameter, bore, shank, reach, flats, o.drive)


def _trade_length(bodies: Sequence[Body], o: Outline) -> float:
    """From the tip to the face that the head bears on; to a countersunk head's rim."""
    vertices, triangles, _, _ = merged_mesh(bodies)
    heights = (vertices - o.start) @ o.axis
    radii = np.linalg.norm(np.cross(vertices - o.start, o.axis), axis=1)
    a, b, c = vertices[triangles.T]
    normals = np.cross(b - a, c - a)
    faces_the_tip = normals @ o.axis < -0.97 * np.linalg.norm(normals, axis=1)
    of_the_head = radii[triangles].max(axis=1) > 0.6 * o.shank + 0.4 * o.outer
    bearing = triangles[faces_the_tip & of_the_head]
    if len(bearing) and radii[bearing].min() < 0.4 * o.shank + 0.6 * o.outer:
        return float(heights[bearing].min())
    rim = float(heights[radii > 0.98 * o.outer].max())
    is_raised = o.length - rim > 0.3 * o.shank
    return rim if is_raised else o.length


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
