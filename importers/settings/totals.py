"""Tell a task table's totals from its tasks, by their arithmetic and their labels."""

import math
import re
from dataclasses import replace

from masp_cad.model.findings import Finding

from .cells import decimal_mark, seconds_of
from .fields import shown
from .grid import Grid
from .headers import NOTHING, field_of

_TOTAL = re.compile(
    r"\b(?:(?:sub|grand)[ -]?)?(?:totals?|totale|sum|somme|suma|overall|work content|итого|всего)\b"
    r"(?: of)?|\b(?:gesamt|(?:zwischen)?summe\b)|[合总小][计計]|[σ∑]"
)
ROUNDING = 0.005  # of a total, whose terms may be shown rounded


def without_totals(grid: Grid) -> tuple[Grid, list[Finding]]:
    """The tasks alone, and what was assumed. A row that may be a task stays one."""
    if "time" not in grid.fields:
        return grid, []
    column = grid.fields.index("time")
    times = _times(grid, column)
    everything = sum(times)
    kept, findings = [], []
    above = section = 0.0
    for index, ((place, cells), time) in enumerate(zip(grid.rows, times, strict=True)):
        texts = [c for n, c in enumerate(cells) if n != column and c.casefold() not in NOTHING]
        label = next((text for text in texts if _TOTAL.search(text.casefold())), "")
        if label not in (cells[grid.key], *texts[:1]):
            label = ""
        sums = (above, section) if index else (everything - time,)
        adds_up = time > 0 and any(math.isclose(time, total, rel_tol=ROUNDING) for total in sums)
        unnamed = not cells[grid.key] and not any(map(str.isalpha, "".join(texts)))
        rest = _TOTAL.sub("", label.casefold()).strip(" :")
        is_plain_total = bool(label) and (not rest or field_of(rest) in ("time", "part"))
        if is_plain_total or (adds_up and (label or (unnamed and index))):
            what = shown(label) if label else "the row without a name"
            message = f"{place}: {what} was read as a total, not as a task."
            findings.append(Finding("total-row", (), message, "note"))
            section = 0.0
            continue
        is_last = index == len(times) - 1
        if label or (is_last and math.isclose(time, above) and _stands_apart(grid, texts)):
            message = f"{place}: {shown(label or cells[grid.key])} was read as a task"
            findings.append(Finding("total-row", (), f"{message}; delete it if it is a total."))
        kept.append((place, cells))
        above, section = above + time, section + time
    return replace(grid, rows=kept), findings


def _times(grid: Grid, column: int) -> list[float]:
    """0 where a cell is no time, which is refused later if the row is a task."""
    header = grid.headers[column]
    decimal = decimal_mark(cells[column] for _, cells in grid.rows)
    times = []
    for _, cells in grid.rows:
        try:
            times.append(seconds_of(cells[column], header, decimal))
        except ValueError:
            times.append(0.0)
    return times


def _stands_apart(grid: Grid, texts: list[str]) -> bool:
    """Whether the last row is a bare label that may well not equal the others' sum by chance."""
    *others, last = (cells[grid.key] for _, cells in grid.rows)
    if len(texts) != 1 or len(others) < 2 or not re.search(r"[^\W\d]{2}", last):
        return False
    return len(others) > 2 or len(last) > max(map(len, others)) + 2
