"""Staged STEP files to an assembly, through OCCT's XCAF reader."""

import time
from dataclasses import replace
from pathlib import Path
from typing import Any

from OCP.IFSelect import IFSelect_RetDone
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.StepShape import StepShape_ManifoldSolidBrep, StepShape_ShellBasedSurfaceModel
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDocStd import TDocStd_Document
from OCP.XCAFDoc import XCAFDoc_DocumentTool

from masp_cad.model.assembly import Assembly
from masp_cad.model.errors import InputError
from masp_cad.model.findings import Finding, listed

from ..text.staging import TOP_FILE, Named, staged_names
from .document import assembly_from_document, why_empty
from .mirrors import instance_scales
from .shapes import ShapeTable, split_shape


def read_staged(name: str, keep_brep: bool) -> Assembly:
    start = time.perf_counter()
    document = TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
    XCAFDoc_DocumentTool.SetLengthUnit_s(document, 0.001)
    reader = STEPCAFControl_Reader()
    for mode in ("Layer", "Props", "GDT", "Mat", "View", "SHUO"):
        getattr(reader, f"Set{mode}Mode")(False)
    if reader.ReadFile(TOP_FILE) != IFSelect_RetDone:
        raise InputError("the STEP data cannot be parsed")
    tags = staged_names(Path())
    if not reader.Transfer(document):
        raise InputError(why_empty(tags))
    seconds = time.perf_counter() - start

    for tag, scale in instance_scales(reader.Reader().WS().Model()).items():
        if tag in tags:
            tags[tag] = tags[tag]._replace(scale=scale)
    names, unread = _body_names(reader.ChangeReader(), tags)
    assembly = assembly_from_document(document, name, keep_brep, tags=tags, body_names=names)
    findings = assembly.findings
    if unread:
        solids = listed(dict.fromkeys(each[:60] or "unnamed" for each in unread))
        message = (
            f"{len(unread)} solid(s) in the file are damaged or belong to no product,"
            f" and are not in the plan: {solids}."
        )
        findings += (Finding("unread-solid", (), message),)
    return replace(assembly, findings=findings, timings={"read": seconds, **assembly.timings})


def _body_names(reader: Any, tags: dict[str, Named]) -> tuple[ShapeTable[str], list[str]]:
    """The names of the top file's bodies, and those of its solids that gave no shape.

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
    unread = []
    for number in range(1, model.NbEntities() + 1):
        if not isinstance(entity := model.Value(number), kinds):
            continue
        tag = entity.Name().ToCString() if entity.Name() else ""
        name = tags[tag].name if tag in tags else ""
        if entity not in transferred:
            unread += [name] if isinstance(entity, StepShape_ManifoldSolidBrep) else []
        elif name and reader.TransferOne(number):
            solids, sheets, _ = split_shape(reader.Shape(reader.NbShapes()))
            for body in solids + sheets:
                names[body] = name
    return names, unread
