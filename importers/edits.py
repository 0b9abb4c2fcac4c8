"""Read an engineer's edits from line.xlsx, by comparing its Sequence with a hidden copy."""

import re
from collections.abc import Callable
from pathlib import Path

from masp_cad.model.edits import BASELINE, SHEET, Edit
from masp_cad.model.errors import InputError
from masp_cad.model.findings import Finding

from .bom import read_list
from .durations import read_seconds
from .row_order import is_marked_sorted, longest_rise, why_reordered
from .tables import Sheet, read_sheets
from .text import parse_number

NEEDED = ("task", "station", "step", "time (s)", "tools", "notes")
_HOW_TO_MOVE = "To move a step, give it a new number under Step."
_ROWS_IGNORED = {
    "sorted or moved": Finding(
        "edits-sorted",
        (),
        f"The rows of line.xlsx look sorted, so their order is no edit. {_HOW_TO_MOVE}",
        "note",
    ),
    "unclear": Finding(
        "edits-sorted",
        (),
        "The rows of line.xlsx are in another order, which may come of sorting, so it is no edit. "
        + _HOW_TO_MOVE,
    ),
}

Row = dict[str, str]  # by column title; "row" is its number
RunOn = list[tuple[str, Row]]  # rows that continue a long text, each with the task above it
Report = Callable[[Finding], object]


class NotOurWorkbook(InputError):
    """The file was never a line.xlsx, or has lost one of its sheets."""


class UnreadableWorkbook(InputError):
    """The file is locked, encrypted or damaged, so it may hold edits that cannot be seen."""


def read_edits(path: Path, report: Report = lambda _: None) -> tuple[Edit, ...]:
    """New edits, and the earlier ones that the Edited column still lists."""
    try:
        sheets = {
            sheet.name.casefold(): sheet for sheet in read_sheets(path, only=(SHEET, BASELINE))
        }
    except InputError as error:
        cause = error.cause.partition("; ")[0]  # its advice is for a BOM
        advice = "close it if it is open, and save it as xlsx without a password"
        raise UnreadableWorkbook(f"{cause}; {advice}", error.file, error.place) from None
    for name in (SHEET, BASELINE):
        if name.casefold() not in sheets:
            raise NotOurWorkbook(
                f"there is no sheet {name!r}; edit the line.xlsx that masp-cad wrote", path
            )
    now, run_on = _rows(sheets[SHEET.casefold()], path)
    written, written_run_on = _rows(sheets[BASELINE.casefold()], path)
    _join(now, _reunited(run_on, written_run_on))
    _join(written, written_run_on)
    for task, row in now.items():
        if task not in written:
            cause = f"there is no step {task!r}; add new work as an [[operation]] in line.toml"
            raise InputError(cause, path, _place(row))
    if gone := [task for task in written if task not in now]:
        cause = f"the row of {gone[0]!r} is missing; leave parts out with `leave_out` in line.toml"
        raise InputError(cause, path, f"sheet {SHEET}")
    moves = _moves(now, written, path, report)
    edits = (_edit(row, written[task], moves.get(task), path) for task, row in now.items())
    return tuple(edit for edit in edits if edit.subjects)


def _rows(sheet: Sheet, path: Path) -> tuple[dict[str, Row], RunOn]:
    titles = [[cell.strip().casefold() for cell in row] for row in sheet.rows[:20]]
    top = next((k for k, row in enumerate(titles) if "task" in row), 0)
    if missing := [title for title in NEEDED if not titles or title not in titles[top]]:
        raise InputError(f"the column {missing[0]!r} is missing", path, f"sheet {sheet.name}")
    rows: dict[str, Row] = {}
    run_on: RunOn = []
    for number, cells in enumerate(sheet.rows[top + 1 :], top + 2):
        row = dict(zip(titles[top], cells, strict=False)) | {"row": str(number)}
        task = row["task"].strip()
        if task in rows:
            raise InputError(f"{task!r} is also in row {rows[task]['row']}", path, _place(row))
        if task:
            rows[task] = row
        elif any(row[title].strip() for title in ("station", "step", "time (s)")):
            cause = "this row has no task; add new work as an [[operation]] in line.toml"
            raise InputError(cause, path, _place(row))
        elif row["notes"]:
            run_on.append((next(reversed(rows), ""), row))
    return rows, run_on


def _reunited(run_on: RunOn, written: RunOn) -> RunOn:
    """The first release ran long notes on in further rows, which a sort takes from their step."""
    left = list(run_on)
    found: RunOn = []
    for task in dict.fromkeys(task for task, _ in written):
        rest, own = list(left), []
        for piece in (row["notes"] for above, row in written if above == task and row["notes"]):
            alike = [each for each in rest if each[1]["notes"] == piece]
            if not alike:
                break  # edited, so its rows count where they stand
            each = min(alike, key=lambda each: each[0] != task)
            rest.remove(each)
            own.append((task, each[1]))
        else:
            left, found = rest, found + own
    return found + left


def _join(rows: dict[str, Row], run_on: RunOn) -> None:
    for task, row in run_on:
        if task in rows:
            rows[task]["notes"] += row["notes"]


def _place(row: Row) -> str:
    return f"sheet {SHEET}, row {row['row']}"


def _edit(row: Row, written: Row, move: tuple[str | None, str | None] | None, path: Path) -> Edit:
    kept = re.findall(r"\w+", row.get("edited", "").casefold())

    def said(title: str, subject: str) -> str | None:
        text = row[title].strip()
        return text if subject in kept or text != written[title].strip() else None

    time, tools = said("time (s)", "time"), said("tools", "tools")
    try:
        seconds = read_seconds(time) if time else None
    except ValueError as error:
        raise InputError(str(error), path, _place(row)) from None
    if move is None and "order" in kept:
        move = written["after"] or None, written["before"] or None
    return Edit(
        row["task"].strip(),
        seconds,
        None if tools is None else read_list(tools, decimal_commas=True),
        said("notes", "notes"),
        said("station", "station") or None,
        *(move or (None, None)),
    )


def _moves(
    now: dict[str, Row], written: dict[str, Row], path: Path, report: Report
) -> dict[str, tuple[str | None, str | None]]:
    """Each moved task's new neighbours. Changed step numbers say the order; else the rows do."""
    numbers = {task: parse_number(row["step"]) for task, row in now.items()}
    for task, number in numbers.items():
        if number is None:
            raise InputError(f"{now[task]['step']!r} is not a step number", path, _place(now[task]))
    order, place = list(now), {task: k for k, task in enumerate(written)}
    moved = {task for task in now if numbers[task] != parse_number(written[task]["step"])}
    if moved:
        order.sort(key=lambda task: (numbers[task], task not in moved, place[task]))
    elif not _were_moved_by_hand(now, written, path, report):
        return {}
    if not moved or len(moved) > len(order) // 2:
        moved = set(order) - {order[k] for k in longest_rise([place[task] for task in order])}
    # A step that only went to another station is no landmark.
    order = [t for t in order if t in moved or now[t]["station"] == written[t]["station"]]
    ends = [None, *order, None]
    return {task: (ends[k], ends[k + 2]) for k, task in enumerate(order) if task in moved}


def _were_moved_by_hand(
    now: dict[str, Row], written: dict[str, Row], path: Path, report: Report
) -> bool:
    if list(now) == list(written):
        return False
    place = {task: k for k, task in enumerate(written)}
    titles = [title for title in next(iter(now.values())) if title != "row"]
    # A cell may have been edited before the sort or after it.
    columns = [tuple(now[task][title] for task in written) for title in titles]
    columns += [tuple(row[title] for row in written.values()) for title in NEEDED]
    marked = is_marked_sorted(path, SHEET, titles.index("step"))
    verdict = why_reordered([place[task] for task in now], columns, marked)
    if verdict in _ROWS_IGNORED:
        report(_ROWS_IGNORED[verdict])
    return verdict == "moved"
