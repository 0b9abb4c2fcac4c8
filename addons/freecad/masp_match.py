"""Find each plan part's shape among the exported ones, by its box and then its name."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from masp_tree import Node

SLACK = 0.02  # of a part's diagonal: both boxes may come from meshes
CHORD = 0.002  # of a shape's diagonal, for the mesh that gives its box
LEAST = 0.1  # mm


class Piece(NamedTuple):
    """An unplaced shape, and where this instance of it stands."""

    shape: Any
    placement: Any
    name: str


def match(parts: list[dict[str, Any]], root: Node) -> dict[str, Piece]:
    """Pieces by part id. An item without geometry, or one that nothing fits, has none."""
    parts = [part for part in parts if part["bbox"]]
    wholes = [Piece(node.shape, node.placement, node.name) for node in root.parts()]
    found = _closest([part for part in parts if part["cad_body"] is None], wholes)
    rest = [part for part in parts if part["id"] not in found]
    if rest:  # masp-cad took a part's bodies singly
        taken = set(map(id, found.values()))
        bodies = [body for whole in wholes if id(whole) not in taken for body in _bodies(whole)]
        found.update(_closest(rest, bodies))
    return found


def _bodies(whole: Piece) -> list[Piece]:
    shape = whole.shape
    bodies = shape.Solids + [shell for shell in shape.Shells if not _in_solid(shell, shape)]
    return [Piece(body, whole.placement, whole.name) for body in bodies or [shape]]


def _in_solid(shell: Any, shape: Any) -> bool:
    return any(shell.isSame(other) for solid in shape.Solids for other in solid.Shells)


def _closest(parts: list[dict[str, Any]], pieces: list[Piece]) -> dict[str, Piece]:
    if not parts or not pieces:
        return {}
    boxes = _boxes(pieces)
    pairs = []
    for part in parts:
        box = np.array(part["bbox"])
        errors = np.abs(boxes - box).max(axis=(1, 2))
        for row in np.flatnonzero(errors <= LEAST + SLACK * np.linalg.norm(box[1] - box[0])):
            pairs.append((pieces[row].name != part["cad_name"], errors[row], part["id"], row))
    found: dict[str, Piece] = {}
    used = set()
    for _, _, part_id, row in sorted(pairs):
        if part_id not in found and row not in used:
            found[part_id] = pieces[row]
            used.add(row)
    return found


def _boxes(pieces: list[Piece]) -> Any:
    """(n, 2, 3) mm. FreeCAD's own BoundBox is loose round splines and turned parts."""
    meshes = {}
    boxes = np.full((len(pieces), 2, 3), np.inf)
    for row, (shape, placement, _) in enumerate(pieces):
        if id(shape) not in meshes:
            vertices, _ = shape.copy().tessellate(CHORD * shape.BoundBox.DiagonalLength)
            meshes[id(shape)] = np.array([tuple(vertex) for vertex in vertices])
        if len(meshes[id(shape)]):
            matrix = np.reshape(placement.toMatrix().A, (4, 4))
            points = meshes[id(shape)] @ matrix[:3, :3].T + matrix[:3, 3]
            boxes[row] = points.min(axis=0), points.max(axis=0)
    return boxes
