"""Walking and placing OCCT shapes."""

from collections.abc import Iterable
from typing import Any, Generic, TypeAlias, TypeVar

import numpy as np
from OCP.BRep import BRep_Builder, BRep_Tool
from OCP.TopAbs import TopAbs_COMPOUND, TopAbs_COMPSOLID, TopAbs_FACE, TopAbs_SHELL, TopAbs_SOLID
from OCP.TopExp import TopExp, TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS, TopoDS_Compound, TopoDS_Iterator
from OCP.TopTools import TopTools_IndexedMapOfShape

from masp_cad.model.assembly import Floats

Shape: TypeAlias = Any  # OCP has no type information
Value = TypeVar("Value")


class ShapeTable(Generic[Value]):
    """A dictionary keyed by shapes, wherever they are placed."""

    def __init__(self) -> None:
        self._keys = TopTools_IndexedMapOfShape()
        self._values: dict[int, Value] = {}

    def __len__(self) -> int:
        return len(self._values)

    def __setitem__(self, shape: Shape, value: Value) -> None:
        self._values[self._keys.Add(unplaced(shape))] = value

    def get(self, shape: Shape) -> Value | None:
        return self._values.get(self._keys.FindIndex(unplaced(shape)))


def unplaced(shape: Shape) -> Shape:
    return shape.Located(TopLoc_Location())


def matrix_of(location: Any) -> Floats:
    """(4, 4), with any scale or mirror."""
    if location.IsIdentity():
        return np.eye(4)
    value = location.Transformation().Value
    return np.array([[value(i, j) for j in (1, 2, 3, 4)] for i in (1, 2, 3)] + [[0, 0, 0, 1.0]])


def compound_of(shapes: Iterable[Shape]) -> Shape:
    builder, compound = BRep_Builder(), TopoDS_Compound()
    builder.MakeCompound(compound)
    for shape in shapes:
        builder.Add(compound, shape)
    return compound


def faces_of(shape: Shape) -> list[Shape]:
    faces = TopTools_IndexedMapOfShape()
    TopExp.MapShapes_s(shape, TopAbs_FACE, faces)
    return [TopoDS.Face(faces.FindKey(index + 1)) for index in range(faces.Extent())]


def has_surfaces(shape: Shape) -> bool:
    """False where the file holds only the shape's triangles."""
    faces = TopExp_Explorer(shape, TopAbs_FACE)
    return bool(faces.More() and BRep_Tool.IsGeometric_s(TopoDS.Face(faces.Current())))


def split_shape(shape: Shape) -> tuple[list[Shape], list[Shape], int]:
    """The solids, the loose shells and faces, and the number of loose curves and points."""
    solids, sheets, curves = [], [], 0
    waiting = [] if shape.IsNull() else [shape]
    while waiting:
        shape = waiting.pop()
        kind = shape.ShapeType()
        if kind in (TopAbs_COMPOUND, TopAbs_COMPSOLID):
            inner, children = [], TopoDS_Iterator(shape)
            while children.More():
                inner.append(children.Value())
                children.Next()
            waiting += reversed(inner)
        elif kind == TopAbs_SOLID:
            solids.append(shape)
        elif kind in (TopAbs_SHELL, TopAbs_FACE):
            sheets.append(shape)
        else:
            curves += 1
    return solids, sheets, curves
