"""The keys of line.toml."""

from dataclasses import fields
from typing import Annotated, Literal, get_args

from pydantic import AfterValidator, BeforeValidator, Field, create_model, field_validator

from masp_cad.model.costs import Costs
from masp_cad.model.findings import Severity
from masp_cad.model.line import Algorithm, Objective
from masp_cad.model.problem import Kind
from masp_cad.model.times import Times

from ..code_pages import is_code_page
from .fields import (
    MOST_STATIONS,
    Amount,
    Count,
    Direction,
    Entry,
    Flag,
    Groups,
    Name,
    Names,
    Positive,
    PositiveSeconds,
    Seconds,
    Selectors,
    Text,
    Tools,
    Whole,
    one_of,
    to_list,
    to_number,
)
from .languages import checked_language

PART_KINDS = [kind for kind in get_args(Kind) if kind not in ("item", "operation", "sub-assembly")]


class Section(Entry):
    @classmethod
    def hint(cls, key: str) -> str:
        if key in LineFile.model_fields:
            return "; it belongs at the top of the file, above the first [section]"
        return super().hint(key)


class StationEntry(Section):
    id: Name
    name: Text = ""
    tools: Names | None = None
    operators: Count = 1


class PartEntry(Section):
    match: Selectors
    time: Seconds | None = None
    tools: Tools | None = None
    stations: Names | None = None
    direction: Direction | None = None
    through: Names = ()
    kind: Annotated[Kind, one_of(PART_KINDS)] | None = None
    materials: Names = ()
    notes: Text | None = None
    torque: Text | None = None
    up: Direction | None = None
    base: Flag | None = None
    mass: Positive | None = None
    view: Direction | None = None
    photo: Name | None = None
    name: Text | None = None
    wording: Text | None = None


class RuleEntry(Section):
    before: Selectors
    after: Selectors
    reason: Text = ""


class OperationEntry(Section):
    name: Name
    time: Seconds
    after: Names = ()
    before: Names = ()
    tools: Tools = ()
    stations: Names = ()
    materials: Names = ()
    notes: Text = ""


class StepEntry(Section):
    match: Selectors
    time: Seconds | None = None
    tools: Tools | None = None
    notes: Text | None = None
    torque: Text | None = None
    wording: Text | None = None
    view: Direction | None = None
    photo: Name | None = None
    name: Text | None = None


class PairEntry(Section):
    row: Name
    parts: Selectors


class AcceptEntry(Section):
    code: Name
    cases: Groups
    severity: Annotated[Severity, one_of(get_args(Severity))] = "warning"


class SequenceEntry(Section):
    steps: dict[Name, Names] = Field(default_factory=dict)
    locked: Names = ()
    takt: PositiveSeconds | None = None
    from_workbook: Names = ()


def _to_box(value: object) -> list[float]:
    numbers = [to_number(each) for each in to_list(value)]
    if len(numbers) != 6 or any(numbers[k] > numbers[k + 3] for k in range(3)):
        raise ValueError("expected six numbers: the lowest corner, and then the highest")
    return numbers


def _to_triple(value: object) -> list[float]:
    numbers = [to_number(each) for each in to_list(value)]
    if len(numbers) != 3:
        raise ValueError("expected three numbers")
    return numbers


_Triple = Annotated[tuple[float, float, float], BeforeValidator(_to_triple)]


def _to_label(label: str) -> str:
    if not label.startswith("@"):
        raise ValueError('a mark begins with "@"')
    return label.casefold()


class MarkEntry(Section):
    name: Text
    shape: Name
    box: Annotated[tuple[float, float, float, float, float, float], BeforeValidator(_to_box)]
    group: Flag = False
    centre: _Triple | None = None
    rotation: _Triple | None = None
    doubt: Text = ""


class BomEntry(Section):
    sheet: Name | None = None
    header_row: Count | None = None
    encoding: Name | None = None
    decimal: Annotated[Literal[".", ","], one_of(".,")] | None = None
    columns: dict[Name, Name] = Field(default_factory=dict)


CostEntry = create_model(  # type: ignore[call-overload]
    "CostEntry", __base__=Section, **{term.name: (Amount, term.default) for term in fields(Costs)}
)


def _to_power_tools(value: object) -> list[object]:
    return ["*"] * value if isinstance(value, bool) else to_list(value)


_TimedKind = Annotated[str, one_of([*PART_KINDS, "sub-assembly", "item"])]


class _TimeTables(Section):
    weld_speed: Annotated[Amount, Field(ge=0.01)] = Times.weld_speed
    allowance: Annotated[Amount, Field(le=200)] = Times.allowance
    power_tools: Annotated[tuple[Name, ...], BeforeValidator(_to_power_tools)] = ()
    place: dict[_TimedKind, Seconds] = Field(default_factory=dict)
    fasten: dict[_TimedKind, Seconds] = Field(default_factory=dict)


TimesEntry = create_model(  # type: ignore[call-overload]
    "TimesEntry",
    __base__=_TimeTables,
    **{
        t.name: (Amount, t.default) for t in fields(Times) if t.name not in _TimeTables.model_fields
    },
)


class OptionsEntry(Entry):
    stations: Annotated[Count, Field(le=MOST_STATIONS)] | None = None
    takt: PositiveSeconds | None = None
    objective: Annotated[Objective, one_of(get_args(Objective))] | None = None
    algorithm: Annotated[Algorithm, one_of(get_args(Algorithm))] | None = None
    particles: Annotated[Count, Field(le=100_000)] | None = None
    iterations: Annotated[Count, Field(le=10**9)] | None = None
    time_limit: PositiveSeconds | None = None
    seed: Annotated[Whole, Field(lt=2**63)] | None = None
    workers: Annotated[Count, Field(le=1024)] | None = None
    language: Annotated[Name, AfterValidator(checked_language)] | None = None


class LineFile(OptionsEntry):
    product: Text = ""
    revision: Text = ""
    base: Name | None = None
    up: Direction | None = None
    clearance: Amount | None = None
    tool_change_time: Seconds | None = None
    direction_change_time: Seconds | None = None
    leave_out: Names = ()
    keep: Names = ()
    units: Names = ()
    split: Names = ()
    flexible: Names = ()
    together: Groups = ()
    apart: Groups = ()
    welded: Groups = ()
    aside: Groups = ()
    in_place: Names = ()
    turn: Flag | None = None
    lift_limit: Positive | None = None
    density: Positive | None = None
    cost: CostEntry | None = None  # type: ignore[valid-type]
    times: TimesEntry | None = None  # type: ignore[valid-type]
    tables: Names = ()
    step_encoding: Name | None = None
    station: Annotated[tuple[StationEntry, ...], BeforeValidator(to_list)] = ()
    part: Annotated[tuple[PartEntry, ...], BeforeValidator(to_list)] = ()
    rule: Annotated[tuple[RuleEntry, ...], BeforeValidator(to_list)] = ()
    drop_rule: Annotated[tuple[RuleEntry, ...], BeforeValidator(to_list)] = ()
    operation: Annotated[tuple[OperationEntry, ...], BeforeValidator(to_list)] = ()
    bom: BomEntry | None = None
    aliases: dict[Name, Name] = Field(default_factory=dict)
    bought: Groups = ()
    step: Annotated[tuple[StepEntry, ...], BeforeValidator(to_list)] = ()
    pair: Annotated[tuple[PairEntry, ...], BeforeValidator(to_list)] = ()
    accept: Annotated[tuple[AcceptEntry, ...], BeforeValidator(to_list)] = ()
    sequence: SequenceEntry | None = None
    marks: dict[Annotated[Name, AfterValidator(_to_label)], MarkEntry] = Field(default_factory=dict)

    @field_validator("step_encoding")
    @classmethod
    def _is_a_code_page(cls, value: str | None) -> str | None:
        if value and not is_code_page(value):
            raise ValueError(f'{value!r} is not a code page; try "cp1250" or "gbk"')
        return value

    @field_validator("stations", mode="before")
    @classmethod
    def _is_a_count(cls, value: object) -> object:
        if isinstance(value, list | dict):
            raise ValueError("expected a count; to describe a station, write [[station]]")
        return value
