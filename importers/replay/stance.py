"""Which steps leave a workpiece that would tip. Every doubt is settled in its favour."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from masp_cad.model.assembly import Floats
from masp_cad.model.directions import Vector
from masp_cad.model.plan import Plan, PlanPart
from masp_cad.model.turns import Lying, lying

from .bench import Bench, upright

# What is this near the lowest point may bear weight: in mm, or as a share of the diagonal.
LEAST_REACH, REACH_SHARE = 1.1, 0.033
GROWTH = 1.1  # the reach is rounded up to a power of this, so that it seldom changes
ANGLES = np.radians(np.arange(0, 360, 5))
OUTWARD = np.array([np.cos(ANGLES), np.sin(ANGLES)])


def tipping(plan: Plan, bench: Bench) -> Iterator[tuple[Lying, float]]:
    """Each step without a fixture whose centre of mass overhangs all feet, and by how many mm."""
    parts = {part.id: part for part in plan.parts if part.id in bench}
    workpieces: dict[str, list[Lying]] = defaultdict(list)
    for each in lying(plan):
        workpieces[each.step.workpiece].append(each)
    for steps in workpieces.values():
        own = [parts[part] for each in steps for part in each.step.parts if part in parts]
        workpiece, count = _Workpiece(bench, own), 0
        for each in steps:
            count += sum(part in parts for part in each.step.parts)
            judged = count and each.step.up and not each.step.fixture
            if judged and (overhang := workpiece.overhang(count, each.up)) > 0:
                yield each, overhang


class _Workpiece:
    def __init__(self, bench: Bench, parts: Sequence[PlanPart]) -> None:
        self._bench, self._ids = bench, [part.id for part in parts]
        boxes = np.reshape([part.bbox for part in parts if part.bbox], (-1, 2, 3))
        sides = np.maximum.accumulate(boxes[:, 1]) - np.minimum.accumulate(boxes[:, 0])
        self._diagonals = np.linalg.norm(sides, axis=1)
        weights = [
            [p.mass * c for c in (*p.centre, 1)] if p.mass and p.centre else [0] * 4 for p in parts
        ]
        self._weights = np.cumsum(np.reshape(weights, (-1, 4)), axis=0)
        self._soles: dict[Vector, Floats] = {}
        self._feet: dict[Vector, tuple[float, Floats]] = {}  # a reach, and each part's extents

    def overhang(self, count: int, up: Vector) -> float:
        """Of its first `count` parts."""
        *moments, mass = self._weights[count - 1]
        if mass <= 0:
            return 0.0
        reach = max(LEAST_REACH, REACH_SHARE * self._diagonals[count - 1])
        reach = GROWTH ** math.ceil(math.log(reach, GROWTH))
        if up not in self._soles:
            self._soles[up] = np.array([self._bench.box(id_, up)[0, 2] for id_ in self._ids])
        if up not in self._feet or self._feet[up][0] != reach:
            self._feet[up] = reach, np.full((len(self._ids), len(ANGLES)), np.nan)
        soles, extents = self._soles[up][:count], self._feet[up][1]
        feet = np.flatnonzero(soles <= soles.min() + reach)
        for row in feet[np.isnan(extents[feet, 0])]:
            points = self._bench.points(self._ids[row], up)
            extents[row] = (points[points[:, 2] <= soles[row] + reach, :2] @ OUTWARD).max(axis=0)
        centre = upright(up)[:2, :3] @ moments / mass
        return float((centre @ OUTWARD - extents[feet].max(axis=0)).max())
