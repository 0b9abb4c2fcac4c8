"""All that the editor's page shows. `STATE.dump_json` and `PLACES.dump_json` give it as JSON."""

from dataclasses import dataclass

from pydantic import TypeAdapter

from masp_cad.model.directions import Box, Vector
from masp_cad.model.findings import Severity
from masp_cad.model.plan import Summary
from masp_cad.model.problem import Waiver

from .changes import Change


@dataclass(frozen=True)
class PartState:
    id: str
    name: str
    part_number: str
    group: str | None  # its parent in the product tree
    task: str | None  # the step that first handles it; None if it is left out
    kind: str
    bbox: Box | None  # None for a BOM row without geometry
    bom_line: int | None
    product: str  # shared by the instances of one part
    said: tuple[str, ...]  # what is declared of it, in the words of Declare.what
    given_name: str = ""  # the BOM's or the CAD's, where `name` is the instructions'
    item: str = ""  # its number in the instructions


@dataclass(frozen=True)
class GroupState:
    """A sub-assembly of the CAD tree."""

    id: str
    name: str
    parent: str | None


@dataclass(frozen=True)
class StepState:
    task: str  # what changes call it
    number: str  # "10", "20", …
    name: str
    sentence: str  # as the instructions have it
    kind: str
    parts: tuple[str, ...]
    workpiece: str  # "main", or a module's id
    element: str  # shared by steps that a fitter does in a row, such as one joint's
    direction: Vector | None
    up: Vector | None
    time: float
    change_time: float
    estimated: bool
    tools: tuple[str, ...]
    torque: str
    notes: str
    wording: str  # the user's own, or empty
    view: Vector | None
    photo: str  # its file's name, or empty
    waivers: tuple[Waiver, ...]
    locked: bool
    item: str = ""  # its number or letter in the instructions


@dataclass(frozen=True)
class StationState:
    id: str
    name: str
    time: float
    operators: int
    steps: tuple[StepState, ...]


@dataclass(frozen=True)
class ModuleState:
    """What is built aside."""

    id: str  # also the task that fits it
    name: str
    workpiece: str  # that it goes onto
    parts: tuple[str, ...]
    tasks: tuple[str, ...]  # all that build it, also in modules within it, and last its own


@dataclass(frozen=True)
class Fix:
    label: str
    change: Change


@dataclass(frozen=True)
class FindingState:
    key: str
    code: str
    severity: Severity
    message: str  # a heading, and perhaps lines that begin with "- "
    parts: tuple[str, ...]
    bom_lines: tuple[int, ...]
    fixes: tuple[Fix, ...]
    accepted: bool


@dataclass(frozen=True)
class RowState:
    """A BOM row that no part stands for."""

    row: int
    part_number: str
    name: str
    quantity: str


@dataclass(frozen=True)
class Statement:
    """Something that line.toml says, which Forget takes back."""

    key: str
    text: str
    parts: tuple[str, ...]


@dataclass(frozen=True)
class Result:
    summary: Summary
    loads: tuple[float, ...]  # each station's seconds per operator


@dataclass(frozen=True, kw_only=True)
class State:
    """`State()` is that of an editor which has no job yet."""

    version: str = ""  # changes with every change, also one made on disk
    model: str = ""  # changes when the meshes or their ids do; empty without a job
    product: str = ""
    revision: str = ""
    assembly_file: str = ""
    bom_file: str = ""
    dropped: tuple[str, ...] = ()  # "assembly" and "bom", where the file can be removed again
    line_file: str = ""  # where every change is saved
    folder: str = ""  # where Publish writes
    up: Vector = (0.0, 0.0, 1.0)
    parts: tuple[PartState, ...] = ()
    groups: tuple[GroupState, ...] = ()
    stations: tuple[StationState, ...] = ()
    modules: tuple[ModuleState, ...] = ()
    findings: tuple[FindingState, ...] = ()
    unmatched_rows: tuple[RowState, ...] = ()
    unmatched_parts: tuple[str, ...] = ()
    statements: tuple[Statement, ...] = ()
    kinds: tuple[str, ...] = ()  # that SetKind takes
    result: Result | None = None
    last_result: Result | None = None  # before the last change
    undo: str = ""  # what Undo would take back, in words; empty if nothing
    redo: str = ""
    published: bool = False  # the output folder holds this plan
    notices: tuple[str, ...] = ()  # to show once, such as that line.toml was changed on disk
    fault: str = ""  # why the files on disk give no plan; the last good one is then shown


@dataclass(frozen=True)
class Place:
    """Where steps could be dropped: the `station` and `before` of a Move."""

    station: str
    before: str | None
    reason: str = ""  # why not; empty if they may
    parts: tuple[str, ...] = ()  # those in the way


STATE = TypeAdapter(State)
PLACES = TypeAdapter(tuple[Place, ...])
