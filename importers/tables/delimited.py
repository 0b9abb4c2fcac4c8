"""csv and its kin, with any usual separator."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from masp_cad.model.errors import InputError

from .sheet import Sheet, check_size

_SEPARATORS = "\t;,|"


def read_delimited(text: str, file: object) -> Sheet:
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda mark: _regularity(text[: 2**18], mark))
    rows: list[list[str]] = []
    width = 1
    try:
        # The blank last line ends up inside a cell only where a quote is never closed.
        for row in _split(text + "\n\n", separator):
            rows.append([_unwrap(cell) for cell in row] if row else row)
            width = max(width, len(row))
            check_size(len(rows), width, file)
    except (csv.Error, ValueError):
        cause = "a cell is too long, or a quotation mark is never closed"
        raise InputError(cause, file, f"row {len(rows) + 1}") from None
    if rows[-1]:
        raise InputError("a quotation mark is never closed", file, f"row {len(rows)}")
    while rows and not rows[-1]:
        rows.pop()
    return Sheet("", [row + [""] * (width - len(row)) for row in rows], separator=separator)


def _split(text: str, separator: str) -> Iterator[list[str]]:
    if separator != " " and f'{separator} "' in text:
        mark = re.escape(separator)
        text = re.sub(f'{mark} +("[^"\n]*") *(?={mark}|\n)', lambda m: separator + m[1], text)
    return csv.reader(io.StringIO(text), delimiter=separator)


def _unwrap(cell: str) -> str:
    """Exports write ="007" so that a spreadsheet keeps the zeros."""
    cell = cell.rstrip()
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


def _regularity(text: str, separator: str) -> tuple[float, int]:
    """How many rows this separator cuts into the same number of cells, and that number."""
    try:
        rows = list(islice(_split(text, separator), 500))
    except csv.Error:
        return 0, 0
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return 0, 0
    # Rows may be ragged, and commas are common inside cells, so other marks get the doubt.
    score = widths.most_common(1)[0][1] + widths.total()
    return score * (0.9 if separator == "," else 1), widths.most_common(1)[0][0]
