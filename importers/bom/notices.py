"""The findings that a table and a PLM export have in common."""

from collections.abc import Iterable, Sequence

from masp_cad.model.bom import BomLine
from masp_cad.model.findings import Finding, listed

MOST_LISTED = 11


def odd_quantities(lines: Iterable[BomLine]) -> list[Finding]:
    odd = [f"{line.quantity_text[:40] or 'blank'!r} (row {line.row})" for line in lines]
    names = listed(odd, MOST_LISTED)
    message = f"These BOM quantities are not amounts, so they are not checked: {names}."
    return [Finding("bom-quantity", (), message, "note")] if odd else []


def odd_times(cells: Sequence[tuple[str, str, str]]) -> list[Finding]:
    """cells: each one's text, where it stands, and why it is no time."""
    if not cells:
        return []
    odd = dict.fromkeys(f"{text[:40]!r} ({place})" for text, place, _ in cells)
    cause = cells[0][2]
    message = f"These BOM times cannot be read: {listed(odd, MOST_LISTED)}."
    return [Finding("bom-time", (), f"{message} {cause[0].upper()}{cause[1:]}.")]


def odd_weights(cells: Iterable[tuple[str, str]], bare: str) -> list[Finding]:
    """cells: each one's text and place. bare: the header, if any, whose weights have no unit."""
    odd = dict.fromkeys(f"{text[:40]!r} ({place})" for text, place in cells)
    unread = (
        f"These BOM weights are unclear, and were not used: {listed(odd, MOST_LISTED)}. "
        "`decimal` under [bom] in line.toml settles numbers such as 1,250."
    )
    no_unit = (
        f"The BOM's weights under {bare!r} have no unit, and were not used. "
        'Set mass_unit = "kg", "g", "lb" or "oz" under [bom.columns] in line.toml.'
    )
    messages = [message for message, holds in ((unread, odd), (no_unit, bare)) if holds]
    return [Finding("bom-mass", (), message, "note") for message in messages]


def guessed_encoding(code_page: str) -> list[Finding]:
    message = (
        f"The BOM was read as {code_page}. "
        "If its names look wrong, set `encoding` under [bom] in line.toml."
    )
    return [Finding("bom-encoding", (), message, "note")] if code_page else []
