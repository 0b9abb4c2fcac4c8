"""One run from top to bottom. The commands, the API and `sync` all go through `run_pipeline`."""

from dataclasses import replace
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

from masp_cad.importers.geometry import measure
from masp_cad.importers.precedence import Structure, derive_structure
from masp_cad.importers.recognition import recognise
from masp_cad.model.draft import Draft
from masp_cad.model.plan import Plan
from masp_cad.revisions import edited
from masp_cad.solver.swarm import minimise

from .balancing import balance
from .comparison import Alternative, Comparison, compare_goals
from .draft import timed_draft
from .geometry_cache import GeometryCache
from .goal import Goal
from .inputs import CadInput, Design, ProblemInput
from .matching import match_parts
from .progress import Progress, quiet
from .request import Request
from .review import for_review
from .stability import with_stability
from .writing import Output, require_replaceable, require_valid, require_writable, write_plan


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
        compared = [output.folder / Alternative(count, None).folder for count in request.counts]
        for folder in compared or [output.folder]:
            require_replaceable(folder, output.formats)

    # 1. Read. A problem file brings its own tasks, and so skips stages 2 to 6.
    job = given.read(request, progress)
    draft, line = job.work, job.settings.line
    if isinstance(draft, Design):
        design, start = draft, perf_counter()
        progress("Finding contacts and free paths")
        cache = GeometryCache(design.assembly, line.clearance, design.key)

        # 2. Match the parts with the BOM's rows and line.toml's names.
        matched = match_parts(design.assembly, design.bom, line, cache)
        assembly, declared = matched.assembly, matched.requirements.declarations()

        def analyse() -> Structure:
            # 3. Measure contacts.  4. Recognise kinds, joints and units.  5. Order the work.
            measured = measure(assembly, cache.bvh, declared.units)
            recognised = recognise(measured, declared)
            return derive_structure(recognised, declared, minimise)

        structure = cache.structure(assembly, declared, analyse)

        # 6. Time each task.
        draft = timed_draft(matched, structure)
        draft = replace(draft, timings=assembly.timings | {"geometry": perf_counter() - start})
    draft = replace(draft, findings=(*job.settings.findings, *draft.findings))
    draft = edited(draft, request.edits)

    # 7. Balance the line, for each number of stations that is asked for. Find fixtures and lifts,
    # then group and rank the findings.
    def plan_for(goal: Goal, progress: Progress) -> Plan:
        plan = balance(draft, job.sources, request.previous, goal, progress)
        return for_review(with_stability(plan, draft))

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
            files = comparison.write(output.folder, output.formats)
        else:
            earlier = request.previous or output.earlier
            files = write_plan(plans[0], output.folder, output.formats, draft.assembly, earlier)
    return Outcome(draft, plans, comparison, files)
