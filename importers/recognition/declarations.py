"""What line.toml and the BOM declare of the parts."""

from dataclasses import dataclass, field

from masp_cad.model.costs import Costs
from masp_cad.model.directions import Vector
from masp_cad.model.problem import Kind, Rule
from masp_cad.model.weights import Weights


@dataclass(frozen=True)
class Declarations:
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
    welded: tuple[tuple[str, ...], ...] = ()
    aside: tuple[tuple[str, ...], ...] = ()
    in_place: tuple[str, ...] = ()
    bases: dict[str, bool] = field(default_factory=dict)  # whether it starts its workpiece
    ups: dict[str, Vector] = field(default_factory=dict)
    turn: bool = True
    masses: dict[str, float] = field(default_factory=dict)  # kg, by part id or group id
    materials: dict[str, str] = field(default_factory=dict)
    density: float | None = None
    lift_limit: float = 15.0
    costs: Costs = field(default_factory=Costs)
    purchased: tuple[str, ...] = ()  # what the BOM marks as bought
    weights: Weights = field(default_factory=Weights)
