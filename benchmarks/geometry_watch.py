"""Run the real geometry stage under a stopwatch, and note the sweeps that it asks for."""

from collections import Counter
from contextlib import ExitStack
from dataclasses import dataclass, field
from time import perf_counter
from unittest.mock import patch

import numpy as np

from masp_cad.importers.geometry.blocking import Blocking
from masp_cad.importers.geometry.contacts import Contacts
from masp_cad.importers.geometry.scene import Scene
from masp_cad.model.assembly import Assembly
from masp_cad.model.bom import Bom
from masp_cad.model.line import Options
from masp_cad.run import CadInput, Request, geometry_cache, run_pipeline

WATCHED = {
    "trees": [(geometry_cache, "build_bvh")],
    "contacts": [(Scene, "near_pairs"), (Scene, "touches"), (Contacts, "__init__")],
    "sweeps": [
        (Blocking, "sweep"),
        (Scene, "in_the_way"),
        (Scene, "blocked"),
        (Scene, "interference"),
        (Scene, "material"),
    ],
}


@dataclass
class Run:
    seconds: Counter = field(default_factory=Counter)  # by the keys of WATCHED
    stage: float = 0.0
    scene: Scene | None = None
    batches: list[tuple] = field(default_factory=list)  # movers, obstacles and directions
    _inside: bool = False

    def queries(self) -> tuple[np.ndarray, ...]:
        return tuple(np.concatenate(column) for column in zip(*self.batches, strict=True))

    def timed(self, heading: str, function):
        def wrapper(*arguments):
            if function.__name__ == "blocked":
                self.scene = arguments[0]
                self.batches.append(arguments[1:])
            if self._inside:
                return function(*arguments)
            self._inside, start = True, perf_counter()
            try:
                return function(*arguments)
            finally:
                self.seconds[heading] += perf_counter() - start
                self._inside = False

        return wrapper


def watch(cad: Assembly, bom: Bom | None = None) -> Run:
    """Plan the geometry with default settings and no cache."""
    run = Run()
    with ExitStack() as patches:
        for heading, places in WATCHED.items():
            for owner, name in places:
                timed = run.timed(heading, getattr(owner, name))
                patches.enter_context(patch.object(owner, name, timed))
        run.stage = run_pipeline(CadInput(cad, bom), Request(Options(iterations=1))).draft.timings[
            "geometry"
        ]
    if run.scene:
        run.scene.answers = None  # or a sweep that is timed again would only be recalled
    return run
