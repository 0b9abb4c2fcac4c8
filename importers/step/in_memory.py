"""To and from the CAD objects of a Python program. Importing this module loads CadQuery."""

import re
import unicodedata
from collections.abc import Collection
from io import BytesIO
from typing import Any
from urllib.parse import quote, unquote

import cadquery as cq
from cadquery.occ_impl.assembly import toCAF
from OCP.BinTools import BinTools
from OCP.gp import gp_Trsf
from OCP.TCollection import TCollection_AsciiString, TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_ChildIterator
from OCP.TDocStd import TDocStd_Document
from OCP.TopoDS import TopoDS_Shape
from OCP.XCAFDoc import XCAFDoc_DocumentTool

from masp_cad.model.assembly import Assembly
from masp_cad.model.errors import InputError

from .xcaf.document import assembly_from_document

NAME = "assembly"


def assembly_from_memory(model: Any, keep_brep: bool = True) -> Assembly:
    """From a cq.Assembly, a Workplane, an OCP shape, or anything that has one as `wrapped`.

    Meshing changes shapes, so it works on a copy.
    """
    if isinstance(model, cq.Assembly):
        nodes = [node for _, node in model.traverse() if node.obj is not None]
        if not nodes:
            raise InputError("it holds no shapes", place="assembly")
        objects = {id(node.obj): node.obj for node in nodes}
        copies = dict(zip(objects, _copied([_shape(obj) for obj in objects.values()]), strict=True))
        _, document = toCAF(_rebuilt(model, copies), True)
        _unquote_names(document)
        return assembly_from_document(document, _name(model), keep_brep)
    document = TDocStd_Document(TCollection_ExtendedString("XmlOcaf"))
    (shape,) = _copied([_shape(model)])
    XCAFDoc_DocumentTool.ShapeTool_s(document.Main()).AddShape(shape.wrapped, True)
    return assembly_from_document(document, getattr(model, "label", "") or NAME, keep_brep)


def cadquery_assembly(assembly: Assembly, ids: Collection[str], new: Collection[str]) -> Any:
    """These parts in their places, each named by its id, with the `new` ones in orange."""
    result, shapes = cq.Assembly(name=NAME), {}
    for part in (part for part in assembly.parts if part.id in ids):
        if part.bodies not in shapes:
            bodies = [_read(assembly.bodies[row].brep) for row in part.bodies]
            shapes[part.bodies] = cq.Compound.makeCompound(bodies) if bodies[1:] else bodies[0]
        pose = gp_Trsf()
        pose.SetValues(*part.placement[:3].ravel().tolist())
        colour = (1.0, 0.56, 0.12) if part.id in new else part.colour or (0.8, 0.8, 0.8)
        result.add(
            shapes[part.bodies], name=part.id, loc=cq.Location(pose), color=cq.Color(*colour)
        )
    return result


def _shape(model: Any) -> Any:
    if isinstance(model, cq.Workplane):
        shapes = [value for value in model.vals() if isinstance(value, cq.Shape)]
        return shapes[0] if len(shapes) == 1 else cq.Compound.makeCompound(shapes)
    shape = getattr(model, "wrapped", model)
    if not isinstance(shape, TopoDS_Shape) or shape.IsNull():
        cause = f"expected a STEP file, a cq.Assembly or a shape, not {type(model).__name__}"
        raise InputError(cause, place="assembly")
    return cq.Shape.cast(shape)


def _copied(shapes: list[Any]) -> list[Any]:
    """All in one go, so that what the shapes share stays shared."""
    stream = BytesIO()
    BinTools.Write_s(cq.Compound.makeCompound(shapes).wrapped, stream)
    return list(_read(stream.getvalue()))


def _read(brep: bytes) -> Any:
    shape = TopoDS_Shape()
    BinTools.Read_s(shape, BytesIO(brep))
    return cq.Shape.cast(shape)


def _rebuilt(node: Any, copies: dict[int, Any]) -> Any:
    """With its names quoted as ASCII, since `toCAF` takes each byte of UTF-8 for a character."""
    copy = cq.Assembly(copies.get(id(node.obj)), node.loc, quote(_name(node)), node.color)
    for number, child in enumerate(node.children, 1):
        name = child.name if _name(child) != NAME else f"part {number}"
        copy.add(_rebuilt(child, copies), name=quote(name))
    return copy


def _unquote_names(document: Any) -> None:
    labels = TDF_ChildIterator(XCAFDoc_DocumentTool.ShapesLabel_s(document.Main()), True)
    while labels.More():
        label, attribute = labels.Value(), TDataStd_Name()
        if label.IsAttribute(TDataStd_Name.GetID_s()):
            label.FindAttribute(TDataStd_Name.GetID_s(), attribute)
            name = unquote(TCollection_AsciiString(attribute.Get()).ToCString())
            composed = unicodedata.normalize("NFC", name)  # as the names in STEP files are
            TDataStd_Name.Set_s(label, TCollection_ExtendedString(composed, True))
        labels.Next()


def _name(node: Any) -> str:
    """CadQuery gives an unnamed node a random UUID, which would change the plan from run to run."""
    return (
        NAME
        if re.fullmatch(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}", node.name)
        else str(node.name)
    )
