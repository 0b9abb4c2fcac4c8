"""The Python API. Faults are raised as InputError, InfeasibleError or CheckError."""

from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Protocol, TypedDict, Unpack

from .comparison import Comparison, compare_goals
from .editing import NO_EDITS, Edits, edits_in
from .importers.plans import read_plan
from .importers.problems import PROBLEM_SUFFIXES
from .importers.settings import read_counts, read_options
from .jobs import Given, Request, as_file, prepare_problem
from .model.changes import Changes
from .model.errors import InputError
from .model.line import Algorithm, Objective
from .model.plan import Plan
from .pipeline import plan_goal
from .result import Result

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
    request, progress = make_request(options, previous, without_stations, edits), progress or _quiet
    given = Given(assembly, bom)
    job = given.prepare(_path(line), request, progress)
    made = plan_goal(job, job.goals[0], progress)
    return Result(made, job.draft.assembly, job.previous, given)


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
    request, progress = make_request(options, previous, without_stations, edits), progress or _quiet
    job = prepare_problem(Path(problem), _path(line), request, progress)
    return Result(plan_goal(job, job.goals[0], progress), None, job.previous)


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
    request = make_request(options, previous, without_stations, edits, read_counts(stations))
    path, progress = as_file(source), progress or _quiet
    if path is None or path.suffix.casefold() not in PROBLEM_SUFFIXES:
        job = Given(source, bom).prepare(_path(line), request, progress)
    elif bom is None:
        job = prepare_problem(path, _path(line), request, progress)
    else:
        raise InputError("a BOM goes with a STEP assembly, and this is a problem file", path)
    return compare_goals(job, progress)


def check(plan: Plan | Result | File, step: Model | None = None) -> list[str]:
    """Every constraint that a plan breaks; with its assembly, every undeclared collision too."""
    from .solver import check_plan

    plan = _plan(plan)
    violations = list(check_plan(plan))
    if step is not None:
        from .replay import replay_assembly

        violations += replay_assembly(plan, Given(step).exact)
    return violations


def diff(old: Plan | Result | File, new: Plan | Result | File) -> Changes:
    """The parts and steps that differ between two plans, and the stations to reprint."""
    from .changes import changes_between

    return changes_between(_whole_plan(old), _whole_plan(new))


def make_request(
    options: Mapping[str, object],
    previous: Plan | Result | File | None,
    without: str | Iterable[str],
    edits: File | None = None,
    counts: tuple[int, ...] = (),
) -> Request:
    """Read the options and the earlier plan, so that a fault in them shows at once."""
    flags = read_options(options)
    earlier = None if previous is None else _whole_plan(previous)
    if earlier:
        ids = [station.id for station in earlier.stations]
        if not ids or ids != [station.id for station in earlier.problem.stations]:
            raise InputError("the plan's stations are not those of its line", place="--previous")
    names = (without,) if isinstance(without, str) else tuple(map(str, without))
    carried = Edits(earlier.edits, earlier) if earlier else NO_EDITS
    return Request(flags, earlier, names, counts, edits_in(Path(edits)) if edits else carried)


def _plan(plan: Plan | Result | File) -> Plan:
    if isinstance(plan, Result):
        return plan.plan
    return plan if isinstance(plan, Plan) else read_plan(Path(plan))


def _whole_plan(source: Plan | Result | File) -> Plan:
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


def _path(file: File | None) -> Path | None:
    return None if file is None else Path(file)


def _quiet(stage: str) -> None:
    pass
