"""The exact surface behind a face, also where a plane or a round one is stored as a spline."""

from typing import Any

import numpy as np
from OCP import GeomAbs
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.gp import gp_Pnt, gp_Vec
from OCP.TopAbs import TopAbs_REVERSED

from masp_cad.model.assembly import CYLINDER, OTHER, PLANE, REVOLVED, Faces, Floats

from .shapes import Shape

FORM_ERROR = 2e-3  # mm that a spline may stray from the surface that it stands for
NORMAL_ERROR = 1e-4  # rad
_SAMPLES = (0.03, 0.27, 0.46, 0.71, 0.97)  # uneven, so as not to fall in step with a pattern

Surface = tuple[int, Any, Any, float]  # one row of Faces
_NONE: Surface = (OTHER, (0.0, 0.0, 0.0), (0.0, 0.0, 0.0), 0.0)


def describe_faces(faces: list[Shape]) -> Faces:
    """A plane's axis points out of the material."""
    rows = [_describe(face) for face in faces]
    return Faces(
        np.array([row[0] for row in rows], np.int32),
        np.array([row[1] for row in rows], np.float64).reshape(-1, 3),
        np.array([row[2] for row in rows], np.float64).reshape(-1, 3),
        np.array([row[3] for row in rows], np.float64),
    )


def _describe(face: Shape) -> Surface:
    if not BRep_Tool.IsGeometric_s(face):
        return _NONE
    surface = BRepAdaptor_Surface(face, False)
    kind = surface.GetType()
    side = -1.0 if face.Orientation() == TopAbs_REVERSED else 1.0
    if kind == GeomAbs.GeomAbs_Plane:
        frame = surface.Plane().Position()
        normal = frame.XDirection().Crossed(frame.YDirection()).Coord()
        return PLANE, [side * value for value in normal], frame.Location().Coord(), 0.0
    if kind == GeomAbs.GeomAbs_Cylinder:
        cylinder = surface.Cylinder()
        return _round(CYLINDER, cylinder.Axis(), cylinder.Radius())
    if kind == GeomAbs.GeomAbs_Cone:
        return _round(REVOLVED, surface.Cone().Axis())
    if kind == GeomAbs.GeomAbs_Torus:
        return _round(REVOLVED, surface.Torus().Axis())
    if kind == GeomAbs.GeomAbs_Sphere:
        return _NONE
    points, normals = _sample(BRepAdaptor_Surface(face, True))
    fitted = fit_surface(points, side * normals)
    if fitted[0] == OTHER and kind == GeomAbs.GeomAbs_SurfaceOfRevolution:
        return _round(REVOLVED, surface.AxeOfRevolution())
    return fitted


def _round(kind: int, axis: Any, radius: float = 0.0) -> Surface:
    return kind, axis.Direction().Coord(), axis.Location().Coord(), radius


def _sample(surface: Any) -> tuple[Floats, Floats]:
    """Points and unit normals, (n, 3) each, on a grid over the face's parameter range."""
    u0, u1 = surface.FirstUParameter(), surface.LastUParameter()
    v0, v1 = surface.FirstVParameter(), surface.LastVParameter()
    point, along_u, along_v = gp_Pnt(), gp_Vec(), gp_Vec()
    rows = []
    for u in _SAMPLES:
        for v in _SAMPLES:
            surface.D1(u0 + u * (u1 - u0), v0 + v * (v1 - v0), point, along_u, along_v)
            rows.append(point.Coord() + along_u.Crossed(along_v).Coord())
    table = np.array(rows)
    length = np.linalg.norm(table[:, 3:], axis=1)
    sound = np.isfinite(table).all(axis=1) & (length > 1e-14)
    return table[sound, :3], table[sound, 3:] / length[sound, None]


def fit_circle(points: Floats) -> tuple[Floats, Floats]:
    """The centre of the circle nearest to (n, 2) points, and each one's distance from it."""
    mean = points.mean(axis=0)
    local = points - mean
    terms = np.column_stack([2 * local, np.ones(len(local))])
    centre = np.linalg.lstsq(terms, (local**2).sum(axis=1))[0][:2]
    return mean + centre, np.linalg.norm(local - centre, axis=1)


def fit_surface(points: Floats, normals: Floats) -> Surface:
    """The plane, cylinder or surface of revolution that has these points and unit normals."""
    if len(points) < 12:
        return _NONE
    centre = points.mean(axis=0)
    local = points - centre
    if np.abs(normals - normals[0]).max() < NORMAL_ERROR:
        normal = normals.mean(axis=0)
        return PLANE, normal / np.linalg.norm(normal), centre, 0.0

    frame = np.linalg.svd(normals, full_matrices=False)[2]
    if np.abs(normals @ frame[2]).max() < NORMAL_ERROR:  # an extrusion: is its section a circle?
        flat = local @ frame[:2].T
        middle, radii = fit_circle(flat)
        radial = np.abs(((flat - middle) * (normals @ frame[:2].T)).sum(axis=1))
        if np.ptp(radii) < 2 * FORM_ERROR and (radial > 0.9999 * radii).all():
            return CYLINDER, frame[2], centre + middle @ frame[:2], float(radii.mean())
        return _NONE

    # Every normal of a surface of revolution meets its axis. With the axis as direction a and
    # moment m, that is (p x n).a + n.m = 0: eliminate m, and a is the remaining null vector.
    moments = np.cross(local, normals)
    to_moment = -np.linalg.lstsq(normals, moments)[0]
    _, misfit, axes = np.linalg.svd(moments + normals @ to_moment, full_matrices=False)
    axis, moment = axes[2], to_moment @ axes[2]
    if misfit[2] < 1e-4 * misfit[1] and misfit[1] > FORM_ERROR and abs(axis @ moment) < FORM_ERROR:
        return REVOLVED, axis, centre + np.cross(axis, moment), 0.0
    return _NONE
