"""Give long spline edges, such as a modelled thread's, their curves on the faces beside them.

Most files leave these *pcurves* out, and OCCT's healing projects points of the edge to make them.
It starts each projection from the last point's result, which on a helix is too far off, and then
searches the whole surface. That takes the square of the edge's length. Here each projection starts
from where the points before it lead.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from typing import Any

import numpy as np
from OCP.Geom2dAPI import Geom2dAPI_Interpolate
from OCP.GeomToStep import GeomToStep_MakeBoundedCurve
from OCP.gp import gp_Pnt2d
from OCP.ShapeAnalysis import ShapeAnalysis_Surface
from OCP.StepData import StepData_Factors
from OCP.StepGeom import (
    StepGeom_BSplineCurveWithKnots,
    StepGeom_BSplineSurfaceWithKnots,
    StepGeom_HArray1OfPcurveOrSurface,
    StepGeom_Pcurve,
    StepGeom_PcurveOrSurface,
    StepGeom_PreferredSurfaceCurveRepresentation,
    StepGeom_SurfaceCurve,
)
from OCP.StepRepr import StepRepr_DefinitionalRepresentation, StepRepr_HArray1OfRepresentationItem
from OCP.StepShape import StepShape_EdgeCurve, StepShape_EdgeLoop, StepShape_FaceSurface
from OCP.StepToGeom import StepToGeom
from OCP.TColgp import TColgp_HArray1OfPnt2d
from OCP.TCollection import TCollection_HAsciiString
from OCP.TColStd import TColStd_HArray1OfReal

from .entities import entities_of

LONG = 200  # control points, of the edge and along the surface
POINTS_PER_SPAN = 3
STRAY = 0.004  # of the distance between two points: how far the pcurve may lie from the edge


def add_pcurves(model: Any) -> int:
    """Add them to a STEP model that is yet to be transferred, and tell how many there are."""
    found: dict[Any, list[Any]] = {}
    with suppress(Exception):  # a damaged entity; OCCT's exceptions share no base class in Python
        for edge, surface in _long_edges(model):
            if pcurve := _pcurve(edge.EdgeGeometry(), surface):
                found.setdefault(edge, []).append(pcurve)
    for edge, pcurves in found.items():
        edge.SetEdgeGeometry(_on_surfaces(edge.EdgeGeometry(), pcurves))
    return sum(map(len, found.values()))


def _long_edges(model: Any) -> Iterator[tuple[Any, Any]]:
    """Each with a long surface that it bounds."""
    surfaces = {
        surface
        for surface in entities_of(model, StepGeom_BSplineSurfaceWithKnots)
        if max(surface.NbControlPointsListI(), surface.NbControlPointsListJ()) >= LONG
    }
    for face in entities_of(model, StepShape_FaceSurface) if surfaces else ():
        if (surface := face.FaceGeometry()) not in surfaces:
            continue
        for loop in (face.BoundsValue(n + 1).Bound() for n in range(face.NbBounds())):
            for n in range(loop.NbEdgeList() if isinstance(loop, StepShape_EdgeLoop) else 0):
                edge = loop.EdgeListValue(n + 1).EdgeElement()
                curve = edge.EdgeGeometry() if isinstance(edge, StepShape_EdgeCurve) else None
                spline = isinstance(curve, StepGeom_BSplineCurveWithKnots)
                if curve and spline and curve.NbControlPointsList() >= LONG:
                    yield edge, surface


def _pcurve(step_curve: Any, step_surface: Any) -> Any:
    """None unless the whole curve lies on the surface, and crosses no seam of it."""
    as_written = StepData_Factors()  # a spline's parameters have no unit
    curve = StepToGeom.MakeBSplineCurve_s(step_curve, as_written)
    surface = ShapeAnalysis_Surface(StepToGeom.MakeBSplineSurface_s(step_surface, as_written))
    knots = [curve.Knot(n) for n in range(curve.FirstUKnotIndex(), curve.LastUKnotIndex() + 1)]
    places = np.linspace(0, len(knots) - 1, POINTS_PER_SPAN * (len(knots) - 1) + 1)
    times = np.interp(places, np.arange(len(knots)), knots).tolist()
    points = [curve.Value(time) for time in times]
    stray = STRAY * float(np.median([a.Distance(b) for a, b in pairwise(points)]))
    if curve.IsClosed() or surface.IsUClosed(stray) or surface.IsVClosed(stray):
        return None

    flat, parameters = TColgp_HArray1OfPnt2d(1, len(times)), TColStd_HArray1OfReal(1, len(times))
    path: list[Any] = []
    for n, (time, point) in enumerate(zip(times, points, strict=True)):
        if n < 2:
            path.append(surface.ValueOfUV(point, stray))
        else:
            onward = (time - times[n - 1]) / (times[n - 1] - times[n - 2])
            last, before = path[-1].XY(), path[-2].XY()
            guess = gp_Pnt2d(last + (last - before) * onward)
            path.append(surface.NextValueOfUV(guess, point, 10 * stray))
        if surface.Gap() > stray:
            return None
        flat.SetValue(n + 1, path[-1])
        parameters.SetValue(n + 1, time)
    fit = Geom2dAPI_Interpolate(flat, parameters, False, 1e-12)
    fit.Perform()
    pcurve = fit.Curve()
    for time in (np.add(times[1:], times[:-1]) / 2).tolist():
        if surface.Value(pcurve.Value(time)).Distance(curve.Value(time)) > stray:
            return None

    items = StepRepr_HArray1OfRepresentationItem(1, 1)
    items.SetValue(1, GeomToStep_MakeBoundedCurve(pcurve, as_written).Value())
    representation, entity = StepRepr_DefinitionalRepresentation(), StepGeom_Pcurve()
    representation.SetItems(items)
    entity.Init(TCollection_HAsciiString(""), step_surface, representation)
    return entity


def _on_surfaces(curve: Any, pcurves: list[Any]) -> Any:
    associated = StepGeom_HArray1OfPcurveOrSurface(1, len(pcurves))
    for n, pcurve in enumerate(pcurves, 1):
        choice = StepGeom_PcurveOrSurface()
        choice.SetValue(pcurve)
        associated.SetValue(n, choice)
    master = StepGeom_PreferredSurfaceCurveRepresentation.StepGeom_pscrCurve3d
    entity = StepGeom_SurfaceCurve()
    entity.Init(TCollection_HAsciiString(""), curve, associated, master)
    return entity
