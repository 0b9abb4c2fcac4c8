"""Choosing the view and the frame for each picture of one workpiece."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from masp_cad.model.assembly import Floats
from masp_cad.model.directions import Vector

from .camera import Camera, bounds_of, framing, united, views_around
from .canvas import SEATED, Layer, Shifted
from .paths import Path
from .scene import Piece

WIDTH, HEIGHT = 900, 640
ASPECT = WIDTH / HEIGHT
_MAP = 448  # pixels each way, in the depth maps by which views are compared
_NEARLY = 0.8  # of the best view's score, at which the previous view is kept
_STAND_OFFS = {1.0: 1.0, 1.8: 0.85, 3.0: 0.7}  # times the least stand-off, with their merits
_SMALLEST, _ZOOMED = 44, 95  # pixels across a part: below which to zoom in, and to which
_LOOSEST = 1.25  # times the span that is needed, up to which the previous frame is kept


@dataclass(frozen=True, eq=False)
class Shot:
    camera: Camera
    workpiece: tuple[Piece, ...]
    new: tuple[Shifted, ...] = ()
    ghosts: tuple[Piece, ...] = ()
    arrows: tuple[Floats, ...] = ()  # each (2, 3): tail and tip
    overview: Camera | None = None  # where `camera` shows only a detail
    seats: tuple[Floats, ...] = ()  # each (3,)


class Director:
    """Follows one workpiece as it grows, with a coarse depth map of it from every view."""

    def __init__(self, up: Vector, finished: Sequence[Piece]) -> None:
        self._views, self._merits = views_around(up)
        corners = np.concatenate([piece.corners for piece in finished])
        self._cameras = [framing(view, bounds_of(corners, view), 1, 1.02) for view in self._views]
        self._matrices = np.array([camera.matrix(_MAP, _MAP) for camera in self._cameras])
        self._depths = np.empty((len(self._views), _MAP, _MAP), np.float32)
        self._maps = [Layer(depth) for depth in self._depths]
        self._pieces: list[Piece] = []
        self._mapped = 0
        self._corners = np.empty((0, 8, 3))
        self._bounds: dict[int, tuple[int, Floats]] = {}  # view -> pieces counted, their bounds
        self._view = 0
        self._kept: dict[str, Camera] = {}

    def add(self, pieces: Sequence[Piece]) -> None:
        self._pieces += pieces
        self._corners = np.concatenate([self._corners, *([piece.corners] for piece in pieces)])

    def shot(self, paths: Sequence[Path]) -> Shot | None:
        workpiece, view = tuple(self._pieces), self._views[self._view]
        if not paths:
            return Shot(self._frame("whole", self._extent()), workpiece) if workpiece else None
        pieces = tuple(piece for path in paths for piece in path.pieces)
        if not workpiece and len(paths) == 1:
            camera = self._frame("whole", bounds_of(paths[0].vertices, view))
            return Shot(camera, (), tuple((piece, SEATED) for piece in pieces))

        distance, clearest = self._choose(paths)
        view = self._views[self._view]
        shifts = [-distance * path.direction for path in paths]
        moved = list(zip(paths, shifts, strict=True))
        seats = [bounds_of(path.vertices, view) for path in paths]
        reach = [united(seat, seat + view @ by) for seat, by in zip(seats, shifts, strict=True)]
        whole = united(*reach, self._extent() if workpiece else reach[0])
        shot = Shot(
            self._frame("whole", whole),
            workpiece,
            tuple((piece, shift) for path, shift in moved for piece in path.pieces),
            pieces,
            tuple(path.arrow(distance, view) for path in paths),
            seats=tuple(seat.mean(axis=0) @ view for seat in seats),
        )
        size = float(np.ptp(seats[clearest], axis=0)[:2].max()) * WIDTH
        if size / shot.camera.span >= _SMALLEST:
            return shot
        detail = united(*reach)
        if size / framing(view, detail, ASPECT).span < 0.7 * _SMALLEST:
            detail = reach[clearest]
        if framing(view, detail, ASPECT).span > 0.7 * shot.camera.span:
            return shot
        span = min(size / _ZOOMED, 0.6 * shot.camera.span)
        return replace(shot, camera=self._frame("detail", detail, span), overview=shot.camera)

    def _choose(self, paths: Sequence[Path]) -> tuple[float, int]:
        """Set the view. Gives the stand-off, and which of the paths is seen best."""
        for layer, camera in zip(self._maps, self._cameras, strict=True):
            layer.draw([(piece, SEATED) for piece in self._pieces[self._mapped :]], camera)
        self._mapped = len(self._pieces)
        if self._pieces:
            least = max(path.stand_off(self._pieces, self._corners) for path in paths)
        else:
            least = 1.3 * max(path.size for path in paths)
        each = np.array([self._scores(path, least) for path in paths])  # path, stand-off, view
        scores = each.mean(axis=0)
        best = scores.max(axis=0)
        if best[self._view] < _NEARLY * best.max():
            likeness = self._views[:, 2] @ self._views[self._view, 2]
            self._view = int(np.argmax(best * (1 + 0.03 * likeness)))
            self._kept.clear()
        far = int(np.argmax(scores[:, self._view]))
        return least * list(_STAND_OFFS)[far], int(np.argmax(each[:, far, self._view]))

    def _scores(self, path: Path, least: float) -> Floats:
        """(stand-offs, views): higher where more of the part, its way and its seat is seen."""
        facing = self._views[:, 2] @ -path.direction
        angle = np.interp(facing, (-0.6, -0.1, 0.1, 0.75, 0.93, 0.97), (0.5, 0.7, 1, 1, 0.6, 0))
        seat = 0.15 + np.sqrt(self._in_sight(path.samples))
        way = 0.5 + self._in_sight(path.samples - 0.5 * least * path.direction)
        part = [
            merit * (0.05 + self._in_sight(path.samples - times * least * path.direction))
            for times, merit in _STAND_OFFS.items()
        ]
        return np.asarray(np.array(part) * seat * way * angle * self._merits)

    def _in_sight(self, points: Floats) -> Floats:
        """(views,): the share of the points that the workpiece does not hide."""
        seen = self._matrices[:, :, :3] @ points.T + self._matrices[:, :, 3:]
        x, y = (np.clip(seen[:, axis].round(), 0, _MAP - 1).astype(np.intp) for axis in (0, 1))
        front = self._depths[np.arange(len(seen))[:, None], y, x]
        return np.asarray((seen[:, 2] >= front - 1).mean(axis=1))

    def _extent(self) -> Floats:
        """The workpiece's bounds in the present view."""
        count, known = self._bounds.get(self._view, (0, np.empty((0, 3))))
        view = self._views[self._view]
        bounds = united(known, *(bounds_of(piece.vertices, view) for piece in self._pieces[count:]))
        self._bounds[self._view] = len(self._pieces), bounds
        return bounds

    def _frame(self, role: str, bounds: Floats, least: float = 0.0) -> Camera:
        """The last camera in this role where it still serves, so that the picture stays put."""
        camera = framing(self._views[self._view], bounds, ASPECT)
        camera = replace(camera, span=max(camera.span, least))
        last = self._kept.get(role)
        if last and last.shows(bounds, ASPECT) and last.span <= _LOOSEST * camera.span:
            return last
        self._kept[role] = camera
        return camera
