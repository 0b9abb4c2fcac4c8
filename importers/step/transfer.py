"""Staged STEP files to an assembly, through OCCT's XCAF reader."""

import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from OCP.IFSelect import IFSelect_RetDone
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.StepRepr import StepRepr_RepresentationItem
from OCP.StepShape import StepShape_ManifoldSolidBrep, StepShape_ShellBasedSurfaceModel
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDocStd import TDocStd_Document
from OCP.TopAbs import TopAbs_FACE
from OCP.XCAFDoc import XCAFDoc_DocumentTool

from masp_cad.model.assembly import Assembly
from masp_cad.model.errors import InputError
from masp_cad.model.findings import Finding

from .document import assembly_from_document
from .shapes import Shape, unplaced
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
    bodies = _BodyNames(reader, tags)
    assembly = assembly_from_document(document, name, keep_brep, tags=tags, body_name=bodies.of)
    findings = assembly.findings
    if unread := bodies.unread():
        listed = ", ".join(dict.fromkeys(each or "unnamed" for each in unread))[:300]
        message = (
            f"{len(unread)} solid(s) in the file are damaged or belong to no product,"
            f" and are not in the plan: {listed}."
        )
        findings += (Finding("unread-solid", (), message),)
    return replace(assembly, findings=findings, timings={"read": seconds, **assembly.timings})


class _BodyNames:
    """The names of the top file's bodies. OCP gives no access to those of referenced files.

    Look-ups go from shape to entity: OCP copies an entity that is passed to it, so none is found.
    """

    def __init__(self, reader: Any, tags: dict[str, Named]) -> None:
        session = reader.Reader().WS()
        self._transfer, self._model, self._tags = session.TransferReader(), session.Model(), tags
        self._any_named = any(named.name for tag, named in tags.items() if tag.startswith("B"))
        self._shell_owners = {
            surfaces.SbsmBoundaryValue(index + 1).Value(): surfaces
            for surfaces in self._entities(StepShape_ShellBasedSurfaceModel)
            if surfaces.SbsmBoundary() is not None
            for index in range(surfaces.NbSbsmBoundary())
        }

    def of(self, shape: Shape) -> str:
        if not self._any_named or shape.ShapeType() == TopAbs_FACE:
            return ""
        entity = self._transfer.EntityFromShapeResult(unplaced(shape), 1)
        return self._name(self._shell_owners.get(entity, entity))

    def unread(self) -> list[str]:
        """The names of the solids that gave no shape."""
        solids = dict.fromkeys(self._entities(StepShape_ManifoldSolidBrep))
        process = self._transfer.TransientProcess()
        for index in range(1, process.NbMapped() + 1):
            entity = process.Mapped(index)
            if entity in solids and (result := process.MapItem(index)) and result.HasResult():
                del solids[entity]
        return [self._name(solid) for solid in solids]

    def _name(self, entity: Any) -> str:
        if not isinstance(entity, StepRepr_RepresentationItem) or entity.Name() is None:
            return ""
        try:
            return self._tags[entity.Name().ToCString()].name
        except (KeyError, UnicodeDecodeError):  # some other entity, which staging did not tag
            return ""

    def _entities(self, kind: Any) -> Iterator[Any]:
        items = self._model.Entities()
        items.SelectType(kind.get_type_descriptor_s(), True)
        items.Start()
        while items.More():
            yield items.Value()
            items.Next()
