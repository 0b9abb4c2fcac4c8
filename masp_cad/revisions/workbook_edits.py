"""Lay an engineer's edits over a draft, also one of a later revision."""

import hashlib
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from masp_cad.exporters.folder import Manifest, is_being_edited
from masp_cad.importers.edits import NotOurWorkbook, UnreadableWorkbook, read_edits
from masp_cad.importers.plans import read_plan
from masp_cad.model.draft import Draft
from masp_cad.model.edits import Edit
from masp_cad.model.errors import InfeasibleError, InputError
from masp_cad.model.findings import Finding, listed
from masp_cad.model.plan import Plan
from masp_cad.model.problem import Rule, Task, station_id

from .pairing import Doubt, pair_parts, pair_tasks

REASON = "your edit in line.xlsx"


@dataclass(frozen=True)
class Edits:
    items: tuple[Edit, ...]
    plan: Plan | None = None  # that they were made on; without it, task ids are taken as they are
    unasked: bool = False  # found in the output folder, so perhaps another product's
    findings: tuple[Finding, ...] = ()  # on reading the workbook


NO_EDITS = Edits(())


def edits_left_in(folder: Path, otherwise: Edits = NO_EDITS) -> Edits:
    """Those of the line.xlsx that an earlier run wrote here; `otherwise` if it has none."""
    workbook = folder / "line.xlsx"
    if not workbook.is_file() or workbook.name not in Manifest.read(folder).files:
        return otherwise
    try:
        edits = edits_in(workbook)
    except NotOurWorkbook as error:  # it is kept under another name when the new one is written
        message = f"No edits were read from line.xlsx: {error.cause}."
        return replace(otherwise, findings=(Finding("edits-unread", (), message),))
    except UnreadableWorkbook as error:
        cause = f"{error.cause}, or drop its edits with --no-edits"
        raise UnreadableWorkbook(cause, workbook) from None
    if edits.items:
        return replace(edits, unasked=True)
    return replace(otherwise, findings=edits.findings)


def edits_published_in(folder: Path, plan: Plan) -> Edits:
    """Those of a result of `sync`: its workbook's, or its plan's if it has no workbook."""
    workbook = folder / "line.xlsx"
    if not workbook.exists():
        return Edits(plan.edits, plan)
    edits = edits_in(workbook)
    if not is_being_edited(workbook):
        return edits
    message = f"{folder.name}/line.xlsx was open, so any edits that were not saved are missing."
    return replace(edits, findings=(*edits.findings, Finding("edits-unread", (), message)))


def edits_in(workbook: Path) -> Edits:
    """Those of a workbook, with the plan beside it if that is the one it was written from."""
    findings: list[Finding] = []
    items, plan = read_edits(workbook, findings.append), None
    with suppress(InputError):
        plan = read_plan(workbook.with_name("plan.json")) if items else None
    known = {task.id for task in plan.problem.tasks} if plan else set()
    fits = known.issuperset(edit.task for edit in items)
    return Edits(items, plan if fits else None, findings=tuple(findings))


def edit_hashes(edits: Edits) -> dict[str, tuple[Edit, str]]:
    """One for each field of each edit. The same edit in a later workbook has another."""
    edition = edits.plan.sources if edits.plan else ()
    return {
        hashlib.sha256(ascii((edition, edit.task, name, value)).encode()).hexdigest()[:12]: (
            edit,
            name,
        )
        for edit in edits.items
        for name, value in vars(edit).items()
        if name != "task" and value is not None
    }


def _without(edits: Edits, taken: Collection[str]) -> Edits:
    left: dict[str, Edit] = {}
    for digest, (edit, name) in edit_hashes(edits).items():
        if digest not in taken:
            so_far = left.get(edit.task, Edit(edit.task))
            left[edit.task] = replace(so_far, **{name: getattr(edit, name)})
    return replace(edits, items=tuple(left.values()))


def edited(draft: Draft, edits: Edits, taken: Collection[str] = ()) -> Draft:
    """taken: the hashes of those that have been moved into line.toml."""
    edits = _without(edits, taken) if taken else edits
    if edits.unasked and edits.plan and edits.plan.product != draft.product:
        return draft
    draft = replace(draft, findings=(*draft.findings, *edits.findings))
    if not edits.items:
        return draft
    problem = draft.problem
    now = {task.id: task.id for task in problem.tasks}
    doubts: dict[str, Doubt] = {}
    if edits.plan:
        pairing = pair_parts(edits.plan.parts, draft.parts).likely()
        doubts = pairing.doubts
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
    rules = [Rule(e.after, e.task, REASON, directly=True) for e in kept.values() if e.after]
    rules += [Rule(e.task, e.before, REASON) for e in kept.values() if e.before]
    tasks = tuple(_task(t, kept[t.id]) if t.id in kept else t for t in problem.tasks)

    findings = []
    if kept:
        names = listed(f"{edit.task} ({', '.join(edit.subjects)})" for edit in kept.values())
        message = f"Your edits in line.xlsx are kept: {names}. Clear an Edited cell to drop one."
        parts = tuple(part for task in tasks if task.id in kept for part in task.parts)
        findings.append(Finding("edits-kept", parts, message, "note"))
    for task in (task for task in tasks if task.id in kept):
        if all(part in doubts for part in task.parts) and task.parts:
            message = (
                "Your edit in line.xlsx may have gone to another part in this revision: "
                f"{doubts[task.parts[0]].cause}. Check the step of {task.id}."
            )
            findings.append(Finding("part-in-doubt", task.parts, message))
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
        task = replace(task, time=edit.time, estimated=False, terms={})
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
