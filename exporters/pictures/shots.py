"""What a picture is to hold."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from masp_cad.model.assembly import Floats, Ints

from . import marks
from .camera import Camera
from .canvas import NO_PARTS
from .labels import Label
from .meshes import Array

WIDTH, HEIGHT = 900, 640

Mark = Callable[[Array], None]


@dataclass(eq=False)
class Panel:
    camera: Camera
    workpiece: Ints
    new: Ints = field(default_factory=lambda: NO_PARTS)
    shifts: Floats | None = None  # (n, 3) of the new parts from their seats
    cut: Floats | None = None  # (2, 3): a point, and the normal towards what is cut away
    marks: list[Mark] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    cued: bool = False

    def stand_on(self, bench: Floats, bounds: Floats) -> None:
        """Put a bench under work with these bounds, and a cue if the view is not from its front."""
        _, front, up = bench @ self.camera.view[2]
        if up > 0.05:
            size = float((bounds[1] - bounds[0]).max())
            (x0, y0, z), (x1, y1, _) = bounds + 0.07 * size * np.array([(-1, -1, 0), (1, 1, 0)])
            y2 = y1 + 16 / self.camera.scale
            top = [(x0, y0, z), (x1, y0, z), (x1, y1, z), (x0, y1, z)]
            edge = [(x0, y1, z), (x1, y1, z), (x1, y2, z), (x0, y2, z)]
            top_at, edge_at = self.camera.pixels(np.array([top, edge]) @ bench)
            self.marks.insert(0, partial(marks.bench, top=top_at, edge=edge_at))
        self.cued = bool(front < -0.05 or up < -0.05)
        if self.cued:
            self.marks.append(partial(marks.viewpoint, behind=front < -0.05, beneath=up < -0.05))


@dataclass(frozen=True, eq=False)
class Shot:
    panels: tuple[Panel, ...]  # from left to right
    marks: tuple[Mark, ...] = ()  # over them all
