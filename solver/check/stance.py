"""The checker's test for a workpiece that would tip.

It knows only boxes, and takes every doubt in the plan's favour: a part's whole box counts as
footprint if the part may reach the bench. So it misses some that tip, and never blames another.
"""

import math
from collections import defaultdict
from collections.abc import Iterator

from masp_cad.model.directions import Box, Vector
from masp_cad.model.plan import Plan, PlanPart, Step

from .transfer import is_unit

REACH, REACH_SHARE = 1.0, 0.03  # mm, and of the workpiece's diagonal: this near is on the bench
DOUBT, SLACK = 1.1, 0.5  # a factor on that, and mm: for meshes and rounding
SIDES = 8


def stance_faults(plan: Plan) -> Iterator[str]:
    parts = {part.id: part for part in plan.parts}
    workpieces = defaultdict(list)
    for station in plan.stations:
        for step in station.steps:
            workpieces[step.workpiece].append(step)
    for steps in workpieces.values():
        if tips := _first_to_tip(steps, parts):
            yield (
                f"after step {tips.id} ({tips.task}) the centre of mass of {tips.workpiece} lies "
                "outside its footprint, but the step asks for no fixture"
            )


def _first_to_tip(steps: list[Step], parts: dict[str, PlanPart]) -> Step | None:
    boxes: list[Box] = []
    mass, moment = 0.0, [0.0, 0.0, 0.0]
    low, high = [math.inf] * 3, [-math.inf] * 3
    footprints: dict[Vector, _Footprint] = {}
    for step in steps:
        for part in (parts[name] for name in step.parts if name in parts):
            if part.bbox is None:
                continue
            if part.mass is None or part.centre is None:
                return None
            boxes.append(part.bbox)
            mass += part.mass
            for i in range(3):
                moment[i] += part.mass * part.centre[i]
                low[i], high[i] = min(low[i], part.bbox[0][i]), max(high[i], part.bbox[1][i])
        if step.up and is_unit(step.up) and mass > 0 and not step.fixture:
            if step.up not in footprints:
                footprints[step.up] = _Footprint(step.up, boxes)
            centre = moment[0] / mass, moment[1] / mass, moment[2] / mass
            if not footprints[step.up].may_cover(centre, math.dist(low, high)):
                return step
    return None


class _Footprint:
    """Of a list of boxes that grows."""

    def __init__(self, up: Vector, boxes: list[Box]) -> None:
        self._up, self._boxes = up, boxes
        self._bottoms: list[float] = []  # no part reaches lower
        self._bench = math.inf  # the bench is no higher
        self._feet = [0] * SIDES  # for each side, the last box that was seen to bear it
        axis = min(range(3), key=lambda i: abs(up[i]))
        u = [(i == axis) - up[axis] * up[i] for i in range(3)]
        u = [each / math.hypot(*u) for each in u]
        v = [up[i - 2] * u[i - 1] - up[i - 1] * u[i - 2] for i in range(3)]
        angles = (2 * math.pi * k / SIDES for k in range(SIDES))
        self._sides = [
            [math.cos(angle) * a + math.sin(angle) * b for a, b in zip(u, v, strict=True)]
            for angle in angles
        ]

    def may_cover(self, centre: Vector, diagonal: float) -> bool:
        up = list(self._up)
        for box in self._boxes[len(self._bottoms) :]:
            self._bottoms.append(-_furthest(box, [-each for each in up]))
            # A part touches each face of its box, so it reaches at least as low as a face's top.
            depth = max(abs(up[i]) * (box[1][i] - box[0][i]) for i in range(3))
            self._bench = min(self._bench, _furthest(box, up) - depth)
        level = self._bench + DOUBT * max(REACH, REACH_SHARE * diagonal) + SLACK
        for k, side in enumerate(self._sides):
            out = sum(a * b for a, b in zip(centre, side, strict=True)) - SLACK
            foot = self._feet[k]
            if self._bottoms[foot] > level or _furthest(self._boxes[foot], side) < out:
                feet = (i for i, bottom in enumerate(self._bottoms) if bottom <= level)
                far, self._feet[k] = max((_furthest(self._boxes[i], side), i) for i in feet)
                if far < out:
                    return False
        return True


def _furthest(box: Box, direction: list[float]) -> float:
    return sum(max(d * low, d * high) for d, low, high in zip(direction, *box, strict=True))
