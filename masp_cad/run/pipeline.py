"""One run from top to bottom. The commands, the API and `sync` all go through `run_pipeline`."""

from collections.abc import Callable
from dataclasses import replace
from itertools import count
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

from masp_cad.exporters.instructions import shared_bins
from masp_cad.importers.geometry import measure
from masp_cad.importers.precedence import Structure, Tariff, derive_structure, priced
from masp_cad.importers.precedence.search import Minimise
from masp_cad.importers.recognition import recognise
from masp_cad.importers.tasks import StepNames, estimate_findings
from masp_cad.model.assembly import Floats
from masp_cad.model.draft import Draft
from masp_cad.model.plan import Plan
from masp_cad.revisions import Edits, edited
from masp_cad.solver.swarm import minimise

from .acceptance import Acceptances
from .balancing import balance
from .comparison import Alternative, Comparison, compare_goals
from .doubts import doubtful_marks, renumbered_ids
from .draft import timed_draft
from .geometry_cache import GeometryCache
from .goal import Goal
from .inputs import CadInput, Design, Job, ProblemInput
from .matching import Matched, match_parts
from .overruled import overruled
from .progress import Progress, quiet
from .request import Request
from .review import for_review
from .saved_sequence import Saved, saved_for
from .stability import with_stability
from .writing import Output, require_replaceable, require_valid, require_writable, write_checked


class Drafted(NamedTuple):
    draft: Draft
    matched: Matched | None  # None for a problem file
    saved: Saved | None  # line.toml's sequence


class Outcome(NamedTuple):
    draft: Draft
    plans: list[Plan]  # one, or those of the comparison
    comparison: Comparison | None
    files: list[Path]


def run_pipeline(
    given: CadInput | ProblemInput,
    request: Request,
    progress: Progress = quiet,
    output: Output | None = None,
) -> Outcome:
    """Without `output`, nothing is written."""
    if output:
        require_writable(output.folder)
        compared = [output.folder / Alternative(each, None).folder for each in request.counts]
        for folder in compared or [output.folder]:
            require_replaceable(folder, output.formats)

    # 1. Read. A problem file brings its own tasks, and so skips stages 2 to 6.
    job = given.read(request, progress)

    # 2 to 6. Work out the tasks.
    drafted = draft_of(job, request.edits, progress)
    draft = drafted.draft

    # 7. Balance the line, for each number of stations that is asked for, and rank the findings.
    def plan_for(goal: Goal, progress: Progress) -> Plan:
        return for_review(plan_of(drafted, job, request.previous, goal, progress))

    comparison = None
    if request.counts:
        alternatives = compare_goals(plan_for, job.goals, progress)
        comparison = Comparison(alternatives, draft.assembly, request.previous)
        plans = [each.plan for each in alternatives if each.plan]
    else:
        plans = [plan_for(job.goals[0], progress)]

    # 8. Check each plan, by logic that the searches do not share.
    for plan in plans:
        require_valid(plan)

    # 9. Write.
    files = []
    if output:
        progress("Writing the instructions")
        if comparison:
            files = comparison.write(output.folder, output.formats, progress)
        else:
            output = output._replace(earlier=request.previous or output.earlier)
            files = write_checked(plans[0], output, draft.assembly, progress)
    return Outcome(draft, plans, comparison, files)


def draft_of(
    job: Job, edits: Edits, progress: Progress, cache: GeometryCache | None = None
) -> Drafted:
    """cache: that of an earlier run on the same assembly, with the same clearance."""
    draft, line, matched = job.work, job.settings.line, None
    if isinstance(draft, Design):
        design, start = draft, perf_counter()
        progress("Finding contacts and free paths")
        geometry = cache or GeometryCache(design.assembly, line.clearance, design.key)

        # 2. Match the parts with the BOM's rows and line.toml's names.
        matched = match_parts(design.assembly, design.bom, line, geometry)
        assembly, declared = matched.assembly, matched.requirements.declarations()

        def tell(count: str) -> None:
            progress(f"Finding contacts and free paths: {count}")

        def analyse() -> Structure:
            # 3. Measure contacts.  4. Recognise kinds, joints and units.  5. Order the work.
            measured = measure(assembly, geometry.bvh, declared.units, geometry.answers, tell)
            progress("Finding contacts and free paths: kinds and joints")
            recognised = recognise(measured, declared)
            return derive_structure(recognised, declared, _telling(progress))

        structure = geometry.structure(assembly, declared, analyse)

        # 6. Time each task.
        draft = timed_draft(matched, structure)
        draft = replace(draft, findings=(*draft.findings, *doubtful_marks(matched)))
        draft = replace(draft, timings=assembly.timings | {"geometry": perf_counter() - start})
    draft = replace(draft, findings=(*job.settings.findings, *draft.findings))
    draft = edited(draft, edits, line.sequence.from_workbook if line.sequence else ())
    if matched:
        draft = replace(draft, findings=(*draft.findings, *estimate_findings(draft.problem.tasks)))
    saved = None
    if matched and line.sequence:
        names = StepNames(draft.problem.tasks, matched.requirements.select)
        saved = saved_for(line.sequence, draft.problem, names)
    return Drafted(draft, matched, saved)


def plan_of(
    drafted: Drafted, job: Job, previous: Plan | None, goal: Goal, progress: Progress
) -> Plan:
    """With its fixtures, lifts and cost, and every finding. These are not yet grouped."""
    draft, matched, saved = drafted
    plan = with_stability(balance(draft, job.sources, previous, goal, progress, saved), draft)
    if draft.facts:
        plan = replace(plan, cost=priced(plan, draft.facts, Tariff(draft.costs, draft.lift_limit)))
    if matched:
        renumbered = renumbered_ids(plan, previous, matched) if previous else ()
        unkept = overruled(plan, matched.requirements)
        plan = replace(plan, findings=(*plan.findings, *shared_bins(plan), *renumbered, *unkept))
    if matched and job.settings.line.accepted:
        return replace(plan, findings=Acceptances(plan, matched).applied(plan.findings))
    return plan


def _telling(progress: Progress) -> Minimise:
    """The search for a way of building, which tells of each one that it tries."""

    def search(cost: Callable[[Floats], float], start: Floats, tries: int) -> Floats:
        numbers = count(1)

        def told(position: Floats) -> float:
            progress(f"Finding contacts and free paths: way of building {next(numbers)}")
            return cost(position)

        return minimise(told, start, tries)

    return search
