"""A plan's parts as meshes, turned as their workpiece lies."""

from functools import lru_cache

import numpy as np

from masp_cad.model.assembly import Assembly, Body, Floats
from masp_cad.model.directions import Vector
from masp_cad.model.plan import Plan

from .facets import Facets, facets_of
from .view import frame_along


class Bench:
    """`assembly` is as the STEP reader gives it. It needs no B-rep."""

    def __init__(self, plan: Plan, assembly: Assembly) -> None:
        cad = {part.id: part for part in assembly.parts}
        self._meshes: dict[str, tuple[list[Body], Floats]] = {}
        for planned in plan.parts:
            if (part := cad.get(planned.cad_id or planned.id)) and planned.bbox:
                rows = [r for k, r in enumerate(part.bodies) if planned.cad_body in (None, k)]
                if bodies := [b for row in rows if len((b := assembly.bodies[row]).triangles)]:
                    self._meshes[planned.id] = bodies, part.placement
        self.facets = lru_cache(maxsize=64)(self._facets)
        self.box = lru_cache(maxsize=None)(self._box)

    def __contains__(self, part: str) -> bool:
        return part in self._meshes

    def points(self, part: str, up: Vector) -> Floats:
        bodies, placement = self._meshes[part]
        pose = upright(up) @ placement
        vertices = np.concatenate([body.vertices for body in bodies])
        return np.asarray(vertices @ pose[:3, :3].T + pose[:3, 3])

    def _facets(self, part: str, up: Vector) -> Facets:
        bodies, placement = self._meshes[part]
        return facets_of(bodies, upright(up) @ placement)

    def _box(self, part: str, up: Vector) -> Floats:
        """(2, 3)."""
        points = self.points(part, up)
        return np.array([points.min(axis=0), points.max(axis=0)])


@lru_cache(maxsize=64)
def upright(up: Vector) -> Floats:
    """(4, 4): turns the STEP file's frame so that `up` becomes z."""
    return frame_along(np.array(up) / np.linalg.norm(up))
