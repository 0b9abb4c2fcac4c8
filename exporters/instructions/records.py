"""Work instructions in the operators' language, free of any file format.

Vectors are unit vectors in the STEP file's frame. Pictures are PNG, and hold no words; their
slots are empty until `exporters.pictures` fills them.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

from masp_cad.model.directions import Vector
from masp_cad.model.plan import Step
from masp_cad.model.problem import MAIN, Kind

from ..language import ENGLISH, Language
from ..text import figure, one_line

InstructionKind = Literal[
    "place",  # a workpiece's first part is put down
    "fit",  # equal parts, or a sub-assembly, go onto the workpiece
    "joint",  # screws, with their washers and nuts
    "turn",  # the workpiece is turned; it has no placements
    "operation",  # work that adds no part
]
Side = Literal["top", "bottom", "front", "back", "left", "right"]

ITEM_NUMBER = re.compile(r"\w[\w.\-/]{0,11}")
_ITEM = re.compile(rf"\[({ITEM_NUMBER.pattern})\]")


def balloons(text: str) -> Iterator[tuple[str, bool]]:
    """Split `Fit lid [7].` into its words and its item numbers (True), to draw those in a ring."""
    return ((run, bool(k % 2)) for k, run in enumerate(_ITEM.split(text)) if run)


def coordinates(position: Vector) -> str:
    return ", ".join(f"{axis} {figure(value)}" for axis, value in zip("xyz", position, strict=True))


@dataclass(frozen=True)
class Tool:
    name: str  # translated, if it is our estimate
    estimated: bool
    language: Language = field(default=ENGLISH, compare=False, repr=False)

    def __str__(self) -> str:
        if self.estimated:
            return self.language.say("{tool} (estimated)", tool=self.name)
        return self.name


@dataclass(frozen=True)
class Caution:
    reason: str  # "hold", or a waiver's reason; "locked" is all that cannot be done as drawn
    text: str


@dataclass(frozen=True)
class Placement:
    """One step of an instruction."""

    step: Step
    position: Vector | None  # mm, the centre of its box; only where the product has look-alikes
    item: str = ""  # the number in its balloon; empty for an operation
    name: str = ""  # short
    kind: Kind = "part"
    terms: tuple[tuple[str, float], ...] = ()  # the seconds that its estimate is the sum of


@dataclass(frozen=True)
class Stance:
    """How a workpiece lies before the operator, whose right is `up × front`."""

    up: Vector = (0.0, 0.0, 1.0)
    front: Vector = (0.0, -1.0, 0.0)  # from the workpiece to the operator, square to `up`


@dataclass(frozen=True)
class Instruction:
    """One step, a run of equal steps, a joint, or a turn."""

    steps: str  # "30" or "30–60"; a turn has the id of the step that it comes before
    placements: tuple[Placement, ...]  # in the plan's order, all on one workpiece
    text: str  # item numbers stand in square brackets, here and in details and cautions
    details: tuple[str, ...]  # sentences that follow the text
    cautions: tuple[Caution, ...]
    tools: tuple[Tool, ...]
    torque: str
    notes: str
    time: float  # seconds for all its steps, with their changes
    estimated: bool
    picture: bytes | None = None
    kind: InstructionKind = "fit"
    number: int = 0  # from 1 at each station
    workpiece: str = MAIN
    stance: Stance = Stance()  # while it is done; after it, for a turn
    turned_from: Stance | None = None  # only for a turn
    side: Side | None = None  # from which its first part, or a joint's screws, come
    tightening: tuple[str, ...] = ()  # ids of its screws' or nuts' steps: number them from 1
    language: Language = field(default=ENGLISH, compare=False, repr=False)

    @property
    def picture_file(self) -> str:
        """Within the output folder."""
        if self.kind == "turn":
            return f"pictures/turn-{self.steps}.png"
        return f"pictures/step-{self.placements[0].step.id}.png"

    @property
    def lines(self) -> tuple[str, ...]:
        """All that the operator reads, but for cautions and tools."""
        say = self.language.say
        torque = (say("Torque: {torque}", torque=self.torque),) if self.torque else ()
        notes = (say("Note: {note}", note=self.notes),) if self.notes else ()
        return (self.text, *self.details, *torque, *notes)


@dataclass(frozen=True)
class Section:
    """An unbroken run of a station's instructions on one workpiece."""

    title: str  # "Sub-assembly [A]: rotor", "Main assembly"; empty if the line has one workpiece
    workpiece: str
    start: int  # its instructions are the station's `instructions[start:stop]`
    stop: int
    parts: tuple[str, ...]  # all that the workpiece holds at its end
    stance: Stance  # at its end
    item: str = ""  # a sub-assembly's
    picture: bytes | None = None  # of its result


@dataclass(frozen=True)
class Workpiece:
    """Work that arrives at a station, or leaves it."""

    id: str
    name: str  # "Main assembly", "rotor"
    item: str  # a sub-assembly's
    parts: tuple[str, ...]  # all that it holds
    stance: Stance
    station: str  # from which it arrives, or to which it goes; empty for the finished product
    text: str  # "Main assembly from station S1"
    picture: bytes | None = None


@dataclass(frozen=True)
class Pick:
    """One line of a pick list."""

    name: str  # in full
    part_number: str
    count: int
    amount: str  # of each, with its unit, for what is not counted in pieces
    description: str
    parts: tuple[str, ...]
    steps: str
    from_station: str = ""  # for a sub-assembly that an earlier station hands on
    material: bool = False
    item: str = ""  # the same at every station; empty for a material
    short_name: str = ""  # as the sentences call it
    kind: Kind = "part"
    picture: bytes | None = None  # of one piece
    picture_width: float | None = None  # mm at which to print the picture, if it is true to size

    @property
    def quantity(self) -> str:
        if not self.amount:
            return str(self.count)
        return self.amount if self.count == 1 else f"{self.count} × {self.amount}"


@dataclass(frozen=True)
class StationInstructions:
    id: str
    name: str
    operators: int
    time: float
    estimated: bool  # some of its times are
    instructions: tuple[Instruction, ...]
    picks: tuple[Pick, ...]
    tools: tuple[Tool, ...]
    notes: tuple[str, ...]  # how to read the rest
    frame: str = ""  # for engineers: how to read the positions, where there are any
    sections: tuple[Section, ...] = ()  # they cover the instructions, in order
    arrives: tuple[Workpiece, ...] = ()
    leaves: tuple[Workpiece, ...] = ()
    language: Language = field(default=ENGLISH, compare=False, repr=False)

    @property
    def title(self) -> str:
        if self.name:
            return one_line(self.language.say("Station {id}: {name}", id=self.id, name=self.name))
        return one_line(self.language.say("Station {id}", id=self.id))

    def with_turns(self) -> Iterator[tuple[Instruction, Instruction | None]]:
        """Each instruction that has steps, with the turn before it, for a list of steps alone."""
        for before, each in zip((None, *self.instructions), self.instructions, strict=False):
            if each.placements:
                yield each, before if before and before.kind == "turn" else None


@dataclass(frozen=True)
class LineInstructions:
    product: str
    revision: str
    stations: tuple[StationInstructions, ...]
    language: Language = ENGLISH  # for the labels around them too: `language.say("Pick list")`

    @property
    def title(self) -> str:
        revision = self.revision and self.language.say("revision {name}", name=self.revision)
        return ", ".join(filter(None, (self.product, revision)))
