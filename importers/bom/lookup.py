"""Find the BOM rows that a CAD part or sub-assembly could be."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from rapidfuzz import fuzz, process

from masp_cad.model.errors import InputError

from .names import (
    clean_name,
    exact_key,
    is_short_number,
    loose_key,
    number_key,
    without_occurrence,
    words_of,
)
from .tree import Tree

# Suggestions cost one pass over the other side each, so a long report has them at its start.
MAX_SUGGESTED = 100


class Label(NamedTuple):
    """All that the CAD calls one part, body or sub-assembly."""

    id: str
    name: str
    product_id: str = ""
    instance_name: str = ""


Clue = tuple[str, str]  # the kind of evidence, and the key that both sides share


class Lookup:
    def __init__(
        self,
        tree: Tree,
        labels: Sequence[Label],
        aliases: dict[str, str],
        paired: Mapping[str, Sequence[int]] | None = None,
        originals: Mapping[str, str] | None = None,
    ) -> None:
        """originals: by the name of a copy, the name without its count."""
        self._originals = originals or {}
        self.rows: dict[Clue, list[int]] = defaultdict(list)
        self._clues: dict[tuple[str, ...], list[Clue]] = {}
        self._aliased: dict[str, Clue] = {}
        aliased_rows = (
            self._add_aliases(tree, labels, aliases, paired or {}) if aliases or paired else set()
        )
        kinds = ["cleaned"]
        kinds += ["instance"] if any(label.instance_name for label in labels) else []
        kinds += ["occurrence"] if any(":" in label.name for label in labels) else []
        for row, line in tree.lines.items():
            if row in aliased_rows:
                continue
            number, name = tree.items[row][:2]
            texts = [line.name, line.part_number] if number else [line.name]
            clues = {("number", number), ("name", name), ("detail", loose_key(line.description))}
            clues.update(product(kinds, map(loose_key, texts)))
            if line.configuration:
                clues.update(("variant", loose_key(f"{t}_{line.configuration}")) for t in texts)
            clues.add(("file", loose_key(line.file_name)))
            if len(number) >= 5 and any(map(str.isdigit, number)):
                clues.add(("word", number))
            for clue in clues:
                if clue[1]:
                    self.rows[clue].append(row)
        self.rows = dict(self.rows)
        # A number inside a name counts only for rows that nothing names outright.
        direct = {c for label in labels for c in self.clues(label)[:1] if c[0] != "word"}
        named = {row for clue in direct for row in self.rows[clue]}
        self._spent = {c for c, rows in self.rows.items() if c[0] == "word" and rows[0] in named}

    def best(self, label: Label) -> Clue | None:
        return next((clue for clue in self.clues(label) if clue not in self._spent), None)

    def clues(self, label: Label) -> list[Clue]:
        """The clues that lead to a row, surest first."""
        if label.id in self._aliased:
            return [self._aliased[label.id]]
        if label[1:] not in self._clues:
            number, name, cleaned = (
                number_key(label.product_id),
                exact_key(label.name),
                loose_key(label.name),
            )
            clues = [
                ("number", number),
                ("variant", cleaned),
                ("number", name),
                ("name", name),
                ("cleaned", cleaned),
                ("cleaned", loose_key(label.product_id) if number else ""),
                ("file", cleaned),
                ("detail", cleaned),
                ("cleaned", loose_key(self._originals.get(label.name, ""))),
                ("instance", loose_key(label.instance_name)),
                ("instance", loose_key(without_occurrence(label.instance_name))),
                ("occurrence", loose_key(without_occurrence(label.name))),
                *(("word", exact_key(word)) for word in words_of(label.name)),
            ]
            # Some exporters count their products 1, 2, 3: such an id does not outweigh a name.
            if is_short_number(number):
                clues = [
                    *(c for c in clues[1:] if c != ("cleaned", number) or number == cleaned),
                    clues[0],
                ]
            self._clues[label[1:]] = [clue for clue in clues if clue in self.rows]
        return self._clues[label[1:]]

    def _add_aliases(
        self,
        tree: Tree,
        labels: Sequence[Label],
        aliases: dict[str, str],
        paired: Mapping[str, Sequence[int]],
    ) -> set[int]:
        in_bom = _Names(
            (text, row)
            for row, line in tree.lines.items()
            for text in (line.part_number, line.name, f"row {row}")
        )
        in_cad = _Names((text, index) for index, label in enumerate(labels) for text in label)
        rows_of: dict[str, list[int]] = defaultdict(list)
        for bom_name, cad_name in aliases.items():
            rows = in_bom.find(bom_name, "no BOM row has the number or name", bom_name)
            found = in_cad.find(cad_name, "nothing in the CAD has the name or id", bom_name)
            for index in found:
                rows_of[labels[index].id] += rows
        rows_of |= {part: list(rows) for part, rows in paired.items()}
        for part, rows in rows_of.items():
            self._aliased[part] = clue = ("alias", str(sorted(set(rows))))
            self.rows[clue] = sorted(set(rows))
        return {row for rows in rows_of.values() for row in rows}


class _Names:
    """One side of the aliases."""

    def __init__(self, entries: Iterable[tuple[str, int]]) -> None:
        self.written: dict[str, list[int]] = defaultdict(list)
        for text, index in entries:
            if text:
                self.written[text].append(index)
        self.keyed: dict[tuple[object, str], list[int]] = defaultdict(list)
        for text, indices in self.written.items():
            for key in (exact_key, loose_key):
                self.keyed[key, key(text)] += indices
            self.keyed[None, loose_key(without_occurrence(text))] += indices

    def find(self, text: str, fault: str, alias: str) -> list[int]:
        for key in (exact_key, loose_key):
            if found := self.keyed.get((key, key(text))):
                return found
        if found := self.keyed.get((None, loose_key(text))):
            return found
        near = process.extract(
            text, list(self.written), processor=str.casefold, limit=3, score_cutoff=50
        )
        hint = f"; did you mean {' or '.join(repr(name) for name, _, _ in near)}?" if near else ""
        raise InputError(f"{fault} {text!r}{hint}", place=f"[aliases] {alias!r}")


class NearNames:
    """Names that are almost the same. They are only ever suggested."""

    def __init__(self, entries: Iterable[tuple[str, Sequence[str]]]) -> None:
        """Each entry is a name to show, and the texts to compare."""
        self.shown = {key: shown for shown, texts in entries for key in self._keys(texts)}
        self.keys, self.asked = list(self.shown), 0

    @staticmethod
    def _keys(texts: Sequence[str]) -> list[str]:
        """Each text, and the two halves of one such as "91175A660_Knob"."""
        keys = []
        for text in texts:
            first, _, rest = clean_name(text[:200]).replace("_", " ").partition(" ")
            numbered = rest and len(first) >= 5 and any(map(str.isdigit, first))
            keys += [text[:200], first, rest] if numbered else [text[:200]]
        return [key for key in dict.fromkeys(map(loose_key, keys)) if key]

    def near(self, *texts: str) -> list[str]:
        self.asked += 1
        if self.asked > MAX_SUGGESTED:
            return []
        found = [
            (-score, self.shown[name])
            for key in self._keys(texts)
            for name, score, _ in process.extract(
                key, self.keys, scorer=fuzz.ratio, limit=3, score_cutoff=72
            )
        ]
        return list(dict.fromkeys(shown for _, shown in sorted(found)))[:3]
