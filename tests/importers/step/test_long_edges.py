"""Long spline edges get their pcurves before OCCT heals them, and the mesh stays right."""

import cadquery as cq
import numpy as np
import pytest
from OCP.STEPControl import STEPControl_Reader

from masp_cad.importers.step import read_step
from masp_cad.importers.step.xcaf import long_edges, transfer
from tests.importers.step.models import edit, is_watertight, read_here, volume

TURNS, RADIUS = 6, 10


def coil(path, write_pcurves=False):
    """A wire of triangular section, whose edges and flanks have 241 control points each."""
    angles = np.linspace(0, 2 * np.pi * TURNS, 239)

    def helix(radius, lift):
        points = [(radius * np.cos(a), radius * np.sin(a), a + lift) for a in angles]
        return cq.Edge.makeSpline([cq.Vector(*point) for point in points], parameters=[*angles])

    edges = [helix(RADIUS - 1, -1), helix(RADIUS - 1, 1), helix(RADIUS + 2, 0)]
    faces = [cq.Face.makeRuledSurface(edges[n - 1], edges[n]) for n in range(3)]
    for end in (0, 1):
        corners = [edge.positionAt(end) for edge in edges]
        faces.append(cq.Face.makeFromWires(cq.Wire.makePolygon(corners, close=True)))
    cq.Solid.makeSolid(cq.Shell.makeShell(faces)).exportStep(str(path), write_pcurves=write_pcurves)
    return path


def added(path):
    reader = STEPControl_Reader()
    reader.ReadFile(str(path))
    return long_edges.add_pcurves(reader.StepModel())


@pytest.mark.parametrize(("unit", "scale"), [(b".MILLI.", 1), (b".CENTI.", 10)])
def test_a_coil_is_closed_and_as_large_as_without_them(tmp_path, monkeypatch, unit, scale):
    path = edit(coil(tmp_path / "coil.step"), b".MILLI.", unit)
    assert added(path) == 6
    (apart,), (whole,) = read_step(path).bodies, read_here(path).bodies
    monkeypatch.setattr(transfer, "add_pcurves", lambda _: 0)
    (healed,) = read_here(path).bodies
    assert np.array_equal(apart.triangles, whole.triangles)
    assert is_watertight(apart)
    assert volume(apart) == pytest.approx(volume(healed), rel=0.005)
    assert volume(apart) == pytest.approx(3 * 2 * np.pi * RADIUS * TURNS * scale**3, rel=0.03)


def test_the_files_own_pcurves_are_left_alone(tmp_path):
    assert added(coil(tmp_path / "coil.step", write_pcurves=True)) == 0


def test_an_edge_that_leaves_its_surface_is_left_to_occt(tmp_path):
    reader = STEPControl_Reader()
    reader.ReadFile(str(coil(tmp_path / "coil.step")))
    edge, _ = next(long_edges._long_edges(reader.StepModel()))
    point = edge.EdgeGeometry().ControlPointsListValue(100)
    point.Init3D(point.Name(), 0, 0, 0)
    assert long_edges.add_pcurves(reader.StepModel()) == 4


def test_a_damaged_spline_is_left_to_occt(tmp_path):
    assert added(edit(coil(tmp_path / "coil.step"), b"KNOTS('',3,(", b"KNOTS('',30,(")) == 0
