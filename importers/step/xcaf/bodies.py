"""From a triangulated shape to a welded body, and bodies moved, scaled or mirrored."""

import io
from dataclasses import replace

import numpy as np
from OCP.BinTools import BinTools, BinTools_FormatVersion
from OCP.BRep import BRep_Tool
from OCP.BRepBuilderAPI import (
    BRepBuilderAPI_MakeFace,
    BRepBuilderAPI_MakePolygon,
    BRepBuilderAPI_Transform,
)
from OCP.BRepGProp import BRepGProp
from OCP.gp import gp_Pnt, gp_Trsf
from OCP.GProp import GProp_GProps

from masp_cad.model.assembly import PLANE, Body, Faces, Floats, Ints

from .meshing import CHORD_ERROR, join, patches_of
from .shapes import Shape, compound_of, faces_of
from .surfaces import describe_faces

WELD = 1e-6  # mm
NO_AREA = 1e-10  # mm²


def body_of(shape: Shape, solid: bool) -> tuple[Body | None, int]:
    """The body, None if it has no triangles, and how many faces are missing from it."""
    faces = faces_of(shape)
    patches = patches_of(faces)
    missing = sum(
        patch is None and not _is_speck(face) for face, patch in zip(faces, patches, strict=True)
    )
    if not any(patches):
        return None, missing
    counts = [len(patch[1]) if patch else 0 for patch in patches]
    face_of = np.repeat(np.arange(len(faces), dtype=np.int32), counts)
    vertices, triangles = _weld(*join([patch for patch in patches if patch]))
    _flip_slivers(vertices, triangles, face_of)
    sound = areas(vertices, triangles) > NO_AREA
    if not sound.any():
        return None, missing
    used, corners = np.unique(triangles[sound], return_inverse=True)
    triangles = corners.reshape(-1, 3).astype(np.int32)
    body = Body(vertices[used], triangles, face_of[sound], describe_faces(faces), solid)
    return _outward(body), missing


def areas(vertices: Floats, triangles: Ints) -> Floats:
    a, b, c = vertices[triangles.T]
    doubled: Floats = np.linalg.norm(np.cross(b - a, c - a), axis=1)
    return doubled / 2


def has_gaps(body: Body) -> bool:
    """Whether some edge of a triangle is not met by another that runs the other way."""
    starts = body.triangles.astype(np.int64)
    ends = np.roll(starts, 1, axis=1)
    return not np.array_equal(
        np.sort(starts << 32 | ends, None), np.sort(ends << 32 | starts, None)
    )


def moved(body: Body, matrix: Floats) -> Body:
    """The body under a (4, 4) similarity, still the right side out."""
    linear, shift = matrix[:3, :3], matrix[:3, 3]
    scale = float(np.cbrt(np.linalg.det(linear)))
    kind, axis, origin, radius = body.faces
    faces = Faces(
        kind, axis @ linear.T / abs(scale), origin @ linear.T + shift, radius * abs(scale)
    )
    triangles = body.triangles if scale > 0 else body.triangles[:, ::-1].copy()
    vertices = body.vertices @ linear.T + shift
    return replace(body, vertices=vertices, triangles=triangles, faces=faces)


def brep_of(shape: Shape, matrix: Floats) -> bytes:
    """The shape under a (4, 4) similarity, as BinTools.Read takes it, without triangles."""
    if not np.array_equal(matrix, np.eye(4)):
        transform = gp_Trsf()
        transform.SetValues(*matrix[:3].ravel())
        shape = BRepBuilderAPI_Transform(shape, transform, True).Shape()
    stream = io.BytesIO()
    version = BinTools_FormatVersion.BinTools_FormatVersion_VERSION_3
    BinTools.Write_s(shape, stream, False, False, version)
    return stream.getvalue()


def faceted_shape(body: Body) -> Shape:
    """A flat face for each triangle, since OCCT crashes on measuring a face that has no surface."""
    faces = []
    for corners in body.vertices[body.triangles].tolist():
        wire = BRepBuilderAPI_MakePolygon(*(gp_Pnt(*corner) for corner in corners), True)
        if wire.IsDone() and (face := BRepBuilderAPI_MakeFace(wire.Wire(), True)).IsDone():
            faces.append(face.Face())
    return compound_of(faces)


def _weld(vertices: Floats, triangles: Ints) -> tuple[Floats, Ints]:
    cells = np.rint(vertices / WELD)
    order = np.lexsort(cells.T)
    first = np.concatenate([[True], np.diff(cells[order], axis=0).any(axis=1)])
    welded = np.empty(len(vertices), np.int32)
    welded[order] = np.cumsum(first) - 1
    return vertices[order[first]], welded[triangles]


def _flip_slivers(vertices: Floats, triangles: Ints, face_of: Ints) -> None:
    """Mend triangles with their corners in a line, in place: dropping one would leave a crack.

    The neighbour across its long edge is split at the middle corner, and fills both rows.
    """
    distinct = (triangles != np.roll(triangles, 1, axis=1)).all(axis=1)
    waiting = set(np.flatnonzero(distinct & (areas(vertices, triangles) <= NO_AREA)).tolist())
    while waiting:  # slivers can lie in layers
        near = np.flatnonzero(distinct & np.isin(triangles, triangles[[*waiting]]).any(axis=1))
        across = {
            (corners[n - 2], corners[n - 1]): (row, corners[n])
            for row, corners in zip(near.tolist(), triangles[near].tolist(), strict=True)
            for n in range(3)
            if row not in waiting
        }
        changed = set()
        for row in sorted(waiting):
            points = vertices[triangles[row]]
            longest = np.linalg.norm(np.roll(points, -1, axis=0) - points, axis=1).argmax()
            start, end, middle = np.roll(triangles[row], -longest).tolist()
            other, far = across.get((end, start), (None, middle))
            if far != middle and other not in changed:
                triangles[row], triangles[other] = (middle, start, far), (end, middle, far)
                face_of[row] = face_of[other]
                changed |= {row, other}
        waiting -= changed
        if not changed:
            return


def _outward(body: Body) -> Body:
    """Turn a body that encloses a negative volume. An open shell gets its convex side out."""
    a, b, c = (body.vertices - body.vertices.mean(axis=0))[body.triangles.T]
    if np.einsum("ij,ij->", a, np.cross(b, c)) > -WELD:
        return body
    axis = np.where((body.faces.kind == PLANE)[:, None], -body.faces.axis, body.faces.axis)
    faces = body.faces._replace(axis=axis)
    return replace(body, triangles=body.triangles[:, ::-1].copy(), faces=faces)


def _is_speck(face: Shape) -> bool:
    """Whether a face is too small to show in the mesh anyway."""
    if not BRep_Tool.IsGeometric_s(face):
        return False
    properties = GProp_GProps()
    BRepGProp.SurfaceProperties_s(face, properties)
    return bool(0 < abs(properties.Mass()) < CHORD_ERROR**2)
