"""Hand a design over as a CAD program would: in some pose, order and unit, and with its names."""

import random
from itertools import count
from pathlib import Path
from typing import NamedTuple

import cadquery as cq

from masp_cad.importers.step.in_memory import assembly_from_memory
from masp_cad.model.assembly import Assembly

from .drawing import Drawn
from .products import Design


class Pose(NamedTuple):
    """0 leaves each as it was drawn; any other number is a seed."""

    turn: int = 0
    order: int = 0


def assembly_of(design: Design, pose: Pose) -> tuple[Assembly, dict[str, str]]:
    """With the key of each of its parts, by id."""
    assembly = assembly_from_memory(tree := _tree(design, pose))
    return assembly, keys_of(assembly, tree)


def write_step(design: Design, pose: Pose, path: Path, inches: bool = False) -> cq.Assembly:
    (tree := _tree(design, pose)).export(
        str(path), unit="MM", outputUnit="INCH" if inches else "MM"
    )
    return tree


def keys_of(assembly: Assembly, tree: cq.Assembly) -> dict[str, str]:
    key = {node.name: node.metadata["key"] for _, node in tree.traverse() if node.metadata}
    return {part.id: key.get(part.instance_name) or key[part.name] for part in assembly.parts}


def _tree(design: Design, pose: Pose) -> cq.Assembly:
    chance, parts = random.Random(pose.turn), list(enumerate(design.parts))
    axis = chance.gauss(0, 1), chance.gauss(0, 1), chance.gauss(0, 1)
    turn = cq.Location((0, 0, 0), axis, chance.uniform(0, 360) * bool(pose.turn))
    if pose.order:
        random.Random(pose.order).shuffle(parts)
    root, numbers = cq.Assembly(name="product"), count(1)
    groups: dict[str, cq.Assembly] = {}
    for number, part in parts:
        group = "" if design.habits.flat else part.group
        if group and group not in groups:
            name = f"{7000 + next(numbers)}-00" if design.habits.numbered else group
            groups[group] = cq.Assembly(name=name)
        name = f"{1000 + 7 * number}-01" if design.habits.numbered else f"{part.name} #{number}"
        _add(groups.get(group, root), part._replace(name=name, at=turn * part.at), design)
    for group_tree in groups.values():
        root.add(group_tree)
    return root


def _add(parent: cq.Assembly, part: Drawn, design: Design) -> None:
    shapes = [body.val() for body in part.bodies]
    bodies, about = [each for each in shapes if isinstance(each, cq.Shape)], {"key": part.key}
    if len(bodies) == 1 or design.habits.bearing_is_a_part:
        shape = bodies[0] if len(bodies) == 1 else cq.Compound.makeCompound(bodies)
        parent.add(shape, name=part.name, loc=part.at, metadata=about)
        return
    holder = parent if design.habits.flat else cq.Assembly(name=part.name)
    for k, body in enumerate(bodies, 1):
        holder.add(body, name=f"{part.name}_PART{k}", loc=part.at, metadata=about)
    if holder is not parent:
        parent.add(holder)
