"""Items: the parts that come from one bin, with their number and short name."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import count, product
from string import ascii_uppercase

from masp_cad.model.findings import Finding, listed
from masp_cad.model.plan import Plan, PlanPart, Size, measures_agree
from masp_cad.model.problem import Kind

from ..language import ENGLISH, Language
from ..text import one_line
from .records import ITEM_NUMBER
from .sequence import Entry, Sequence
from .shape_names import NOUNS, PART, noun, shape_name, with_size
from .short_names import (
    is_code,
    is_long,
    ratings,
    says_nothing,
    shared_name,
    shortened,
    stem,
    tidied,
    uncopied,
)

# Their mirror images are the same part, so their measures are enough to tell that two are equal.
_STANDARD = ("screw", "nut", "washer", "stud", "rivet", "pin", "key", "bearing", "insert", "magnet")
# Their longest side is not the size by which they are ordered.
_BY_CATALOGUE = ("screw", "nut", "washer", "stud", "bearing")
SHORT_BASE = 24  # letters of a name that a sub-assembly may take over


@dataclass(eq=False)
class Item:
    kind: Kind
    size: Size | None
    entries: list[Entry] = field(default_factory=list)
    number: str = ""
    name: str = ""  # short
    noun: str = ""  # shorter still
    made_up: bool = False  # a sub-assembly that nobody has named

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(entry.name for entry in self.entries))

    @property
    def label(self) -> str:
        """The user's own name for it."""
        return next((one_line(e.task.label) for e in self.entries if e.task.label), "")

    def called(self, brief: bool = False) -> str:
        return f"{self.noun if brief and not self.label else self.name} [{self.number}]"


class Items:
    def __init__(self, sequence: Sequence, language: Language) -> None:
        self._language, self._sequence = language, sequence
        self._shapes: dict[Hashable, list[PlanPart]] = defaultdict(list)
        self._prints: dict[str, str] = {}
        bins: dict[Hashable, Item] = {}
        self.of: dict[Entry, Item] = {}
        for entry in sequence.entries:
            if entry.task.kind != "operation" and not entry.abstract:
                item = bins.setdefault(self._bin(entry), Item(entry.task.kind, _size(entry)))
                item.entries.append(entry)
                self.of[entry] = item
        self.all = list(bins.values())
        _number(self.all)
        self._name()

    def called(self, entries: Iterable[Entry], brief: bool = False) -> str:
        """`lid [3] and case [1]`"""
        names = (self.of[e].called(brief) if e in self.of else e.name for e in entries)
        return self._language.listed(dict.fromkeys(names))

    def _bin(self, entry: Entry) -> Hashable:
        """The BOM has the last word. Without it, equal shapes with one part number share a bin."""
        task, parts = entry.task, entry.parts
        if task.kind == "sub-assembly":  # the same parts may be put together in another way
            inside = (self.of.get(each) for each in self._sequence.building(entry))
            name = "" if entry.name_is_ours else entry.name
            return task.like or task.id, task.label, entry.number, name, *inside
        said = task.label, tuple(part.quantity for part in parts if part.quantity)
        listed = len(parts) == 1 and parts[0].bom_line is not None
        if listed or not any(part.fingerprint for part in parts):
            return said, entry.number or entry.name, listed or entry.name
        shapes = sorted(self._shape(part, task.kind) for part in parts)
        return said, entry.number, task.kind, ratings(entry.name), *shapes

    def _shape(self, part: PlanPart, kind: Kind) -> str:
        """A flat export draws each copy in its own place, and so with its own fingerprint."""
        if not part.shape or not (kind in _STANDARD or (part.size and part.size.symmetric)):
            return part.fingerprint
        if part.fingerprint not in self._prints:
            seen = self._shapes[kind, part.shape[:3]]
            twin = next((each for each in seen if measures_agree(each.shape, part.shape)), part)
            seen += [part] if twin is part else []
            self._prints[part.fingerprint] = twin.fingerprint
        return self._prints[part.fingerprint]

    def _name(self) -> None:
        for item in self.all:
            item.noun = self._language.say(noun(item.kind, item.size))
            item.name = tidied(item.label) or self._short_name(item)
        plain = {item: item.name for item in self.all}
        parts = [item for item in self.all if item.kind != "sub-assembly"]
        for same in _namesakes(parts):  # such as pieces that are cut from one stock
            lengths = [self._language.number(i.size.sides[0]) if i.size else "" for i in same]
            named = not any(self._by_shape(item) or item.kind in _BY_CATALOGUE for item in same)
            if named and all(lengths) and len(set(lengths)) > 1:
                for item, length in zip(same, lengths, strict=True):
                    item.name = self._language.say(
                        "{name}, {length} mm", name=item.name, length=length
                    )
        for places in (1, 2):
            for same in _namesakes(parts):
                sized = {item: self._sized(item, plain[item], places) for item in same}
                for item in same if len(set(sized.values())) > 1 else ():
                    item.name = sized[item]
        for same in _namesakes(parts):
            numbers = {item.entries[0].number for item in same}
            for place, item in enumerate(same, 1):
                number = item.entries[0].number if len(numbers) == len(same) else ""
                if 0 < len(number) <= 16:
                    item.name = f"{item.name} ({tidied(number)})"
                else:
                    item.name = self._language.say("{name}, type {n}", name=item.name, n=place)

    def _after_its_base(self, item: Item) -> str:
        """`motor sub-assembly`. Its parts come first in the line, so they have their names."""
        base = next((self.of[e] for e in self._sequence.building(item.entries[0]) if e.box), None)
        if base is None or base.kind == "sub-assembly":
            return base.name if base and base.made_up else item.noun
        name = base.noun if self._by_shape(base) or len(base.name) > SHORT_BASE else base.name
        vague = name in map(self._language.say, (PART, NOUNS["unit"]))
        return item.noun if vague else self._language.say("{name} sub-assembly", name=name)

    def _by_shape(self, item: Item) -> bool:
        return item.size is not None and item.name == shape_name(
            item.kind, item.size, self._language
        )

    def _sized(self, item: Item, name: str, places: int) -> str:
        if item.size is None:
            return name
        if name == shape_name(item.kind, item.size, self._language):
            return shape_name(item.kind, item.size, self._language, places)
        return with_size(name, item.kind, item.size, self._language, places)

    def _short_name(self, item: Item) -> str:
        first, say = item.entries[0], self._language.say
        if item.kind == "sub-assembly":
            if any(each.welds for each in self._sequence.building(first)):
                item.noun = say("weldment")
            name = uncopied(first.name)
            if not (first.name_is_ours or says_nothing(name)):
                return shortened(name)
            item.made_up = item.noun == say("sub-assembly")
            return self._after_its_base(item) if item.made_up else item.noun
        names = [
            name for name in dict.fromkeys(map(uncopied, item.names)) if not says_nothing(name)
        ]
        name = shared_name(names) if names else ""
        if first.nameless:
            return f"{item.noun} {shortened(tidied(first.name))}"
        if item.size is None:
            return shortened(name or tidied(first.name))
        if not names and is_code(first.name) and len(item.names) == 1:
            return say("{name} {size}", name=item.noun, size=tidied(first.name))
        # "part 120 × 80 × 30" says less than the start of a long name does.
        vague = noun(item.kind, item.size) in (PART, NOUNS["unit"])
        if says_nothing(name) or (is_long(name) and not vague):
            return shape_name(item.kind, item.size, self._language)
        return shortened(name)


def item_numbers(plan: Plan) -> dict[str, str]:
    """By task id."""
    return {e.task.id: item.number for e, item in Items(Sequence(plan), ENGLISH).of.items()}


def item_names(plan: Plan) -> dict[str, str]:
    """By task id, in English: `lid [3]`."""
    return {e.task.id: item.called() for e, item in Items(Sequence(plan), ENGLISH).of.items()}


def shared_bins(plan: Plan) -> list[Finding]:
    """Parts of one shape are taken to be equal, which is a guess where their names differ."""
    found = []
    for item in Items(Sequence(plan), ENGLISH).all:
        names = {stem(name): name for name in item.names if not says_nothing(name)}
        parts = [part for entry in item.entries for part in entry.parts]
        if len(names) > 1 and all(part.bom_line is None for part in parts):
            message = (
                f"{listed(map(repr, names.values()))} have one shape, and so are one item, "
                f"[{item.number}]. If they differ, give each a `name` in line.toml."
            )
            found.append(Finding("shared-bin", tuple(part.id for part in parts), message, "note"))
    return found


def _size(entry: Entry) -> Size | None:
    """Plans of release 0.1.0 have only each part's box along the model's axes."""
    if len(entry.parts) == 1 and (size := entry.parts[0].size):
        return size
    if entry.box is None:
        return None
    a, b, c = sorted((high - low for low, high in zip(*entry.box, strict=True)), reverse=True)
    return Size((a, b, c))


def _namesakes(items: list[Item]) -> list[list[Item]]:
    found: dict[str, list[Item]] = defaultdict(list)
    for item in items:
        found[item.name.casefold()].append(item)
    return [same for same in found.values() if len(same) > 1]


def _number(items: list[Item]) -> None:
    """A given number stands if no other item has it, as one on another level of the BOM may."""
    given = {
        item: next((e.task.item for e in item.entries if ITEM_NUMBER.fullmatch(e.task.item)), "")
        for item in items
    }
    parts = [item for item in items if item.kind != "sub-assembly"]
    claims = Counter(number for number, _ in {(given[item], _product(item)) for item in parts})
    taken = {"", *given.values()}
    numbers = map(str, count(1 + max((int(n) for n in taken if n.isdecimal()), default=0)))
    for item in sorted(parts, key=_bom_line):
        unique = given[item] and claims[given[item]] == 1
        item.number = given[item] if unique else next(numbers)
    letters = (each for each in _letters() if each not in taken)
    for item in items:
        if item.kind == "sub-assembly":
            item.number = given[item] if given[item] and not claims[given[item]] else next(letters)


def _product(item: Item) -> Hashable:
    """Pieces of one BOM row stay one product, whatever the user calls some of them."""
    first = item.entries[0]
    return (first.number or first.name) if _bom_line(item) < float("inf") else item


def _bom_line(item: Item) -> float:
    rows = (part.bom_line for part in item.entries[0].parts if part.bom_line is not None)
    return min(rows, default=float("inf"))


def _letters() -> Iterator[str]:
    """Without I and O, as on a drawing."""
    alphabet = [letter for letter in ascii_uppercase if letter not in "IO"]
    for length in count(1):
        yield from map("".join, product(alphabet, repeat=length))
