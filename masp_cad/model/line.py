"""The user's settings: line.toml, and the solver options that flags can override.

A selector is a part's id, name or part number, or those of a CAD sub-assembly, in any letter
case and with `*` as a wildcard; or a mark.
"""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from .costs import Costs
from .directions import Box, Vector
from .findings import Severity
from .problem import Kind, Station
from .times import Times
from .weights import Weights

Objective = Literal["smooth", "cycle"]
Algorithm = Literal["swarm", "paper"]


@dataclass(frozen=True)
class Options:
    """None means not given, so that one set of options can be laid over another."""

    stations: int | None = None
    takt: float | None = None
    objective: Objective | None = None
    algorithm: Algorithm | None = None
    particles: int | None = None
    iterations: int | None = None
    time_limit: float | None = None
    seed: int | None = None
    workers: int | None = None
    language: str | None = None  # the operators': a code, or the path of a .po file


@dataclass(frozen=True)
class BomSettings:
    sheet: str | None = None
    header_row: int | None = None
    encoding: str | None = None
    decimal: Literal[".", ","] | None = None
    columns: dict[str, str] = field(default_factory=dict)  # our field -> the user's header
    aliases: dict[str, str] = field(default_factory=dict)  # BOM number or name -> CAD name or id


@dataclass(frozen=True)
class Photo:
    name: str
    sha256: str  # of the user's file
    image: str = field(repr=False)  # a reduced copy: JPEG, in base64


class TableRow(NamedTuple):
    """Where a spreadsheet under `tables` says something."""

    file: str
    place: str


@dataclass(frozen=True)
class PartSettings:
    """What the user says of the parts that `match` selects. It overrides the BOM."""

    match: str
    time: float | None = None
    tools: tuple[str, ...] | None = None
    stations: tuple[str, ...] | None = None
    direction: Vector | None = None  # of insertion; forced
    through: tuple[str, ...] = ()  # selectors of parts that it may pass through
    kind: Kind | None = None
    materials: tuple[str, ...] = ()  # BOM rows without geometry that this step uses
    notes: str | None = None
    torque: str | None = None
    up: Vector | None = None  # how its workpiece lies while it goes in; forced
    base: bool | None = None  # whether its workpiece is started on it
    mass: float | None = None  # kg, of one piece
    view: Vector | None = None  # from where its picture looks at it
    photo: Photo | None = None  # in place of its picture
    name: str | None = None  # what the instructions call it
    wording: str | None = None  # the sentence for its step
    row: TableRow | None = field(default=None, compare=False)


@dataclass(frozen=True)
class RuleSettings:
    before: str  # selectors, or operations' names
    after: str
    reason: str = ""
    row: TableRow | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Operation:
    """Work that adds no part: grease, test, inspect."""

    name: str
    time: float
    after: tuple[str, ...] = ()
    before: tuple[str, ...] = ()
    tools: tuple[str, ...] = ()
    stations: tuple[str, ...] = ()
    materials: tuple[str, ...] = ()
    notes: str = ""


@dataclass(frozen=True)
class Mark:
    """How a part or CAD sub-assembly is known again when its id has changed."""

    label: str  # the selector, which begins with "@"
    name: str
    shape: str  # its fingerprint
    box: Box
    group: bool = False
    centre: Vector | None = None  # of its surface
    rotation: Vector | None = None  # of its own axes, as `PlanPart.rotation`
    doubt: str = ""  # why it may stand for another part than it did in an earlier revision


@dataclass(frozen=True)
class StepSettings:
    """What the user says of one step. It overrides what is said of its parts."""

    match: str  # a step's name
    time: float | None = None
    tools: tuple[str, ...] | None = None
    notes: str | None = None
    torque: str | None = None
    wording: str | None = None
    view: Vector | None = None
    photo: Photo | None = None
    name: str | None = None


@dataclass(frozen=True)
class Pair:
    """A BOM row stands for these parts, and for all other instances of them."""

    row: str  # its part number, its name or "row N"
    parts: tuple[str, ...]


@dataclass(frozen=True)
class Acceptance:
    code: str
    cases: tuple[tuple[str, ...], ...]  # the parts of each finding that is accepted
    severity: Severity = "warning"


@dataclass(frozen=True)
class SavedSequence:
    steps: dict[str, tuple[str, ...]]  # each station's, by their names
    locked: tuple[str, ...] = ()
    takt: float | None = None  # for which it was made
    from_workbook: tuple[str, ...] = ()  # hashes of the edits in line.xlsx that it has taken in


@dataclass(frozen=True)
class Line:
    file: str = "line.toml"
    product: str = ""
    revision: str = ""
    stations: tuple[Station, ...] = ()
    tool_change_time: float = 2.0
    direction_change_time: float = 1.0
    base: str | None = None
    up: Vector | None = None
    clearance: float = 0.1  # mm; parts may rub this deep without blocking
    leave_out: tuple[str, ...] = ()
    units: tuple[str, ...] = ()
    split: tuple[str, ...] = ()  # multi-body parts and bought-in units to plan piece by piece
    flexible: tuple[str, ...] = ()
    parts: tuple[PartSettings, ...] = ()  # a later entry wins
    rules: tuple[RuleSettings, ...] = ()
    dropped_rules: tuple[RuleSettings, ...] = ()
    operations: tuple[Operation, ...] = ()
    together: tuple[tuple[str, ...], ...] = ()
    apart: tuple[tuple[str, ...], ...] = ()
    bom: BomSettings = field(default_factory=BomSettings)
    options: Options = field(default_factory=Options)
    lenient: bool = False  # a selector that names nothing is a finding, not an error
    step_encoding: str | None = None  # of the STEP file's names that are not UTF-8
    welded: tuple[tuple[str, ...], ...] = ()  # each list is one weldment
    aside: tuple[tuple[str, ...], ...] = ()  # each list is one sub-assembly
    in_place: tuple[str, ...] = ()  # never built aside by choice
    turn: bool = True  # whether workpieces may be turned
    lift_limit: float = 15.0  # kg that one operator lifts or turns unaided
    density: float | None = None  # g/cm³, of parts whose material is not known
    costs: Costs = field(default_factory=Costs)
    times: Times = field(default_factory=Times)
    bought: tuple[tuple[str, ...], ...] = ()  # each list of loose parts is one unit
    steps: tuple[StepSettings, ...] = ()  # a later entry wins
    pairs: tuple[Pair, ...] = ()
    accepted: tuple[Acceptance, ...] = ()
    sequence: SavedSequence | None = None
    marks: tuple[Mark, ...] = ()
    weights: Weights = field(default_factory=Weights)  # fitted; no file sets them
    keep: tuple[str, ...] = ()  # planned, although they seem to be no parts
