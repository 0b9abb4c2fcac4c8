"""A bill of materials, and how it lines up with the CAD."""

from dataclasses import dataclass, field
from typing import Literal

from .findings import Finding

Structure = Literal["normal", "purchased", "phantom", "reference"]


@dataclass(frozen=True)
class BomLine:
    row: int  # as a spreadsheet numbers it, or counted from 1 in XML; plan.json's `bom_line`
    part_number: str
    name: str
    quantity: float | None  # as written, for one parent; None where it is not a number
    level: int = 0  # 0 for a line without a parent
    parent: int | None = None  # the parent line's row
    quantity_text: str = ""
    unit: str = ""
    description: str = ""
    structure: Structure = "normal"
    time: float | None = None  # seconds for one piece
    tools: tuple[str, ...] = ()
    stations: tuple[str, ...] = ()
    predecessors: tuple[str, ...] = ()  # part numbers or names
    notes: str = ""
    torque: str = ""
    configuration: str = ""  # SolidWorks appends it to the name in a STEP file
    file_name: str = ""  # of its CAD model, after which a STEP file names its products
    material: str = ""
    mass: float | None = None  # kg, of one piece
    item: str = ""  # its item or position number, as on the drawing


@dataclass(frozen=True)
class Bom:
    file: str
    lines: tuple[BomLine, ...]
    sheet: str = ""
    header_row: int = 0
    columns: dict[str, str] = field(default_factory=dict)  # our field -> the user's header
    findings: tuple[Finding, ...] = ()
    product: str = ""  # the root's number, or else its name; only where the export has one root
    revision: str = ""
    geometry_files: tuple[str, ...] = ()  # file names that the export refers to, such as JT
    system: str = ""  # the kind of XML export; empty for a table


@dataclass(frozen=True)
class Matching:
    lines: dict[str, BomLine] = field(default_factory=dict)  # by part id or group id
    units: tuple[str, ...] = ()  # groups that the BOM buys whole; outermost only
    left_out: tuple[str, ...] = ()  # parts for reference only, and doubtful ones that it lacks
    without_geometry: tuple[tuple[BomLine, float | None], ...] = ()  # with the rolled-up shortfall
    findings: tuple[Finding, ...] = ()
    split: tuple[str, ...] = ()  # parts whose bodies the BOM lists: split these and match again
    aliased: tuple[str, ...] = ()  # parts and groups whose row the user gave
