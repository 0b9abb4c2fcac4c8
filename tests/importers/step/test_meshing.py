import math
from types import SimpleNamespace

import numpy as np
import pytest
from OCP.BRep import BRep_Builder, BRep_Tool
from OCP.BRepPrimAPI import (
    BRepPrimAPI_MakeCone,
    BRepPrimAPI_MakeCylinder,
    BRepPrimAPI_MakeSphere,
    BRepPrimAPI_MakeTorus,
)
from OCP.Geom2d import Geom2d_Line
from OCP.gp import gp_Dir2d, gp_Pnt2d
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FORWARD
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS

from masp_cad.importers.step.xcaf import bodies, meshing
from masp_cad.importers.step.xcaf.meshing import CHORD_ERROR
from masp_cad.importers.step.xcaf.shapes import faces_of
from tests.importers.step.models import box, is_watertight, single, volume


@pytest.mark.parametrize(
    ("make", "exact"),
    [
        (lambda: BRepPrimAPI_MakeSphere(5), 4 / 3 * math.pi * 125),
        (lambda: BRepPrimAPI_MakeCone(5, 0, 9), math.pi * 75),
        (lambda: BRepPrimAPI_MakeTorus(9, 3), 2 * math.pi**2 * 81),
    ],
)
def test_meshes_are_welded_outward_and_sound(make, exact):
    (body,) = single("shape", make().Shape()).assembly().bodies
    assert is_watertight(body)
    assert volume(body) == pytest.approx(exact, rel=0.03)
    assert bodies.areas(body.vertices, body.triangles).min() > 1e-9


def test_the_chord_error_does_not_grow_with_size():
    (body,) = single("drum", BRepPrimAPI_MakeCylinder(800, 10).Shape()).assembly().bodies
    wall = body.vertices[body.triangles[body.faces.radius[body.face_of] > 0]]
    middles = (wall + np.roll(wall, 1, axis=1)) / 2
    assert 0 < 800 - np.linalg.norm(middles[..., :2], axis=2).min() <= CHORD_ERROR


def test_an_inside_out_solid_is_turned():
    assert volume(single("block", box().Reversed()).assembly().bodies[0]) == pytest.approx(6)


@pytest.mark.parametrize("lean", [1e-15, -1e-15])
def test_a_cone_whose_seam_leans_by_a_rounding_error(lean):
    cone = BRepPrimAPI_MakeCone(9, 4, 5).Shape()
    face = faces_of(cone)[0]
    edges = TopExp_Explorer(face, TopAbs_EDGE)
    while not BRep_Tool.IsClosed_s(TopoDS.Edge(edges.Current()), face):
        edges.Next()
    seam = TopoDS.Edge(edges.Current().Oriented(TopAbs_FORWARD))
    sides = [Geom2d_Line(gp_Pnt2d(u, 0), gp_Dir2d(lean, 1)) for u in (2 * math.pi, 0)]
    BRep_Builder().UpdateEdge(seam, *sides, face, 1e-7)
    assembly = single("cone", cone).assembly()
    assert assembly.findings == () and is_watertight(assembly.bodies[0])
    assert volume(assembly.bodies[0]) == pytest.approx(math.pi * 5 / 3 * 133, rel=0.02)


def test_a_face_that_the_first_pass_missed_is_meshed_again():
    shape = box()
    meshing.triangulate(faces_of(shape)[1:])
    body, missing = bodies.body_of(shape, True)
    assert missing == 0 and is_watertight(body)


def test_a_face_that_cannot_be_meshed_is_reported():
    shape = box()
    face = faces_of(shape)[0]
    builder = BRep_Builder()
    builder.UpdateFace(face, None, face.Location(), 1e-7)
    assembly = single("block", shape).assembly()
    assert [(f.code, f.parts) for f in assembly.findings] == [("no-solid", ("block-1",))]
    assert len(assembly.bodies[0].triangles) == 10


def test_a_triangle_without_area_is_mended_and_leaves_no_crack():
    vertices = np.array([(0, 0, 0), (2, 0, 0), (0, 2, 0), (0, 0, 2), (1, 0, 0)], float)
    triangles = np.array([(0, 2, 1), (1, 2, 3), (0, 3, 2), (0, 4, 3), (4, 1, 3), (0, 1, 4)])
    face_of = np.array([0, 1, 2, 3, 3, 3])
    bodies._flip_slivers(vertices, triangles, face_of)
    assert bodies.areas(vertices, triangles).min() == 1
    assert is_watertight(SimpleNamespace(triangles=triangles))
    assert np.bincount(face_of).tolist() == [2, 1, 1, 2]
