"""Staged STEP files to an assembly, through OCCT's XCAF reader."""

import time
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from OCP.IFSelect import IFSelect_RetDone
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.StepShape import StepShape_ManifoldSolidBrep, StepShape_ShellBasedSurfaceModel
from OCP.StepVisual import StepVisual_Invisibility
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDocStd import TDocStd_Document
from OCP.XCAFDoc import XCAFDoc_DocumentTool

from masp_cad.model.assembly import Assembly
from masp_cad.model.errors import InputError
from masp_cad.model.findings import Finding, listed

from ..solid_store import ReadSolid
from ..text.staging import TOP_FILE, TREE_FILE, Named, staged_names
from .distinct_bodies import DistinctBodies
from .document import assembly_from_document, why_empty
from .entities import entities_of
from .long_edges import add_pcurves
from .mirrors import instance_scales
from .products import ProductTree
from .shapes import ShapeTable, split_shape


class SolidLost(Exception):
    """A ball in the tree did not become one solid, so the file must be read whole."""


def read_solid(file: Path) -> list[ReadSolid]:
    """What a file of one solid heals into. Nothing, unless it is sound and gives only solids."""
    document, reader = _document_and_reader()
    if reader.ReadFile(str(file)) != IFSelect_RetDone:
        return []
    model = reader.Reader().WS().Model()
    if any(model.GlobalCheck(syntax).HasFailed() for syntax in (True, False)):
        return []
    add_pcurves(model)
    if not reader.Transfer(document):
        return []
    tree = ProductTree(document, {}, ShapeTable())
    if len(tree.products) != 1:
        return []
    (product,) = tree.products
    pieces = product.pieces
    plain = all(piece.solid and np.array_equal(piece.placement, np.eye(4)) for piece in pieces)
    if not plain or product.curves or product.colour or any(piece.colour for piece in pieces):
        return []
    distinct = DistinctBodies(pieces, tree.face_colours, False)
    return [distinct.alone(piece) for piece in pieces]


def read_staged(
    name: str, keep_brep: bool, ready: Mapping[str, list[ReadSolid]] | None = None
) -> Assembly:
    """ready: by tag, the solids that were read alone, for which the tree's file has balls."""
    start = time.perf_counter()
    document, reader = _document_and_reader()
    if reader.ReadFile(TREE_FILE if ready else TOP_FILE) != IFSelect_RetDone:
        raise InputError("the STEP data cannot be parsed")
    tags, model = staged_names(Path()), reader.Reader().WS().Model()
    add_pcurves(model)
    reader.SetLayerMode(any(True for _ in entities_of(model, StepVisual_Invisibility)))
    if not reader.Transfer(document):
        raise InputError(why_empty(tags))
    seconds = time.perf_counter() - start

    for tag, scale in instance_scales(model).items():
        if tag in tags:
            tags[tag] = tags[tag]._replace(scale=scale)
    names, balls, unread = _bodies(reader.ChangeReader(), tags, ready or {})
    assembly = assembly_from_document(
        document, name, keep_brep, tags=tags, body_names=names, balls=balls
    )
    findings = assembly.findings
    if unread:
        solids = listed(dict.fromkeys(each[:60] or "unnamed" for each in unread))
        message = (
            f"{len(unread)} solid(s) in the file are damaged or belong to no product,"
            f" and are not in the plan: {solids}."
        )
        findings += (Finding("unread-solid", (), message),)
    return replace(assembly, findings=findings, timings={"read": seconds, **assembly.timings})


def _document_and_reader() -> tuple[Any, Any]:
    document = TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
    XCAFDoc_DocumentTool.SetLengthUnit_s(document, 0.001)
    reader = STEPCAFControl_Reader()
    for mode in ("Layer", "Props", "GDT", "Mat", "View", "SHUO"):
        getattr(reader, f"Set{mode}Mode")(False)
    return document, reader


def _bodies(
    reader: Any, tags: dict[str, Named], ready: Mapping[str, list[ReadSolid]]
) -> tuple[ShapeTable[str], ShapeTable[list[ReadSolid]], list[str]]:
    """The names of the top file's bodies, what its balls stand for, and its solids without shape.

    OCP gives no access to referenced files, and cannot look up an entity that is passed to it.
    Transferring an entity again by its number returns the shape that it already has.
    """
    process, model = reader.WS().TransferReader().TransientProcess(), reader.WS().Model()
    kinds = (StepShape_ManifoldSolidBrep, StepShape_ShellBasedSurfaceModel)
    transferred = {
        entity
        for index in range(1, process.NbMapped() + 1)
        if isinstance(entity := process.Mapped(index), kinds) and process.MapItem(index).HasResult()
    }
    names: ShapeTable[str] = ShapeTable()
    balls: ShapeTable[list[ReadSolid]] = ShapeTable()
    unread = []
    for number in range(1, model.NbEntities() + 1):
        if not isinstance(entity := model.Value(number), kinds):
            continue
        tag = entity.Name().ToCString() if entity.Name() else ""
        name = tags[tag].name if tag in tags else ""
        if entity not in transferred:
            unread += [name] if isinstance(entity, StepShape_ManifoldSolidBrep) else []
        elif (name or tag in ready) and reader.TransferOne(number):
            solids, sheets, _ = split_shape(reader.Shape(reader.NbShapes()))
            for body in solids + sheets if name else ():
                names[body] = name
            if tag in ready and len(solids) == 1 and not sheets:
                balls[solids[0]] = ready[tag]
    if len(balls) != len(ready):
        raise SolidLost
    return names, balls, unread
