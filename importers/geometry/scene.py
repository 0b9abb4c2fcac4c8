"""Placed bodies, and batches of questions about pairs of them. Equal questions are asked once."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from masp_cad.model.assembly import Floats, Part

from .answers import Answers, Array
from .kernels import rays, sweep, touch
from .kernels.bvh import Bvh
from .parallel import in_slices
from .tolerances import REACH

Indices = NDArray[np.int64]
Flags = NDArray[np.bool_]


_BLOCK = 256  # rows compared with all solids at once


class Touches(NamedTuple):
    """Pairs of solids at rest, in the world frame. Normals point from `a` into `b`."""

    a: Indices
    b: Indices
    gap: Floats
    overlap: Flags
    area: Floats
    mean: Floats  # (n, 3) the sum of area × normal
    scatter: Floats  # (n, 3, 3) the sum of area × normal normalᵀ


class Scene:
    """Each body of each part is one `solid`, numbered in the parts' order."""

    def __init__(self, bvh: Bvh, parts: Sequence[Part], answers: Answers | None = None) -> None:
        self.bvh, self._answers = bvh, answers
        self.part_of = np.repeat(np.arange(len(parts)), [len(part.bodies) for part in parts])
        self.roots = bvh.roots[[body for part in parts for body in part.bodies]]
        placements = np.array([part.placement for part in parts])[self.part_of]
        self.turns, self.shifts = placements[:, :3, :3], placements[:, :3, 3]
        self.halves = bvh.boxes[self.roots, 1]
        self.centres = self.shifts + np.einsum("nij,nj->ni", self.turns, bvh.boxes[self.roots, 0])
        self._overlapping = np.zeros(0, dtype=np.int64)

    def __len__(self) -> int:
        return len(self.roots)

    def extents(self, frame: Floats) -> tuple[Floats, Floats]:
        """Lowest and highest corner of each solid's box along the rows of `frame`."""
        centres = self.centres @ frame.T
        halves = np.einsum("nij,nj->ni", np.abs(frame @ self.turns), self.halves)
        return centres - halves, centres + halves

    def near_pairs(self) -> tuple[Indices, Indices]:
        low, high = self.extents(np.eye(3))
        margin = REACH + 2 * self.bvh.shrink
        a, b = meeting_boxes(low - margin, high + margin, low, high)
        return a[a < b], b[a < b]

    def in_the_way(self, movers: Indices, direction: Floats) -> tuple[Indices, Indices]:
        """Pairs of a mover and a solid whose box it sweeps when it leaves along `direction`."""
        low, high = self.extents(frames_along(direction[None], self.turns[movers[:1]])[0])
        swept = high[movers]
        swept[:, 2] = np.inf
        a, b = meeting_boxes(low[movers], swept, low, high)
        return movers[a], b

    def touches(self, a: Indices, b: Indices, reach: float = REACH) -> Touches:
        """Those of the pairs that lie within `reach`. Later sweeps allow for their overlaps."""
        poses = self._poses(a, b)
        first, same = _distinct(self.roots[a], self.roots[b], poses)
        roots_a, roots_b, poses = self.roots[a[first]], self.roots[b[first]], poses[first]
        out = np.zeros((len(first), 5, 3))

        def ask(out: Array, roots_a: Array, roots_b: Array, poses: Array) -> None:
            touch.touching(self.bvh, roots_a, roots_b, poses, reach, rays.scratch(), out)

        self._fill(f"touching {reach}", out, ask, roots_a, roots_b, poses)
        near = np.isfinite(out[same, touch.FACTS, touch.GAP])
        a, b, found = a[near], b[near], out[same[near]]
        facts, turns = found[:, touch.FACTS], self.turns[a]
        overlap = facts[:, touch.OVERLAP] > 0
        self._overlapping = np.union1d(self._overlapping, self._codes(a[overlap], b[overlap]))
        mean = np.einsum("nij,nj->ni", turns, found[:, touch.MEAN])
        scatter = turns @ found[:, :3] @ turns.transpose(0, 2, 1)
        return Touches(a, b, facts[:, touch.GAP], overlap, facts[:, touch.AREA], mean, scatter)

    def blocked(self, a: Indices, b: Indices, directions: Floats) -> Flags:
        """Whether each `a`, leaving along its direction, runs into its `b`."""
        queries, first, same = self._sweeps(a, b, directions)
        overlapping = np.isin(self._codes(a[first], b[first]), self._overlapping)
        out = np.zeros(len(first), dtype=np.bool_)

        def ask(out: Array, overlapping: Array, *queries: Array) -> None:
            sweep.blocked(self.bvh, sweep.Sweeps(*queries), overlapping, rays.scratch(), out)

        self._fill("blocked", out, ask, overlapping, *queries)
        return out[same]

    def interference(self, a: Indices, b: Indices, directions: Floats, widths: Floats) -> Floats:
        """(n, 4), as `sweep.interference` gives them."""
        queries, first, same = self._sweeps(a, b, directions)
        widths, out = widths[first], np.zeros((len(first), 4))

        def ask(out: Array, widths: Array, *queries: Array) -> None:
            sweep.interference(self.bvh, sweep.Sweeps(*queries), widths, rays.scratch(), out)

        self._fill("interference", out, ask, widths, *queries)
        return out[same]

    def material(self, solids: Indices, frames: Floats, origins: Floats, lines: Floats) -> Floats:
        """(n, k, 2): lowest and highest z of each solid on lines given in a frame of its own.

        lines: (n, k, 4) as u, v and a window of z. A miss gives (inf, -inf).
        """
        out = np.empty((*lines.shape[:2], 2))
        out[..., 0], out[..., 1] = np.inf, -np.inf
        views, lines = self._views(solids, frames, origins), np.ascontiguousarray(lines)
        rays.material_between(self.bvh, self.roots[solids], views, lines, rays.scratch(), out)
        return out

    def _fill(self, kind: str, out: Array, ask: Callable[..., None], *columns: Array) -> None:
        def in_parallel(out: Array, *columns: Array) -> None:
            in_slices(lambda s: ask(out[s], *(column[s] for column in columns)), len(out))

        if self._answers:
            self._answers.fill(kind, out, in_parallel, columns)
        else:
            in_parallel(out, *columns)

    def _codes(self, a: Indices, b: Indices) -> Indices:
        return np.asarray(np.minimum(a, b) * len(self) + np.maximum(a, b))

    def _views(self, solids: Indices, frames: Floats, origins: Floats) -> Floats:
        views = np.empty((len(solids), 4, 3))
        views[:, :3] = frames @ self.turns[solids]
        views[:, 3] = np.einsum("nij,nj->ni", frames, self.shifts[solids] - origins)
        return views

    def _poses(self, a: Indices, b: Indices) -> Floats:
        return self._views(b, self.turns[a].transpose(0, 2, 1), self.shifts[a])

    def _sweeps(
        self, a: Indices, b: Indices, directions: Floats
    ) -> tuple[sweep.Sweeps, Indices, Indices]:
        # A along d against B is B along -d against A.
        roots_a, roots_b = self.roots[a], self.roots[b]
        swap = (roots_a > roots_b) | ((roots_a == roots_b) & (a > b))
        a, b = np.where(swap, b, a), np.where(swap, a, b)
        directions = np.where(swap[:, None], -directions, directions)
        local = np.einsum("nji,nj->ni", self.turns[a], directions)
        first, same = _distinct(self.roots[a], self.roots[b], self._poses(a, b), local)
        a, b = a[first], b[first]
        frames, origins = frames_along(directions[first], self.turns[a]), self.shifts[a]
        views = self._views(a, frames, origins), self._views(b, frames, origins)
        return sweep.Sweeps(self.roots[a], self.roots[b], *views), first, same


def frames_along(directions: Floats, turns: Floats) -> Floats:
    """(n, 3, 3) right-handed rows u, v and the direction, lined up with `turns` for tight boxes."""
    across = np.abs(np.einsum("nji,nj->ni", turns, directions)).argmin(axis=1)
    v = np.cross(directions, turns[np.arange(len(turns)), :, across])
    v /= np.linalg.norm(v, axis=1, keepdims=True)
    return np.stack([np.cross(v, directions), v, directions], axis=1)


def meeting_boxes(
    low_a: Floats, high_a: Floats, low_b: Floats, high_b: Floats
) -> tuple[Indices, Indices]:
    """Row numbers of the pairs of boxes that meet."""
    found = [np.zeros((2, 0), dtype=np.int64)]
    for start in range(0, len(low_a), _BLOCK):
        rows = slice(start, start + _BLOCK)
        meet = np.ones((len(low_a[rows]), len(low_b)), dtype=np.bool_)
        for c in range(3):
            meet &= low_a[rows, c, None] <= np.ascontiguousarray(high_b[:, c])
            meet &= high_a[rows, c, None] >= np.ascontiguousarray(low_b[:, c])
        a, b = np.divmod(np.flatnonzero(meet), len(low_b))
        found.append(np.stack([a + start, b]))
    a, b = np.concatenate(found, axis=1)
    return a, b


def _distinct(*columns: NDArray[np.number]) -> tuple[Indices, Indices]:
    """One row number for each distinct row, to a millionth, and which of them each row equals."""
    count = len(columns[0])
    if not count:
        return np.zeros(0, dtype=np.int64), np.zeros(0, dtype=np.int64)
    table = np.concatenate([column.reshape(count, -1) for column in columns], axis=1, dtype=float)
    cells = np.rint(table * 1e6).astype(np.int64)
    rows = cells.view(f"V{cells.strides[0]}").ravel()
    _, first, same = np.unique(rows, return_index=True, return_inverse=True)
    return first, same


def owners(solids: Sequence[Indices], count: int) -> Indices:
    """The item that each of `count` solids belongs to, given each item's solids."""
    owner = np.zeros(count, dtype=np.int64)
    for item, own in enumerate(solids):
        owner[own] = item
    return owner
