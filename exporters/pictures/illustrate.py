"""Fill the picture slots of the instructions."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Self, TypeVar

from masp_cad.model.assembly import Assembly
from masp_cad.model.plan import Plan
from masp_cad.model.waiting import checkpoint

from ..instructions.records import (
    Instruction,
    LineInstructions,
    Pick,
    Section,
    Stance,
    StationInstructions,
    Workpiece,
)
from . import true_size
from .camera import any_stance
from .darkroom import Darkroom, Store
from .drawing import Build
from .photos import photos
from .scene import Scene
from .shots import Shot
from .workpieces import RESULT, THUMBNAIL, portrait, turn

Pictured = TypeVar("Pictured", Instruction, Section, Workpiece, Pick)
Picture = Shot | bytes | None


def illustrated(line: LineInstructions, plan: Plan, assembly: Assembly | None) -> LineInstructions:
    """Without an assembly, the only pictures are the user's photos."""
    with Illustrator(line, plan, assembly) as illustrator:
        return illustrator.finished()


class Illustrator:
    """`illustrated` in two halves, between which the pictures are drawn on other threads."""

    def __init__(
        self,
        line: LineInstructions,
        plan: Plan,
        assembly: Assembly | None,
        store: Store | None = None,
    ) -> None:
        scene = Scene(assembly or Assembly("", (), ()))
        self._line, self._album = line, _Album(scene, line, plan, store)
        self._darkroom = Darkroom(scene, store)
        self._wanted: list[list[Sequence[Picture]]] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._darkroom.__exit__()

    def start(self, tell: Callable[[int, int], None] | None = None) -> None:
        """Choose what each picture shows. It tells of the instructions done, and of how many."""
        stations = self._line.stations[len(self._wanted) :]
        done, total = 0, sum(len(station.instructions) for station in stations)
        for station in stations:
            steps: list[Picture] = []
            for instruction in station.instructions:
                checkpoint()
                if tell:
                    tell(done + len(steps), total)
                steps.append(self._album.instruction(instruction))
            done += len(steps)
            slots = [steps, *self._album.around(station)]
            self._wanted.append(slots)
            self._darkroom.add(each for row in slots for each in row if isinstance(each, Shot))

    def finished(self, tell: Callable[[int, int], None] | None = None) -> LineInstructions:
        """It tells of the pictures drawn, and of how many."""
        self.start()
        drawn = self._darkroom.finished(tell)

        def filled(
            records: tuple[Pictured, ...], pictures: Sequence[Picture]
        ) -> tuple[Pictured, ...]:
            return tuple(
                replace(record, picture=drawn[picture] if isinstance(picture, Shot) else picture)
                for record, picture in zip(records, pictures, strict=True)
            )

        stations = tuple(
            replace(
                station,
                instructions=filled(station.instructions, steps),
                sections=filled(station.sections, results),
                arrives=filled(station.arrives, arriving),
                leaves=filled(station.leaves, leaving),
                picks=filled(tuple(map(self._album.measured, station.picks)), picks),
            )
            for station, (steps, results, arriving, leaving, picks) in zip(
                self._line.stations, self._wanted, strict=True
            )
        )
        return replace(self._line, stations=stations)


class _Album:
    """What each slot is to show. Slots that show the same get the same shot."""

    def __init__(
        self, scene: Scene, line: LineInstructions, plan: Plan, store: Store | None
    ) -> None:
        self._scene, self._photos = scene, photos(plan)
        instructions = [each for station in line.stations for each in station.instructions]
        placed = [(p.step, each.stance) for each in instructions for p in each.placements]
        items = {p.step.id: p.item for each in instructions for p in each.placements}
        self._build = Build(scene, plan, (step for step, _ in placed), items, store)
        self._fitted = {
            (step.parts[0], len(step.parts)): (step, s) for step, s in placed if step.parts
        }
        self._upright = any_stance(plan.up)
        self._prints = {part.id: part.fingerprint or part.id for part in plan.parts}
        self._results: dict[tuple[frozenset[str], Stance], Shot | None] = {}
        self._thumbnails: dict[tuple[str, ...], Shot | None] = {}
        self._true: dict[tuple[str, ...], tuple[bytes, float] | None] = {}

    def around(self, station: StationInstructions) -> list[Sequence[Picture]]:
        """For its sections, arriving work, leaving work and picks."""
        lying: list[Sequence[Section | Workpiece]] = [
            station.sections,
            station.arrives,
            station.leaves,
        ]
        return [
            *([self._result(each.parts, each.stance) for each in work] for work in lying),
            [true[0] if (true := self._true_size(p)) else self.thumbnail(p) for p in station.picks],
        ]

    def measured(self, pick: Pick) -> Pick:
        true = self._true_size(pick)
        return replace(pick, picture_width=true[1]) if true else pick

    def thumbnail(self, pick: Pick) -> Shot | None:
        parts, shape = self._piece(pick)
        if shape not in self._thumbnails:
            rows = self._scene.rows(parts)
            self._thumbnails[shape] = None
            if len(rows):
                _, stance = self._fitted.get((parts[0], len(parts)), (None, self._upright))
                self._thumbnails[shape] = portrait(self._scene, rows, stance, THUMBNAIL, False)
        return self._thumbnails[shape]

    def instruction(self, each: Instruction) -> Picture:
        if each.turned_from:
            rows = self._build.before(each.steps, each.workpiece)
            return turn(self._scene, rows, each.turned_from, each.stance) if len(rows) else None
        for placement in each.placements:
            if photo := self._photos.get(placement.step.task):
                return photo
        items = {placement.step.id: placement.item for placement in each.placements}
        return self._build.shot(items, each.stance, each.tightening) if items else None

    def _result(self, parts: tuple[str, ...], stance: Stance) -> Shot | None:
        key = frozenset(parts), stance
        if key not in self._results:
            rows = self._scene.rows(parts)
            self._results[key] = portrait(self._scene, rows, stance, RESULT) if len(rows) else None
        return self._results[key]

    def _true_size(self, pick: Pick) -> tuple[bytes, float] | None:
        parts, shape = self._piece(pick)
        if pick.kind not in true_size.KINDS or not len(rows := self._scene.rows(parts)):
            return None
        if shape not in self._true:
            step, _ = self._fitted.get((parts[0], len(parts)), (None, None))
            direction = step.direction if step else None
            self._true[shape] = true_size.true_size(self._scene, rows, direction)
        return self._true[shape]

    def _piece(self, pick: Pick) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """The parts of one piece, and what equal pieces share."""
        parts = pick.parts[: max(1, len(pick.parts) // max(pick.count, 1))]
        return parts, (pick.item,) if pick.item else tuple(self._prints.get(p, p) for p in parts)
