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
from OCP.XSControl import XSControl_Utils

from masp_cad.model.assembly import Assembly
from masp_cad.model.errors import InputError
from masp_cad.model.findings import Finding

from .document import assembly_from_document
from .shapes import ShapeTable, split_shape
from .staging import TOP_FILE, Named, staged_names


def read_staged(name: str, keep_brep: bool) -> Assembly:
    start = time.perf_counter()
    document = TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
    XCAFDoc_DocumentTool.SetLengthUnit_s(document, 0.001)
    reader = STEPCAFControl_Reader()
    for mode in ("Layer", "Props", "GDT", "Mat", "View", "SHUO"):
        getattr(reader, f"Set{mode}Mode")(False)
    if reader.ReadFile(TOP_FILE) != IFSelect_RetDone:
        raise InputError("the STEP data cannot be parsed")
    if not reader.Transfer(document):
        raise InputError("the file holds no solids or surfaces")
    seconds = time.perf_counter() - start

    tags = staged_names(Path())
    body_names, unread = _body_names(reader, tags)
    assembly = assembly_from_document(document, name, keep_brep, tags=tags, body_names=body_names)
    findings = assembly.findings
    if unread:
        listed = ", ".join(dict.fromkeys(each or "unnamed" for each in unread))[:300]
        message = (
            f"{len(unread)} solid(s) in the file are damaged or belong to no product,"
            f" and are not in the plan: {listed}."
        )
        findings += (Finding("unread-solid", (), message),)
    return replace(assembly, findings=findings, timings={"read": seconds, **assembly.timings})


def _body_names(reader: Any, tags: dict[str, Named]) -> tuple[ShapeTable[str], list[str]]:
    """The names of the top file's bodies, and the names of solids that gave no shape."""
    session = reader.Reader().WS()
    process = session.TransferReader().TransientProcess()
    names: ShapeTable[str] = ShapeTable()
    unread = []
    for kind in (StepShape_ManifoldSolidBrep, StepShape_ShellBasedSurfaceModel):
        items = session.Model().Entities()
        items.SelectType(kind.get_type_descriptor_s(), True)
        items.Start()
        while items.More():
            item = items.Value()
            items.Next()
            tag = item.Name().ToCString() if item.Name() else ""
            name = tags[tag].name if tag in tags else ""
            shape = XSControl_Utils().BinderShape(process.Find(item))
            if shape.IsNull():
                unread += [name] if kind is StepShape_ManifoldSolidBrep else []
            elif name:
                solids, sheets, _ = split_shape(shape)
                for body in solids + sheets:
                    names[body] = name
    return names, unread
