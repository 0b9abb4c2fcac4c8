"""Find geometry that is no part: what is hidden, skeletons and envelopes, and flat patterns."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from masp_cad.model.assembly import PLANE, Assembly, Body, Floats, Part
from masp_cad.model.findings import Finding, listed

from ..bom import clean_name
from ..geometry import Shape, measure_shape, merged_mesh
from ..recognition.names import spaced
from .parts import Origins, split_bodies

DEEP = 0.3  # mm inside a solid, where no label or shim can lie
SAMPLES = 64  # points of a surface

_LAST = r"(?: (?:model|part|geometry|geom|body|prt|asm|\d+))*$"
_REFERENCE = re.compile(
    r"\b(?:skel|keep ?out(?: zone| area| volume)?|space claim|(?:clearance|swept) (?:volume|zone)"
    r"|(?:master|layout) sketch|reference (?:geometry|planes?)|bauraum|störkontur|hüllgeometrie)"
    + _LAST
)
# A robot's frame is a skeleton too, and an envelope may stand in for a bought part.
_PERHAPS_REFERENCE = re.compile(
    r"\b(?:skeleton|envelope|skelett(?:modell)?|hüllkörper|squelette|enveloppe|esqueleto"
    r"|envolvente|scheletro|ingombro|скелет)" + _LAST + "|骨架|包络|スケルトン|エンベロープ"
)
_FLAT_PATTERN = re.compile(
    r"flat ?pattern|\bunfold(?:ed)?\b|abwicklung|abgewickelt|déplié|développé|desarrollo"
    r"|sviluppo|разв[её]ртка|展开|展開"
)
_FLAT = re.compile(r" (?:flat|blank|flattened|fp)(?: \d+)?$")


class Doubt(NamedTuple):
    reason: str  # as the end of a sentence
    sure: bool = True  # enough to leave it out


HIDDEN = Doubt("hidden in the CAD file")
_IS_REFERENCE, _IS_FLAT_PATTERN = "a skeleton or envelope", "a flat pattern"


def non_parts(assembly: Assembly) -> dict[str, Doubt]:
    """By part id. Nothing, if no part would remain."""
    product = _Product(assembly)
    found = {part.id: doubt for part in assembly.parts if (doubt := product.doubt(part))}
    return found if sum(doubt.sure for doubt in found.values()) < len(assembly.parts) else {}


def with_bodies_apart(assembly: Assembly, origins: Origins) -> Assembly:
    """Split each part that has a flat pattern or the like among its bodies."""

    def is_named(body: Body) -> bool:
        patterns = _REFERENCE, _PERHAPS_REFERENCE, _FLAT_PATTERN
        return bool(body.name) and any(pattern.search(_key(body.name)) for pattern in patterns)

    named = {row for row, body in enumerate(assembly.bodies) if is_named(body)}
    ids = {p.id for p in assembly.parts if p.bodies[1:] and not p.hidden and named & {*p.bodies}}
    if not ids:
        return assembly
    trial: Origins = {}
    doubts = non_parts(split_bodies(assembly, ids, trial))
    holders = {trial[id_][0] for id_, doubt in doubts.items() if doubt.sure and id_ in trial}
    return split_bodies(assembly, holders, origins)


def non_part_findings(
    assembly: Assembly, doubts: Mapping[str, Doubt], left_out: Collection[str], has_bom: bool
) -> Iterator[Finding]:
    """Designers also hide a real cover to look under it, so without a BOM that needs a decision."""
    parts: defaultdict[Doubt, list[Part]] = defaultdict(list)
    for part in assembly.parts:
        if part.id in doubts and (part.id in left_out or not doubts[part.id].sure):
            parts[doubts[part.id]].append(part)
    for doubt, same in parts.items():
        ids = tuple(part.id for part in same)
        names = listed(dict.fromkeys(repr(clean_name(part.name)) for part in same))
        if not doubt.sure:
            message = (
                f"Planned, but named like {doubt.reason}: {names}. "
                "If that is no part, put it under `leave_out` in line.toml."
            )
            yield Finding("perhaps-no-part", ids, message)
            continue
        message = (
            f"Left out as {doubt.reason}: {names}. "
            "If that is a part, put it under `keep` in line.toml."
        )
        unchecked = doubt == HIDDEN and not has_bom and any(p.hidden == "part" for p in same)
        yield Finding("no-part", ids, message, "warning" if unchecked else "note")


class _Product:
    def __init__(self, assembly: Assembly) -> None:
        self._assembly = assembly
        self._group_names = {group.id: _key(group.name) for group in assembly.groups}
        self._solids = [
            part
            for part in assembly.parts
            if not part.hidden and any(body.solid for body in self._bodies(part))
        ]
        self._boxes = np.array([part.bbox for part in self._solids]).reshape(-1, 2, 3)
        self._names = {_key(part.name) for part in self._solids}

    def doubt(self, part: Part) -> Doubt | None:
        if part.hidden:
            return HIDDEN
        name, bodies = _key(part.name), self._bodies(part)
        names = [name, *(self._group_names[group] for group in part.groups[-1:])]
        is_surface = not any(body.solid for body in bodies)
        if any(map(_REFERENCE.search, names)):
            return Doubt(_IS_REFERENCE)
        if _PERHAPS_REFERENCE.search(name):
            return Doubt(_IS_REFERENCE, is_surface or self._swallows_a_part(part))
        if is_surface and all(map(_is_plane, bodies)) and self._cuts_a_part(part):
            return Doubt(_IS_REFERENCE)
        named = any(map(_FLAT_PATTERN.search, (name, _key(part.instance_name))))
        after_another = bool(_FLAT.search(name)) and _FLAT.sub("", name) in self._names
        if (named or after_another) and _is_blank(shape := measure_shape(bodies)):
            twins = [other for other in self._solids if self._is_folded(other, shape)]
            if named:
                return Doubt(_IS_FLAT_PATTERN, bool(twins))
            if any(_key(other.name) == _FLAT.sub("", name) for other in twins):
                return Doubt(_IS_FLAT_PATTERN, any(o in twins for o in self._near(part)))
        return None

    def _is_folded(self, part: Part, blank: Shape) -> bool:
        """Bending keeps a sheet's volume and area, but for what the corners gain."""
        shape = measure_shape(self._bodies(part))
        changes = shape.volume / blank.volume - 1, shape.area / blank.area - 1
        return max(map(abs, changes)) < 0.15 and bool(shape.sides[2] > 2 * blank.sides[2])

    def _swallows_a_part(self, part: Part) -> bool:
        """An envelope's solid takes in the parts, where a real frame has room for them."""
        others = (_samples(self._corners(other)) for other in self._near(part))
        corners = self._corners(part)
        return any(_inside(points, corners).mean() > 0.7 for points, _ in others)

    def _cuts_a_part(self, part: Part) -> bool:
        points, normals = _samples(self._corners(part))
        for corners in map(self._corners, self._near(part)):
            above, below = (_inside(points + side * normals, corners) for side in (DEEP, -DEEP))
            if (above & below).sum() > 2:
                return True
        return False

    def _near(self, part: Part) -> list[Part]:
        """The other solid parts whose boxes meet its own."""
        low, high = np.array(part.bbox)
        meet = ((self._boxes[:, 0] <= high + DEEP) & (self._boxes[:, 1] >= low - DEEP)).all(axis=1)
        return [self._solids[k] for k in np.flatnonzero(meet) if self._solids[k] is not part]

    def _corners(self, part: Part) -> Floats:
        """(t, 3, 3): its triangles, in place."""
        vertices, triangles, _, _ = merged_mesh(self._bodies(part))
        return np.asarray((vertices @ part.placement[:3, :3].T + part.placement[:3, 3])[triangles])

    def _bodies(self, part: Part) -> Sequence[Body]:
        return [self._assembly.bodies[row] for row in part.bodies]


@lru_cache(maxsize=4096)
def _key(name: str) -> str:
    return spaced(clean_name(name))


def _is_plane(body: Body) -> bool:
    return bool((body.faces.kind == PLANE).all())


def _is_blank(shape: Shape) -> bool:
    """Whether it is a flat sheet of one thickness."""
    _, width, thickness = shape.sides
    return bool(thickness < 0.3 * width and shape.volume > 0.25 * shape.area * thickness)


def _samples(corners: Floats) -> tuple[Floats, Floats]:
    """Points spread over these triangles, and the unit normal at each."""
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    areas, random = np.linalg.norm(normals, axis=1), np.random.default_rng(0)
    rows = random.choice(len(areas), SAMPLES, p=areas / areas.sum())
    points = np.einsum("ij,ijk->ik", random.dirichlet((1, 1, 1), SAMPLES), corners[rows])
    return points, normals[rows] / areas[rows, None]


def _inside(points: Floats, corners: Floats) -> NDArray[np.bool_]:
    """Whether a line upwards from each point crosses the surface an odd number of times."""
    inside = np.zeros(len(points), bool)
    low, high = corners.min(axis=1), corners.max(axis=1)
    for k in np.flatnonzero(((low.min(axis=0) < points) & (points < high.max(axis=0))).all(axis=1)):
        over = ((low[:, :2] <= points[k, :2]) & (points[k, :2] <= high[:, :2])).all(axis=1)
        x, y, z = (corners[over] - points[k]).transpose(2, 0, 1)
        shares = np.roll(x, -1, 1) * np.roll(y, -2, 1) - np.roll(y, -1, 1) * np.roll(x, -2, 1)
        hit = (shares > 0).all(axis=1) | (shares < 0).all(axis=1)
        inside[k] = ((np.abs(shares[hit]) * z[hit]).sum(axis=1) > 0).sum() % 2
    return inside
