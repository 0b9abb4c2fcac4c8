"""Lines cast through a body's exact faces, in the body's own frame."""

from io import BytesIO
from typing import Any

import numpy as np
from OCP.BinTools import BinTools
from OCP.Bnd import Bnd_Box
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepBndLib import BRepBndLib
from OCP.GeomAbs import GeomAbs_Plane
from OCP.gp import gp_Dir, gp_Lin, gp_Pnt, gp_Vec
from OCP.IntCurvesFace import IntCurvesFace_Intersector
from OCP.IntCurveSurface import IntCurveSurface_Tangent
from OCP.TopAbs import TopAbs_FACE
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS, TopoDS_Shape

from masp_cad.model.assembly import Body, Floats, Ints

FAR = 1e8  # mm
SAME_CROSSING = 1e-4  # mm; two faces both report a line through their common edge
# Places in a face's parameter range, clear of the symmetries at which normals agree by chance.
SAMPLES = [(u, v) for u in (0.07, 0.46, 0.91) for v in (0.11, 0.53, 0.94)]


def free_edges(triangles: Ints) -> Ints:
    """(e, 2): the edges that an odd number of these triangles have."""
    ends = np.sort(triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1).astype(np.int64)
    keys, counts = np.unique(ends[:, 0] << 32 | ends[:, 1], return_counts=True)
    keys = keys[counts % 2 == 1]
    return np.column_stack([keys >> 32, keys & 0xFFFFFFFF]).astype(np.int32)


class ExactBody:
    def __init__(self, body: Body) -> None:
        self.mesh = body
        shape = TopoDS_Shape()
        BinTools.Read_s(shape, BytesIO(body.brep))
        self._faces: list[Any] = []
        boxes, samples = [], []
        explorer = TopExp_Explorer(shape, TopAbs_FACE)
        while explorer.More():
            face, box = TopoDS.Face(explorer.Current()), Bnd_Box()
            explorer.Next()
            BRepBndLib.Add_s(face, box, False)
            if not box.IsVoid():
                self._faces.append(face)
                boxes.append(box.Get())
                samples.append(_sample(face))
        self._intersectors: dict[int, Any] = {}
        self.boxes = np.clip(np.reshape(boxes, (-1, 2, 3)), -FAR, FAR)  # (f, 2, 3)
        self.points, self.normals = np.reshape(samples, (-1, 2, len(SAMPLES), 3)).swapaxes(0, 1)
        # A shell has an inside if its holes are small beside it. Otherwise it is a sheet.
        self.rim = np.zeros((0, 2, 3))  # (e, 2, 3) a sheet's free edges
        if not body.solid and len(body.triangles):
            rim = body.vertices[free_edges(body.triangles)]
            length = np.linalg.norm(rim[:, 1] - rim[:, 0], axis=1).sum()
            if length > np.linalg.norm(np.ptp(body.vertices, axis=0)) / 2:
                self.rim = rim

    def crossings(
        self, faces: list[int], origin: Floats, direction: Floats
    ) -> tuple[list[float], bool]:
        """Where the line passes through these faces, and whether OCCT could tell for them all.

        The distances are from `origin`, in order.
        """
        line = gp_Lin(gp_Pnt(*origin.tolist()), gp_Dir(*direction.tolist()))
        found, complete = [], True
        for face in faces:
            if face not in self._intersectors:
                self._intersectors[face] = IntCurvesFace_Intersector(self._faces[face], 1e-7)
            intersector = self._intersectors[face]
            try:
                intersector.Perform(line, -FAR, FAR)
            except Exception:  # near some edges; OCCT's errors have no narrower class in common
                complete = False
                del self._intersectors[face]
                continue
            for hit in range(1, intersector.NbPnt() + 1 if intersector.IsDone() else 0):
                way = intersector.Transition(hit)
                if way != IntCurveSurface_Tangent:
                    found.append((intersector.WParameter(hit), way.value))
        found.sort()
        return [
            at
            for index, (at, way) in enumerate(found)
            if not index or at - found[index - 1][0] > SAME_CROSSING or way != found[index - 1][1]
        ], complete


def _sample(face: Any) -> Floats:
    """(2, samples, 3): points on the face's surface, and the unit normals there."""
    surface = BRepAdaptor_Surface(face)
    u0, u1 = surface.FirstUParameter(), surface.LastUParameter()
    v0, v1 = surface.FirstVParameter(), surface.LastVParameter()
    point, along_u, along_v = gp_Pnt(), gp_Vec(), gp_Vec()
    rows = []
    places = [(0.46, 0.53)] if surface.GetType() == GeomAbs_Plane else SAMPLES
    for u, v in places:
        surface.D1(u0 + u * (u1 - u0), v0 + v * (v1 - v0), point, along_u, along_v)
        rows.append((point.Coord(), along_u.Crossed(along_v).Coord()))
    result = np.array(rows * (len(SAMPLES) // len(rows))).swapaxes(0, 1)
    result[1] /= np.maximum(np.linalg.norm(result[1], axis=1, keepdims=True), 1e-300)
    return result
