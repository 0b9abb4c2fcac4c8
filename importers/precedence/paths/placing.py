"""One workpiece's steps, in an order that is known to work."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from masp_cad.model.problem import WaiverReason

from .pieces import Piece, Way


class Bill(dict[str, float]):
    """Seconds, by the terms of Costs."""

    def charge(self, **terms: float) -> None:
        for term, seconds in terms.items():
            self[term] = self.get(term, 0.0) + float(seconds)


class Step(NamedTuple):
    piece: Piece
    ways: Sequence[Way]
    snags: Sequence[float]  # of each way
    follows: bool = False  # it belongs to the work element of the step before it


class Detour(NamedTuple):
    """How a piece gets out, where its way ends at a wall."""

    onward: int  # the direction in which it goes on
    stroke: float  # mm along its way, before that
    shut_by: int  # the later items that lie along `onward`


@dataclass(frozen=True, eq=False)
class Placing:
    """One step: an item, or a sub-assembly with the build that makes it."""

    items: int
    way: int  # a direction in which it can leave; for a base, its workpiece's up
    up: int
    waived: dict[int, WaiverReason] = field(default_factory=dict)  # by the item passed through
    inside: "Build | None" = None
    follows: bool = False  # it belongs to the work element of the step before it
    turn_time: float = 0.0  # of the workpiece, as it is just before this step
    benched: bool = False  # it stands on the bench
    fed: bool = False  # it is threaded onto the bolt that follows it
    seconds: float = 0.0  # its share of the price
    detour: Detour | None = None


class Setup(NamedTuple):
    """What is priced of a workpiece whatever its order."""

    aside: bool = False
    shortfall: float = 0.0  # how many times the best base's merit must be halved to give its own
    piecemeal: float = 0.0  # the weight of the modules that it takes part by part


@dataclass(frozen=True, eq=False)
class Build:
    placings: tuple[Placing, ...]  # the base first
    cost: Bill  # of its steps and its setup, and of the builds inside it
    setup: Setup = field(default_factory=Setup)
    model: "Build | None" = None  # of which it is a copy

    @property
    def total(self) -> float:
        return sum(self.cost.values())

    @property
    def items(self) -> int:
        return sum(placing.items for placing in self.placings)
