"""The Python API. Faults are raised as InputError, InfeasibleError or CheckError."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, TypedDict, Unpack

from . import pipeline
from .importers.plans import read_plan
from .importers.settings import read_options
from .model.line import Algorithm, Objective
from .model.plan import Plan

if TYPE_CHECKING:
    from .model.assembly import Assembly

File = str | PathLike[str]


class SolverOptions(TypedDict, total=False):
    """Each overrides the key of that name in line.toml. Times are in seconds."""

    stations: int | None
    takt: float | None
    objective: Objective | None
    algorithm: Algorithm | None
    particles: int | None
    iterations: int | None
    time_limit: float | None
    seed: int | None
    workers: int | None


@dataclass(frozen=True)
class Result:
    """A plan that has passed the checker."""

    plan: Plan
    _assembly: "Assembly | None" = field(default=None, repr=False, compare=False)

    def write(self, folder: File, formats: str | Iterable[str] | None = None) -> list[Path]:
        """Write the given formats, or all, and return the files' paths."""
        from .exporters import write_outputs

        chosen = pipeline.choose_formats(formats)
        pipeline.require_writable(Path(folder))
        pipeline.require_valid(self.plan)
        return write_outputs(self.plan, Path(folder), chosen, self._assembly)


def plan(
    assembly: File,
    bom: File | None = None,
    line: File | None = None,
    *,
    progress: Callable[[str], None] | None = None,
    **options: Unpack[SolverOptions],
) -> Result:
    """Plan a line for a STEP assembly. `progress` is told of each stage, in words."""
    flags = read_options(options)
    draft, made = pipeline.plan_assembly(
        Path(assembly), _path(bom), _path(line), flags, progress or _quiet
    )
    return Result(made, draft.assembly)


def solve(
    problem: File,
    line: File | None = None,
    *,
    progress: Callable[[str], None] | None = None,
    **options: Unpack[SolverOptions],
) -> Result:
    """Plan a line for a problem file: .json, .xlsx, .ods, .csv, .alb or .IN2."""
    flags = read_options(options)
    return Result(pipeline.plan_problem(Path(problem), _path(line), flags, progress or _quiet))


def check(plan: Plan | Result | File, step: File | None = None) -> list[str]:
    """Every constraint that a plan breaks; with its STEP file, every undeclared collision too."""
    from .solver import check_plan

    if isinstance(plan, Result):
        plan = plan.plan
    elif not isinstance(plan, Plan):
        plan = read_plan(Path(plan))
    violations = list(check_plan(plan))
    if step is not None:
        from .replay import replay

        violations += replay(plan, Path(step))
    return violations


def _path(file: File | None) -> Path | None:
    return None if file is None else Path(file)


def _quiet(stage: str) -> None:
    pass
