"""Triangulate shapes with OCCT and fetch the triangles in bulk."""

import io
import struct

import numpy as np
from OCP.BinTools import BinTools, BinTools_FormatVersion
from OCP.BRep import BRep_Builder, BRep_Tool
from OCP.BRepBuilderAPI import BRepBuilderAPI_Copy
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.Geom import Geom_ConicalSurface
from OCP.Geom2d import Geom2d_Line, Geom2d_TrimmedCurve
from OCP.IMeshTools import IMeshTools_MeshAlgoType, IMeshTools_Parameters
from OCP.ShapeFix import ShapeFix_Shape
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FORWARD, TopAbs_REVERSED
from OCP.TopExp import TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS, TopoDS_Face

from masp_cad.model.assembly import Floats, Ints

from .shapes import Shape, compound_of, faces_of, matrix_of

CHORD_ERROR = 0.05  # mm
ANGLE_ERROR = 0.5  # rad

Patch = tuple[Floats, Ints]  # (v, 3) vertices and (t, 3) triangles of one face


def triangulate(shapes: list[Shape]) -> None:
    """Leave a triangulation on every face that OCCT can mesh."""
    everything = compound_of(shapes)
    for face in faces_of(everything):
        if isinstance(BRep_Tool.Surface_s(face, TopLoc_Location()), Geom_ConicalSurface):
            _bound_seams(face)
    BRepMesh_IncrementalMesh(everything, _parameters())


def patches_of(faces: list[Shape]) -> list[Patch | None]:
    """Each triangulated face's mesh, the right side out. None where even a retry gives none."""
    patches = _fetch(faces)
    return [patch or _retry(face) for face, patch in zip(faces, patches, strict=True)]


def _bound_seams(face: Shape) -> None:
    """Trim the endless parameter lines of a cone's seam to the edge.

    OCCT tells the seam's two sides apart by their first points. On an endless line that leans by
    a rounding error it takes the wrong side, and meshes the face wrongly, slowly or not at all.
    """
    face = TopoDS.Face(face.Oriented(TopAbs_FORWARD))
    edges = TopExp_Explorer(face, TopAbs_EDGE)
    while edges.More():
        edge = TopoDS.Edge(edges.Current())
        edges.Next()
        if edge.Orientation() == TopAbs_FORWARD and BRep_Tool.IsClosed_s(edge, face):
            first, last = BRep_Tool.Range_s(edge, face)
            sides = [
                BRep_Tool.CurveOnSurface_s(side, face, first, last)
                for side in (edge, TopoDS.Edge(edge.Reversed()))
            ]
            if first < last and all(isinstance(side, Geom2d_Line) for side in sides):
                trimmed = [Geom2d_TrimmedCurve(side, first, last) for side in sides]
                BRep_Builder().UpdateEdge(edge, *trimmed, face, BRep_Tool.Tolerance_s(edge))


def _parameters() -> IMeshTools_Parameters:
    parameters = IMeshTools_Parameters()
    parameters.Deflection = parameters.DeflectionInterior = CHORD_ERROR
    parameters.Angle = ANGLE_ERROR
    parameters.InParallel = True
    return parameters


def _retry(face: Shape) -> Patch | None:
    """Mesh a repaired copy: finer, as coarse outlines can cross, then by the other algorithm."""
    if not BRep_Tool.IsGeometric_s(face):
        return None
    for scale, algorithm in (
        (0.1, IMeshTools_MeshAlgoType.IMeshTools_MeshAlgoType_Watson),
        (1.0, IMeshTools_MeshAlgoType.IMeshTools_MeshAlgoType_Delabella),
    ):
        parameters = _parameters()
        parameters.Deflection *= scale
        parameters.MeshAlgo = algorithm
        try:
            repair = ShapeFix_Shape(BRepBuilderAPI_Copy(face).Shape())
            repair.Perform()
            BRepMesh_IncrementalMesh(repair.Shape(), parameters)
        except Exception:  # OCCT's exceptions share no base class in Python
            continue
        patches = _fetch(faces_of(repair.Shape()))
        if patches and all(patches):
            return join([patch for patch in patches if patch])
    return None


def join(patches: list[Patch]) -> Patch:
    starts = np.cumsum([0] + [len(vertices) for vertices, _ in patches])
    triangles = [patch[1] + start for patch, start in zip(patches, starts, strict=False)]
    return np.concatenate([p[0] for p in patches]), np.concatenate(triangles).astype(np.int32)


def _fetch(faces: list[Shape]) -> list[Patch | None]:
    """Have OCCT serialise the triangulations: a Python call for each node is far slower."""
    builder, carriers, meshed = BRep_Builder(), [], []
    for index, face in enumerate(faces):
        location = TopLoc_Location()
        mesh = BRep_Tool.Triangulation_s(face, location)
        if mesh is not None and mesh.NbTriangles():
            carriers.append(TopoDS_Face())
            builder.MakeFace(carriers[-1], mesh.Copy())  # a shared one would be written only once
            meshed.append((index, location, mesh.NbNodes()))
    stream = io.BytesIO()
    version = BinTools_FormatVersion.BinTools_FormatVersion_VERSION_3
    BinTools.Write_s(compound_of(carriers), stream, True, False, version)
    data = stream.getvalue()

    patches: list[Patch | None] = [None] * len(faces)
    at = data.index(b"\n", data.index(b"\nTriangulations ") + 1) + 1
    for index, location, expected in meshed:
        nodes, count, has_uv, _ = struct.unpack_from("<ii?d", data, at)
        if nodes != expected:
            raise RuntimeError("this version of OCCT writes triangulations in an unknown layout")
        at += struct.calcsize("<ii?d")
        vertices = np.frombuffer(data, "<f8", 3 * nodes, at).reshape(-1, 3)
        at += nodes * (40 if has_uv else 24)
        triangles = np.frombuffer(data, "<i4", 3 * count, at).reshape(-1, 3) - 1
        at += 12 * count
        inside_out = faces[index].Orientation() == TopAbs_REVERSED
        if not location.IsIdentity():
            matrix = matrix_of(location)
            vertices = vertices @ matrix[:3, :3].T + matrix[:3, 3]
            inside_out ^= bool(np.linalg.det(matrix) < 0)
        patches[index] = vertices, triangles[:, ::-1] if inside_out else triangles
    return patches
