"""Find the parts that line.toml's marks stand for, also in another revision.

A wrong part is worse than none, so a mark finds nothing where its part is only a guess.
"""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from masp_cad.importers.tasks import fingerprint, rotation_of
from masp_cad.model.assembly import Assembly, Body, Floats
from masp_cad.model.directions import Box, Vector
from masp_cad.model.line import Mark
from masp_cad.model.memo import once_per_shape
from masp_cad.model.plan import PlanPart

from .alignment import Alignment
from .pairing import pair_parts
from .places import STILL, Motion, same_place


class Located(NamedTuple):
    ids: dict[str, str | None]  # by mark; None where its part is gone
    changed: frozenset[str]  # the ids of those with another shape or place
    now: dict[str, Mark]  # by id: every part and group as it is
    doubts: Mapping[str, str] = {}  # by mark: why it may stand for another part
    lost: tuple[Mark, ...] = ()  # those that find nothing, moved as the whole product has been
    motion: Motion = STILL

    def to_save(self, decisions: str) -> list[Mark]:
        """A mark that this text names stays when its part is gone, and keeps its doubt."""
        named = set(re.findall(r"@[^\s\"'.]+", decisions.casefold()))
        doubts = {label: cause for label, cause in self.doubts.items() if label in named}
        present = (replace(mark, doubt=doubts.get(mark.label, "")) for mark in self.now.values())
        return [*present, *(mark for mark in self.lost if mark.label in named)]


def locate(marks: Sequence[Mark], cad: Assembly) -> Located:
    """Parts and groups that have no mark get one, named after their id."""
    now = {mark.label: mark for mark in _measured(cad)}
    ids: dict[str, str | None] = dict.fromkeys(mark.label for mark in marks)
    changed, doubts = set(), {mark.label: mark.doubt for mark in marks if mark.doubt}
    alignment: Alignment | None = None
    for group in (False, True):
        old = {mark.label: _as_part(mark) for mark in marks if mark.group == group}
        new = [_as_part(mark) for mark in now.values() if mark.group == group]
        if not (old and new):
            continue
        pairing = pair_parts([*old.values()], new, alignment)
        alignment = pairing.alignment
        for a, b in pairing.likely().pairs:
            ids[f"@{a.id}"] = b.id
            if doubt := pairing.doubts.get(b.id):
                doubts[f"@{a.id}"] = doubt.cause
            if doubt or a.fingerprint != b.fingerprint or not same_place(a, b, alignment.motion):
                changed.add(b.id)
    motion = alignment.motion if alignment else STILL
    lost = tuple(_moved(mark, motion) for mark in marks if not ids[mark.label])
    labels = {id_: label for label, id_ in ids.items() if id_}
    for id_, mark in now.items():
        if id_ not in labels:
            label = f"@{id_}"
            while label in ids:
                label += "b"
            labels[id_], ids[label] = label, id_
        now[id_] = replace(mark, label=labels[id_])
    return Located(ids, frozenset(changed), now, doubts, lost, motion)


def _measured(cad: Assembly) -> Iterator[Mark]:
    """Each with its id for a label."""
    inside: defaultdict[str, list[Mark]] = defaultdict(list)
    for part in cad.parts:
        bodies, turn = [cad.bodies[row] for row in part.bodies], part.placement[:3, :3]
        mark = Mark(
            part.id,
            part.name,
            fingerprint(bodies),
            _around([part.bbox]),
            centre=_rounded(turn @ _centre(bodies) + part.placement[:3, 3]),
            rotation=rotation_of(part.placement),
        )
        yield mark
        for id_ in part.groups:
            inside[id_].append(mark)
    for group in cad.groups:
        if held := inside[group.id]:
            shapes = "".join(sorted(mark.shape for mark in held))
            shape = hashlib.sha256(shapes.encode()).hexdigest()[:16]
            centre = _rounded(np.array([mark.centre for mark in held]).mean(axis=0))
            yield Mark(group.id, group.name, shape, _around([m.box for m in held]), True, centre)


@once_per_shape
def _centre(bodies: Sequence[Body]) -> Floats:
    """Of their surface, in their own frame."""
    corners = np.concatenate([body.vertices[body.triangles] for body in bodies])  # (t, 3, 3)
    sides = corners[:, 1:] - corners[:, :1]
    areas = np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1)
    return np.asarray(areas @ corners.mean(axis=1) / (areas.sum() or 1.0))


def _rounded(point: Floats) -> Vector:
    x, y, z = (point.round(2) + 0.0).tolist()
    return x, y, z


def _around(boxes: Sequence[Box] | Floats) -> Box:
    corners = np.array(boxes)
    return _rounded(corners[:, 0].min(0)), _rounded(corners[:, 1].max(0))


def _as_part(mark: Mark) -> PlanPart:
    """With the id that the part had, which settles ties."""
    name = " ".join(mark.name.casefold().split())
    return PlanPart(
        mark.label.removeprefix("@"),
        name,
        bbox=mark.box,
        cad_name=name,
        fingerprint=mark.shape,
        centre=mark.centre,
        rotation=mark.rotation,
    )


def _moved(mark: Mark, motion: Motion) -> Mark:
    if not motion.moves:
        return mark
    own = Rotation.from_rotvec(mark.rotation or (0, 0, 0), degrees=True).as_matrix()
    return replace(
        mark,
        box=_around(motion.boxes(np.array([mark.box]))),
        centre=mark.centre and _rounded(motion.points(np.array(mark.centre))),
        rotation=mark.rotation and rotation_of(motion.turn @ own),
    )
