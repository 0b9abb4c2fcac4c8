"""A finished plan, as a Python program or a notebook wants it."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .model.assembly import Assembly
from .model.errors import InputError
from .model.plan import Plan
from .run import CadInput, choose_formats, write_plan

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class Result:
    """A plan that has passed the checker."""

    plan: Plan
    _assembly: Assembly | None = field(default=None, compare=False)
    _previous: Plan | None = field(default=None, compare=False)
    _given: CadInput | None = field(default=None, compare=False)

    def write(
        self, folder: str | PathLike[str], formats: str | Iterable[str] | None = None
    ) -> list[Path]:
        """Write the given formats, or all, and return the files' paths."""
        chosen = choose_formats(formats)
        return write_plan(self.plan, Path(folder), chosen, self._assembly, self._previous)

    @property
    def stations(self) -> "DataFrame":
        return self._frame("stations")

    @property
    def steps(self) -> "DataFrame":
        return self._frame("steps")

    @property
    def parts(self) -> "DataFrame":
        return self._frame("parts")

    @property
    def rules(self) -> "DataFrame":
        return self._frame("rules")

    @property
    def findings(self) -> "DataFrame":
        return self._frame("findings")

    def assembly_at(self, step: str | int) -> Any:
        """The step's workpiece once that step is done, as a cq.Assembly with its parts in orange.

        step: an id from `steps`, such as 120.
        """
        steps = [each for station in self.plan.stations for each in station.steps]
        place = next((k for k, each in enumerate(steps) if each.id == str(step)), None)
        if place is None:
            raise InputError(
                f"there is no step {step}; they run from {steps[0].id} to {steps[-1].id}"
            )
        if self._assembly is None or self._given is None:
            raise InputError("this plan was made from a problem file, so it has no geometry")
        from .importers.step.in_memory import cadquery_assembly

        done = [each for each in steps[: place + 1] if each.workpiece == steps[place].workpiece]
        ids = {part for each in done for part in each.parts}
        exact = replace(self._assembly, bodies=self._given.exact.bodies)
        return cadquery_assembly(exact, ids, steps[place].parts)

    def __repr__(self) -> str:
        summary = self.plan.summary
        line = f"{summary.stations} stations, cycle time {summary.cycle_time:g} s"
        return f"<Result {self.plan.product!r}: {line}, {len(self.plan.findings)} findings>"

    def _repr_html_(self) -> str:
        from .exporters.frames import notebook_html

        return notebook_html(self.plan)

    def _frame(self, name: str) -> "DataFrame":
        from .exporters.frames import FRAMES

        return FRAMES[name](self.plan)
