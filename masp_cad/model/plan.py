"""The result. A Plan has the fields of plan.json, name for name."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from .directions import Box, Vector, same_direction
from .edits import Edit
from .findings import Finding
from .languages import Messages
from .line import Options
from .problem import Move, Problem, Task, Waiver

FORMAT = 1

Measure = tuple[float, float]  # a value, and by how much another export of the part may differ


def measures_agree(a: Sequence[Measure], b: Sequence[Measure]) -> bool:
    return len(a) == len(b) and all(
        abs(x - y) <= max(dx, dy) for (x, dx), (y, dy) in zip(a, b, strict=True)
    )


@dataclass(frozen=True)
class Step:
    id: str  # "10", "20", … along the whole line
    task: str
    parts: tuple[str, ...]
    workpiece: str
    direction: Vector | None
    time: float
    change_time: float = 0.0
    tools: tuple[str, ...] = ()  # with each "either" settled
    waivers: tuple[Waiver, ...] = ()
    up: Vector | None = None  # while it is done; a change on one workpiece is a turn
    fixture: bool = False  # afterwards, the workpiece would not stand by itself


def taken_detour(step: Step, task: Task | None) -> Move | None:
    """The way in two moves that a step takes, if it is locked and has one."""
    if task is None or step.direction is None or all(w.reason != "locked" for w in step.waivers):
        return None
    own = (move for move in task.moves if same_direction(move.direction, step.direction))
    return next((move for move in own if move.approach), None)


@dataclass(frozen=True)
class StationPlan:
    id: str
    time: float  # the sum of its steps' time and change_time
    steps: tuple[Step, ...]
    name: str = ""
    operators: int = 1


@dataclass(frozen=True)
class Summary:
    """Cycle time, deviation and efficiency are over each station's time per operator."""

    stations: int
    cycle_time: float
    std_dev: float
    efficiency: float
    lower_bound: float  # on the objective
    optimal: bool
    objective: str = "smooth"  # "smooth" (std_dev), "cycle" (cycle_time) or "stations"
    gap: float = 0.0  # the objective's value less the lower bound
    takt: float | None = None


@dataclass(frozen=True)
class Size:
    """In mm, along the part's own axes. Those from `length` on are for a roughly round part."""

    sides: Vector  # of its box, longest first
    fill: float = 0.0  # the share of that box that is solid
    symmetric: bool = False  # it is turned or cut from sheet, and so is its own mirror image
    length: float = 0.0
    diameter: float = 0.0
    bore: float = 0.0
    shank: float = 0.0  # the diameter of its thinner end
    reach: float = 0.0  # its length under the head
    across_flats: float = 0.0
    drive: str = ""  # "hexagon", "socket" or "recess"


@dataclass(frozen=True)
class PlanPart:
    id: str
    name: str  # the BOM's, where a row matched
    part_number: str = ""
    bom_line: int | None = None
    bbox: Box | None = None
    description: str = ""
    quantity: str = ""  # with its unit, for an item that is not one piece
    cad_name: str = ""
    cad_id: str = ""  # the id that the STEP reader gives; differs from `id` for a split-off body
    cad_body: int | None = None  # which of that part's bodies; None means all
    fingerprint: str = ""  # of its shape, wherever it is placed
    shape: tuple[Measure, ...] = ()  # the same in any frame and for any mesh
    pose: tuple[Measure, ...] = ()  # of how it is turned
    mass: float | None = None  # kg
    centre: Vector | None = None  # of its mass
    size: Size | None = None
    rotation: Vector | None = None  # of its own axes: about this vector, by its length in degrees


@dataclass(frozen=True)
class Source:
    role: str  # "assembly", "bom", "line", "problem" or "photo"
    name: str
    sha256: str
    encoding: str = ""  # an assembly's `step_encoding`, on which its parts' ids depend
    image: str = field(default="", repr=False)  # a photo's reduced copy: JPEG, in base64


@dataclass(frozen=True)
class MovedStep:
    task: str
    earlier_station: str
    station: str


@dataclass(frozen=True)
class Replanning:
    """How a plan differs from the earlier one that it started from."""

    moved: tuple[MovedStep, ...]
    added: tuple[str, ...]  # tasks that the earlier plan did not have
    removed: int  # earlier steps that are gone
    earlier: Summary


@dataclass(frozen=True, kw_only=True)
class Plan:
    format: int = FORMAT
    product: str = ""
    revision: str = ""
    summary: Summary
    timings: dict[str, float] = field(default_factory=dict)
    parts: tuple[PlanPart, ...]
    stations: tuple[StationPlan, ...]
    findings: tuple[Finding, ...] = ()
    up: Vector = (0.0, 0.0, 1.0)
    clearance: float = 0.1
    left_out: tuple[str, ...] = ()  # CAD parts that the user or the BOM excluded
    sources: tuple[Source, ...] = ()
    options: Options = field(default_factory=Options)
    levels: dict[str, int] = field(default_factory=dict)  # each task's ISM level, from 1
    history: tuple[float, ...] = ()  # the best objective value after each iteration
    without_stations: tuple[str, ...] = ()  # those that are down
    replanning: Replanning | None = None
    edits: tuple[Edit, ...] = ()  # from line.xlsx; `problem` already has them
    problem: Problem  # as solved, with the stations that the plan uses
    cost: dict[str, float] = field(default_factory=dict)  # seconds, by the terms of Costs
    language: str = "en"  # the operators'
    translations: Messages = field(default_factory=dict)  # from the plant's own catalogue
