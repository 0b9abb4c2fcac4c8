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
from .tolerances import REACH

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
        a, b = _nearest(scene, piece_of, np.flatnonzero(piece_of != largest))
        near = scene.touches(a, b, reach)
        linked = set()
        for row in near.gap.argsort(kind="stable"):
            a, b = owner[near.a[row]], owner[near.b[row]]
            if label[a] != label[b] and piece_of[near.a[row]] not in linked:
                linked.add(piece_of[near.a[row]])
                label[label == label[a]] = label[b]
                yield int(a), int(b), float(near.gap[row])


def _nearest(scene: Scene, piece_of: Indices, solids: Indices) -> tuple[Indices, Indices]:
    """For each piece of these solids, the few pairs with other pieces whose boxes are nearest."""
    low, high = scene.extents(np.eye(3))
    sizes, margin, found = np.bincount(piece_of), 4 * REACH, []
    wanted = np.minimum(NEAREST_TRIED * sizes.clip(max=8), sizes * (len(piece_of) - sizes))
    while len(solids):
        rows, b = scene.within(low[solids] - 1.01 * margin, high[solids] + 1.01 * margin)
        foreign = piece_of[solids[rows]] != piece_of[b]
        a, b = solids[rows[foreign]], b[foreign]
        apart = np.linalg.norm(np.maximum(low[a] - high[b], low[b] - high[a]).clip(0), axis=1)
        sure = ~(apart > margin)
        enough = np.bincount(piece_of[a[sure]], None, len(sizes)) >= wanted
        found.append(np.stack([a, b, apart])[:, sure & enough[piece_of[a]]])
        solids, margin = solids[~enough[piece_of[solids]]], 2 * margin
    table = np.concatenate(found, axis=1)
    a, b = table[:2].astype(np.int64)
    order = np.lexsort((table[2], piece_of[a]))
    piece = piece_of[a[order]]
    order = order[np.arange(len(order)) - np.searchsorted(piece, piece) < wanted[piece]]
    return a[order], b[order]
