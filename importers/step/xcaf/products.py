"""The product structure of an XCAF document, each product once, without OCCT's helper labels."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepBuilderAPI import BRepBuilderAPI_Sewing
from OCP.Quantity import Quantity_Color, Quantity_TOC_sRGB
from OCP.TCollection import TCollection_AsciiString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label, TDF_LabelSequence, TDF_Tool
from OCP.TopAbs import TopAbs_FACE, TopAbs_SHELL
from OCP.XCAFDoc import (
    XCAFDoc_ColorGen,
    XCAFDoc_ColorSurf,
    XCAFDoc_ColorTool,
    XCAFDoc_DocumentTool,
    XCAFDoc_ShapeTool,
)

from masp_cad.model.assembly import Floats
from masp_cad.model.directions import Vector

from .. import limits
from ..solid_store import ReadSolid
from ..text.staging import OCCT_NAMES, Named
from .shapes import Shape, ShapeTable, compound_of, faces_of, matrix_of, split_shape, unplaced

SEWING_TOLERANCE = 0.01  # mm


class Piece(NamedTuple):
    """A body of a product."""

    shape: Shape  # not placed
    placement: Floats  # (4, 4) in the product's frame
    solid: bool
    name: str
    colour: Vector | None
    ready: ReadSolid | None = None  # if it was read alone; its shape then only tells it from others
    hidden: bool = False


class Instance(NamedTuple):
    product: "Product"
    placement: Floats  # (4, 4) in the parent's frame
    name: str
    colour: Vector | None
    hidden: bool = False


@dataclass(eq=False)
class Product:
    name: str
    product_id: str = ""
    colour: Vector | None = None
    pieces: list[Piece] = field(default_factory=list)
    children: list[Instance] = field(default_factory=list)
    curves: int = 0  # loose curves and points
    declared: bool = True  # false for a label that only holds some of its parent's bodies
    hidden: bool = False
    material: str = ""
    density: float | None = None


class ProductTree:
    """`tags` is given where the labels hold tags from staging in place of names."""

    def __init__(
        self,
        document: Any,
        tags: Mapping[str, Named] | None,
        body_names: ShapeTable[str],
        balls: ShapeTable[list[ReadSolid]] | None = None,
    ) -> None:
        self._balls = balls or ShapeTable()
        self._stand_ins: ShapeTable[list[Shape]] = ShapeTable()
        self._tags, self._body_names = tags, body_names
        self._products: dict[str, Product] = {}
        self._body_colours: ShapeTable[Vector] = ShapeTable()
        self.face_colours: ShapeTable[Vector] = ShapeTable()
        self._hidden_bodies: ShapeTable[bool] = ShapeTable()
        self._on_hidden_layers = _on_hidden_layers(document)
        free = TDF_LabelSequence()
        XCAFDoc_DocumentTool.ShapeTool_s(document.Main()).GetFreeShapes(free)
        self.roots = [self._instance(label, 0) for label in _labels(free)]
        self.products = [*self._products.values()]
        limits.check_tree({p: [c.product for c in p.children] for p in self.products}, None)

    def _instance(self, label: Any, depth: int) -> Instance:
        target = TDF_Label()
        if not XCAFDoc_ShapeTool.GetReferredShape_s(label, target):
            return Instance(self._product(label, depth), np.eye(4), "", None)
        placement = matrix_of(XCAFDoc_ShapeTool.GetLocation_s(label))
        named = self._named(label, "I")
        if named:
            placement[:3, :3] *= named.scale
        product = self._product(target, depth)
        product.declared |= named is not None
        name = named.name if named else ""
        return Instance(product, placement, name, _colour(label), self._is_hidden(label))

    def _product(self, label: Any, depth: int) -> Product:
        if known := self._products.get(_entry(label)):
            return known
        limits.check_depth(depth - 2, None)  # OCCT adds levels of its own below a product
        named = self._named(label, "P")
        name, product_id, _, material, density = named or Named("")
        product = Product(name, product_id, _colour(label), material=material, density=density)
        product.declared, product.hidden = named is not None, self._is_hidden(label)
        if XCAFDoc_ShapeTool.IsAssembly_s(label):
            components = TDF_LabelSequence()
            XCAFDoc_ShapeTool.GetComponents_s(label, components)
            for component in _labels(components):
                _adopt(product, self._instance(component, depth + 1))
        else:
            self._add_shape(product, label)
        if product.declared:
            product.pieces = _sewn(product.pieces)
        self._products[_entry(label)] = product
        return product

    def _add_shape(self, product: Product, label: Any) -> None:
        inner = TDF_LabelSequence()
        XCAFDoc_ShapeTool.GetSubShapes_s(label, inner)
        for each in _labels(inner):
            if self._is_hidden(each):
                solids, sheets, _ = split_shape(XCAFDoc_ShapeTool.GetShape_s(each))
                for body in solids + sheets:
                    self._hidden_bodies[body] = True
            if colour := _colour(each):
                shape = XCAFDoc_ShapeTool.GetShape_s(each)
                solids, sheets, _ = split_shape(shape)
                for body in solids + sheets:
                    self._body_colours[body] = colour
                if shape.ShapeType() in (TopAbs_FACE, TopAbs_SHELL):
                    for face in faces_of(shape):
                        self.face_colours[face] = colour
        solids, sheets, product.curves = split_shape(XCAFDoc_ShapeTool.GetShape_s(label))
        for index, shape in enumerate(solids + sheets):
            name, colour = self._body_names.get(shape) or "", self._body_colours.get(shape)
            placement, hidden = matrix_of(shape.Location()), bool(self._hidden_bodies.get(shape))
            piece = Piece(unplaced(shape), placement, index < len(solids), name, colour)
            product.pieces += self._unpacked(piece._replace(hidden=hidden))

    def _unpacked(self, piece: Piece) -> list[Piece]:
        """The piece, or what it stands for if it is a ball: healing can make several of a solid."""
        if not (solids := self._balls.get(piece.shape)):
            return [piece]
        shapes = self._stand_ins.get(piece.shape) or [compound_of([]) for _ in solids]
        self._stand_ins[piece.shape] = shapes
        pairs = zip(shapes, solids, strict=True)
        return [piece._replace(shape=shape, ready=solid) for shape, solid in pairs]

    def _is_hidden(self, label: Any) -> bool:
        on_hidden_layer = bool(self._on_hidden_layers) and _entry(label) in self._on_hidden_layers
        return on_hidden_layer or not XCAFDoc_ColorTool.IsVisible_s(label)

    def _named(self, label: Any, kind: str) -> Named | None:
        attribute = TDataStd_Name()
        if not label.IsAttribute(TDataStd_Name.GetID_s()):
            return None
        label.FindAttribute(TDataStd_Name.GetID_s(), attribute)
        text = TCollection_AsciiString(attribute.Get()).ToCString()  # by way of UTF-8
        if self._tags is not None:
            return self._tags.get(text) if text.startswith(kind) else None
        return None if not text or text in OCCT_NAMES or text.startswith("=>") else Named(text)


def _adopt(parent: Product, child: Instance) -> None:
    """Add a component; or its contents, where OCCT made it up."""
    inner = child.product
    if inner.declared:
        parent.children.append(child)
        return
    parent.curves += inner.curves
    hidden = child.hidden or inner.hidden
    for piece in inner.pieces:
        colour = child.colour or piece.colour or inner.colour
        placement = child.placement @ piece.placement
        moved = piece._replace(placement=placement, colour=colour, hidden=hidden or piece.hidden)
        parent.pieces.append(moved)
    for each in inner.children:
        placement = child.placement @ each.placement
        parent.children.append(each._replace(placement=placement, hidden=hidden or each.hidden))
    limits.check_instances(len(parent.pieces) + len(parent.children), None)


def _sewn(pieces: list[Piece]) -> list[Piece]:
    """The pieces, with loose faces and open shells joined where they meet."""
    kept: list[Piece] = []
    loose: dict[tuple[bytes, bool], list[Piece]] = {}
    for piece in pieces:
        shell = piece.shape.ShapeType() == TopAbs_SHELL
        if piece.solid or (shell and BRep_Tool.IsClosed_s(piece.shape)):
            kept.append(piece)
        else:
            loose.setdefault((piece.placement.tobytes(), piece.hidden), []).append(piece)
    for group in loose.values():
        shells: list[Shape] = []
        if len(group) > 1:
            sewing = BRepBuilderAPI_Sewing(SEWING_TOLERANCE)
            for piece in group:
                sewing.Add(piece.shape)
            sewing.Perform()
            shells = split_shape(sewing.SewedShape())[1]
        if not 0 < len(shells) < len(group):
            kept += group
            continue
        first = group[0]
        name = first.name if all(piece.name == first.name for piece in group) else ""
        kept += [first._replace(shape=shell, name=name) for shell in shells]
    return kept


def _on_hidden_layers(document: Any) -> set[str]:
    tool, layers = XCAFDoc_DocumentTool.LayerTool_s(document.Main()), TDF_LabelSequence()
    tool.GetLayerLabels(layers)
    entries: set[str] = set()
    for layer in _labels(layers):
        if not tool.IsVisible(layer):
            shapes = TDF_LabelSequence()
            tool.GetShapesOfLayer_s(layer, shapes)
            entries.update(map(_entry, _labels(shapes)))
    return entries


def _entry(label: Any) -> str:
    entry = TCollection_AsciiString()
    TDF_Tool.Entry_s(label, entry)
    return str(entry.ToCString())


def _labels(sequence: Any) -> list[Any]:
    return [sequence.Value(index + 1) for index in range(sequence.Length())]


def _colour(label: Any) -> Vector | None:
    colour = Quantity_Color()
    for kind in (XCAFDoc_ColorSurf, XCAFDoc_ColorGen):
        if XCAFDoc_ColorTool.GetColor_s(label, kind, colour):
            red, green, blue = (round(value, 4) for value in colour.Values(Quantity_TOC_sRGB))
            return red, green, blue
    return None
