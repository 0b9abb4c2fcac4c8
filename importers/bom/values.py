"""What a column's cells show of it, whatever its header says."""

import re
from collections.abc import Sequence
from itertools import groupby, pairwise

_POSITION = re.compile(r"\d{1,4}([.,-]\d+)*\.?[a-zA-Z*]?|\d{4}-\d\d-\d\d.*|\d\d?[.-] ?[^\W\d]{3}")
_LONG = re.compile(r"\d{4}|\d{3,}-.*|\d+[.-]\d{3,}.*")
_DESIGNATOR = re.compile(r"[A-Z]{1,3}([1-9]\d{0,2})(?:-[A-Z]{0,3}(\d{1,3}))?")


def _share(cells: Sequence[str], pattern: re.Pattern[str]) -> float:
    return sum(bool(pattern.fullmatch(cell)) for cell in cells) / max(len(cells), 1)


def are_codes(cells: Sequence[str]) -> bool:
    """Single words with a digit, as opposed to names."""
    return _share(cells, re.compile(r"(?=\S*\d)\S+")) >= 0.8


def may_be_positions(cells: Sequence[str]) -> bool:
    """Such as 1, 2.1 or 0010, or the dates that a spreadsheet makes of them."""
    return _share(cells, _POSITION) >= 0.6


def are_long_numbers(cells: Sequence[str]) -> bool:
    """Such as 4711 or 400-001, but not an ERP's positions 0010, 0020."""
    in_tens = all(re.fullmatch(r"0\d\d0", cell) for cell in cells)
    return _share(cells, _LONG) >= 0.9 and not in_tens


def count_rows(cells: Sequence[str]) -> bool:
    """1, 2, 3 or 10, 20, 30."""
    if len(cells) < 2 or not all(re.fullmatch("[0-9]{1,5}", cell) for cell in cells):
        return False
    numbers = [int(cell) for cell in cells]
    step = 10 if numbers[0] == 10 else 1
    return numbers[0] in (0, 1, 10) and all(b - a == step for a, b in pairwise(numbers))


def are_designators(
    cells: Sequence[str], quantities: Sequence[float | None], rivalled: bool
) -> bool:
    """Places on a circuit board, one for each piece: "R1, R2", "C3-C5".

    Single ones could be part numbers, unless `rivalled` says that another column has those.
    """
    lists = fitting = 0
    for cell, quantity in zip(cells, quantities, strict=True):
        found = [_DESIGNATOR.fullmatch(entry) for entry in re.split(r"[,;\s]+", cell) if entry]
        count = sum(int(entry[2] or entry[1]) - int(entry[1]) + 1 for entry in found if entry)
        if all(found) and quantity in (count, None):
            fitting += 1
            lists += count > 1
    return (rivalled or lists > 0) and fitting >= 0.8 * len(cells)


def owns(owners: Sequence[str], parts: Sequence[str], described: bool) -> bool:
    """Whether the first column names the assembly of each part in the second.

    It then stays the same, or blank, over runs of different parts. `described` says that the parts
    have further columns of their own.
    """
    pairs = [(owner, part) for owner, part in zip(owners, parts, strict=True) if part]
    filled = [owner for owner, _ in pairs if owner]
    listed = [part for _, part in pairs]
    if not pairs or not pairs[0][0]:
        return False
    if len(pairs) == 1:
        return described and are_codes(listed) and filled != listed
    if any(owner != part and owner in listed for owner, part in pairs):
        return True
    runs = len(list(groupby(filled)))
    repeats = runs == len(set(filled)) and 2 * runs <= len(set(listed))
    constant = runs == 1 and len(filled) == len(pairs) and are_codes(filled)
    return repeats and (described or constant or are_codes(listed))


def follows(cells: Sequence[str], leaders: Sequence[str]) -> bool:
    """Whether a column changes only where another does."""
    return len(set(zip(cells, leaders, strict=True))) == len(set(leaders))
