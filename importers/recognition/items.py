"""Items: what moves as one, which is a part or a bought-in unit."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from masp_cad.model.assembly import Assembly, Floats, Group
from masp_cad.model.problem import Kind

from ..geometry import Indices, Outline
from .catalogue import is_bearing_size
from .declarations import Declarations
from .forms import Form
from .kinds import FASTENERS, FLEXIBLE, kind_of
from .names import kinds_named


@dataclass(eq=False)
class Item:
    id: str
    name: str
    product: str
    parts: tuple[str, ...]
    solids: Indices
    centre: Floats  # of its box
    sides: Floats  # of its box, longest first
    axes: Floats  # (k, 3) world directions of its faces, then of its frame and its groups' frames
    outline: Outline | None
    kind: Kind
    named: bool  # a name or the user bears the kind out
    declared_flexible: bool
    mass: float  # kg
    centroid: Floats
    corners: Floats  # (k, 3) its outermost points
    declared: bool = False  # the user has said its kind

    @property
    def is_fastener(self) -> bool:
        return self.kind in FASTENERS

    @property
    def is_flexible(self) -> bool:
        return self.declared_flexible or self.kind in FLEXIBLE


class ItemMaker:
    """Measures each distinct shape once, however the parts are then grouped."""

    def __init__(self, assembly: Assembly, declared: Declarations) -> None:
        self._assembly, self._declared = assembly, declared
        self.groups = {group.id: group for group in assembly.groups}
        self.parts = {part.id: part for part in assembly.parts}
        self._first_solid = np.cumsum([0, *(len(part.bodies) for part in assembly.parts)])
        self._flexible = set(declared.flexible)
        self._forms: dict[tuple[int, ...], Form] = {}
        self._kinds: dict[tuple[tuple[int, ...], str], tuple[Kind, bool]] = {}
        self._single = {part.id: self._part(row) for row, part in enumerate(assembly.parts)}

    def items(self) -> list[Item]:
        """The parts, but for those of the units that the BOM and line.toml declare."""
        units, inside = set(self._declared.units), dict[str, list[str]]()
        for part in self._assembly.parts:
            inside.setdefault(next((g for g in part.groups if g in units), part.id), []).append(
                part.id
            )
        return [
            self.unit(self.groups[key], parts) if len(parts) > 1 else self._single[parts[0]]
            for key, parts in inside.items()
        ]

    def form(self, part: str) -> Form:
        return self._forms[self.parts[part].bodies]

    def points(self, parts: Sequence[str]) -> Floats:
        """(v, 3): their vertices in the world frame."""
        placed = ((self.form(id_).vertices, self.parts[id_].placement) for id_ in parts)
        return np.concatenate([points @ at[:3, :3].T + at[:3, 3] for points, at in placed])

    def is_one_cad_part(self, parts: Sequence[str]) -> bool:
        """Whether they are bodies that were split off one part."""
        groups = {self.parts[part].groups[-1:] for part in parts}
        if len(groups) > 1 or not (innermost := groups.pop()):
            return False
        own = f"{self.groups[innermost[0]].product}/"
        return all(self.parts[part].product.startswith(own) for part in parts)

    def unit(self, group: Group, parts: Sequence[str], is_bearing: bool = False) -> Item:
        inside, points = [self._single[part] for part in parts], self.points(parts)
        largest = max(inside, key=lambda item: float(item.sides.prod()))
        name = self._declared.names.get(group.id, group.name)
        ring, frame = _ring_outline(largest, inside, points), frame_of(largest)
        low, high = (points @ frame.T).min(axis=0), (points @ frame.T).max(axis=0)
        kind: Kind = "unit"
        if ring and (is_bearing or is_bearing_size(ring) or "bearing" in kinds_named(name)):
            kind = "bearing"
        elif self.is_one_cad_part(parts) and largest.kind in FASTENERS | {"insert"}:
            kind = largest.kind
        if len(said := {self._declared.kinds.get(part) for part in parts}) == 1:
            kind = said.pop() or kind
        return Item(
            id=group.id,
            name=name,
            product=group.product,
            parts=tuple(parts),
            solids=np.concatenate([item.solids for item in inside]),
            centre=(low + high) / 2 @ frame,
            sides=np.sort(high - low)[::-1],
            axes=largest.axes,
            outline=ring if ring and kind != "unit" else largest.outline,
            kind=kind,
            named=True,
            declared_flexible=all(item.declared_flexible for item in inside),
            mass=0.0,
            centroid=largest.centroid,
            corners=np.concatenate([item.corners for item in inside]),
        )

    def _part(self, row: int) -> Item:
        part, declared = self._assembly.parts[row], self._declared
        if part.bodies not in self._forms:
            self._forms[part.bodies] = Form([self._assembly.bodies[b] for b in part.bodies])
        form, turn = self._forms[part.bodies], part.placement[:3, :3]
        shape = form.shape
        said = declared.names.get(part.id, ""), declared.descriptions.get(part.id, "")
        text = "; ".join([part.name, *said])
        if (part.bodies, text) not in self._kinds:
            self._kinds[part.bodies, text] = kind_of(form, text)
        kind, named = self._kinds[part.bodies, text]
        if part.id in declared.kinds:
            kind, named = declared.kinds[part.id], True
        frames = [np.array(self.groups[group].frame) for group in reversed(part.groups)]
        return Item(
            id=part.id,
            name=declared.names.get(part.id, part.name),
            product=part.product,
            parts=(part.id,),
            solids=np.arange(self._first_solid[row], self._first_solid[row + 1]),
            centre=turn @ form.centre + part.placement[:3, 3],
            sides=shape.sides,
            axes=np.concatenate([shape.axes @ turn.T, turn.T, *frames]),
            outline=form.outline.placed(part.placement) if form.outline else None,
            kind=kind,
            named=named,
            declared_flexible=part.id in self._flexible,
            declared=part.id in declared.kinds,
            mass=0.0,  # `weigh` settles this, once the kinds are known
            centroid=turn @ shape.centroid + part.placement[:3, 3],
            corners=form.corners @ turn.T + part.placement[:3, 3],
        )


def frame_of(item: Item, first: Floats | None = None) -> Floats:
    """Rows at right angles: `first` or the item's main axis, then its next that lies across it."""
    first = item.axes[0] if first is None else first
    second = np.cross(first, item.axes[np.argmax(np.abs(item.axes @ first) < 0.6)])
    second /= np.linalg.norm(second)
    return np.array([first, second, np.cross(first, second)])


def coaxial(a: Outline | None, b: Outline | None) -> bool:
    if a is None or b is None or abs(a.axis @ b.axis) < 0.999:
        return False
    offset = b.start - a.start
    return bool(
        offset @ offset - (offset @ a.axis) ** 2 < (0.05 * min(a.outer, b.outer) + 0.05) ** 2
    )


def _ring_outline(largest: Item, inside: Sequence[Item], points: Floats) -> Outline | None:
    """Of the whole, if it lies within its largest part's circle and has a bore right through."""
    o = largest.outline
    if o is None or not o.bore:
        return None
    bore = min(i.outline.bore for i in inside if i.outline and coaxial(o, i.outline))
    heights = (points - o.start) @ o.axis
    radii = np.linalg.norm(np.cross(points - o.start, o.axis), axis=1)
    if not bore or radii.max() > 1.05 * o.outer:
        return None
    start, length = o.start + o.axis * heights.min(), float(np.ptp(heights))
    return replace(o, start=start, length=length, bore=bore, toroidal=False)
