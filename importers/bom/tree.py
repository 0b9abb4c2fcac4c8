"""A BOM's lines as a tree, with the quantities multiplied down it."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from graphlib import CycleError, TopologicalSorter

from masp_cad.model.bom import Bom, BomLine
from masp_cad.model.errors import InputError

from .names import exact_key, number_key

Item = tuple[str, str, str, str]
Totals = dict[int, float | None]


def item_of(line: BomLine) -> Item:
    """Equal for the rows that list one and the same thing."""
    number = number_key(line.part_number)
    detail = "" if number else exact_key(line.description)
    return number, exact_key(line.name), exact_key(line.configuration), detail


class Tree:
    """Lines are known by their row."""

    def __init__(self, bom: Bom) -> None:
        self.lines = {line.row: line for line in bom.lines}
        self.items = {line.row: item_of(line) for line in bom.lines}
        self.children: dict[int, list[int]] = defaultdict(list)
        for line in bom.lines:
            if line.parent in self.lines:
                self.children[line.parent].append(line.row)
        self.children = dict(self.children)
        try:
            self.order = self._order({})
        except CycleError as error:
            place = f"row {error.args[1][0]}"
            raise InputError("this assembly contains itself", bom.file, place) from None
        # Many exports list a sub-assembly's parts under only one of its uses.
        spelled_out = {self.items[row]: row for row in reversed(self.children)}
        self.repeats = {
            row: spelled_out[item]
            for row, item in self.items.items()
            if row not in self.children
            and item in spelled_out
            and self.lines[row].structure != "reference"
            and all(self.items[above] != item for above in self.above(row))
        }
        try:
            self.order = self._order(self.repeats) if self.repeats else self.order
        except CycleError:
            self.repeats = {}

    def _order(self, repeats: dict[int, int]) -> list[int]:
        """Each row comes after every use of its parent."""
        sorter: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(self.lines, ()))
        for parent, children in self.children.items():
            for child in children:
                sorter.add(child, parent)
        for repeat, first in repeats.items():
            sorter.add(first, repeat)
        return list(sorter.static_order())

    def is_leaf(self, row: int) -> bool:
        return row not in self.children and row not in self.repeats

    def above(self, row: int) -> Iterator[int]:
        """The rows that hold this one, nearest first."""
        while (parent := self.lines[row].parent) in self.lines:
            yield (row := parent)

    def below(self, rows: Collection[int]) -> set[int]:
        found: set[int] = set()
        for row in self.order:
            if (parent := self.lines[row].parent) in rows or parent in found:
                found.add(row)
        return found

    def totals(self, roots: Collection[int] = (), instead: Mapping[int, float] = {}) -> Totals:
        """Each row's quantity in one product; None where it is not a number.

        A root counts once, and so does an assembly without a quantity. `instead` has quantities
        that replace those written.
        """
        totals: Totals = {}
        uses: dict[int | None, float] = defaultdict(float)
        for row in self.order:
            line = self.lines[row]
            parents = uses[line.parent] if line.parent in self.lines else 1.0
            quantity = 1.0 if row in roots else instead.get(row, line.quantity)
            total = min(parents * (1.0 if quantity is None else quantity), 1e15)
            totals[row] = None if quantity is None and parents else round(total, 9)
            uses[self.repeats.get(row, row)] += total
        return totals
