"""Plans written out by hand over real solids, with stations, turns and masses."""

from dataclasses import replace

import numpy as np

from masp_cad.importers.geometry import measure_shape
from masp_cad.model.plan import PlanPart
from samples.hardware import block, ring, rod
from tests.assemblies import UP, assembled, plate
from tests.exporters.plans import plan_of, task

STEEL = 7.85e-6  # kg/mm³


def fit(name, up=UP, direction=None, **fields):
    """The task that fits the only instance of a part: from above, unless told otherwise."""
    direction = direction or tuple(0.0 - c for c in up)
    return task(f"{name}-1", direction=direction, up=up, **fields)


def steel_plan(assembly, *stations, **fields):
    parts = []
    for part in assembly.parts:
        shape = measure_shape([assembly.bodies[row] for row in part.bodies])
        centre = tuple((part.placement @ np.append(shape.centroid, 1))[:3].tolist())
        planned = PlanPart(part.id, part.name, bbox=part.bbox, cad_id=part.id)
        parts.append(replace(planned, mass=shape.volume * STEEL, centre=centre))
    return plan_of(*stations, parts=parts, **fields)


def plugged(plug=9.6, gap=0.0):
    """A plug in a plate's 10 mm bore, which only a cover underneath keeps from dropping."""
    return assembled(
        {
            "plate": plate() - rod(10, (-20, 20)),
            "plug": rod(plug, (-10, 0)),
            "cover": plate((-12 - gap, -10 - gap)),
        }
    )


def plug_left_loose(assembly, **fields):
    return steel_plan(assembly, [fit("plate"), fit("plug")], [fit("cover", direction=UP)], **fields)


def crane():
    """A post that tips once it has its jib, until a counterweight is added."""
    return assembled(
        {
            "post": block((-20, 20), (-20, 20), (0, 60)),
            "jib": block((-20, 300), (-20, 20), (60, 80)),
            "weight": block((-300, 20), (-20, 20), (80, 100)),
        }
    )


def wheel_on_shaft():
    return assembled({"shaft": rod(8, (0, 200)), "wheel": ring(120, 8, (190, 200))})
