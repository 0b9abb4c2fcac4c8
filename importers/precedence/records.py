"""How a product goes together. This goes into the cache."""

from dataclasses import dataclass, field

from masp_cad.model.directions import Vector
from masp_cad.model.findings import Finding
from masp_cad.model.problem import Rule, Task

from ..geometry import Drive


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
    mass: float = 0.0  # kg
    tacked: bool = False  # a piece of a weldment
    lined_up: bool = False  # its holes must meet those of a part that is there
    from_below: bool = False
    deep: bool = False  # it ends up between walls that leave no room for fingers
    cramped: bool = False  # a part that is there leaves no room for the tool
    tightens: tuple["Fitting", ...] = ()  # the pinch screws that waited for this step
    seams: tuple[float, ...] = ()  # of a welding step: the mm of bead on each


@dataclass(frozen=True)
class Structure:
    """How the product goes together. The tasks have no times or tools yet."""

    tasks: tuple[Task, ...]  # in an order that works
    rules: tuple[Rule, ...]
    fittings: dict[str, Fitting]
    interference: dict[str, dict[str, tuple[str, ...]]]
    up: Vector
    findings: tuple[Finding, ...]
    masses: dict[str, tuple[float, Vector]]  # kg and centre, by part id
    cost: dict[str, float]  # seconds by the terms of Costs, as the search left it
    facts: dict[str, str] = field(default_factory=dict)  # by workpiece, for `priced`
