"""Layers of pixels that keep the workpiece from one picture to the next."""

from collections.abc import Iterable, Sequence

import numpy as np
from PIL import Image

from masp_cad.model.assembly import Floats

from . import raster
from .camera import Camera
from .colours import TONES
from .raster import Array, Window
from .scene import Piece

Shifted = tuple[Piece, Floats]  # a piece, and how far it is from its seat (3,)
SEATED = np.zeros(3)
_REACH = 3  # pixels over which a new part can change the edges around it


class Layer:
    def __init__(self, depth: Array) -> None:
        self.depth = depth
        self.depth.fill(raster.FAR)
        self._tag = np.zeros(depth.shape, np.int32)
        self._normal = np.zeros((*depth.shape, 3), np.int8)

    def draw(self, pieces: Sequence[Shifted], camera: Camera) -> Window:
        """Add pieces, and give the window that they may have changed."""
        height, width = self.depth.shape
        if not pieces:
            return 0, 0, 0, 0
        matrix = camera.matrix(width, height)
        corners = np.array([piece.corners + shift for piece, shift in pieces])
        boxes = camera.pixels(corners, width, height)
        low, high = boxes.min(axis=1), boxes.max(axis=1)
        inside = ((high[:, :2] >= 0) & (low[:, :2] < (width, height))).all(axis=1)
        for row in np.argsort(-high[:, 2], kind="stable"):  # near ones first, to fill less
            if inside[row]:
                self._fill(*pieces[int(row)], matrix, camera.view)
        left, top = np.clip(low.min(axis=0)[:2] - _REACH, 0, (width, height))
        right, bottom = np.clip(high.max(axis=0)[:2] + _REACH + 1, 0, (width, height))
        return int(left), int(top), int(right), int(bottom)

    def shade(self, window: Window, tone: Array) -> None:
        raster.shade(self.depth, self._tag, self._normal, window, tone)

    def clear(self, window: Window, tone: Array) -> None:
        left, top, right, bottom = window
        area = np.s_[top:bottom, left:right]
        self.depth[area], self._tag[area], tone[area] = raster.FAR, 0, raster.EMPTY

    def _fill(self, piece: Piece, shift: Floats, matrix: Floats, view: Floats) -> None:
        mesh, placed = piece.mesh, matrix @ piece.placement
        points = mesh.vertices @ placed[:, :3].T + (placed[:, 3] + matrix[:, :3] @ shift)
        raster.fill(
            points,
            mesh.triangles,
            mesh.faces,
            mesh.normals,
            view @ piece.placement[:3, :3],
            piece.number + 1,
            mesh.closed,
            self.depth,
            self._tag,
            self._normal,
        )


class Canvas:
    """Draws at twice its size each way, and averages. One thread uses it at a time."""

    def __init__(self, width: int, height: int) -> None:
        self._size = width, height
        self._depths = np.empty((3, 2 * height, 2 * width), np.float32)
        self._tones = np.zeros(self._depths.shape, np.uint8)
        self._layers = [Layer(depth) for depth in self._depths]
        self._camera: Camera | None = None
        self._drawn: Sequence[Piece] = ()

    def paint(
        self,
        camera: Camera,
        workpiece: Sequence[Piece],
        new: Iterable[Shifted] = (),
        ghosts: Iterable[Piece] = (),
    ) -> Image.Image:
        width, height = self._size
        if camera is not self._camera or workpiece[: len(self._drawn)] != self._drawn:
            self._layers[0].clear((0, 0, 2 * width, 2 * height), self._tones[0])
            self._drawn = ()
        added = [(piece, SEATED) for piece in workpiece[len(self._drawn) :]]
        self._camera, self._drawn = camera, workpiece
        windows = []
        for row, pieces in enumerate((added, list(new), [(piece, SEATED) for piece in ghosts])):
            windows.append(self._layers[row].draw(pieces, camera))
            self._layers[row].shade(windows[row], self._tones[row])
        picture = np.empty((height, width, 3), np.uint8)
        raster.blend(self._depths, self._tones, TONES, picture)
        for row in (1, 2):
            self._layers[row].clear(windows[row], self._tones[row])
        return Image.fromarray(picture)
