"""A designer's own assembly guide, and how far a plan agrees with it."""

import json
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count, product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from masp_cad.model.assembly import Assembly
from masp_cad.model.plan import Plan, Step

Instance = frozenset[int]  # rows in Assembly.parts


@dataclass(frozen=True)
class Guide:
    """By CAD name. A name means the parts that have it, or else the groups."""

    stages: tuple[tuple[str, ...], ...] = ()
    subassemblies: tuple[tuple[str, ...], ...] = ()
    bought: tuple[str, ...] = ()
    before: tuple[tuple[str, ...], ...] = ()

    @property
    def names(self) -> set[str]:
        lists = (*self.stages, *self.subassemblies, *self.before, self.bought)
        return {name for names in lists for name in names}


def read_guide(path: Path) -> Guide:
    content = json.loads(path.read_text(encoding="utf-8"))
    stages, groups, before = (
        tuple(map(tuple, content.get(key, ()))) for key in ("stages", "subassemblies", "before")
    )
    return Guide(stages, groups, tuple(content.get("bought", ())), before)


def anonymous(assembly: Assembly) -> Assembly:
    """With "Part N" for every name and id. Instances of one product share N, and rows stay."""
    numbers = count(1)
    number: dict[object, int] = defaultdict(lambda: next(numbers))
    instances: dict[str, Iterator[int]] = defaultdict(lambda: count(1))
    ids = {
        each.id: f"part-{number[each.product]}-{next(instances[each.product])}"
        for each in (*assembly.parts, *assembly.groups)
    }

    def name(key: object, written: str = "any") -> str:
        return f"Part {number[key]}" if written else ""

    parts = tuple(
        replace(
            part,
            id=ids[part.id],
            name=name(part.product),
            product=name(part.product),
            product_id=name(part.product, part.product_id),
            instance_name=name(part.product, part.instance_name),
            groups=tuple(ids[group] for group in part.groups),
        )
        for part in assembly.parts
    )
    groups = tuple(
        replace(
            group,
            id=ids[group.id],
            name=name(group.product),
            product=name(group.product),
            product_id=name(group.product, group.product_id),
            parent=group.parent and ids[group.parent],
        )
        for group in assembly.groups
    )
    bodies = tuple(replace(b, name=name(row, b.name)) for row, b in enumerate(assembly.bodies))
    return Assembly(name(None), bodies, parts, groups, timings=assembly.timings)


class Order(NamedTuple):
    first: str
    second: str
    kept: bool | None  # None where they arrive in one step, or one is not in the plan


class Comparison:
    """`assembly` was planned. `named` is the same with its own names, if those were replaced."""

    def __init__(
        self, plan: Plan, assembly: Assembly, guide: Guide, named: Assembly | None = None
    ) -> None:
        named = named or assembly
        self._guide = guide
        self._boxes = np.array([part.bbox for part in named.parts])
        self._instances = {name: _instances(name, named) for name in sorted(guide.names)}
        self._name = [part.name for part in named.parts]
        for name, instances in self._instances.items():
            for row in (row for instance in instances for row in instance):
                if named.parts[row].name not in self._instances:
                    self._name[row] = name
        rows = {part.id: row for row, part in enumerate(assembly.parts)}
        row_of = {p.id: rows[id_] for p in plan.parts if (id_ := p.cad_id or p.id) in rows}
        self._steps: list[tuple[Step, Instance]] = [
            (step, frozenset(row_of[part] for part in step.parts if part in row_of))
            for station in plan.stations
            for step in station.steps
        ]
        built = {step.workpiece for step, _ in self._steps}
        self._arrivals = [rows for step, rows in self._steps if step.task not in built]

    def orders(self) -> list[Order]:
        return [Order(a, b, self._kept(a, b)) for a, b in self._guide.before]

    def groups(self) -> list[tuple[tuple[str, ...], float]]:
        """Each group with its best Jaccard overlap with the names on a workpiece at any time."""
        held: dict[str, frozenset[str]] = defaultdict(frozenset)
        states = set()
        for step, rows in self._steps:
            held[step.workpiece] |= {self._name[row] for row in rows}
            states.add(held[step.workpiece])
        return [
            (group, max(len(state & {*group}) / len(state | {*group}) for state in states))
            for group in self._guide.subassemblies
        ]

    def lumped(self) -> list[str]:
        """The names, other than bought ones, that arrive in one piece with another named part."""
        found = set()
        for rows in self._arrivals:
            met = [(n, i) for n, each in self._instances.items() for i in each if i & rows]
            found |= {name for name, own in met if any(own.isdisjoint(i) for _, i in met)}
        return sorted(found - set(self._guide.bought))

    def bought(self) -> dict[str, bool]:
        """Whether each instance of a bought item arrives in one step."""
        return {
            name: {sum(bool(i & rows) for rows in self._arrivals) for i in self._instances[name]}
            == {1}
            for name in self._guide.bought
        }

    def _kept(self, first: str, second: str) -> bool | None:
        pairs = list(product(self._instances[first], self._instances[second]))
        if not pairs:
            return None
        a, b = min(pairs, key=lambda pair: self._distance(*pair))
        seen: dict[str, dict[Instance, int]] = defaultdict(dict)
        for index, (step, rows) in enumerate(self._steps):
            here = seen[step.workpiece]
            for instance in (a, b):
                if instance & rows:
                    here.setdefault(instance, index)
            if len(here) == 2:
                return None if here[a] == here[b] else here[a] < here[b]
        return None

    def _distance(self, a: Instance, b: Instance) -> tuple[float, float]:
        """Between their boxes, then between the boxes' centres."""
        (low_a, high_a), (low_b, high_b) = (
            (boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0))
            for boxes in (self._boxes[list(a)], self._boxes[list(b)])
        )
        gap = np.maximum(np.maximum(low_a - high_b, low_b - high_a), 0)
        apart = (low_a + high_a - low_b - high_b) / 2
        return round(float(np.linalg.norm(gap)), 2), round(float(np.linalg.norm(apart)), 2)


def _instances(name: str, assembly: Assembly) -> list[Instance]:
    parts = list(enumerate(assembly.parts))
    return [frozenset([row]) for row, part in parts if part.name == name] or [
        frozenset(row for row, part in parts if group.id in part.groups)
        for group in assembly.groups
        if group.name == name
    ]
