"""Which items are in the way of which, along each direction. Sweeps run when first asked for.

A direction is a row in a table, and `d ^ 1` is its opposite. All are directions of leaving.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import filterfalse

import numpy as np

from masp_cad.model.assembly import Floats
from masp_cad.model.directions import AXES, Vector

from .scene import Indices, Scene, frames_along, owners
from .tolerances import SAME_DIRECTION

WORLD = tuple(range(6))  # in the order of AXES
MOST_MOVERS = 8192  # in one search for what lies ahead
MOST_MASKS = 2048  # made at once

_ASKEW = np.array([2.0, 3.0, 5.0]) ** 0.5 / 10**0.5  # near directions lie near along this too


class Blocking:
    def __init__(self, scene: Scene, solids: Sequence[Indices]) -> None:
        self.scene = scene
        self._table = np.empty((64, 3))
        self.vectors = self._table[:0]
        self._rows: dict[bytes, int] = {}
        self._shelves: dict[int, list[int]] = {}
        for axis in AXES.values():
            self._add(np.array(axis))
        self._hits: dict[tuple[int, int], Indices] = {}
        self.regroup(solids)

    def regroup(self, solids: Sequence[Indices]) -> None:
        """Go on with items that merge some of the earlier ones, keeping the sweeps."""
        self._solids: list[list[int]] = [own.tolist() for own in solids]
        self._owner = owners(solids, len(self.scene))
        self._masks: dict[tuple[int, int], int] = {}

    def direction(self, vector: Floats) -> int:
        key = vector.tobytes()
        if key not in self._rows:
            unit = vector / np.linalg.norm(vector)
            shelf = _shelf(unit)
            near = sorted(row for k in (-1, 0, 1) for row in self._shelves.get(shelf + k, ()))
            off = np.linalg.norm(self.vectors[near] - unit, axis=1)
            if off.min(initial=np.inf) > SAME_DIRECTION:
                self._rows[key] = len(self.vectors)
                self._add(unit)
                self._add(-unit)
            else:
                self._rows[key] = near[off.argmin()]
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
        found = []
        for solid in self._solids[item]:
            hits = self._hits[solid, direction]
            owned = zip(hits.tolist(), self._owner[hits].tolist(), strict=True)
            found += [(solid, hit) for hit, owner in owned if others >> owner & 1]
        return found

    def sweep(self, wanted: Iterable[tuple[int, int]]) -> None:
        """Run in one batch all that these pairs of item and direction still need."""
        new = list(dict.fromkeys(filterfalse(self._masks.__contains__, wanted)))
        movers: dict[int, list[int]] = {}
        for item, direction in new:
            for solid in self._solids[item]:
                if (solid, direction) not in self._hits:
                    movers.setdefault(direction, []).append(solid)
        if movers:
            self._run(movers)
        for start in range(0, len(new), MOST_MASKS):
            some = new[start : start + MOST_MASKS]
            self._masks.update(zip(some, self._masks_of(some), strict=True))

    def _add(self, unit: Floats) -> None:
        row = len(self.vectors)
        if row == len(self._table):
            self._table = np.concatenate([self._table, self._table])
        self._table[row] = unit
        self.vectors = self._table[: row + 1]
        self._shelves.setdefault(_shelf(unit), []).append(row)

    def _run(self, movers: dict[int, list[int]]) -> None:
        moves = [(solid, direction) for direction, solids in movers.items() for solid in solids]
        solids, directions = np.array(moves).T
        vectors = self.vectors[directions]
        frames = frames_along(vectors, self.scene.turns[[movers[d][0] for _, d in moves]])
        queries = []
        for start in range(0, len(moves), MOST_MOVERS):
            some = slice(start, start + MOST_MOVERS)
            rows, b = self.scene.in_the_way(solids[some], frames[some])
            apart = self._owner[solids[some]][rows] != self._owner[b]
            queries.append((rows[apart] + start, b[apart]))
        rows, b = map(np.concatenate, zip(*queries, strict=True))
        hit = self.scene.blocked(solids[rows], b, vectors[rows])
        hits, ends = b[hit], np.searchsorted(rows[hit], np.arange(len(moves) + 1)).tolist()
        self._hits.update((move, hits[ends[k] : ends[k + 1]]) for k, move in enumerate(moves))

    def _masks_of(self, wanted: list[tuple[int, int]]) -> Iterator[int]:
        hits = [self._hits[solid, d] for item, d in wanted for solid in self._solids[item]]
        rows = [row for row, (item, _) in enumerate(wanted) for _ in self._solids[item]]
        others, width = self._owner[np.concatenate(hits)], len(self._solids) // 8 + 1
        places = np.repeat(rows, [len(each) for each in hits]) * width + others // 8
        table = np.zeros(len(wanted) * width, dtype=np.uint8)
        np.bitwise_or.at(table, places, (1 << others % 8).astype(np.uint8))
        data = table.data
        for row, (item, _) in enumerate(wanted):
            mask = int.from_bytes(data[row * width : (row + 1) * width], "little")
            yield mask ^ 1 << item if mask >> item & 1 else mask


def _shelf(unit: Floats) -> int:
    """Directions that count as one have the same shelf, or neighbouring ones."""
    return int(unit @ _ASKEW // (2 * SAME_DIRECTION))
