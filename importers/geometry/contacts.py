"""Which items touch, over how much area, and facing which way."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from masp_cad.model.assembly import Floats
from masp_cad.model.bitsets import bitset

from .reachability import reachable
from .scene import Indices, Scene, Touches, owners

NEAREST_TRIED = 6


@dataclass(frozen=True, eq=False)
class Contact:
    """Seen from one item: normals point into the other."""

    area: float
    mean: Floats
    scatter: Floats
    overlap: bool
    gap: float

    def faces(self, direction: Floats) -> bool:
        """Whether, on the whole, the other item lies that way."""
        return bool(self.mean @ direction > 0.3 * self.area > 0)

    @property
    def play(self) -> float:
        """How many times larger a curved fit is than it measures: across a gap, few facets mate."""
        curved = np.linalg.norm(self.mean) < 0.8 * self.area
        return 1 + 15 * self.gap if curved else 1.0

    def area_facing(self, direction: Floats) -> float:
        """Exact for flat faces square to the direction; a quarter of a bore that lies across it."""
        return max(0.0, float(direction @ self.scatter @ direction + self.mean @ direction) / 2)


class Contacts:
    """The contact graph, joined into one piece by linking each loose part to its nearest."""

    def __init__(self, scene: Scene, touches: Touches, solids: Sequence[Indices]) -> None:
        owner = owners(solids, len(scene))
        self.of: list[dict[int, Contact]] = [{} for _ in solids]
        for a, b, contact in _summed(touches, owner):
            self.of[a][b] = contact
        self.gaps = list(_bridges(scene, touches, owner, len(solids)))
        for a, b, gap in self.gaps:
            self.of[a][b] = self.of[b][a] = Contact(0.0, np.zeros(3), np.zeros((3, 3)), False, gap)
        self.masks = [bitset(row) for row in self.of]

    def piece(self, start: int, within: int) -> int:
        """All of `within` that hangs together with item `start`."""
        return reachable(1 << start, within, self.masks.__getitem__)


def _summed(touches: Touches, owner: Indices) -> Iterator[tuple[int, int, Contact]]:
    a, b = owner[touches.a], owner[touches.b]
    rows = np.flatnonzero(a != b)
    both = np.concatenate([rows, rows])
    codes = np.concatenate([a[rows] * len(owner) + b[rows], b[rows] * len(owner) + a[rows]])
    pairs, pair_of = np.unique(codes, return_inverse=True)
    mean, scatter = np.zeros((len(pairs), 3)), np.zeros((len(pairs), 3, 3))
    gap = np.full(len(pairs), np.inf)
    np.add.at(mean, pair_of, np.concatenate([touches.mean[rows], -touches.mean[rows]]))
    np.add.at(scatter, pair_of, touches.scatter[both])
    np.minimum.at(gap, pair_of, touches.gap[both])
    area = np.bincount(pair_of, touches.area[both], len(pairs))
    overlap = np.bincount(pair_of, touches.overlap[both], len(pairs)) > 0
    for k, code in enumerate(pairs.tolist()):
        contact = Contact(float(area[k]), mean[k], scatter[k], bool(overlap[k]), float(gap[k]))
        yield code // len(owner), code % len(owner), contact


def pieces(a: Indices, b: Indices, count: int) -> Indices:
    """A label for each of `count` nodes, equal where the edges join them."""
    graph = coo_matrix((np.ones(len(a)), (a, b)), shape=(count, count))
    return np.asarray(connected_components(graph, directed=False)[1], dtype=np.int64)


def _bridges(
    scene: Scene, touches: Touches, owner: Indices, count: int
) -> Iterator[tuple[int, int, float]]:
    """For each piece but the largest: its item nearest to another piece, that item, and the gap."""
    label = pieces(owner[touches.a], owner[touches.b], count)
    low, high = scene.extents(np.eye(3))
    reach = 2 * float(np.linalg.norm(high.max(axis=0) - low.min(axis=0))) + 1
    while len(np.unique(label)) > 1:
        piece_of = label[owner]
        largest = np.bincount(piece_of, scene.halves.sum(axis=1)).argmax()
        asked = []
        for piece in np.setdiff1d(label, [largest]):
            own, rest = np.flatnonzero(piece_of == piece), np.flatnonzero(piece_of != piece)
            apart = np.maximum(low[own, None] - high[rest], low[rest] - high[own, None])
            order = np.linalg.norm(apart.clip(0), axis=2).argsort(axis=None, kind="stable")
            a, b = np.divmod(order[: NEAREST_TRIED * min(len(own), 8)], len(rest))
            asked.append(np.stack([own[a], rest[b]]))
        a, b = np.concatenate(asked, axis=1)
        near = scene.touches(a, b, reach)
        linked = set()
        for row in near.gap.argsort(kind="stable"):
            a, b = owner[near.a[row]], owner[near.b[row]]
            if label[a] != label[b] and piece_of[near.a[row]] not in linked:
                linked.add(piece_of[near.a[row]])
                label[label == label[a]] = label[b]
                yield int(a), int(b), float(near.gap[row])
