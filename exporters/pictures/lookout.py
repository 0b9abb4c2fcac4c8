"""The choice of a view, kept for later runs where the workpiece is slow to probe."""

import json
from collections.abc import Sequence

import numpy as np

from masp_cad.model.assembly import Floats, Ints

from .canvas import Probe
from .darkroom import Store
from .exploding import Stack
from .keys import key_of
from .scene import Scene
from .sight import Sight, best_sight

WORTH_KEEPING = 40_000  # triangles in the workpiece


class Lookout:
    def __init__(self, scene: Scene, store: Store | None = None) -> None:
        self._scene, self._store, self.probe = scene, store, Probe(scene)
        self._triangles = np.diff(scene.meshes.first_triangle)[scene.meshes.shape]

    def sight(
        self, views: Sequence[tuple[Floats, float]], stacks: Sequence[Stack], workpiece: Ints
    ) -> Sight:
        """As `best_sight` gives it."""
        if self._store is None or self._triangles[workpiece].sum() < WORTH_KEEPING:
            return best_sight(self._scene, self.probe, views, stacks, workpiece)
        digests = self._scene.digests
        moved = [(s.frame, s.boxes, s.distances, digests[s.paths[-1].rows]) for s in stacks]
        key = key_of("sight", views, moved, digests[np.sort(workpiece)])
        if kept := self._store.get(key):
            number, *figures = json.loads(kept)
            return Sight(views[number][0], *figures)
        sight = best_sight(self._scene, self.probe, views, stacks, workpiece)
        number = [view is sight.view for view, _ in views].index(True)
        self._store.put(key, json.dumps([number, *sight[1:]]).encode("ascii"))
        return sight
