"""One product on several numbers of stations."""

import csv
import io
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

from masp_cad.exporters.folder import Manifest, publish
from masp_cad.model.assembly import Assembly
from masp_cad.model.errors import InfeasibleError
from masp_cad.model.findings import interrupted
from masp_cad.model.plan import Plan

from .goal import Goal
from .progress import Progress, quiet
from .writing import choose_formats, require_writable, write_plan

COMPARISON_TABLE = "comparison.csv"
FIGURES = ("cycle_time", "std_dev", "efficiency", "objective", "lower_bound", "gap", "optimal")
SKIPPED = "the run was interrupted"


@dataclass(frozen=True)
class Alternative:
    stations: int
    plan: Plan | None
    reason: str = ""  # why there is no plan

    @property
    def folder(self) -> str:
        return f"{self.stations}-stations"


@dataclass(frozen=True)
class Comparison:
    """At least one of the alternatives has a plan, and each plan has passed the checker."""

    alternatives: tuple[Alternative, ...]
    _assembly: Assembly | None = field(default=None, repr=False, compare=False)
    _previous: Plan | None = field(default=None, repr=False, compare=False)

    def write(
        self,
        folder: str | PathLike[str],
        formats: str | Iterable[str] | None = None,
        progress: Progress = quiet,
    ) -> list[Path]:
        """Write comparison.csv and a folder for each plan, and return the files' paths."""
        folder, chosen = Path(folder), choose_formats(formats)
        plans = {folder / each.folder: each.plan for each in self.alternatives if each.plan}
        for place in plans:
            require_writable(place)
        files = []
        for place, plan in plans.items():
            files += write_plan(plan, place, chosen, self._assembly, self._previous, progress)
        # Under the folder's present edition, so that a single plan already there stays.
        return [
            *publish([(COMPARISON_TABLE, self._table())], folder, Manifest.read(folder).edition),
            *files,
        ]

    def _table(self) -> bytes:
        text = io.StringIO()
        writer = csv.writer(text)
        writer.writerow(("stations", *FIGURES, "folder", "note"))
        for each in self.alternatives:
            if each.plan:
                cells = [_cell(getattr(each.plan.summary, name)) for name in FIGURES]
                note = "The search was interrupted." if interrupted(each.plan.findings) else ""
                writer.writerow((each.stations, *cells, each.folder, note))
            else:
                writer.writerow(
                    (each.stations, *[""] * len(FIGURES), "", f"No plan: {each.reason}")
                )
        return text.getvalue().encode("utf-8-sig", "replace")


def compare_goals(
    plan_for: Callable[[Goal, Progress], Plan], goals: Iterable[Goal], progress: Progress
) -> tuple[Alternative, ...]:
    """Ctrl-C ends the comparison with the plans that it has."""
    alternatives: list[Alternative] = []
    stopped = False
    for goal in goals:
        count = goal.options.stations or 0

        def report(stage: str, count: int = count) -> None:
            progress(stage.replace("the line", f"{count} station{'s' * (count != 1)}", 1))

        plan, reason = None, SKIPPED
        try:
            if not stopped:
                plan, reason = plan_for(goal, report), ""
                stopped = interrupted(plan.findings)
        except InfeasibleError as error:
            reason = str(error)
        except KeyboardInterrupt:
            if not any(each.plan for each in alternatives):
                raise
            stopped = True
        alternatives.append(Alternative(count, plan, reason))
    if not any(each.plan for each in alternatives):
        counts: dict[str, list[str]] = {}
        for each in alternatives:
            counts.setdefault(each.reason, []).append(str(each.stations))
        reasons = "".join(f"\n  {', '.join(them)}: {reason}" for reason, them in counts.items())
        raise InfeasibleError(f"none of these station counts has a plan:{reasons}")
    return tuple(alternatives)


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    return round(value, 6) if isinstance(value, float) else value
