"""The least that any program must do with a STEP file: read it, and mesh each distinct body.

    python benchmarks/whole_job_floor.py FILE

It imports nothing but OCP. The settings are those of masp-cad's reader: names and colours but no
annotations, OCCT's own healing, and meshing to 0.05 mm and 0.5 rad on all cores.
"""

import os
import sys

from OCP.BRep import BRep_Builder
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.IFSelect import IFSelect_RetDone
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDF import TDF_LabelSequence
from OCP.TDocStd import TDocStd_Document
from OCP.TopoDS import TopoDS_Compound
from OCP.XCAFDoc import XCAFDoc_DocumentTool, XCAFDoc_ShapeTool


def read_and_mesh(path: str) -> None:
    document = TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
    XCAFDoc_DocumentTool.SetLengthUnit_s(document, 0.001)
    reader = STEPCAFControl_Reader()
    for mode in ("Layer", "Props", "GDT", "Mat", "View", "SHUO"):
        getattr(reader, f"Set{mode}Mode")(False)
    if reader.ReadFile(path) != IFSelect_RetDone or not reader.Transfer(document):
        raise SystemExit(f"{path} cannot be read")
    labels = TDF_LabelSequence()
    XCAFDoc_DocumentTool.ShapeTool_s(document.Main()).GetShapes(labels)
    builder, distinct = BRep_Builder(), TopoDS_Compound()
    builder.MakeCompound(distinct)
    for label in map(labels.Value, range(1, labels.Length() + 1)):
        if not XCAFDoc_ShapeTool.IsAssembly_s(label):
            builder.Add(distinct, XCAFDoc_ShapeTool.GetShape_s(label))
    BRepMesh_IncrementalMesh(distinct, 0.05, False, 0.5, True)
    os._exit(0)  # freeing the model is no part of the floor


if __name__ == "__main__":
    read_and_mesh(sys.argv[1])
