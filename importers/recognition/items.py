"""Items: what moves as one, which is a part or a bought-in unit."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from masp_cad.model.assembly import Assembly, Floats
from masp_cad.model.problem import Kind

from ..geometry import Indices, Outline, Scene, Shape, measure_shape
from .declarations import Declarations
from .kinds import FASTENERS, FLEXIBLE, kind_of


@dataclass(eq=False)
class Item:
    id: str
    name: str
    product: str
    parts: tuple[str, ...]
    solids: Indices
    centre: Floats
    sides: Floats  # of its box, longest first
    axes: Floats  # (k, 3) world directions of its faces, then of its frame and its groups' frames
    outline: Outline | None
    kind: Kind
    named: bool  # a name or the user bears the kind out
    declared_flexible: bool
    mass: float  # kg
    centroid: Floats

    @property
    def is_fastener(self) -> bool:
        return self.kind in FASTENERS

    @property
    def is_flexible(self) -> bool:
        return self.declared_flexible or self.kind in FLEXIBLE


class ItemMaker:
    """Measures each distinct shape once, however the parts are then grouped."""

    def __init__(self, assembly: Assembly, scene: Scene, declared: Declarations) -> None:
        self._assembly, self._scene, self._declared = assembly, scene, declared
        self._groups = {group.id: group for group in assembly.groups}
        self._first_solid = np.cumsum([0, *(len(part.bodies) for part in assembly.parts)])
        self._flexible = set(declared.flexible)
        self._shapes: dict[tuple[int, ...], Shape] = {}
        self._kinds: dict[tuple[tuple[int, ...], str], tuple[Kind, bool]] = {}
        self._single = [self._part(row) for row in range(len(assembly.parts))]

    def items(self, units: Collection[str]) -> list[Item]:
        rows: dict[str, list[int]] = {}
        for row, part in enumerate(self._assembly.parts):
            rows.setdefault(next((g for g in part.groups if g in units), part.id), []).append(row)
        return [
            self._unit(key, members) if len(members) > 1 else self._single[members[0]]
            for key, members in rows.items()
        ]

    def _part(self, row: int) -> Item:
        part, declared = self._assembly.parts[row], self._declared
        if part.bodies not in self._shapes:
            self._shapes[part.bodies] = measure_shape(
                [self._assembly.bodies[b] for b in part.bodies]
            )
        shape, turn = self._shapes[part.bodies], part.placement[:3, :3]
        said = declared.names.get(part.id, ""), declared.descriptions.get(part.id, "")
        text = "; ".join([part.name, *said])
        if (part.bodies, text) not in self._kinds:
            self._kinds[part.bodies, text] = kind_of(shape.outline, text)
        kind, named = self._kinds[part.bodies, text]
        if part.id in declared.kinds:
            kind, named = declared.kinds[part.id], True
        frames = [np.array(self._groups[group].frame) for group in reversed(part.groups)]
        return Item(
            id=part.id,
            name=declared.names.get(part.id, part.name),
            product=part.product,
            parts=(part.id,),
            solids=np.arange(self._first_solid[row], self._first_solid[row + 1]),
            centre=np.mean(part.bbox, axis=0),
            sides=shape.sides,
            axes=np.concatenate([shape.axes @ turn.T, turn.T, *frames]),
            outline=shape.outline.placed(part.placement) if shape.outline else None,
            kind=kind,
            named=named,
            declared_flexible=part.id in self._flexible,
            mass=declared.masses.get(part.id, shape.volume * 1e-6 * (declared.density or 2.0)),
            centroid=turn @ shape.centroid + part.placement[:3, 3],
        )

    def _unit(self, group_id: str, rows: Sequence[int]) -> Item:
        group, inside = self._groups[group_id], [self._single[row] for row in rows]
        largest = max(inside, key=lambda item: float(item.sides.prod()))
        solids = np.concatenate([item.solids for item in inside])
        low, high = self._scene.extents(self._scene.turns[largest.solids[0]].T)
        boxes = np.array([self._assembly.parts[row].bbox for row in rows])
        return Item(
            id=group_id,
            name=self._declared.names.get(group_id, group.name),
            product=group.product,
            parts=tuple(item.id for item in inside),
            solids=solids,
            centre=(boxes[:, 0].min(axis=0) + boxes[:, 1].max(axis=0)) / 2,
            sides=np.sort(high[solids].max(axis=0) - low[solids].min(axis=0))[::-1],
            axes=largest.axes,
            outline=largest.outline,
            kind="unit",
            named=True,
            declared_flexible=all(item.declared_flexible for item in inside),
            mass=sum(item.mass for item in inside),
            centroid=np.average([i.centroid for i in inside], 0, [i.mass + 1e-12 for i in inside]),
        )
