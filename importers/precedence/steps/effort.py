"""Measure what makes a step slow: a seat that is hard to reach, and the seams of a weldment."""

from collections.abc import Iterator
from itertools import product as every
from typing import NamedTuple

import numpy as np

from masp_cad.model.assembly import Floats
from masp_cad.model.bitsets import members

from ...geometry import Indices, frames_along
from ...recognition import Product
from .workpiece import Workpiece

DEEP = 25.0  # mm by which walls rise above a part
FINGER = 25.0  # mm of room that is needed beside it
EDGE = 6.0  # mm; a narrower joint has one bead, and a wider one is welded all round
FULL_SEAM, STITCHED = 200.0, 0.25  # beyond so many mm, only this share of a seam is welded
WELDING_STEP = 400.0  # mm of bead in one step, unless a single seam has more


class Seam(NamedTuple):
    slots: tuple[int, int]
    length: float  # mm of bead


def deep_seats(product: Product, piece: Workpiece) -> set[int]:
    """The steps whose part ends up between earlier ones that rise close by on opposite sides."""
    scene, own = product.scene, [_solids(product, slot.placing.items) for slot in piece.slots]
    solids = np.concatenate(own)
    ends = np.cumsum([len(each) for each in own])
    boxes: dict[bytes, tuple[Floats, Floats]] = {}
    probes: list[tuple[int, int, int, Floats, Floats, float]] = []
    ways = product.blocking.vectors[[slot.placing.way for slot in piece.slots]]
    along = frames_along(ways, scene.turns[own[0][:1].repeat(len(ways))])
    for k, frame in enumerate(along[1:], 1):
        if (key := frame.tobytes()) not in boxes:
            low, high = scene.extents(frame)
            boxes[key] = low[solids], high[solids]
        (low, high), first, last = boxes[key], ends[k - 1], ends[k]
        least, most = low[first:last].min(axis=0), high[first:last].max(axis=0)
        above = np.array([*(least + most)[:2] / 2, most[2] + DEEP])
        for side in (0, 1):
            reach = np.eye(3)[side] * ((most - least)[side] / 2 + FINGER)
            near = ((low[:first] <= above + reach) & (high[:first] >= above - reach)).all(axis=1)
            across = np.roll(frame, 2 - side, axis=0)
            probes += [
                (k, side, s, across, above @ frame, reach[side]) for s in solids[:first][near]
            ]
    if not probes:
        return set()
    steps, sides, walls, frames, origins, reaches = map(np.array, zip(*probes, strict=True))
    lines = np.zeros((len(probes), 2, 4))
    beside = np.stack([reaches - FINGER, reaches], axis=1)  # a shaft in its bore is no wall
    lines[:, 0, 2:], lines[:, 1, 2:] = -beside[:, ::-1], beside
    walled = np.zeros((len(own), 2, 2), dtype=np.bool_)
    met = np.isfinite(scene.material(walls, frames, origins, lines)[..., 0])
    np.logical_or.at(walled, (steps, sides), met)
    return set(np.flatnonzero(np.any(walled[..., 0] & walled[..., 1], axis=1)).tolist())


def welding_steps(product: Product, piece: Workpiece) -> list[list[Seam]]:
    """The seams in the order in which they were tacked, in runs short enough to balance."""
    runs: list[list[Seam]] = [[]]
    for seam in _seams(product, piece):
        if runs[-1] and sum(each.length for each in (*runs[-1], seam)) > WELDING_STEP:
            runs.append([])
        runs[-1].append(seam)
    return runs


def _seams(product: Product, piece: Workpiece) -> Iterator[Seam]:
    own = [_solids(product, slot.placing.items) for slot in piece.slots]
    for k, slot in enumerate(piece.slots):
        for j in sorted(j for j in slot.areas if j < k):
            length = min(_bead(product, own[j], own[k]), _bead(product, own[k], own[j]))
            welded = min(length, FULL_SEAM) + STITCHED * max(length - FULL_SEAM, 0.0)
            yield Seam((j, k), round(welded, 1))


def _bead(product: Product, a: Indices, b: Indices) -> float:
    """Along or round the patch that the two pieces' boxes share, in the frame of `a`."""
    scene, both = product.scene, np.concatenate([a, b])
    signs = np.array(list(every((-1, 1), repeat=3)))
    offsets = np.einsum("nij,ncj->nci", scene.turns[both], signs * scene.halves[both, None])
    corners = (scene.centres[both, None] + offsets) @ scene.turns[a[0]]
    pieces = corners[: len(a)], corners[len(a) :]
    low = np.maximum(*(each.min(axis=(0, 1)) for each in pieces))
    high = np.minimum(*(each.max(axis=(0, 1)) for each in pieces))
    _, width, length = np.sort(np.maximum(high - low, 0.0)).tolist()
    return float(length if width < EDGE else 2 * (length + width))


def _solids(product: Product, items: int) -> Indices:
    return np.concatenate([product.items[i].solids for i in members(items)])
