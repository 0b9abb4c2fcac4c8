"""The tasks that a cell names, as people and scheduling programs write them."""

import re
from collections.abc import Mapping

from ..settings.fields import shown
from ..settings.workbook import Record
from ..text import parse_number

_AND = re.compile(r"(?:^|\s)(?:and|und|et|y|и)\s|[&+、]", re.IGNORECASE)
_THROUGH = re.compile(r"\s(?:to|through|bis|à)\s|\.{2,}|[-–—~…]", re.IGNORECASE)
# Microsoft Project's link types, in English and German, and a lag.
_LINK = re.compile(r"(.+?) ?(FS|EA|SS|FF|SF|AA|EE|AE) ?(?:([+-]) ?([\d.]+) ?[^\d\s]*)?")


class References:
    """A text that is itself a task's id is never taken apart."""

    def __init__(self, tasks: Mapping[str, Record]) -> None:
        self.tasks = tasks
        self.lags: list[str] = []  # the links whose lag was dropped
        self._order = list(tasks)
        self._index = {key: index for index, key in enumerate(tasks)}

    def of(self, items: list[str]) -> list[str]:
        """What is not understood stays as written. Raises ValueError for an overlap."""
        found = [id_ for item in items for id_ in self._expand(item) or [item]]
        # Textbooks write 0 for "no predecessor".
        return [] if found == ["0"] and "0" not in self.tasks else found

    def _id(self, text: str) -> str | None:
        """Scripts write task 1 as 1.0 in some columns."""
        text = text.strip()
        spellings = (text, text.removesuffix(".0"), f"{text}.0")
        return next((id_ for id_ in spellings if id_.casefold() in self.tasks), None)

    def _expand(self, item: str) -> list[str]:
        if found := self._one(item):
            return found
        for pieces in (item.split(), _AND.split(item), _AND.sub(" ", item).split()):
            each = [self._one(piece.strip()) for piece in pieces if piece.strip()]
            if each and all(each):
                return [id_ for ids in each for id_ in ids]
        return []

    def _one(self, text: str) -> list[str]:
        if id_ := self._id(text):
            return [id_]
        if len(text) > 200:
            return []
        if (link := _LINK.fullmatch(text)) and (id_ := self._id(link[1])):
            if link[2] not in ("FS", "EA"):
                raise ValueError(
                    f"{shown(text)} lets tasks overlap; only finish-to-start (FS) is read"
                )
            if link[4] and parse_number(link[4]) != 0:
                self.lags.append(text)
            return [id_]
        for mark in _THROUGH.finditer(text):
            first, last = self._id(text[: mark.start()]), self._id(text[mark.end() :])
            if first and last:
                return self._range(first.casefold(), last.casefold())
        return []

    def _range(self, first: str, last: str) -> list[str]:
        """By number or letter where both ends have one, and else by row."""
        ends = [re.fullmatch(r"(\D*)([0-9]{1,9})", end) for end in (first, last)]
        if ends[0] and ends[1] and ends[0][1] == ends[1][1]:
            numbered = re.compile(re.escape(ends[0][1]) + "([0-9]{1,9})")
            low, high = int(ends[0][2]), int(ends[1][2])
            keys = [
                k for k in self._order if (n := numbered.fullmatch(k)) and low <= int(n[1]) <= high
            ]
        elif len(first) == len(last) == 1:
            keys = [key for key in self._order if len(key) == 1 and first <= key <= last]
        else:
            keys = self._order[self._index[first] : self._index[last] + 1]
        return [self.tasks[key].key for key in keys]
