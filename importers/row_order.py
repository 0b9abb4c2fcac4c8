"""Tell a table that was sorted, to look at it, from one whose rows were moved by hand."""

import re
import unicodedata
import zipfile
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any, Literal

from lxml import etree

Column = Sequence[str]  # its cells, in the order in which the rows were written
Ranks = tuple[int, ...]  # where one way of sorting puts each of those rows; equal for a tie
Verdict = Literal["sorted", "sorted or moved", "moved", "unclear"]

_CUTS_OF_A_MOVE = 3  # where the rows were, and at either end of where they went


def why_reordered(order: Sequence[int], columns: Sequence[Column], marked: bool) -> Verdict:
    """An order that any sort by columns gives is no edit. Nor is one that is `unclear`: sorted and
    also moved, or with over a third of its rows moved, in many pieces.

    order: each row's written place, top down. marked: the file says that it was sorted.
    """
    sorts = list(dict.fromkeys(ranks for column in set(columns) for ranks in _sorts(column)))
    moves = len(order) - len(longest_rise(order))
    cuts = sum(b != a + 1 for a, b in pairwise([-1, *order, len(order)]))
    one_move = cuts <= _CUTS_OF_A_MOVE
    if _is_sorted(order, sorts):
        return "sorted or moved" if one_move and not marked else "sorted"
    if (marked or not one_move) and any(
        _is_sorted(shown, sorts) for shown in _filtered(order, columns)
    ):
        return "sorted" if marked else "sorted or moved"
    if marked or (moves > len(order) // 3 and cuts > 2 * _CUTS_OF_A_MOVE):
        return "unclear"
    for ranks in sorts if moves > 1 else ():
        places = sorted(range(len(order)), key=ranks.__getitem__)
        place = {row: k for k, row in enumerate(places)}
        if 2 * (len(order) - len(longest_rise([place[row] for row in order]))) <= moves:
            return "unclear"  # much nearer to this sort than to the order as written
    return "moved"


def is_marked_sorted(path: Path, sheet: str, written_by: int) -> bool:
    """Whether an xlsx sheet records a sort, other than the one by column `written_by`, rising."""
    parser = etree.XMLParser(resolve_entities=False)
    with (
        suppress(OSError, KeyError, zipfile.BadZipFile, etree.XMLSyntaxError),
        zipfile.ZipFile(path) as archive,
    ):

        def found(member: str, tag: str) -> Iterator[Any]:
            yield from etree.fromstring(archive.read(member), parser).iter(f"{{*}}{tag}")

        links = found("xl/_rels/workbook.xml.rels", "Relationship")
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        sheets = {each.get("name"): each for each in found("xl/workbook.xml", "sheet")}
        ids = {key.rpartition("}")[2]: value for key, value in sheets[sheet].items()}
        member = "xl/" + targets[ids["id"]].lstrip("/").removeprefix("xl/")
        for first in found(member, "sortCondition"):
            restores = re.match(rf"\$?{chr(ord('A') + written_by)}[$\d]", first.get("ref", ""))
            return not restores or first.get("descending") in ("1", "true")
    return False


def longest_rise(values: Sequence[int]) -> list[int]:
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


def _is_sorted(order: Sequence[int], sorts: Sequence[Ranks]) -> bool:
    """Whether one sort after another gives this order. Each leaves its ties as they were."""
    ties, left = [list(order)], list(sorts)
    while any(tie != sorted(tie) for tie in ties):
        fitting = [r for r in left if all(r[a] <= r[b] for tie in ties for a, b in pairwise(tie))]
        if not fitting:
            return False
        for ranks in fitting:
            left.remove(ranks)
            ties = [list(rows) for tie in ties for _, rows in groupby(tie, ranks.__getitem__)]
    return True


def _filtered(order: Sequence[int], columns: Sequence[Column]) -> Iterator[list[int]]:
    """The rows shown by each filter for one value that would show all the displaced ones."""
    displaced = [row for place, row in enumerate(order) if row != place]
    for column in columns:
        if len(values := {column[row] for row in displaced}) == 1:
            yield [row for row in order if column[row] in values]


def _sorts(column: Column) -> Iterator[Ranks]:
    """Rising and falling, in each collation, with blank cells last or first."""
    texts = set(column) - {""}
    for collate in _COLLATIONS:
        keys = {text: collate(text) for text in texts}
        rank = {key: k for k, key in enumerate(sorted(set(keys.values())), 1)}
        for sign in (1, -1):
            for blank in (len(rank) + 1, -len(rank) - 1):
                yield tuple(sign * rank[keys[text]] if text else blank for text in column)


def _as_number(text: str) -> tuple[float, str]:
    return (float(text), "") if re.fullmatch(r"-?\d+(\.\d+)?", text) else (float("inf"), text)


def _as_unicode(text: str) -> tuple[tuple[int, str], ...]:
    """Blanks, then signs, digits and letters, whatever their case and accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    signs = "\t\n _-,;:!?.'\"()[]{}@*/\\&#%`^+<=>|~$"
    return tuple(
        (signs.index(c) if c in signs else len(signs) + c.isalnum(), c)
        for c in letters
        if not unicodedata.combining(c)
    )


def _as_excel(text: str) -> tuple[tuple[bool, str], ...]:
    """Excel passes over hyphens and apostrophes."""
    return tuple((c.isalnum(), c) for _, c in _as_unicode(text) if c not in "-'")


def _naturally(text: str) -> tuple[object, ...]:
    pieces = re.split(r"(\d{1,18})", text)
    return tuple(int(piece) if k % 2 else _as_unicode(piece) for k, piece in enumerate(pieces))


_COLLATIONS: tuple[Callable[[str], Any], ...] = (
    bool,  # by colour, which marks the cells that are filled in
    str,
    str.casefold,
    _as_number,
    _as_unicode,
    _as_excel,
    _naturally,
)
