"""The Python API. Faults are raised as InputError, InfeasibleError or CheckError."""

from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Protocol, TypedDict, Unpack

from .importers.plans import read_plan
from .importers.problems import PROBLEM_SUFFIXES
from .importers.settings import read_counts
from .model.changes import Changes
from .model.errors import InputError
from .model.line import Algorithm, Objective
from .model.plan import Plan
from .result import Result
from .revisions import changes_between
from .run import (
    CadInput,
    Comparison,
    ProblemInput,
    Request,
    as_file,
    make_request,
    quiet,
    run_pipeline,
)
from .solver import check_plan

if TYPE_CHECKING:
    from pandas import DataFrame


class CadObject(Protocol):
    """A cq.Assembly, a Workplane, an OCP shape, or anything that has one as `wrapped`."""


File = str | PathLike[str]
Model = File | CadObject


class SearchOptions(TypedDict, total=False):
    """Each overrides the key of that name in line.toml. Times are in seconds."""

    takt: float | None
    objective: Objective | None
    algorithm: Algorithm | None
    particles: int | None
    iterations: int | None
    time_limit: float | None
    seed: int | None
    workers: int | None
    language: File | None  # the operators': "en", "de", "es", "zh", or a .po file


class SolverOptions(SearchOptions, total=False):
    stations: int | None


def plan(
    assembly: Model,
    bom: "File | DataFrame | None" = None,
    line: File | None = None,
    *,
    previous: Plan | Result | File | None = None,
    without_stations: str | Iterable[str] = (),
    edits: File | None = None,
    progress: Callable[[str], None] | None = None,
    **options: Unpack[SolverOptions],
) -> Result:
    """Plan a line for a STEP file, a cq.Assembly or an OCP shape tree.

    previous: an earlier plan, of which as few steps as possible are to move.
    without_stations: the ids of stations that are down.
    edits: an edited line.xlsx, whose edits are kept. Without it, those of `previous` are.
    progress: is told of each stage, in words.
    Ctrl-C during the search gives the best plan so far, with an `interrupted` finding.
    """
    request = _request(options, previous, without_stations, edits)
    given = CadInput(assembly, bom, _path(line))
    outcome = run_pipeline(given, request, progress or quiet)
    return Result(outcome.plans[0], outcome.draft.assembly, request.previous, given)


def solve(
    problem: File,
    line: File | None = None,
    *,
    previous: Plan | Result | File | None = None,
    without_stations: str | Iterable[str] = (),
    edits: File | None = None,
    progress: Callable[[str], None] | None = None,
    **options: Unpack[SolverOptions],
) -> Result:
    """As `plan`, for a problem file: .json, .xlsx, .ods, .csv, .alb or .IN2."""
    request = _request(options, previous, without_stations, edits)
    outcome = run_pipeline(ProblemInput(Path(problem), _path(line)), request, progress or quiet)
    return Result(outcome.plans[0], None, request.previous)


def compare(
    source: Model,
    bom: "File | DataFrame | None" = None,
    line: File | None = None,
    *,
    stations: str | Iterable[int],
    previous: Plan | Result | File | None = None,
    without_stations: str | Iterable[str] = (),
    edits: File | None = None,
    progress: Callable[[str], None] | None = None,
    **options: Unpack[SearchOptions],
) -> Comparison:
    """Plan a STEP assembly or a problem file for each of `stations`: `"4..8"` or `range(4, 9)`.

    The geometry is worked out once. Raises InfeasibleError only if no count has a plan.
    """
    request = _request(options, previous, without_stations, edits, read_counts(stations))
    path = as_file(source)
    given: CadInput | ProblemInput
    if path is None or path.suffix.casefold() not in PROBLEM_SUFFIXES:
        given = CadInput(source, bom, _path(line))
    elif bom is None:
        given = ProblemInput(path, _path(line))
    else:
        raise InputError("a BOM goes with a STEP assembly, and this is a problem file", path)
    comparison = run_pipeline(given, request, progress or quiet).comparison
    assert comparison is not None
    return comparison


def check(plan: Plan | Result | File, step: Model | None = None) -> list[str]:
    """Every constraint that a plan breaks; with its assembly, every undeclared collision too."""
    plan = _plan(plan)
    violations = list(check_plan(plan))
    if step is not None:
        from .importers.replay import replay_assembly  # loads OCP

        encoding = next((each.encoding for each in plan.sources if each.role == "assembly"), None)
        violations += replay_assembly(plan, CadInput(step, encoding=encoding).exact)
    return violations


def diff(old: Plan | Result | File, new: Plan | Result | File) -> Changes:
    """The parts and steps that differ between two plans, and the stations to reprint."""
    return changes_between(whole_plan(old), whole_plan(new))


def _plan(plan: Plan | Result | File) -> Plan:
    if isinstance(plan, Result):
        return plan.plan
    return plan if isinstance(plan, Plan) else read_plan(Path(plan))


def whole_plan(source: Plan | Result | File) -> Plan:
    """A plan whose steps, tasks and parts name one another, so that it can be put into words."""
    plan = _plan(source)
    problem, steps = plan.problem, [step for station in plan.stations for step in station.steps]
    parts = {part for step in steps for part in step.parts}
    if sorted(step.task for step in steps) != sorted({task.id for task in problem.tasks}):
        cause = "its steps are not those of its tasks"
    elif not parts <= {part.id for part in plan.parts}:
        cause = "its steps move parts that it does not list"
    else:
        return plan
    file = None if isinstance(source, Plan | Result) else Path(source)
    raise InputError(f"the plan is damaged: {cause}; masp-cad check lists the faults", file)


def _request(
    options: Mapping[str, object],
    previous: Plan | Result | File | None,
    without: str | Iterable[str],
    edits: File | None,
    counts: tuple[int, ...] = (),
) -> Request:
    earlier = None if previous is None else whole_plan(previous)
    return make_request(options, earlier, without, _path(edits), counts)


def _path(file: File | None) -> Path | None:
    return None if file is None else Path(file)
