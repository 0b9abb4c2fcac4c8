"""The keys of line.toml."""

from typing import Annotated, Literal, get_args

from pydantic import BeforeValidator

from masp_cad.model.line import Algorithm, Objective
from masp_cad.model.problem import Kind

from .fields import (
    Amount,
    Count,
    Direction,
    Entry,
    Groups,
    Name,
    Names,
    Positive,
    Text,
    Tools,
    Whole,
    one_of,
    to_list,
)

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
    match: Names
    time: Amount | None = None
    tools: Tools | None = None
    stations: Names | None = None
    direction: Direction | None = None
    through: Names = ()
    kind: Annotated[Kind, one_of(PART_KINDS)] | None = None
    materials: Names = ()
    notes: Text | None = None
    torque: Text | None = None


class RuleEntry(Section):
    before: Names
    after: Names
    reason: Text = ""


class OperationEntry(Section):
    name: Name
    time: Amount
    after: Names = ()
    before: Names = ()
    tools: Tools = ()
    stations: Names = ()
    materials: Names = ()
    notes: Text = ""


class BomEntry(Section):
    sheet: Name | None = None
    header_row: Count | None = None
    encoding: Name | None = None
    decimal: Annotated[Literal[".", ","], one_of(".,")] | None = None
    columns: dict[Name, Name] = {}


class OptionsEntry(Entry):
    stations: Count | None = None
    takt: Positive | None = None
    objective: Annotated[Objective, one_of(get_args(Objective))] | None = None
    algorithm: Annotated[Algorithm, one_of(get_args(Algorithm))] | None = None
    particles: Count | None = None
    iterations: Count | None = None
    time_limit: Positive | None = None
    seed: Whole | None = None
    workers: Count | None = None


class LineFile(OptionsEntry):
    product: Text = ""
    revision: Text = ""
    base: Name | None = None
    up: Direction | None = None
    clearance: Amount | None = None
    tool_change_time: Amount | None = None
    direction_change_time: Amount | None = None
    leave_out: Names = ()
    units: Names = ()
    split: Names = ()
    flexible: Names = ()
    together: Groups = ()
    apart: Groups = ()
    tables: Names = ()
    station: Annotated[tuple[StationEntry, ...], BeforeValidator(to_list)] = ()
    part: Annotated[tuple[PartEntry, ...], BeforeValidator(to_list)] = ()
    rule: Annotated[tuple[RuleEntry, ...], BeforeValidator(to_list)] = ()
    drop_rule: Annotated[tuple[RuleEntry, ...], BeforeValidator(to_list)] = ()
    operation: Annotated[tuple[OperationEntry, ...], BeforeValidator(to_list)] = ()
    bom: BomEntry | None = None
    aliases: dict[Name, Name] = {}
