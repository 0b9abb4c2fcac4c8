"""The six interference matrices: for each axis of insertion, what is in each task's way."""

from collections.abc import Sequence as Ids

from masp_cad.model.directions import AXES, direction_label
from masp_cad.model.problem import Problem

from ..instructions import Sequence
from ..text import printable
from .sheets import Book, Column, Sheet

# Above these a grid is slow to write and to open, so each row lists its steps instead.
_MOST_TASKS = 1200
_MOST_MARKS = 60_000

_Matrix = dict[str, Ids[str]]  # task -> tasks in its way; a task that is absent was not offered


def add_interference(book: Book, problem: Problem, sequence: Sequence) -> None:
    matrices = _matrices(problem)
    if not any(matrices.values()):
        sheet = Sheet(book, "Interference", [Column("", 100)])
        sheet.paragraph("No step has interference data along x, y or z.")
        return
    marks = sum(len(row) for matrix in matrices.values() for row in matrix.values())
    grid = len(sequence.entries) <= _MOST_TASKS and marks <= _MOST_MARKS
    for axis, matrix in matrices.items():
        (_grid if grid else _lists)(book, axis, matrix, sequence)


def _matrices(problem: Problem) -> dict[str, _Matrix]:
    matrices: dict[str, _Matrix] = {axis: {} for axis in AXES}
    for task in problem.tasks:
        for move in task.moves:
            if (axis := direction_label(move.direction)) in AXES:
                matrices[axis].setdefault(task.id, move.blocked_by)
    for axis, rows in problem.interference.items():
        moving = {task.id: () for task in problem.tasks if task.moves}
        matrices[axis] = {**moving, **rows}
    return {axis: matrices[axis] for axis in AXES}


def _grid(book: Book, axis: str, matrix: _Matrix, sequence: Sequence) -> None:
    entries = sequence.entries
    labels = [Column("Step", 8, "bold"), Column("Task", 34), Column("In its way", 12, "count")]
    sheet = Sheet(book, f"Interference {axis}", labels + [Column("", 2.7)] * len(entries))
    sheet.paragraph(
        f"1: the row's part, moving along {axis}, meets the part of the column's step.",
        columns=len(labels),
    )
    top = sheet.row
    sheet.add([(column.title, "head") for column in labels])
    for entry in entries:
        sheet.put(top, len(labels) + entry.index, printable(entry.step.id), "upright")
    sheet.worksheet.set_row(top, 36)
    sheet.worksheet.freeze_panes(sheet.row, len(labels))
    sheet.worksheet.repeat_rows(top)
    sheet.worksheet.repeat_columns(0, len(labels) - 1)
    sheet.worksheet.fit_to_pages(-(-len(entries) // 60), 0)
    sheet.worksheet.hide_gridlines(0)
    for entry in entries:
        row, blockers = sheet.row, matrix.get(entry.task.id)
        count = "not offered" if blockers is None else len(blockers)
        sheet.add([entry.step.id, entry.task.id, count])
        for task in blockers or ():
            if other := sequence.by_task.get(task):
                sheet.put(row, len(labels) + other.index, 1, "mark")


def _lists(book: Book, axis: str, matrix: _Matrix, sequence: Sequence) -> None:
    columns = [Column("Step", 8, "bold"), Column("Task", 34), Column("Steps in its way", 110)]
    sheet = Sheet(book, f"Interference {axis}", columns)
    sheet.paragraph(f"What each part meets when it moves along {axis}.")
    sheet.header()
    by_task = sequence.by_task
    for entry in sequence.entries:
        blockers = matrix.get(entry.task.id)
        steps = sequence.span(by_task[task] for task in blockers or () if task in by_task)
        sheet.add([entry.step.id, entry.task.id, "not offered" if blockers is None else steps])
