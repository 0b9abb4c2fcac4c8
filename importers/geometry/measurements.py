"""Place an assembly's bodies and find where its parts touch."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from masp_cad.model.assembly import Assembly

from .answers import Answers
from .kernels.bvh import Bvh
from .scene import Scene, Tell, Touches


class Measurements(NamedTuple):
    """Sweeps are too many to run in advance: later stages ask the scene for those they need."""

    assembly: Assembly
    scene: Scene
    touches: Touches


def measure(
    assembly: Assembly,
    bvh: Bvh,
    whole: Collection[str] = (),
    answers: Answers | None = None,
    tell: Tell | None = None,
) -> Measurements:
    """whole: ids of the groups that never come apart, and so need no contacts within them."""
    scene = Scene(bvh, assembly.parts, answers, tell)
    pieces = [next((g for g in part.groups if g in whole), part.id) for part in assembly.parts]
    piece_of = np.unique(pieces, return_inverse=True)[1][scene.part_of]
    a, b = scene.near_pairs()
    apart = piece_of[a] != piece_of[b]
    return Measurements(assembly, scene, scene.touches(a[apart], b[apart]))
