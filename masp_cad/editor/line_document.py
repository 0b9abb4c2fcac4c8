"""Change line.toml as a person would, leaving its comments and layout as they are."""

import json
import re
import tomllib
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import tomlkit
from tomlkit.items import AoT, Array, Table

from masp_cad.importers.settings.fields import key_of, to_groups, to_list, to_text
from masp_cad.model.line import Mark, SavedSequence

Entry = dict[str, Any]

# These two sections hold a line for each part, which is too much to parse for every change.
_OURS = ("sequence", "marks")
_NOTES = (
    "# The order of the steps at each station. `masp-cad edit` rewrites this section.",
    "# How each part is known again in the next revision. `masp-cad edit` rewrites this section.",
)
_OUR_HEADER = re.compile(r"\s*\[\s*(sequence|marks)\s*[\].]", re.IGNORECASE)
_LONGEST_LINE = 100


class LineDocument:
    """`text` is a valid line.toml. Its keys may be in any letter case, and a lone value may stand
    for a list. It comes back without [sequence] and [marks], until `text` is given those.
    """

    def __init__(self, text: str) -> None:
        self._document = tomlkit.parse(_without_ours(text))
        for key in _OURS:
            self.put(key, None)

    def text(self, sequence: SavedSequence | None = None, marks: Sequence[Mark] = ()) -> str:
        pieces = [tomlkit.dumps(self._document).rstrip()]
        if sequence:
            pieces += ["\n".join(_sequence_lines(sequence)), "\n".join(_mark_lines(marks))]
        return "\n\n".join(filter(None, pieces)) + "\n"

    def get(self, key: str) -> Any:
        written = _spelt(self._document, key)
        return self._document.unwrap().get(written)

    def put(self, key: str, value: object) -> None:
        """None, or an empty list, removes the key."""
        written = _spelt(self._document, key)
        if value is None or value == []:
            self._document.pop(written, None)
        elif isinstance(value, list) and isinstance(old := self._document.get(written), Array):
            _update(old, value)
        elif written in self._document:
            self._document[written] = _item(value)
        else:
            self._document = tomlkit.parse(_with_key(self._document, key, _item(value).as_string()))

    def names(self, key: str) -> list[str]:
        return names_in(self.get(key))

    def groups(self, key: str) -> list[list[str]]:
        return [names_in(group) for group in to_groups(self.get(key) or [])]

    def entries(self, section: str) -> list[Entry]:
        tables = (table.unwrap() for table, _ in self._tables(section))
        return [{key_of(key): value for key, value in table.items()} for table in tables]

    def add(self, section: str, entry: Entry) -> None:
        said = {key: value for key, value in entry.items() if value is not None}
        written = ([section] + [key for key in self._document if key_of(key) == section])[-1]
        present = self._document.get(written)
        if isinstance(present, Array):
            present.append(_item(said))
            return
        if present is not None and not isinstance(present, AoT):  # a lone [section]
            earlier = self._document.pop(written).unwrap()
            self.add(section, earlier)
            self.add(section, said)
            return
        lines = (f"{key} = {_item(value).as_string()}\n" for key, value in said.items())
        head = tomlkit.dumps(self._document).rstrip()
        self._document = tomlkit.parse(f"{head}\n\n[[{written}]]\n{''.join(lines)}".lstrip("\n"))

    def update(self, section: str, number: int, changed: Entry) -> None:
        """None removes a key."""
        table = self._tables(section)[number][0]
        for key, value in changed.items():
            if value is None:
                table.pop(_spelt(table, key), None)
            else:
                table[_spelt(table, key)] = _item(value)

    def remove(self, section: str, numbers: Iterable[int]) -> None:
        for number in sorted(numbers, reverse=True):
            self._tables(section)[number][1]()

    def remove_if(self, section: str, unwanted: Callable[[Entry], object]) -> None:
        self.remove(section, [k for k, each in enumerate(self.entries(section)) if unwanted(each)])

    def _tables(self, section: str) -> list[tuple[Any, Callable[[], object]]]:
        """Each entry, and how to remove it."""
        found: list[tuple[Any, Callable[[], object]]] = []
        for key in [key for key in self._document if key_of(key) == section]:
            held = self._document[key]
            if isinstance(held, list):
                found += [(each, self._remover(key, k)) for k, each in enumerate(held)]
            elif isinstance(held, Mapping):
                found.append((held, self._remover(key, None)))
        return found

    def _remover(self, key: str, number: int | None) -> Callable[[], None]:
        def remove() -> None:
            held: Any = self._document[key]
            table = held if number is None else held[number]
            if not isinstance(table, Table):
                held.pop(number) if number is not None else self._document.pop(key)
                return
            # The comments in a table, and those that head the next one, stay where they are.
            mark = "masp-cad: gone"
            for name in list(table):
                del table[name]
            table.comment(mark)
            lines = tomlkit.dumps(self._document).split("\n")
            text = "\n".join(line for line in lines if not line.rstrip().endswith(f"# {mark}"))
            self._document = tomlkit.parse(re.sub(r"(?<=\n\n)\n+(?=[\[#])", "", text))

        return remove


def names_in(value: object) -> list[str]:
    return [] if value is None else [to_text(each) for each in to_list(value)]


def _spelt(table: Mapping[str, object], key: str) -> str:
    return next((written for written in table if key_of(written) == key), key)


def _update(array: Array, wanted: list[Any]) -> None:
    """What stays keeps its place and its comment."""
    for k, each in reversed(list(enumerate(array.unwrap()))):
        if each not in wanted:
            del array[k]
    kept = array.unwrap()
    for each in wanted:
        if each not in kept:
            array.append(_item(each))
    if max(map(len, array.as_string().split("\n"))) > _LONGEST_LINE:
        array.multiline(True)


def _with_key(document: tomlkit.TOMLDocument, key: str, value: str) -> str:
    """After the last top-level key, or else above the first section and its comments."""
    text, top = tomlkit.dumps(document), tomlkit.document()
    for name, item in document.body:
        if isinstance(item, Table | AoT):
            break
        top.append(name, item)
    lines = top.as_string().split("\n")
    rest = text[len(top.as_string()) :]
    end = len(lines) - (not lines[-1])
    if rest or top:
        while end and lines[end - 1].lstrip().startswith("#"):
            end -= 1
        while end and (not lines[end - 1].strip() or (top and lines[end - 1].lstrip()[0] == "#")):
            end -= 1
    gap = [""] if rest and not top and (end == len(lines) - 1 or lines[end].strip()) else []
    return "\n".join([*lines[:end], f"{key} = {value}", *gap, *(lines[end:] or [""])]) + rest


def _item(value: object) -> Any:
    text = _literal(value)
    if isinstance(value, list | tuple) and len(text) > _LONGEST_LINE:
        text = _long_list(value)
    return tomlkit.value(text)


def _literal(value: object) -> str:
    """Not tomlkit's own, whose escapes are those of a later TOML than Python reads."""
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_literal, value))}]"
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_key(k)} = {_literal(v)}" for k, v in value.items()) + " }"
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _literal(name)


def _long_list(values: Iterable[object]) -> str:
    return "[\n" + "".join(f"    {_literal(each)},\n" for each in values) + "]"


def _sequence_lines(sequence: SavedSequence) -> Iterable[str]:
    yield from (_NOTES[0], "[sequence]")
    if sequence.takt:
        yield f"takt = {_literal(sequence.takt)}"
    if sequence.from_workbook:
        yield f"from_workbook = {_literal(sequence.from_workbook)}"
    yield f"locked = {_long_list(sequence.locked) if sequence.locked else '[]'}"
    yield from ("", "[sequence.steps]")
    yield from (f"{_key(id_)} = {_long_list(steps)}" for id_, steps in sequence.steps.items())


def _mark_lines(marks: Sequence[Mark]) -> Iterable[str]:
    yield from (_NOTES[1], "[marks]")
    for mark in marks:
        said = {"name": mark.name, "shape": mark.shape, "box": [*mark.box[0], *mark.box[1]]}
        yield f"{_key(mark.label)} = {_literal(said | ({'group': True} if mark.group else {}))}"


def _without_ours(text: str) -> str:
    """The text itself, where leaving out their lines would change anything else."""
    text = re.sub(r"(?m)^\s*?(" + "|".join(map(re.escape, _NOTES)) + r")\n", "", text)
    kept, ours = [], False
    for line in text.split("\n"):
        if line.lstrip().startswith("["):
            ours = bool(_OUR_HEADER.match(line))
        if not ours or line.lstrip().startswith("#"):
            kept.append(line)
    short = "\n".join(kept) + "\n"
    try:
        whole, rest = tomllib.loads(text), tomllib.loads(short)
    except ValueError:  # such as a no-break space, which the reader takes for a space
        return _without_ours(text.replace("\xa0", " ")) if "\xa0" in text else text
    return short if rest == {k: v for k, v in whole.items() if key_of(k) not in _OURS} else text
