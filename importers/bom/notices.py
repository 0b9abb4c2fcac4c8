"""The findings that a table and a PLM export have in common."""

from collections.abc import Iterable

from masp_cad.model.bom import BomLine
from masp_cad.model.findings import Finding, listed

MOST_LISTED = 11


def odd_quantities(lines: Iterable[BomLine]) -> list[Finding]:
    odd = [f"{line.quantity_text[:40] or 'blank'!r} (row {line.row})" for line in lines]
    names = listed(odd, MOST_LISTED)
    message = f"These BOM quantities are not amounts, so they are not checked: {names}."
    return [Finding("bom-quantity", (), message, "note")] if odd else []


def odd_times(cells: Iterable[tuple[str, str]]) -> list[Finding]:
    """cells: each one's text, and where it stands."""
    odd = dict.fromkeys(f"{text[:40]!r} ({place})" for text, place in cells)
    message = f"These BOM times cannot be read: {listed(odd, MOST_LISTED)}."
    return [Finding("bom-time", (), message)] if odd else []


def guessed_encoding(code_page: str) -> list[Finding]:
    message = (
        f"The BOM was read as {code_page}. "
        "If its names look wrong, set `encoding` under [bom] in line.toml."
    )
    return [Finding("bom-encoding", (), message, "note")] if code_page else []
