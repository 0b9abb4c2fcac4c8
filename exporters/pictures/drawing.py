"""The PNG files for a plan: its steps, its product and its parts."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from masp_cad.model.assembly import Assembly, Ints
from masp_cad.model.plan import Plan, Step
from masp_cad.model.turns import lying

from ..instructions.records import Stance
from .camera import any_stance
from .canvas import NO_PARTS
from .darkroom import Store, developed
from .exploding import Path
from .lookout import Lookout
from .scene import Scene
from .shots import Shot
from .steps import FULL, Composer
from .workpieces import THUMBNAIL, portrait


class Build:
    """A plan's workpieces as they grow, with its steps done in the order given.

    `items` has the item number of each step, for the operations that are done on its parts.
    """

    def __init__(
        self,
        scene: Scene,
        plan: Plan,
        steps: Iterable[Step],
        items: dict[str, str] | None = None,
        store: Store | None = None,
    ) -> None:
        self._items = items or {}
        self._scene, self._lookout = scene, Lookout(scene, store)
        self._tasks = {task.id: task for task in plan.problem.tasks}
        self._composers: dict[tuple[str, Stance], Composer] = {}
        self._steps: dict[str, tuple[Step, Ints, int]] = {}  # its parts, and how many precede them
        grown: dict[str, list[int]] = defaultdict(list)
        for step in steps:
            rows = scene.rows(step.parts)
            self._steps[step.id] = step, rows, len(grown[step.workpiece])
            grown[step.workpiece] += rows.tolist()
        self._step_of = {step.task: id_ for id_, (step, _, _) in self._steps.items()}
        self._workpieces = {id_: np.array(rows, np.int32) for id_, rows in grown.items()}

    def before(self, step: str, workpiece: str) -> Ints:
        """What a workpiece holds when a step begins. All of it, if the step is on another."""
        done, _, count = self._steps[step]
        rows = self._workpieces.get(workpiece, NO_PARTS)
        return rows[:count] if done.workpiece == workpiece else rows

    def shot(
        self, items: dict[str, str], stance: Stance, tightening: Sequence[str] = ()
    ) -> Shot | None:
        """`items` has the steps' ids, in the order of fitting, with their item numbers."""
        steps = [self._steps[id_][0] for id_ in items]
        key = steps[0].workpiece, stance
        if key not in self._composers:
            self._composers[key] = Composer(self._scene, self._lookout, stance)
        eye = next(filter(None, (self._tasks[step.task].view for step in steps)), None)
        workpiece = self.before(steps[0].id, steps[0].workpiece)
        screws = self._paths(dict.fromkeys(tightening, ""))
        operations = (self._tasks[step.task] for step in steps if not step.parts)
        touched = (self._step_of.get(id_) for task in operations for id_ in task.touches)
        worked = self._paths({id_: self._items.get(id_, "") for id_ in touched if id_})
        return self._composers[key].shot(workpiece, self._paths(items), screws, eye, worked)

    def _paths(self, items: dict[str, str]) -> list[Path]:
        moved = ((*self._steps[id_][:2], item) for id_, item in items.items())
        return [
            Path(rows, np.array(step.direction, float), item, step.id)
            for step, rows, item in moved
            if len(rows) and step.direction
        ]


def step_pictures(
    plan: Plan, assembly: Assembly, runs: Sequence[Sequence[str]]
) -> list[bytes | None]:
    """One PNG for each run of step ids on one workpiece, or None where there is nothing to show.

    These have no item numbers; the pictures of `illustrated` do.
    """
    scene, line = Scene(assembly), list(lying(plan))
    build = Build(scene, plan, (each.step for each in line))
    places = {each.step.id: place for place, each in enumerate(line)}
    shots = []
    for run in runs:
        ids = sorted(run, key=places.__getitem__)
        stance = any_stance(line[places[ids[0]]].up) if ids else None
        shots.append(build.shot(dict.fromkeys(ids, ""), stance) if stance else None)
    pictures = developed(scene, [shot for shot in shots if shot])
    return [pictures[shot] if shot else None for shot in shots]


def product_picture(plan: Plan, assembly: Assembly) -> bytes | None:
    """The finished product, or None if it has no geometry."""
    return _alone(plan, assembly, [part.id for part in plan.parts], FULL)


def part_picture(plan: Plan, assembly: Assembly, parts: Sequence[str]) -> bytes | None:
    """A thumbnail of one part, or of the parts of one unit. None if they have no geometry."""
    return _alone(plan, assembly, parts, THUMBNAIL)


def _alone(
    plan: Plan, assembly: Assembly, parts: Sequence[str], size: tuple[int, int]
) -> bytes | None:
    scene = Scene(assembly, set(parts))
    if not len(rows := scene.rows(parts)):
        return None
    shot = portrait(scene, rows, any_stance(plan.up), size, on_bench=False)
    return developed(scene, [shot])[shot]
