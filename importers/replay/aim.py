"""Where to cast lines. The meshes serve only for this; the exact faces give every verdict.

Seen along the move, two parts' outlines cut their shared shadow into cells. Every cell borders on
a piece of outline, so a line on each side of each piece finds it, however small it is.
"""

import numpy as np

from masp_cad.model.assembly import Floats

from .facets import cross_2d
from .view import View

GRID = 8  # lines across the shared shadow, each way
ASIDE = np.array([0.00137, 0.00071])  # mm; keeps lines off seams and planes of symmetry
BATCH = 128
# A curve has many short edges. Of those that nothing crosses, one stands for all that lie in a
# square of this side (mm) and point the same way to within this angle.
STRIDE, BEND = 5.0, np.pi / 6
# Two meshes of one curve weave across each other, at a sine below GRAZING. Such a square gets
# this many lines more.
GRAZING, WEAVING = 0.25, 2


def aim(one: View, other: View, window: Floats, tolerance: float) -> Floats:
    """(n, 2) points in `window`, which is (2, 2): its lowest and highest x and y."""
    steps = (np.arange(GRID) + 0.5) / GRID
    grid = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    points = [window[0] + grid * (window[1] - window[0])]
    outlines = [_within(view.outline[..., :2], window) for view in (one, other)]
    for view, own, others in zip((one, other), outlines, outlines[::-1], strict=True):
        points += [view.centres[:, :2], view.marks[:, :2]]
        middles, along = pieces(own, others)
        aside = along[:, ::-1] * (1, -1) * tolerance / 2
        points += [middles + aside, middles - aside]
    found = _inside(np.concatenate(points) + ASIDE, window)
    return found[_distinct(found, tolerance / 4)]


def rim_points(sheet: View, other: View, window: Floats) -> Floats:
    """(n, 3) points on a sheet's free edges. Lines miss a sheet that moves in its own plane."""
    if not len(sheet.rim):
        return np.zeros((0, 3))
    middles, _ = pieces(_within(sheet.rim, window), _within(other.outline[..., :2], window))
    return _inside(middles, window)


def pieces(edges: Floats, cutters: Floats) -> tuple[Floats, Floats]:
    """Cut (e, 2, k) edges where `cutters` cross them: each piece's middle and (x, y) direction."""
    rows, shares = [np.arange(len(edges))] * 2, [np.zeros(len(edges)), np.ones(len(edges))]
    low, high = cutters.min(axis=1), cutters.max(axis=1)
    crossed = np.zeros(len(edges), dtype=bool)  # at more than a grazing angle
    for first in range(0, len(edges), BATCH):
        batch = edges[first : first + BATCH, :, :2]
        near = cutters[((low <= batch.max((0, 1))) & (high >= batch.min((0, 1)))).all(axis=1)]
        own, theirs = (batch[:, 1] - batch[:, 0])[:, None], near[:, 1] - near[:, 0]
        gap, turn = near[:, 0] - batch[:, :1], cross_2d(own, theirs)
        turn[np.abs(turn) < 1e-12] = np.nan
        here, there = cross_2d(gap, theirs) / turn, cross_2d(gap, own) / turn
        crossing = (here > 0) & (here < 1) & (there >= 0) & (there <= 1)
        sine = np.abs(turn) / np.linalg.norm(own, axis=2) / np.linalg.norm(theirs, axis=1)
        crossed[first : first + BATCH] = (crossing & (sine > GRAZING)).any(axis=1)
        rows.append(first + np.nonzero(crossing)[0])
        shares.append(here[crossing])
    row, share = np.concatenate(rows), np.concatenate(shares)
    order = np.lexsort((share, row))
    row, share = row[order], share[order]
    piece = (row[1:] == row[:-1]) & (share[1:] - share[:-1] > 1e-9)
    start, end = edges[row[1:][piece]].swapaxes(0, 1)
    middles = start + (end - start) * ((share[1:] + share[:-1])[piece] / 2)[:, None]
    along = (end - start)[:, :2]
    length = np.linalg.norm(along, axis=1)
    keep = crossed[row[1:][piece]] | (length > STRIDE / 2)
    grazed = np.bincount(row)[row[1:][piece]] > 2
    cells = np.column_stack([middles / STRIDE, np.arctan2(along[:, 1], along[:, 0]) % np.pi / BEND])
    for pool, count in ((~grazed, 1), (grazed, WEAVING)):
        for _ in range(count):
            rest = np.flatnonzero(pool & ~keep)
            rest = rest[np.argsort(-length[rest])]
            keep[rest[_distinct(cells[rest], 1)]] = True
    return middles[keep], along[keep] / length[keep, None]


def _inside(points: Floats, window: Floats) -> Floats:
    return points.compress(((points[:, :2] >= window[0]) & (points[:, :2] <= window[1])).all(1), 0)


def _within(edges: Floats, window: Floats) -> Floats:
    """The edges that come near the window and do not point along the move."""
    flat = edges[..., :2]
    near = ((flat.min(axis=1) <= window[1] + 1) & (flat.max(axis=1) >= window[0] - 1)).all(axis=1)
    edges = edges[near & (np.abs(flat[:, 1] - flat[:, 0]).max(axis=1) > 1e-6)]
    if edges.shape[2] == 2:  # a prism's two ends have one shadow
        edges = edges[_distinct(np.hstack([edges.min(axis=1), edges.max(axis=1), _slant(edges)]))]
    return np.asarray(edges)


def _slant(edges: Floats) -> Floats:
    return np.asarray(np.sign(np.prod(edges[:, 1] - edges[:, 0], axis=1, keepdims=True)))


def _distinct(rows: Floats, spacing: float = 1e-4) -> list[int]:
    """The first of each set of rows that round to the same."""
    return sorted(np.unique(np.round(rows / spacing) + 0.0, axis=0, return_index=True)[1].tolist())
