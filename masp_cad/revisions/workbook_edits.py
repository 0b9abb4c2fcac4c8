"""Lay an engineer's edits over a draft, also one of a later revision."""

from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from masp_cad.exporters.folder import Manifest
from masp_cad.importers.edits import NotOurWorkbook, read_edits
from masp_cad.importers.plans import read_plan
from masp_cad.model.draft import Draft
from masp_cad.model.edits import Edit
from masp_cad.model.errors import InfeasibleError, InputError
from masp_cad.model.findings import Finding, listed
from masp_cad.model.plan import Plan
from masp_cad.model.problem import Rule, Task, station_id

from .pairing import pair_parts, pair_tasks

REASON = "your edit in line.xlsx"


@dataclass(frozen=True)
class Edits:
    items: tuple[Edit, ...]
    plan: Plan | None = None  # that they were made on; without it, task ids are taken as they are
    unasked: bool = False  # found in the output folder, so perhaps another product's


NO_EDITS = Edits(())


def edits_left_in(folder: Path, absent: Edits | None = None) -> Edits | None:
    """Those of the line.xlsx that an earlier run wrote here, if any; `absent` without that file."""
    workbook = folder / "line.xlsx"
    if not workbook.is_file() or workbook.name not in Manifest.read(folder).files:
        return absent
    try:
        edits = edits_in(workbook)
    except NotOurWorkbook:
        return absent  # it is kept under another name when the new one is written
    return replace(edits, unasked=True) if edits.items else None


def edits_in(workbook: Path) -> Edits:
    """Those of a workbook, with the plan beside it if that is the one it was written from."""
    items, plan = read_edits(workbook), None
    with suppress(InputError):
        plan = read_plan(workbook.with_name("plan.json")) if items else None
    known = {task.id for task in plan.problem.tasks} if plan else set()
    return Edits(items, plan if known.issuperset(edit.task for edit in items) else None)


def edited(draft: Draft, edits: Edits) -> Draft:
    if not edits.items or (edits.unasked and edits.plan and edits.plan.product != draft.product):
        return draft
    problem = draft.problem
    now = {task.id: task.id for task in problem.tasks}
    if edits.plan:
        pairing = pair_parts(edits.plan.parts, draft.parts)
        was = pair_tasks(edits.plan.problem.tasks, problem.tasks, pairing)
        now = {old: new for new, old in was.items()}
    kept = {
        now[e.task]: replace(
            e,
            task=now[e.task],
            after=now.get(e.after or ""),
            before=now.get(e.before or ""),
            station=e.station and station_id(e.station, problem.stations),
        )
        for e in edits.items
        if e.task in now
    }
    rules = [Rule(e.after, e.task, REASON) for e in kept.values() if e.after]
    rules += [Rule(e.task, e.before, REASON) for e in kept.values() if e.before]
    tasks = tuple(_task(t, kept[t.id]) if t.id in kept else t for t in problem.tasks)

    findings = []
    if kept:
        names = listed(f"{edit.task} ({', '.join(edit.subjects)})" for edit in kept.values())
        message = f"Your edits in line.xlsx are kept: {names}. Clear an Edited cell to drop one."
        parts = tuple(part for task in tasks if task.id in kept for part in task.parts)
        findings.append(Finding("edits-kept", parts, message, "note"))
    if lost := [edit.task for edit in edits.items if edit.task not in now]:
        message = f"These steps are gone, and so are your edits to them: {listed(lost)}."
        findings.append(Finding("edits-dropped", (), message))
    return replace(
        draft,
        problem=replace(problem, tasks=tasks, rules=(*problem.rules, *dict.fromkeys(rules))),
        findings=(*draft.findings, *findings),
        edits=tuple(kept.values()),
    )


def _task(task: Task, edit: Edit) -> Task:
    if edit.time is not None:
        task = replace(task, time=edit.time, estimated=False)
    if edit.tools is not None:
        task = replace(task, tools=edit.tools, estimated_tools=False)
    if edit.notes is not None:
        task = replace(task, notes=edit.notes)
    if station := edit.station:
        if task.stations and station not in task.stations:
            allowed = ", ".join(task.stations)
            raise InfeasibleError(
                f"{REASON} puts {task.id} at {station}, but it is allowed only at {allowed}"
            )
        task = replace(task, stations=(station,))
    return task
