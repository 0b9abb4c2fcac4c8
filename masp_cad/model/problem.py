"""What the solver is given: tasks, the rules between them, and the line."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from .directions import Vector

MAIN = "main"

WaiverReason = Literal["thread", "press-fit", "flexible", "locked", "user"]
Kind = Literal[
    "part",
    "screw",
    "nut",
    "washer",
    "stud",
    "rivet",
    "threaded",  # turned in on a thread of its own, as a standoff or a gland is
    "pin",
    "key",
    "shaft",
    "bearing",
    "gear",
    "circlip",
    "seal",
    "spring",
    "belt",
    "unit",  # bought in whole
    "sub-assembly",  # built on its own workpiece, then fitted
    "item",  # a BOM row without geometry
    "operation",  # no part at all
    "insert",  # a threaded bush that is pressed or melted into its part
    "magnet",
    "tie",
    "hose",
    "cable",
]


@dataclass(frozen=True)
class Waiver:
    against: str  # a part id
    reason: WaiverReason


@dataclass(frozen=True)
class Move:
    """One straight way in. It is open while none of `blocked_by` is done."""

    direction: Vector  # of travel, onto the workpiece
    blocked_by: tuple[str, ...] = ()  # task ids
    waivers: tuple[Waiver, ...] = ()  # what it passes through, if that is already placed
    # Where `locked` parts leave room for a way in two moves, it needs only the end of its line.
    approach: Vector | None = None  # the direction of travel up to there
    stroke: float = 0.0  # mm from there into its place


@dataclass(frozen=True)
class Hold:
    """While its workpiece lies with this way up, a part can drop until one of `tasks` is done."""

    up: Vector
    tasks: tuple[str, ...]


@dataclass(frozen=True)
class Material:
    """Something used up in a step, such as glue."""

    name: str
    quantity: str = ""  # with its unit
    part_number: str = ""
    bom_line: int | None = None
    notes: str = ""  # the BOM's, on how it is used


@dataclass(frozen=True)
class Task:
    id: str
    time: float
    name: str = ""
    parts: tuple[str, ...] = ()  # all that move; a problem file's task lists its own id
    workpiece: str = MAIN  # a sub-assembly's id is the id of the task that fits it
    kind: Kind = "part"
    tools: tuple[str, ...] = ()  # all are needed; "T1|T2" means either
    stations: tuple[str, ...] = ()  # empty means any
    moves: tuple[Move, ...] = ()  # one must be open; best first; empty without geometry
    supports: tuple[str, ...] = ()  # tasks, of which one must be done first; empty means no need
    family: str = ""  # shared by the equal fasteners of one joint, which like to stay together

    # The rest is for the instructions; the solver does not read it.
    part_number: str = ""
    estimated: bool = False  # the time is ours
    estimated_tools: bool = False
    touches: tuple[str, ...] = ()  # tasks on its workpiece, largest contact first
    holds: tuple[str, ...] = ()  # tasks that this fastener passes through, from its head
    engages: tuple[str, ...] = ()  # tasks with which it shares a thread or a tight fit
    rests_on: tuple[str, ...] | None = None  # tasks, of which one keeps it in place; None: no need
    materials: tuple[Material, ...] = ()
    notes: str = ""
    torque: str = ""

    # How a fitter works. Only tasks that come from geometry have these, and the solver reads them.
    up: Vector | None = None  # how its workpiece lies
    turn_time: float = 0.0  # due if the last step on its workpiece had another `up`
    element: str = ""  # its work element: tasks done in a row at one station, such as one joint's
    held_by: tuple[Hold, ...] = ()  # none for a way up in which no later part keeps it in place

    # The seconds of an estimate, by TERMS. In a plan, `turn` is among them where one is due.
    terms: dict[str, float] = field(default_factory=dict, hash=False)

    # The user's say in its picture.
    view: Vector | None = None  # from the work towards the eye
    photo: str = ""  # the `sha256` of one of the plan's sources

    # What the user has said that the instructions should say.
    item: str = ""  # the BOM's item number, or the one that an earlier plan gave
    label: str = ""  # what to call its part
    wording: str = ""  # its sentence

    # Of sub-assemblies.
    meets: tuple[str, ...] = ()  # as `touches`, with the part that it meets in place of each
    like: str = ""  # the first one that is built in the same way, if that is another

    # A pinch screw that goes in before its rod is left loose.
    clamps: str = ""  # of that screw: the rod's task
    tightens: tuple[str, ...] = ()  # of the step that brings the two together: the screws' tasks

    # A part between two walls is threaded onto a bolt or pin that is held part of the way in.
    fed_by: str = ""  # the task of that bolt, which follows all its riders and pushes it home

    @property
    def is_bought_whole(self) -> bool:
        """Whether it fits a unit. That may be of another kind, as a bearing with its balls is."""
        return self.kind == "unit" or (len(self.parts) > 1 and self.kind != "sub-assembly")


@dataclass(frozen=True)
class Rule:
    """Task `before` is done ahead of task `after`."""

    before: str
    after: str
    reason: str = ""
    directly: bool = False  # in a fitter's order, `after` comes next if it can


@dataclass(frozen=True)
class Link:
    """Tasks that all share one station, or of which no two do."""

    tasks: tuple[str, ...]
    reason: str = ""


@dataclass(frozen=True)
class Setup:
    """Seconds between two tasks of one station, as .alb files give them."""

    before: str
    after: str
    forward: float = 0.0  # when `after` comes next
    backward: float = 0.0  # when `before` ends the cycle and `after` begins the next one


@dataclass(frozen=True)
class Station:
    id: str
    name: str = ""
    tools: tuple[str, ...] | None = None  # None means that it has every tool
    operators: int = 1  # each does all its steps, on every n-th workpiece


def station_id(name: str, line: Sequence[Station]) -> str:
    """The id that a user means by a station's id, name or number, in any letter case."""
    ids = {text.casefold(): station.id for station in line for text in (station.name, station.id)}
    numbered = f"S{name.lstrip('Ss')}" if name.lstrip("Ss").isdigit() else name
    return ids.get(name.casefold()) or ids.get(numbered.casefold(), numbered)


@dataclass(frozen=True)
class Problem:
    """A step pays `tool_change_time` once if it uses a tool that the station's last step with
    tools did not, and `direction_change_time` if it travels another way, or onto another workpiece,
    than the station's last step with a direction. A station's first tools and direction are free.
    """

    tasks: tuple[Task, ...]
    stations: tuple[Station, ...] = ()
    rules: tuple[Rule, ...] = ()
    tool_change_time: float = 0.0
    direction_change_time: float = 0.0
    together: tuple[Link, ...] = ()
    apart: tuple[Link, ...] = ()
    setups: tuple[Setup, ...] = ()
    takt: float | None = None  # where the file states one
    known_order: tuple[str, ...] = ()  # all tasks, in an order that obeys rules, moves and supports
    # For display: world axis of insertion -> task -> the tasks in its way, waived or not.
    interference: dict[str, dict[str, tuple[str, ...]]] = field(default_factory=dict)
    # Seconds of cycle time that a split work element must save, besides 5%. It is set where the
    # tasks come from geometry: then `known_order` is a fitter's order, and its habits are kept.
    split_cost: float | None = None
