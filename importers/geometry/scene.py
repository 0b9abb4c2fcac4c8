"""Placed bodies, and batches of questions about pairs of them. Equal questions are asked once."""

from collections.abc import Callable, Sequence
from functools import cached_property
from time import monotonic
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from masp_cad.model.assembly import Floats, Part

from .answers import Answers, Array
from .boxes import BoxTree
from .kernels import bundles, pairs, rays, sweep, touch
from .kernels.bvh import Bvh
from .parallel import in_slices
from .tolerances import REACH

Indices = NDArray[np.int64]
Flags = NDArray[np.bool_]
Tell = Callable[[str], None]  # hears of a long batch: "1200 of 5300 pairs"

QUIET_SECONDS = 0.25  # between two such reports
MOST_AT_ONCE = 50_000  # queries whose poses are in memory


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

    def __init__(
        self,
        bvh: Bvh,
        parts: Sequence[Part],
        answers: Answers | None = None,
        tell: Tell | None = None,
    ) -> None:
        self.bvh, self.answers, self._tell = bvh, answers, tell
        self.part_of = np.repeat(np.arange(len(parts)), [len(part.bodies) for part in parts])
        bodies = [body for part in parts for body in part.bodies]
        self.roots = bvh.roots[bodies]
        placements = np.array([part.placement for part in parts])[self.part_of]
        self.turns, self.shifts = placements[:, :3, :3].copy(), placements[:, :3, 3].copy()
        self._names = answers.names(bodies, self.turns) if answers else np.zeros(0, np.uint64)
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

    def within(self, low: Floats, high: Floats) -> tuple[Indices, Indices]:
        """Pairs of a row of these world corners and a solid whose box reaches between them."""
        return self._tree.meeting(np.eye(3), low, high)

    def near_pairs(self) -> tuple[Indices, Indices]:
        low, high = self.extents(np.eye(3))
        margin = REACH + 2 * self.bvh.shrink
        a, b = self.within(low - margin, high + margin)
        return a[a < b], b[a < b]

    def in_the_way(self, movers: Indices, frames: Floats) -> tuple[Indices, Indices]:
        """Pairs of a row and a solid whose box that mover sweeps along the z of that frame."""
        centres = np.einsum("nij,nj->ni", frames, self.centres[movers])
        halves = np.einsum("nij,nj->ni", np.abs(frames @ self.turns[movers]), self.halves[movers])
        return self._tree.meeting(frames, centres - halves, centres + halves + (0, 0, np.inf))

    def touches(self, a: Indices, b: Indices, reach: float = REACH) -> Touches:
        """Those of the pairs that lie within `reach`. Later sweeps allow for their overlaps."""

        def ask(out: Array, tell: Callable[[int], None], a: Array, b: Array, _: Array) -> None:
            roots_a, roots_b = self.roots[a], self.roots[b]
            poses = self._views(b, self.turns[a].transpose(0, 2, 1), self.shifts[a])
            in_slices(
                lambda s: touch.touching(
                    self.bvh, roots_a[s], roots_b[s], poses[s], reach, rays.scratch(), out[s]
                ),
                len(out),
                tell,
            )

        first, same = self._distinct(a, b, np.zeros((len(a), 3)))
        out = np.zeros((len(first), 5, 3))
        self._fill("pairs", out, ask, a[first], b[first], np.full(len(first), reach))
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

        def ask(out: Array, tell: Callable[[int], None], *columns: Array) -> None:
            queries, overlapping = self._sweeps(*columns[:3]), columns[3]
            out[:] = self._run_into(queries, overlapping, np.zeros(len(out)), tell)

        a, b, directions, _, same = self._moves(a, b, directions)
        overlapping = np.isin(self._codes(a, b), self._overlapping)
        out = np.zeros(len(a), dtype=np.bool_)
        self._fill("sweeps", out, ask, a, b, directions, overlapping)
        return out[same]

    def overlap_from(self, a: Indices, b: Indices, offsets: Floats) -> Flags:
        """Whether each `a`, moved by its offset, lies in its `b`."""

        def ask(out: Array, _: Callable[[int], None], a: Array, b: Array, offsets: Array) -> None:
            poses = self._views(b, self.turns[a].transpose(0, 2, 1), self.shifts[a] + offsets)
            found = np.zeros((len(a), 5, 3))
            touch.touching(
                self.bvh, self.roots[a], self.roots[b], poses, 0.0, rays.scratch(), found
            )
            out[:] = found[:, touch.FACTS, touch.OVERLAP] > 0

        out = np.zeros(len(a), dtype=np.bool_)
        self._fill("overlaps", out, ask, a, b, np.broadcast_to(offsets, (len(a), 3)))
        return out

    def blocked_from(self, a: Indices, b: Indices, offset: Floats, direction: Floats) -> Flags:
        """As `blocked`, with each `a` first moved by `offset`, to a place clear of its `b`."""

        def ask(out: Array, _: Callable[[int], None], *columns: Array) -> None:
            apart = np.zeros(len(out), dtype=np.bool_)
            out[:] = self._run_into(self._sweeps(*columns), apart, np.zeros(len(out)))

        out, rows = np.zeros(len(a), dtype=np.bool_), (len(a), 1)
        self._fill("detours", out, ask, a, b, np.tile(direction, rows), np.tile(offset, rows))
        return out

    def interference(self, a: Indices, b: Indices, directions: Floats, widths: Floats) -> Floats:
        """(n, 4), as `sweep.interference` gives them, with none left unsure."""

        def ask(out: Array, tell: Callable[[int], None], *columns: Array) -> None:
            queries, widths = self._sweeps(*columns[:3]), columns[3]
            in_slices(
                lambda s: sweep.interference(
                    self.bvh, queries.part(s), widths[s], bundles.bundle(), rays.scratch(), out[s]
                ),
                len(out),
                tell,
            )
            rows = np.flatnonzero(out[:, 3] == sweep.UNSURE)
            out[rows, 3] = self._run_into(queries.part(rows), widths[rows] > 0, widths[rows])

        a, b, directions, first, same = self._moves(a, b, directions)
        out = np.zeros((len(a), 4))
        self._fill("interferences", out, ask, a, b, directions, widths[first])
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

    @cached_property
    def _tree(self) -> BoxTree:
        return BoxTree(self.turns, self.centres, self.halves)

    def _fill(
        self, kind: str, out: Array, ask: Callable[..., None], a: Indices, b: Indices, *rest: Array
    ) -> None:
        """Have `ask` answer those of the queries that have not been answered before."""

        def answered(rows: Indices) -> Array:
            found, told = out[rows], monotonic()

            def tell(done: int) -> None:
                nonlocal told
                if self._tell and monotonic() - told >= QUIET_SECONDS:
                    told = monotonic()
                    self._tell(f"{start + done} of {len(rows)} {kind}")

            for start in range(0, len(rows), MOST_AT_ONCE):
                some = slice(start, start + MOST_AT_ONCE)
                ask(found[some], tell, *(column[rows[some]] for column in (a, b, *rest)))
            return found

        if self.answers and len(out):
            numbers = np.column_stack([self.shifts[b] - self.shifts[a], *rest]).view(np.uint64)
            questions = np.column_stack([self._names[a], self._names[b], numbers])
            self.answers.fill(kind, questions, out, answered)
        else:
            out[...] = answered(np.arange(len(out)))

    def _run_into(
        self,
        queries: sweep.Sweeps,
        overlapping: Flags,
        widths: Floats,
        tell: Callable[[int], None] | None = None,
    ) -> Flags:
        out = np.zeros(len(widths), dtype=np.bool_)
        in_slices(
            lambda s: sweep.blocked(
                self.bvh, queries.part(s), overlapping[s], widths[s], rays.scratch(), out[s]
            ),
            len(out),
            tell,
        )
        return out

    def _codes(self, a: Indices, b: Indices) -> Indices:
        return np.asarray(np.minimum(a, b) * len(self) + np.maximum(a, b))

    def _views(self, solids: Indices, frames: Floats, origins: Floats) -> Floats:
        views = np.empty((len(solids), 4, 3))
        views[:, :3] = frames @ self.turns[solids]
        views[:, 3] = np.einsum("nij,nj->ni", frames, self.shifts[solids] - origins)
        return views

    def _distinct(self, a: Indices, b: Indices, directions: Floats) -> tuple[Indices, Indices]:
        """The first row of each distinct query, to a millionth, and which of them each row is."""
        slots = np.full(2 << len(a).bit_length(), -1, dtype=np.int32)
        cells, alike = np.empty((2, pairs.CELLS), np.int64), np.empty(len(a), np.int64)
        a, b = np.ascontiguousarray(a, np.int64), np.ascontiguousarray(b, np.int64)
        placed = self.roots, self.turns, self.shifts
        pairs.first_alike(*placed, a, b, np.ascontiguousarray(directions), slots, cells, alike)
        is_first = alike == np.arange(len(a))
        return np.flatnonzero(is_first), (np.cumsum(is_first) - 1)[alike]

    def _moves(
        self, a: Indices, b: Indices, directions: Floats
    ) -> tuple[Indices, Indices, Floats, Indices, Indices]:
        """The distinct moves, followed by what `_distinct` tells of them."""
        # A along d against B is B along -d against A.
        roots_a, roots_b = self.roots[a], self.roots[b]
        swap = (roots_a > roots_b) | ((roots_a == roots_b) & (a > b))
        a, b = np.where(swap, b, a), np.where(swap, a, b)
        directions = directions * np.where(swap, -1.0, 1.0)[:, None] + 0.0  # with no -0
        first, same = self._distinct(a, b, directions)
        return a[first], b[first], directions[first], first, same

    def _sweeps(
        self, a: Indices, b: Indices, directions: Floats, offset: Floats | float = 0.0
    ) -> sweep.Sweeps:
        frames, origins = frames_along(directions, self.turns[a]), self.shifts[a]
        views = self._views(a, frames, origins), self._views(b, frames, origins + offset)
        return sweep.Sweeps(self.roots[a], self.roots[b], *views)


def frames_along(directions: Floats, turns: Floats) -> Floats:
    """(n, 3, 3) right-handed rows u, v and the direction, lined up with `turns` for tight boxes."""
    across = np.abs(np.einsum("nji,nj->ni", turns, directions)).argmin(axis=1)
    v = _cross(directions, turns[np.arange(len(turns)), :, across])
    v /= np.linalg.norm(v, axis=1, keepdims=True)
    return np.stack([_cross(v, directions), v, directions], axis=1)


def _cross(a: Floats, b: Floats) -> Floats:
    """As `np.cross`, which takes far longer over a few rows."""
    after, before = [1, 2, 0], [2, 0, 1]
    return np.ascontiguousarray(a[:, after] * b[:, before] - a[:, before] * b[:, after])


def owners(solids: Sequence[Indices], count: int) -> Indices:
    """The item that each of `count` solids belongs to, given each item's solids."""
    owner = np.zeros(count, dtype=np.int64)
    for item, own in enumerate(solids):
        owner[own] = item
    return owner
