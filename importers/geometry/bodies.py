"""Which multi-body parts hang together."""

from collections.abc import Sequence

from masp_cad.model.assembly import Part

from .contacts import pieces
from .kernels.bvh import Bvh
from .scene import Scene
from .tolerances import TIGHT


def disjoint_parts(bvh: Bvh, parts: Sequence[Part]) -> list[str]:
    """The parts whose bodies are not all joined by touching."""
    scene = Scene(bvh, parts)
    a, b = scene.near_pairs()
    own = scene.part_of[a] == scene.part_of[b]
    touches = scene.touches(a[own], b[own])
    joined = touches.gap < TIGHT
    label = pieces(touches.a[joined], touches.b[joined], len(scene))
    return [part.id for row, part in enumerate(parts) if len(set(label[scene.part_of == row])) > 1]
