"""Weigh the rest of the evidence for a row that one clue leads to."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from masp_cad.model.bom import BomLine

from .lookup import Clue, Label, Lookup
from .names import (
    clean_name,
    damaged_from,
    dropped_figures,
    exact_key,
    full_name,
    is_short_number,
    loose_key,
    number_key,
    words_of,
)
from .sizes import is_generic, share_a_word, sizes_differ, words_agree
from .tree import Tree

_SIZED = re.compile(r"\d ?[x×:] ?\d", re.IGNORECASE)
_MOST_WORDS = 8  # of a name, in which another row's name is looked for


class Verdict(NamedTuple):
    taken: bool = True
    doubt: str = ""  # what speaks against the row, as the end of a sentence
    rivals: tuple[int, ...] = ()  # the rows that the name leads to instead


class Evidence:
    def __init__(self, tree: Tree, lookup: Lookup, labels: Sequence[Label]) -> None:
        self.tree, self.lookup = tree, lookup
        best = {label[1:]: (label, lookup.best(label)) for label in labels}.values()
        self._products = len({(label.name, label.product_id) for label in labels})
        self._numbered = {
            clue[1] for label, clue in best if clue == ("number", number_key(label.product_id))
        }
        # The rows that have a part about which nothing points elsewhere.
        undisputed = {clue for label, clue in best if clue and not self._named_apart(label, clue)}
        self._settled = {row for clue in undisputed for row in lookup.rows[clue]}
        self._verdicts: dict[tuple[tuple[str, ...], int], Verdict] = {}

    def weigh(self, label: Label, clue: Clue, row: int) -> Verdict:
        """A row that is not taken, and has no doubt, is simply another part's."""
        if clue[0] == "alias":
            return Verdict()
        if (key := (label[1:], row)) not in self._verdicts:
            self._verdicts[key] = self._weigh(label, clue, self.tree.lines[row])
        return self._verdicts[key]

    def contradicts(self, label: Label, row: int) -> bool:
        """Whether the CAD's name and the row state different sizes."""
        line = self.tree.lines[row]
        if label.name == line.name and not line.configuration:
            return False
        theirs = full_name(line)
        if not any(map(str.isdigit, _without(theirs, line.part_number))):
            theirs = f"{theirs} {line.description}"
        if is_generic(label.name) or loose_key(label.name) == loose_key(theirs):
            return False
        return sizes_differ(
            *(_without(text, line.part_number) for text in (clean_name(label.name), theirs))
        )

    def _weigh(self, label: Label, clue: Clue, line: BomLine) -> Verdict:
        name = clean_name(label.name)
        if label.product_id in (
            "",
            label.name,
            line.part_number,
        ) and name == line.name == full_name(line):
            return Verdict()
        agree = any(words_agree(name, text) for text in (line.name, line.description))
        by_id = clue == ("number", number_key(label.product_id)) and not self._named(label, clue)
        counter = by_id and not agree and self._may_count(clue[1])
        if counter and not (is_generic(name) or is_generic(line.name)):
            return Verdict(taken=False)
        rivals = self._rivals(label, clue, line) if by_id else ()
        if clue[0] != "occurrence" and self.contradicts(label, line.row):
            return Verdict(False, "the names state different sizes", rivals)
        if rivals:
            return Verdict(False, "its number and its name lead to different rows", rivals)
        if self._numbers_differ(clue, label, line):
            if self.tree.items[line.row][0] in self._numbered:
                return Verdict(taken=False)
            return Verdict(doubt=f"its number in the CAD is {label.product_id!r}")
        if counter:
            return Verdict(doubt=f"only the id {label.product_id!r} agrees, which may be a counter")
        whole = clue[1] == loose_key(label.instance_name)
        if clue[0] == "instance" and not (whole and (agree or is_generic(name))):
            return Verdict(doubt=f"only its instance name, {label.instance_name!r}, agrees")
        if clue[0] == "occurrence":
            return Verdict(doubt="the figure after its colon may be a ratio or a size")
        own, other = dropped_figures(label.name), dropped_figures(line.name)
        if any(own[mark] != other[mark] for mark in own.keys() & other.keys()):
            return Verdict(doubt=f"its whole name in the CAD is {label.name!r}")
        return Verdict()

    def _may_count(self, number: str) -> bool:
        """Whether an exporter that counts its products could have given this id."""
        is_count = re.fullmatch(r"[1-9]\d{0,5}", number)
        return bool(is_count) and int(number) <= max(self._products + 1, 99)

    def _name_clues(self, label: Label) -> list[Clue]:
        return [
            clue
            for clue in self.lookup.clues(label._replace(product_id="", instance_name=""))
            if clue[0] not in ("word", "occurrence")
        ]

    def _named(self, label: Label, clue: Clue) -> bool:
        """Whether the name alone leads to this clue too."""
        return clue in self._name_clues(label)

    def _named_apart(self, label: Label, clue: Clue) -> list[int]:
        """The rows that a name leads to, if none of them has the clue."""
        if clue[0] != "number" or is_generic(label.name):
            return []
        clues, rows = self._name_clues(label), self.lookup.rows
        own = {self.tree.items[row][1] for row in rows[clue]}
        if clue in clues or exact_key(label.name) in own:
            return []
        if any(not set(rows[clue]).isdisjoint(rows[each]) for each in clues):
            return []
        if not clues and not share_a_word(label.name, self.tree.lines[rows[clue][0]].name):
            words = words_of(label.name)[:_MOST_WORDS]
            runs = (
                " ".join(run) for cut in range(1, len(words)) for run in (words[:cut], words[cut:])
            )
            clues = [each for run in runs if (each := ("cleaned", loose_key(run))) in rows]
        return rows[clues[0]] if clues else []

    def _rivals(self, label: Label, clue: Clue, line: BomLine) -> tuple[int, ...]:
        tree = self.tree
        return tuple(
            row
            for row in self._named_apart(label, clue)
            if row not in self._settled
            and tree.is_leaf(row) == tree.is_leaf(line.row)
            and tree.items[row][0] != clue[1]
        )

    def _numbers_differ(self, clue: Clue, label: Label, line: BomLine) -> bool:
        """Whether only the names agree, while the CAD's id says something else."""
        if not any(map(str.isdigit, label.product_id)) or label.product_id == label.name:
            return False
        if clue == ("number", number_key(label.product_id)):
            return False
        ours, theirs = loose_key(label.product_id), loose_key(line.part_number)
        if ours == theirs or damaged_from(label.product_id, line.part_number):
            return False
        if _SIZED.search(label.product_id) and any(
            sizes_differ(label.product_id, text) for text in (line.name, line.part_number)
        ):
            return True
        name = loose_key(label.name)
        if clue[0] in ("number", "variant") or not self.tree.items[line.row][0]:
            return False
        if name in (ours, theirs) or (ours.isdecimal() and len(ours) < 3):
            return False
        # Many exporters fill the id with a counter or a GUID, which is unlike any part number.
        return bool(self._numbered) or (len(ours) > 2 and abs(len(ours) - len(theirs)) <= 1)


def _without(name: str, number: str) -> str:
    """A name without the part number that stands in it."""
    name, number = name.casefold(), number.casefold()
    if not number or number not in name:
        return name
    if number.isdecimal() and (is_short_number(number) or not name.startswith(number)):
        return name  # it may as well be a size
    return re.sub(rf"(?<![^\s_(\[]){re.escape(number)}(?![^\s_)\]]|-\d)", " ", name)
