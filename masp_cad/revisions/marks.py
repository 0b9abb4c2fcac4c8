"""Find the parts that line.toml's marks stand for, also in another revision.

A wrong part is worse than none, so a name alone counts only where it tells one shape from all
others.
"""

import hashlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from masp_cad.importers.tasks import fingerprint
from masp_cad.model.assembly import Assembly, Part
from masp_cad.model.directions import Box
from masp_cad.model.line import Mark
from masp_cad.model.plan import PlanPart

from .pairing import NEAR, pair_parts, same_place

SHARED_IF_NAMESAKE, SHARED_OTHERWISE = 0.5, 0.9  # of two boxes, for a part that was reshaped


class Located(NamedTuple):
    ids: dict[str, str | None]  # by mark; None where its part is gone
    changed: frozenset[str]  # the ids of those with another shape or place
    now: dict[str, Mark]  # by id: every part and group as it is


def locate(marks: Sequence[Mark], cad: Assembly) -> Located:
    """Parts and groups that have no mark get one, named after their id."""
    now = {mark.label: mark for mark in _measured(cad)}
    ids: dict[str, str | None] = dict.fromkeys(mark.label for mark in marks)
    changed = set()
    for group in (False, True):
        old = [_as_part(mark) for mark in marks if mark.group == group]
        new = [_as_part(mark) for mark in now.values() if mark.group == group]
        for label, id_, same in _pairs(old, new) if old and new else ():
            ids[label] = id_
            changed |= set() if same else {id_}
    labels = {id_: label for label, id_ in ids.items() if id_}
    for id_, mark in now.items():
        if id_ not in labels:
            label = f"@{id_}"
            while label in ids:
                label += "b"
            labels[id_], ids[label] = label, id_
        now[id_] = replace(mark, label=labels[id_])
    return Located(ids, frozenset(changed), now)


def _measured(cad: Assembly) -> Iterator[Mark]:
    """Each with its id for a label."""
    inside: defaultdict[str, list[tuple[Part, str]]] = defaultdict(list)
    for part in cad.parts:
        shape = fingerprint([cad.bodies[row] for row in part.bodies])
        yield Mark(part.id, part.name, shape, _around([part.bbox]))
        for id_ in part.groups:
            inside[id_].append((part, shape))
    for group in cad.groups:
        if held := inside[group.id]:
            shape = hashlib.sha256("".join(sorted(s for _, s in held)).encode()).hexdigest()[:16]
            yield Mark(group.id, group.name, shape, _around([p.bbox for p, _ in held]), group=True)


def _around(boxes: Sequence[Box | np.ndarray]) -> Box:
    corners = np.array(boxes).round(2) + 0.0
    (x0, y0, z0), (x1, y1, z1) = corners[:, 0].min(0).tolist(), corners[:, 1].max(0).tolist()
    return (x0, y0, z0), (x1, y1, z1)


def _as_part(mark: Mark) -> PlanPart:
    """Its shape is in its CAD name, so that `pair_parts` pairs no two by their name alone."""
    name = " ".join(mark.name.casefold().split())
    both = f"{name} {mark.shape}"
    return PlanPart(mark.label, name, bbox=mark.box, cad_name=both, fingerprint=mark.shape)


def _pairs(old: list[PlanPart], new: list[PlanPart]) -> Iterator[tuple[str, str, bool]]:
    """A mark, its part's id, and whether that is unchanged.

    A part is found by its name and shape, or else by the same box, by a box that mostly overlaps
    the old one, or by its name alone. A shift of the whole product is allowed for.
    """
    old = [replace(part, id=part.id.removeprefix("@")) for part in old]  # ids settle ties
    if {(part.cad_name, part.bbox) for part in old}.isdisjoint((p.cad_name, p.bbox) for p in new):
        old = _shifted(old, pair_parts(_by_size(old), _by_size(new)).shift)
    first = pair_parts(old, new)
    shift = first.shift
    olds, news = {part.id: part for part in old}, {part.id: part for part in new}

    def take(a: PlanPart, b: PlanPart) -> tuple[str, str, bool]:
        del olds[a.id], news[b.id]
        return f"@{a.id}", b.id, a.fingerprint == b.fingerprint and same_place(a, b, shift)

    for a, b in first.pairs:
        if a.cad_name == b.cad_name or same_place(a, b, shift):
            yield take(a, b)

    left, right = list(olds.values()), list(news.values())
    boxes = np.array([part.bbox for part in right]).reshape(-1, 2, 3)
    names = np.array([part.name for part in right], dtype=object)
    overlaps = []
    for i, a in enumerate(left):
        shares = _shared(np.array(a.bbox) + shift, boxes)
        enough = shares >= np.where(names == a.name, SHARED_IF_NAMESAKE, SHARED_OTHERWISE)
        overlaps += [(-shares[j], i, int(j)) for j in np.flatnonzero(enough)]
    for _, i, j in sorted(overlaps):
        if left[i].id in olds and right[j].id in news:
            yield take(left[i], right[j])

    telling = _telling_names(old) & _telling_names(new)
    rest = (
        [replace(part, cad_name=part.name) for part in side.values() if part.name in telling]
        for side in (olds, news)
    )
    for a, b in pair_parts(*rest).pairs:
        if a.name == b.name:
            yield take(a, b)


def _by_size(parts: Sequence[PlanPart]) -> list[PlanPart]:
    """Where a file has its placements baked into the shapes, a shift changes every fingerprint."""
    sizes = (str(np.ptp(np.array(part.bbox), axis=0).round(1).tolist()) for part in parts)
    return [
        replace(part, cad_name=f"{part.name} {size}", fingerprint=size)
        for part, size in zip(parts, sizes, strict=True)
    ]


def _shifted(parts: Sequence[PlanPart], shift: Sequence[float]) -> list[PlanPart]:
    return [replace(part, bbox=_around([np.array(part.bbox) + shift])) for part in parts]


def _shared(box: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Intersection over union. box: (2, 3); others: (n, 2, 3)."""
    sides = np.minimum(box[1], others[:, 1]) - np.maximum(box[0], others[:, 0]) + NEAR
    both = sides.clip(0).prod(axis=1)
    each = (box[1] - box[0] + NEAR).prod() + (others[:, 1] - others[:, 0] + NEAR).prod(axis=1)
    return np.asarray(both / (each - both))


def _telling_names(parts: Sequence[PlanPart]) -> set[str]:
    shapes: defaultdict[str, set[str]] = defaultdict(set)
    for part in parts:
        shapes[part.name].add(part.fingerprint)
    return {name for name, found in shapes.items() if len(found) == 1}
