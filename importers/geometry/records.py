"""What the geometry is told, and what it finds. Both go into the cache."""

from dataclasses import dataclass, field
from typing import Literal

from masp_cad.model.directions import Vector
from masp_cad.model.findings import Finding
from masp_cad.model.problem import Kind, Link, Rule, Task

Drive = Literal["", "hexagon", "socket", "recess"]


@dataclass(frozen=True)
class Brief:
    """What the user and the BOM say, by part id. What is said of a unit's part holds for it."""

    clearance: float = 0.1
    up: Vector | None = None
    base: tuple[str, ...] = ()  # the parts to choose it from
    units: tuple[str, ...] = ()  # group ids
    never_units: tuple[str, ...] = ()
    listed: tuple[str, ...] = ()  # all that has a row in the BOM
    names: dict[str, str] = field(default_factory=dict)  # to show, by part id or group id
    descriptions: dict[str, str] = field(default_factory=dict)  # more words that hint at a kind
    kinds: dict[str, Kind] = field(default_factory=dict)
    flexible: tuple[str, ...] = ()
    directions: dict[str, Vector] = field(default_factory=dict)
    through: tuple[tuple[str, str], ...] = ()  # the mover, and what it may pass through
    rules: tuple[Rule, ...] = ()
    dropped: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True)
class Fitting:
    """What a step's time and tools are estimated from."""

    size: float  # the longest side
    diameter: float = 0.0  # of a shank or bore
    drive: Drive = ""
    across_flats: float = 0.0
    has_nut: bool = False  # which is tightened in its stead
    captive: bool = False  # a nut that waits in a slot or pocket
    tight: bool = False  # overlaps what it goes into
    held: bool = False


@dataclass(frozen=True)
class Structure:
    """How the product goes together. The tasks have no times or tools yet."""

    tasks: tuple[Task, ...]  # in an order that works
    rules: tuple[Rule, ...]
    together: tuple[Link, ...]
    fittings: dict[str, Fitting]
    interference: dict[str, dict[str, tuple[str, ...]]]
    up: Vector
    findings: tuple[Finding, ...]
