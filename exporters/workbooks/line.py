"""The engineer's workbook: the whole line, and why it is as it is."""

from collections.abc import Iterator
from functools import partial
from itertools import groupby

from masp_cad.model.directions import direction_label
from masp_cad.model.edits import BASELINE, SHEET, Edit
from masp_cad.model.plan import Plan
from masp_cad.model.times import TERMS

from ..instructions import Entry, LineInstructions, Sequence
from .balance_sheet import add_balance
from .interference_sheets import add_interference
from .sheets import Book, Cell, Column, Sheet, seconds, step_number

_SEQUENCE = (
    Column("Station", 11),
    Column("Step", 8, "own step"),
    Column("Task", 26),
    Column("Name", 30),
    Column("Part number", 17),
    Column("Workpiece", 14),
    Column("Direction", 13),
    Column("Time (s)", 11),
    Column("Change (s)", 11, "seconds"),
    Column("Tools", 20),
    Column("Estimated", 13),
    Column("ISM level", 9, "count"),
    Column("Waivers", 28),
    Column("Notes", 26),
    Column("Edited", 12),
)
_BASELINE = tuple(
    Column(title, 26)
    for title in ("Task", "Station", "Step", "Time (s)", "Tools", "Notes", "After", "Before")
)
_PRECEDENCE = (
    Column("Before", 30),
    Column("Step", 11, "step"),
    Column("ISM level", 9, "count"),
    Column("After", 30),
    Column("Its step", 11, "step"),
    Column("Its level", 11, "count"),
    Column("Reason", 58),
)
_PARTS = (
    Column("Part", 30),
    Column("Name", 34),
    Column("Part number", 20),
    Column("BOM row", 9, "count"),
    Column("Quantity", 12, "count"),
    Column("Station", 11),
    Column("Step", 8, "step"),
    Column("Description", 36),
)
_FINDINGS = (
    Column("Severity", 12),
    Column("Code", 22),
    Column("What to review", 80),
    Column("Parts", 44),
    Column("Steps", 18),
    Column("BOM rows", 12),
)
_MOST_IDS = 30
_TIMES = (
    Column("Station", 11),
    Column("Step", 8, "step"),
    Column("Name", 34),
    *(Column(term.capitalize(), 12, "seconds") for term in TERMS),
    Column("Given", 12, "seconds"),
    Column("Changes", 12, "seconds"),
    Column("Total (s)", 12),
)


def line_workbook(plan: Plan, line: LineInstructions) -> bytes:
    book, sequence = Book(line.title), Sequence(plan)
    add_balance(book, plan, line)
    by_task = {edit.task: edit for edit in plan.edits}
    edits = [by_task.get(entry.task.id, Edit("")) for entry in sequence.entries]
    steps = map(partial(_step, plan), sequence.entries, edits)
    Sheet(book, SHEET, _SEQUENCE).table(steps, run_on=False)  # a sort would part a step's rows
    Sheet(book, "Precedence", _PRECEDENCE).table(_precedence(plan, sequence))
    add_interference(book, plan.problem, sequence)
    Sheet(book, "Parts", _PARTS).table(_parts(plan, sequence))
    Sheet(book, "Findings", _FINDINGS).table(_findings(plan, sequence))
    if any(task.terms for task in plan.problem.tasks):
        Sheet(book, "Times", _TIMES).table(map(_times, sequence.entries))
    baseline = Sheet(book, BASELINE, _BASELINE)
    baseline.table(map(_as_written, sequence.entries, edits), run_on=False)
    baseline.worksheet.hide()
    return book.close()


def _as_written(entry: Entry, edit: Edit) -> list[Cell]:
    """The cells that may be edited, so that an edit can be told from them."""
    step, tools = entry.step, "\n".join(entry.step.tools)
    return [
        step.task,
        entry.station,
        step.id,
        step.time,
        tools,
        entry.task.notes,
        edit.after,
        edit.before,
    ]


def _step(plan: Plan, entry: Entry, edit: Edit) -> list[Cell]:
    step, task = entry.step, entry.task
    guessed = {"time": task.estimated, "tools": task.estimated_tools and step.tools}
    waivers = "\n".join(f"{waiver.reason}: {waiver.against}" for waiver in step.waivers)
    return [
        entry.station,
        step_number(step.id),
        task.id,
        entry.name,
        entry.number,
        step.workpiece,
        step.direction and direction_label(step.direction),
        seconds(step.time, task.estimated),
        step.change_time,
        "\n".join(step.tools),
        ", ".join(what for what, estimated in guessed.items() if estimated),
        plan.levels.get(task.id),
        (waivers, "caution") if waivers else None,
        task.notes,
        ", ".join(edit.subjects),
    ]


def _precedence(plan: Plan, sequence: Sequence) -> Iterator[list[Cell]]:
    def cells(task: str) -> list[Cell]:
        return [task, step_number(sequence.by_task[task].step.id), plan.levels.get(task)]

    def order(before: str, after: str) -> tuple[int, int]:
        return sequence.by_task[after].index, sequence.by_task[before].index

    rows = [(rule.before, rule.after, rule.reason) for rule in plan.problem.rules]
    ruled = {(before, after) for before, after, _ in rows}
    for entry in sequence.entries:
        supports = entry.task.supports
        placed = sequence.before(entry, supports)
        if placed and not any((e.task.id, entry.task.id) in ruled for e in placed):
            reason = "It goes onto this part"
            if others := len(set(supports)) - 1:
                reason += f"; {'one other' if others == 1 else f'any of {others} others'} would do"
            rows.append((placed[0].task.id, entry.task.id, reason))
    for before, after, reason in sorted(rows, key=lambda row: order(row[0], row[1])):
        yield [*cells(before), *cells(after), reason]


def _parts(plan: Plan, sequence: Sequence) -> Iterator[list[Cell]]:
    for part in plan.parts:
        entry = sequence.first_with([part.id])
        where = [entry.station, step_number(entry.step.id)] if entry else [None, None]
        named = [part.id, part.name, part.part_number]
        yield [*named, part.bom_line, part.quantity or 1, *where, part.description]
    for left_out in plan.left_out:
        yield [left_out, *[None] * 6, "Left out of the plan"]


def _findings(plan: Plan, sequence: Sequence) -> Iterator[list[Cell]]:
    for finding in sorted(plan.findings, key=lambda finding: finding.severity != "warning"):
        severity = (finding.severity, "caution" if finding.severity == "warning" else "text")
        entries = filter(None, (sequence.first_with([part]) for part in finding.parts))
        steps = _spans(sorted({entry.index for entry in entries}), sequence)
        rows = ", ".join(map(str, finding.bom_lines))
        # A note on a great many parts would fill pages with ids; their steps say which they are.
        many = finding.severity == "note" and len(finding.parts) > _MOST_IDS
        parts = f"{len(finding.parts):,} parts" if many else ", ".join(finding.parts)
        yield [severity, finding.code, finding.message, parts, steps, rows]


def _spans(places: list[int], sequence: Sequence) -> str:
    """`10–40, 70`."""
    spans = []
    for _, run in groupby(enumerate(places), lambda pair: pair[1] - pair[0]):
        ids = [sequence.entries[place].step.id for _, place in run]
        spans.append("–".join(dict.fromkeys((ids[0], ids[-1]))))
    return ", ".join(spans)


def _times(entry: Entry) -> list[Cell]:
    step, task = entry.step, entry.task
    changes = round(step.change_time - task.terms.get("turn", 0.0), 6)
    return [
        entry.station,
        step_number(step.id),
        entry.name,
        *(task.terms.get(term) for term in TERMS),
        None if task.estimated else step.time,
        changes or None,
        seconds(round(step.time + step.change_time, 6), task.estimated),
    ]
