"""What differs between two plans. Changes has the fields of changes.json, name for name."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Edition:
    """One of the two plans."""

    product: str
    revision: str
    stations: int
    cycle_time: float
    mark: str = ""  # as its pages show it


@dataclass(frozen=True)
class PartChange:
    change: Literal["added", "removed", "moved", "reshaped", "relabelled"]
    id: str  # in the new plan; a removed part's is from the old one
    name: str
    part_number: str = ""
    detail: str = ""


@dataclass(frozen=True)
class StepChange:
    task: str  # in the new plan; a removed step's is from the old one
    name: str
    old_step: str | None  # None for an added step
    new_step: str | None  # None for a removed step
    old_station: str | None
    new_station: str | None
    details: tuple[str, ...] = ()  # such as "time 5 s → 7 s"

    @property
    def summary(self) -> str:
        if self.old_station is None:
            return f"added at {self.new_station}"
        if self.new_station is None:
            return f"removed from {self.old_station}"
        moved = [f"station {self.old_station} → {self.new_station}"]
        return "; ".join([*moved * (self.old_station != self.new_station), *self.details])


@dataclass(frozen=True)
class StationChange:
    """A reprint is optional where the work is the same: only numbers or grey parts differ."""

    id: str
    name: str
    action: Literal["reprint", "optional", "keep", "withdraw"]
    reasons: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Changes:
    format: int = 1
    old: Edition
    new: Edition
    parts: tuple[PartChange, ...]
    steps: tuple[StepChange, ...]
    stations: tuple[StationChange, ...]  # all, changed or not
    shared_steps: int  # that both plans have
    kept_steps: int  # of those, the ones on the same station
    notes: tuple[str, ...] = ()

    @property
    def reprint(self) -> tuple[str, ...]:
        return tuple(station.id for station in self.stations if station.action == "reprint")
