"""A BOM's column of times."""

import re
from dataclasses import replace

from masp_cad.model.bom import BomLine
from masp_cad.model.findings import Finding

from ..durations import header_for, read_seconds, unit_in
from ..text import parse_number
from . import notices
from .header import Table
from .rows import Row


def with_times(
    table: Table, rows: list[Row], lines: list[BomLine], decimal: str | None
) -> tuple[list[BomLine], list[Finding]]:
    """The lines with their seconds, and findings on what was not read or had to be assumed."""
    if "time" not in table.columns:
        return lines, []
    texts = [row.cells["time"].strip() for row in rows]
    header = header_for(table.header("time"), texts)
    timed, read, odd = [], [], []
    for line, text in zip(lines, texts, strict=True):
        seconds = None
        if text.strip(" -–—"):
            try:
                seconds = read_seconds(text, header, "." if table.stores_number(text) else decimal)
                read.append(text)
            except ValueError as error:
                odd.append((text, f"row {line.row}", str(error)))
        timed.append(replace(line, time=seconds))
    return timed, notices.odd_times(odd) + _assumed_unit(header, read)


def _assumed_unit(header: str, texts: list[str]) -> list[Finding]:
    if any(parse_number(text) is not None for text in texts):
        assumed = "seconds"
    elif any(re.fullmatch(r"\d+:\d\d", text) for text in texts):
        assumed = "minutes and seconds"
    else:
        return []
    message = f"The BOM's column {header!r} has no unit; it was read as {assumed}."
    return [] if unit_in(header) else [Finding("bom-time", (), message, "note")]
