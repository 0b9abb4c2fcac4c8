"""Which items are in the way of which, along each direction. Sweeps run when first asked for.

A direction is a row in a table, and `d ^ 1` is its opposite. All are directions of leaving.
"""

from collections.abc import Iterable, Sequence
from itertools import filterfalse

import numpy as np

from masp_cad.model.assembly import Floats
from masp_cad.model.bitsets import bitset
from masp_cad.model.directions import AXES, Vector

from .scene import Indices, Scene, owners
from .tolerances import SAME_DIRECTION

WORLD = tuple(range(6))  # in the order of AXES


class Blocking:
    def __init__(self, scene: Scene, solids: Sequence[Indices]) -> None:
        self.scene = scene
        self.vectors = np.array(list(AXES.values()))
        self._rows: dict[bytes, int] = {}
        self._hits: dict[tuple[int, int], list[int]] = {}
        self.regroup(solids)

    def regroup(self, solids: Sequence[Indices]) -> None:
        """Go on with items that merge some of the earlier ones, keeping the sweeps."""
        self._solids = solids
        self._owner = owners(solids, len(self.scene))
        self._masks: dict[tuple[int, int], int] = {}

    def direction(self, vector: Floats) -> int:
        key = vector.tobytes()
        if key not in self._rows:
            unit = vector / np.linalg.norm(vector)
            off = np.linalg.norm(self.vectors - unit, axis=1)
            if off.min() > SAME_DIRECTION:
                self._rows[key] = len(self.vectors)
                self.vectors = np.concatenate([self.vectors, [unit, -unit]])
            else:
                self._rows[key] = int(off.argmin())
        return self._rows[key]

    def vector(self, direction: int) -> Vector:
        x, y, z = (round(c, 12) + 0.0 for c in self.vectors[direction].tolist())
        return x, y, z

    def blockers(self, item: int, direction: int) -> int:
        try:
            return self._masks[item, direction]
        except KeyError:
            self.sweep([(item, direction)])
            return self._masks[item, direction]

    def colliding(self, item: int, direction: int, others: int) -> list[tuple[int, int]]:
        """The pairs of solids behind `blockers(item, direction) & others`."""
        return [
            (solid, hit)
            for solid in self._solids[item].tolist()
            for hit in self._hits[solid, direction]
            if others >> int(self._owner[hit]) & 1
        ]

    def sweep(self, wanted: Iterable[tuple[int, int]]) -> None:
        """Run in one batch all that these pairs of item and direction still need."""
        new = dict.fromkeys(filterfalse(self._masks.__contains__, wanted))
        movers: dict[int, list[int]] = {}
        for item, direction in new:
            for solid in self._solids[item].tolist():
                if (solid, direction) not in self._hits:
                    self._hits[solid, direction] = []
                    movers.setdefault(direction, []).append(solid)
        if movers:
            self._run(movers)
        owner = self._owner.tolist() if new else []
        for item, direction in new:
            solids = self._solids[item].tolist()
            hit = bitset({owner[s] for solid in solids for s in self._hits[solid, direction]})
            self._masks[item, direction] = hit & ~(1 << item)

    def _run(self, movers: dict[int, list[int]]) -> None:
        queries = []
        for direction, solids in movers.items():
            a, b = self.scene.in_the_way(np.array(solids), self.vectors[direction])
            apart = self._owner[a] != self._owner[b]
            queries.append(np.stack([a, b, np.full(len(a), direction)])[:, apart])
        table = np.concatenate(queries, axis=1)
        hit = self.scene.blocked(table[0], table[1], self.vectors[table[2]])
        for solid, other, direction in table[:, hit].T.tolist():
            self._hits[solid, direction].append(other)
