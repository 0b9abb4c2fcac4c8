"""Which multi-body parts hang together."""

from collections.abc import Sequence

import numpy as np

from masp_cad.model.assembly import Part

from .answers import Answers
from .contacts import pieces
from .kernels.bvh import Bvh
from .scene import Scene
from .tolerances import TIGHT


def disjoint_parts(bvh: Bvh, parts: Sequence[Part], answers: Answers | None = None) -> list[str]:
    """The parts whose bodies are not all joined by touching."""
    scene = Scene(bvh, parts, answers)
    a, b = scene.near_pairs()
    own = scene.part_of[a] == scene.part_of[b]
    touches = scene.touches(a[own], b[own])
    joined = touches.gap < TIGHT
    label = pieces(touches.a[joined], touches.b[joined], len(scene))
    counts = np.bincount(scene.part_of[np.unique(label, return_index=True)[1]], None, len(parts))
    return [part.id for part, count in zip(parts, counts, strict=True) if count > 1]
