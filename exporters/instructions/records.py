"""Work instructions in words, free of any file format."""

from dataclasses import dataclass

from masp_cad.model.directions import Vector
from masp_cad.model.plan import Step

from ..text import one_line, product_title


@dataclass(frozen=True)
class Tool:
    name: str
    estimated: bool

    def __str__(self) -> str:
        return f"{self.name} (estimated)" if self.estimated else self.name


@dataclass(frozen=True)
class Caution:
    reason: str  # "hold", or a waiver's reason; "locked" is all that cannot be done as drawn
    text: str


@dataclass(frozen=True)
class Placement:
    """One step of an instruction."""

    step: Step
    position: Vector | None  # mm, the centre of its box; only where the product has look-alikes


@dataclass(frozen=True)
class Instruction:
    """One step, or a run of equal steps."""

    steps: str  # "30" or "30–60"
    placements: tuple[Placement, ...]
    text: str
    details: tuple[str, ...]  # sentences that follow the text
    cautions: tuple[Caution, ...]
    tools: tuple[Tool, ...]
    torque: str
    notes: str
    time: float  # seconds for all its steps, with their changes
    estimated: bool
    picture: bytes | None = None  # PNG

    @property
    def picture_file(self) -> str:
        """Within the output folder."""
        return f"pictures/step-{self.placements[0].step.id}.png"

    @property
    def lines(self) -> tuple[str, ...]:
        """All that the operator reads, but for cautions and tools."""
        torque = (f"Torque: {self.torque}",) if self.torque else ()
        notes = (f"Note: {self.notes}",) if self.notes else ()
        return (self.text, *self.details, *torque, *notes)


@dataclass(frozen=True)
class Pick:
    """One line of a pick list."""

    name: str
    part_number: str
    count: int
    amount: str  # of each, with its unit, for what is not counted in pieces
    description: str
    parts: tuple[str, ...]
    steps: str
    from_station: str = ""  # for a sub-assembly that an earlier station hands on
    material: bool = False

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
    frame: str = ""  # how to read the positions, where those are shown

    @property
    def title(self) -> str:
        return one_line(f"Station {self.id}" + (f": {self.name}" if self.name else ""))


@dataclass(frozen=True)
class LineInstructions:
    product: str
    revision: str
    stations: tuple[StationInstructions, ...]

    @property
    def title(self) -> str:
        return product_title(self.product, self.revision)
