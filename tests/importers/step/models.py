"""Small STEP files made for the tests."""

import os
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace
from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox
from OCP.gp import gp_Ax1, gp_Dir, gp_Pln, gp_Pnt, gp_Trsf, gp_Vec
from OCP.Quantity import Quantity_Color, Quantity_TOC_sRGB
from OCP.STEPCAFControl import STEPCAFControl_Writer
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDocStd import TDocStd_Document
from OCP.TopLoc import TopLoc_Location
from OCP.XCAFDoc import XCAFDoc_ColorSurf, XCAFDoc_DocumentTool

from masp_cad.importers.step.text.sources import find_sources
from masp_cad.importers.step.text.staging import stage
from masp_cad.importers.step.xcaf.document import assembly_from_document
from masp_cad.importers.step.xcaf.transfer import read_staged


def box(x=0, size=(1, 2, 3)):
    return BRepPrimAPI_MakeBox(gp_Pnt(x, 0, 0), *size).Shape()


def sheet():
    return BRepBuilderAPI_MakeFace(gp_Pln(), -50, 50, -50, 50).Face()


def at(x=0, y=0, z=0, turn=0):
    """A turn about z in degrees, then a shift."""
    transform = gp_Trsf()
    transform.SetRotation(gp_Ax1(gp_Pnt(), gp_Dir(0, 0, 1)), np.radians(turn))
    transform.SetTranslationPart(gp_Vec(x, y, z))
    return transform


class Model:
    """An XCAF document."""

    def __init__(self):
        self.document = TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
        self.shapes = XCAFDoc_DocumentTool.ShapeTool_s(self.document.Main())

    def part(self, name, shape):
        return self._name(self.shapes.AddShape(shape, False), name)

    def group(self, name, *children):
        """Each child is (label, transform) or (label, transform, instance name)."""
        label = self._name(self.shapes.NewShape(), name)
        for child, transform, *named in children:
            component = self.shapes.AddComponent(label, child, TopLoc_Location(transform))
            self._name(component, "".join(named))
        self.shapes.UpdateAssemblies()
        return label

    def paint(self, label, colour):
        tool = XCAFDoc_DocumentTool.ColorTool_s(self.document.Main())
        tool.SetColor(label, Quantity_Color(*colour, Quantity_TOC_sRGB), XCAFDoc_ColorSurf)

    def write(self, path, part_files=False):
        writer = STEPCAFControl_Writer()
        assert writer.Transfer(self.document, **({"theIsMulti": ""} if part_files else {}))
        writer.Write(os.fspath(path))
        return path

    def assembly(self, keep_brep=False):
        return assembly_from_document(self.document, "model", keep_brep)

    def _name(self, label, name):
        if name:
            TDataStd_Name.Set_s(label, TCollection_ExtendedString(name, True))
        return label


def single(name, shape):
    model = Model()
    model.part(name, shape)
    return model


def pair():
    """A plate, and a pin 10 mm above it."""
    model = Model()
    plate, pin = model.part("plate", box(size=(9, 9, 1))), model.part("pin", box())
    model.group("top", (plate, at(), "first"), (pin, at(z=10), "second"))
    return model


def edit(path, old, new, count=-1):
    data = path.read_bytes()
    assert old in data
    path.write_bytes(data.replace(old, new, count))
    return path


def read_here(path):
    """What read_step's child does, without the second that it takes to start one."""
    sources, _ = find_sources(path)
    with TemporaryDirectory() as folder, chdir(folder):
        stage(sources, Path())
        return read_staged(path.stem, False)


def volume(body):
    a, b, c = body.vertices[body.triangles.T]
    return np.einsum("ij,ij->", a, np.cross(b, c)) / 6


def is_watertight(body):
    edges = body.triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2).tolist()
    return sorted(edges) == sorted(edge[::-1] for edge in edges)


def codes(assembly):
    return [finding.code for finding in assembly.findings]
