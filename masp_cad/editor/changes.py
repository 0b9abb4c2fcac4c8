"""What the engineer can say in the editor: one model for each kind of change, told by `type`.

Parts are named by the ids of the state's `parts` and `groups`, and steps by their `task`.
"""

from typing import Annotated, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from masp_cad.importers.durations import read_seconds
from masp_cad.model.problem import Kind

MOST_IDS, LONGEST_TEXT = 100_000, 10_000


def _as_typed(time: object) -> object:
    return read_seconds(time) if isinstance(time, str) else time


Id = Annotated[str, Field(min_length=1, max_length=1000)]
Ids = Annotated[tuple[Id, ...], Field(min_length=1, max_length=MOST_IDS)]
Text = Annotated[str, Field(max_length=LONGEST_TEXT)]
Seconds = Annotated[float, Field(ge=0, le=1e7), BeforeValidator(_as_typed)]  # or "1:30"
Direction = tuple[float, float, float]
Declared = Literal[
    "bought", "welded", "aside", "in_place", "split", "base", "flexible", "leave_out", "keep"
]


class _Change(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Declare(_Change):
    """`split` is "take apart". With `on` false, what was said of these parts is taken back."""

    type: Literal["declare"] = "declare"
    what: Declared
    parts: Ids
    on: bool = True


class SideDown(_Change):
    """How the work lies while these parts go in. `down` is in the CAD's frame; null derives it."""

    type: Literal["side_down"] = "side_down"
    parts: Ids
    down: Direction | None


class SetKind(_Change):
    type: Literal["kind"] = "kind"
    parts: Ids
    kind: Kind | None


class SetName(_Change):
    type: Literal["name"] = "name"
    parts: Ids
    name: Text | None


class Order(_Change):
    """All of `before` go in ahead of all of `after`."""

    type: Literal["order"] = "order"
    before: Ids
    after: Ids
    reason: Text = ""


class Move(_Change):
    """Put steps at a station, ahead of the step `before`, or at its end. They become locked.

    With `whole`, a step that fits a module takes along all the steps that build it.
    """

    type: Literal["move"] = "move"
    tasks: Ids
    station: Id
    before: Id | None = None
    whole: bool = False


class Lock(_Change):
    """Locked steps keep their station, and their order within it, when the line is balanced."""

    type: Literal["lock"] = "lock"
    tasks: Ids
    on: bool = True


class Balance(_Change):
    """Balance all that is not locked."""

    type: Literal["balance"] = "balance"


class SetGoal(_Change):
    """A number of stations, a takt, or both. The line is balanced anew."""

    type: Literal["goal"] = "goal"
    stations: Annotated[int, Field(ge=1, le=10_000)] | None = None
    takt: Annotated[float, Field(gt=0, le=1e7), BeforeValidator(_as_typed)] | None = None


class Accept(_Change):
    type: Literal["accept"] = "accept"
    finding: Id  # its `key`
    on: bool = True


class Pair(_Change):
    """This BOM row stands for these parts, and for all other instances of them."""

    type: Literal["pair"] = "pair"
    row: int
    parts: Ids


class EditStep(_Change):
    """A field that is left out stays as it is; null gives it back to the BOM or the estimate.

    Empty tools, torque or notes say that the step has none, whatever the BOM gives.
    """

    type: Literal["step"] = "step"
    tasks: Ids
    name: Text | None = None
    time: Seconds | None = None
    tools: Annotated[tuple[Id, ...], Field(max_length=100)] | None = None
    torque: Text | None = None
    notes: Text | None = None
    wording: Text | None = None
    view: Direction | None = None  # from the work towards the eye
    photo: Id | None = None  # what Session.store_photo returned


class AddOperation(_Change):
    """Work that adds no part, directly after the step `after`, or at the end of the line."""

    type: Literal["operation"] = "operation"
    name: Annotated[str, Field(min_length=1, max_length=200)]
    time: Seconds
    after: Id | None = None
    tools: Annotated[tuple[Id, ...], Field(max_length=100)] = ()
    notes: Text = ""


class RemoveOperation(_Change):
    type: Literal["remove_operation"] = "remove_operation"
    task: Id


class Forget(_Change):
    """Take one of the state's `statements` out of line.toml."""

    type: Literal["forget"] = "forget"
    statement: Id  # its `key`


class TakeWorkbookEdits(_Change):
    """Move what was edited in the output folder's line.xlsx into line.toml."""

    type: Literal["workbook"] = "workbook"


Change = Annotated[
    Declare
    | SideDown
    | SetKind
    | SetName
    | Order
    | Move
    | Lock
    | Balance
    | SetGoal
    | Accept
    | Pair
    | EditStep
    | AddOperation
    | RemoveOperation
    | Forget
    | TakeWorkbookEdits,
    Field(discriminator="type"),
]
