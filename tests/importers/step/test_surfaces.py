import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from OCP.BRepBuilderAPI import BRepBuilderAPI_GTransform, BRepBuilderAPI_NurbsConvert
from OCP.BRepPrimAPI import BRepPrimAPI_MakeCone, BRepPrimAPI_MakeCylinder, BRepPrimAPI_MakeSphere
from OCP.gp import gp_Ax2, gp_Dir, gp_GTrsf, gp_Pnt

from masp_cad.importers.step.xcaf.shapes import faces_of
from masp_cad.importers.step.xcaf.surfaces import describe_faces
from masp_cad.model.assembly import CYLINDER, OTHER, PLANE, REVOLVED

ORIGIN = (30, -20, 10)
axes = st.tuples(st.floats(-1, 1), st.floats(-1, 1), st.floats(0.1, 1))


def described(shape, splines):
    return describe_faces(
        faces_of(BRepBuilderAPI_NurbsConvert(shape).Shape() if splines else shape)
    )


def assert_on_axis(faces, axis):
    assert np.abs(np.cross(faces.axis, axis.Coord())).max() < 1e-6
    assert np.abs(np.cross(faces.origin[0] - ORIGIN, axis.Coord())).max() < 1e-5


@given(axes, st.floats(0.5, 500), st.floats(0.5, 6.2), st.booleans())
def test_cylinders_and_planes_however_stored(direction, radius, angle, splines):
    axis = gp_Dir(*direction)
    shape = BRepPrimAPI_MakeCylinder(gp_Ax2(gp_Pnt(*ORIGIN), axis), radius, 7, angle).Shape()
    faces = described(shape, splines)
    assert faces.kind.tolist() == [CYLINDER, PLANE, PLANE, PLANE, PLANE]
    assert faces.radius == pytest.approx([radius, 0, 0, 0, 0])
    assert faces.axis[1:3] @ axis.Coord() == pytest.approx([1, -1])
    assert_on_axis(faces._replace(axis=faces.axis[:3]), axis)


@given(axes, st.booleans())
def test_cones_however_stored(direction, splines):
    axis = gp_Dir(*direction)
    faces = described(BRepPrimAPI_MakeCone(gp_Ax2(gp_Pnt(*ORIGIN), axis), 6, 2, 5).Shape(), splines)
    assert faces.kind.tolist() == [REVOLVED, PLANE, PLANE]
    assert_on_axis(faces, axis)


def test_an_oval_and_a_sphere_have_no_axis():
    stretch = gp_GTrsf()
    stretch.SetValue(1, 1, 1.02)
    oval = BRepBuilderAPI_GTransform(BRepPrimAPI_MakeCylinder(5, 5).Shape(), stretch).Shape()
    assert described(oval, False).kind.tolist() == [OTHER, PLANE, PLANE]
    assert described(BRepPrimAPI_MakeSphere(5).Shape(), True).kind.tolist() == [OTHER]
