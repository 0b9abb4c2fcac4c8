"""Read an engineer's edits from line.xlsx, by comparing its Sequence with a hidden copy."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from pathlib import Path

from masp_cad.model.edits import BASELINE, SHEET, Edit
from masp_cad.model.errors import InputError

from .bom import read_list, read_time
from .tables import Sheet, read_sheets
from .text import parse_number

NEEDED = ("task", "station", "step", "time (s)", "tools", "notes")

Row = dict[str, str]  # by column title; "row" is its number


class NotOurWorkbook(InputError):
    """The file cannot be opened, or was never a line.xlsx."""


def read_edits(path: Path) -> tuple[Edit, ...]:
    """New edits, and the earlier ones that the Edited column still lists."""
    try:
        sheets = {
            sheet.name.casefold(): sheet for sheet in read_sheets(path, only=(SHEET, BASELINE))
        }
    except InputError as error:
        raise NotOurWorkbook(error.cause, error.file, error.place) from None
    for name in (SHEET, BASELINE):
        if name.casefold() not in sheets:
            raise NotOurWorkbook(
                f"there is no sheet {name!r}; edit the line.xlsx that masp-cad wrote", path
            )
    now, written = (_rows(sheets[name.casefold()], path) for name in (SHEET, BASELINE))
    for task, row in now.items():
        if task not in written:
            cause = f"there is no step {task!r}; add new work as an [[operation]] in line.toml"
            raise InputError(cause, path, _place(row))
    if gone := [task for task in written if task not in now]:
        cause = f"the row of {gone[0]!r} is missing; leave parts out with `leave_out` in line.toml"
        raise InputError(cause, path, f"sheet {SHEET}")
    moves = _moves(now, written, path)
    edits = (_edit(row, written[task], moves.get(task), path) for task, row in now.items())
    return tuple(edit for edit in edits if edit.subjects)


def _rows(sheet: Sheet, path: Path) -> dict[str, Row]:
    titles = [[cell.strip().casefold() for cell in row] for row in sheet.rows[:20]]
    top = next((k for k, row in enumerate(titles) if "task" in row), 0)
    if missing := [title for title in NEEDED if not titles or title not in titles[top]]:
        raise InputError(f"the column {missing[0]!r} is missing", path, f"sheet {sheet.name}")
    rows: dict[str, Row] = {}
    last: Row = {}
    for number, cells in enumerate(sheet.rows[top + 1 :], top + 2):
        row = dict(zip(titles[top], cells, strict=False)) | {"row": str(number)}
        task = row["task"].strip()
        if task in rows:
            raise InputError(f"{task!r} is also in row {rows[task]['row']}", path, _place(row))
        if task:
            rows[task] = last = row
        elif any(row[title].strip() for title in ("station", "step", "time (s)")):
            cause = "this row has no task; add new work as an [[operation]] in line.toml"
            raise InputError(cause, path, _place(row))
        elif last:  # very long text runs on in the rows below
            last["notes"] += row["notes"]
    return rows


def _place(row: Row) -> str:
    return f"sheet {SHEET}, row {row['row']}"


def _edit(row: Row, written: Row, move: tuple[str | None, str | None] | None, path: Path) -> Edit:
    kept = re.findall(r"\w+", row.get("edited", "").casefold())

    def said(title: str, subject: str) -> str | None:
        text = row[title].strip()
        return text if subject in kept or text != written[title].strip() else None

    time, tools = said("time (s)", "time"), said("tools", "tools")
    seconds = None if not time else read_time(time, 1, "." if "," not in time else ",")
    if time and (seconds is None or seconds < 0):
        raise InputError(f"{time!r} is not a time in seconds", path, _place(row))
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
    now: dict[str, Row], written: dict[str, Row], path: Path
) -> dict[str, tuple[str | None, str | None]]:
    """Each moved task's new neighbours. Changed step numbers say the order; else the rows do."""
    numbers = {task: parse_number(row["step"]) for task, row in now.items()}
    for task, number in numbers.items():
        if number is None:
            raise InputError(f"{now[task]['step']!r} is not a step number", path, _place(now[task]))
    order, place = list(now), {task: k for k, task in enumerate(written)}
    moved = {task for task in now if numbers[task] != parse_number(written[task]["step"])}
    if moved:
        order.sort(key=lambda task: (numbers[task], task not in moved))
    elif any(
        _is_sorted([row.get(title, "") for row in now.values()])
        for title in ("task", "name", "tools")
    ):
        return {}  # sorted to look at, not to change
    if not moved or len(moved) > len(order) // 2:
        moved = set(order) - {order[k] for k in _longest_rise([place[task] for task in order])}
    # A step that only went to another station is no landmark.
    order = [t for t in order if t in moved or now[t]["station"] == written[t]["station"]]
    ends = [None, *order, None]
    return {task: (ends[k], ends[k + 2]) for k, task in enumerate(order) if task in moved}


def _is_sorted(texts: Sequence[str]) -> bool:
    keys = [text.casefold() for text in texts if text]
    return len(set(keys)) > 4 and keys in (sorted(keys), sorted(keys, reverse=True))


def _longest_rise(values: Sequence[int]) -> list[int]:
    """The places of a longest increasing subsequence."""
    tails: list[int] = []
    links: list[int] = []
    for k, value in enumerate(values):
        length = bisect_left(tails, value, key=values.__getitem__)
        links.append(tails[length - 1] if length else -1)
        tails[length : length + 1] = [k]
    places = tails[-1:]
    while places and links[places[-1]] >= 0:
        places.append(links[places[-1]])
    return places
