"""Every entity of a STEP file and what it refers to, as arrays."""

import re
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Rows: TypeAlias = NDArray[np.intp]  # of entities, counted in the order of the file

MAX_DIGITS = 15

_DATA = re.compile(rb"\bENDSEC\s*;\s*DATA\s*;")
_END = re.compile(rb"\s*ENDSEC\s*;\s*END-ISO-10303-21;\s*")


class IrregularText(Exception):
    """The text is not clean enough to be taken apart. OCCT may still read it whole."""


class EntityGraph:
    """Of a text without comments. It refuses whatever OCCT might understand in another way."""

    def __init__(self, data: bytes) -> None:
        opening, closing = _DATA.search(data), data.rfind(b"ENDSEC")
        if not opening or closing < opening.end() or not _END.fullmatch(data, closing):
            raise IrregularText("it has no single DATA section")
        self.head, self.tail = data[: opening.end()], data[closing:]
        self._text = text = np.frombuffer(data, np.uint8)[opening.end() : closing + 1]
        quoted = np.logical_xor.accumulate(text == ord("'"))
        hashes, ends, equals = (np.flatnonzero(text == mark) for mark in b"#;=")
        hidden = np.concatenate([hashes[quoted[hashes]], np.flatnonzero(text == ord("%"))])
        if _hides_an_entity(text, ends[quoted[ends]]):
            raise IrregularText("a string seems not to be closed")
        hidden = np.concatenate([hidden, ends[quoted[ends]], equals[quoted[equals]]])
        hashes, ends, equals = (each[~quoted[each]] for each in (hashes, ends, equals))
        if quoted[-1] or not quoted[hidden].all() or not 0 < len(ends) == len(equals):
            raise IrregularText("its entities are not well formed")

        self._starts = np.concatenate([[0], ends + 1])
        self._first = np.searchsorted(hashes, self._starts)  # each entity's own number, in `hashes`
        dropped = (text <= ord(" ")) & (~quoted | (text != ord(" ")))
        _check_gaps(text, dropped & ~quoted)
        numbers = _numbers(text, hashes, dropped)
        if self._first[-1] != len(hashes) or not dropped[self._starts[-1] : -1].all():
            raise IrregularText("its last entity does not end")
        if not np.diff(self._first).all():
            raise IrregularText("an entity has no number")
        self.numbers = numbers[self._first[:-1]]
        order = np.argsort(self.numbers)
        self._rows = order[np.searchsorted(self.numbers[order], numbers) % len(order)]
        if not np.diff(self.numbers[order]).all() or (self.numbers[self._rows] != numbers).any():
            raise IrregularText("an entity is missing, or its number is used twice")

        masked = text.copy()
        masked[hidden] = ord("_")
        bare = masked[~dropped]
        self._bounds = np.concatenate([[0], np.flatnonzero(bare == ord(";")) + 1])
        openings = self._bounds[:-1]
        if (bare[openings] != ord("#")).any() or (bare[openings + 1] != ord("=")).any():
            raise IrregularText("an entity does not start with its number")
        self._bare = bare.tobytes()
        self._seen = np.zeros(len(self), bool)

    def __len__(self) -> int:
        return len(self.numbers)

    def named(self, keywords: bytes) -> NDArray[np.bool_]:
        """Which entities have one of these keywords, given as a regular expression."""
        found = [match.start() for match in re.finditer(b"=(?:%b)\\(" % keywords, self._bare)]
        mask = np.zeros(len(self), bool)
        mask[np.searchsorted(self._bounds, found) - 1] = True
        return mask

    def references(self, row: int) -> Rows:
        return self._rows[self._first[row] + 1 : self._first[row + 1]]

    def links(self) -> tuple[Rows, Rows]:
        """Every reference: the entity that makes it, and the one that it names."""
        sources = np.repeat(np.arange(len(self)), np.diff(self._first) - 1)
        return sources, np.delete(self._rows, self._first[:-1])

    def reached(self, roots: Rows, ends: NDArray[np.bool_] | None = None) -> Rows:
        """The roots and all below them, in an order that no entity number bears on.

        The references of `ends` are not followed.
        """
        levels, level = [roots[:0]], roots
        while len(level := level[~self._seen[level]]):
            level = level[np.sort(np.unique(level, return_index=True)[1])]
            self._seen[level] = True
            levels.append(level)
            level = self.mentioned(level if ends is None else level[~ends[level]], own=False)
        rows = np.concatenate(levels)
        self._seen[rows] = False
        return rows

    def mentioned(self, rows: Rows, own: bool = True) -> Rows:
        """The entity that each `#` of these stands for, with or without their own numbers."""
        starts = self._first[rows] + (not own)
        counts = self._first[rows + 1] - starts
        before = np.cumsum(counts) - counts
        places: Rows = np.repeat(starts - before, counts) + np.arange(counts.sum())
        return self._rows[places]

    def pattern(self, rows: Rows) -> bytes:
        """Their text without blanks, and without the number after each `#`."""
        spans = zip(self._bounds[rows].tolist(), self._bounds[rows + 1].tolist(), strict=True)
        return b"".join([self._bare[start:end] for start, end in spans])

    def rewritten(self, kept: NDArray[np.bool_], changed: dict[int, bytes], added: bytes) -> bytes:
        """The file with only the kept entities, each on its old line and in its old order."""
        shown = kept.copy()
        shown[list(changed)] = False
        text = self._text[: self._starts[-1]]
        mask = np.repeat(shown, np.diff(self._starts)) | (text == ord("\n"))
        pieces, position = [self.head], 0
        for row in sorted(changed):
            end = self._starts[row]
            pieces += [text[position:end][mask[position:end]].tobytes(), changed[row]]
            position = end
        return b"".join([*pieces, text[position:][mask[position:]].tobytes(), added, self.tail])


def _hides_an_entity(text: NDArray[np.uint8], quoted_ends: Rows) -> bool:
    following = (text[at : at + 80].tobytes() for at in quoted_ends)
    return any(re.match(rb";\s*#\d+\s*=", each) for each in following)


def _check_gaps(text: NDArray[np.uint8], blank: NDArray[np.bool_]) -> None:
    """Dropping the blanks must not join two words or numbers."""
    edges = np.flatnonzero(blank[1:] != blank[:-1])[int(blank[0]) :]
    mark = np.zeros(256, bool)
    mark[list(b"(),;=")] = True
    if not (mark[text[edges[::2]]] | mark[text[edges[1::2] + 1]]).all():
        raise IrregularText("a word or number is broken")


def _numbers(text: NDArray[np.uint8], hashes: Rows, digits: NDArray[np.bool_]) -> Rows:
    """The number after each `#`. Marks where its digits are."""
    numbers, going = np.zeros(len(hashes), np.intp), np.arange(len(hashes))
    for place in range(1, MAX_DIGITS + 1):
        at = hashes[going] + place
        digit = text[at] - np.uint8(ord("0"))
        more = digit < 10
        going = going[more]
        numbers[going] = 10 * numbers[going] + digit[more]
        digits[at[more]] = True
    if len(going) or not numbers.all() or numbers.max(initial=0) > 2**30:
        raise IrregularText("an entity's number is too large, or is none")
    return numbers
