"""Change line.toml as a person would, leaving its comments and layout as they are."""

import json
import re
import tomllib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import tomlkit
from tomlkit.items import Array

from masp_cad.importers.settings.fields import key_of, to_groups, to_list, to_text
from masp_cad.model.line import Mark, SavedSequence

Entry = dict[str, Any]

_OURS = ("sequence", "marks")  # written anew each time
_NOTES = (
    "# The order of the steps at each station. `masp-cad edit` rewrites this section.",
    "# How each part is known again in the next revision. `masp-cad edit` rewrites this section.",
)
_LONGEST_LINE = 100


@dataclass(eq=False)
class _Section:
    """Each is edited by itself: given a whole file, tomlkit gathers the entries of one name."""

    lead: list[str]  # the blank lines and comments that head it
    text: str

    @property
    def data(self) -> Entry:
        return tomllib.loads(self.text)

    @property
    def name(self) -> str:
        return next(iter(self.data))

    @property
    def comments(self) -> list[str]:
        lines = self.text.split("\n") if '"""' not in self.text and "'''" not in self.text else []
        return [line for line in (*self.lead, *lines) if _is_comment(line) and line not in _NOTES]


class LineDocument:
    """`text` is a valid line.toml. Its keys may be in any letter case, and a lone value may stand
    for a list. It comes back without [sequence] and [marks], until `text` is given those.
    """

    def __init__(self, text: str) -> None:
        self._top, *self._sections = _sections(text if _parses(text) else text.replace("\xa0", " "))
        self._end: list[str] = []  # comments that no section follows
        self._names = {section: key_of(section.name) for section in self._sections}
        for section in [each for each in self._sections if self._names[each] in _OURS]:
            self._drop(section)
        for key in _OURS:
            self.put(key, None)

    def text(self, sequence: SavedSequence | None = None, marks: Sequence[Mark] = ()) -> str:
        own = "".join("\n".join([*s.lead, s.text]) for s in (self._top, *self._sections))
        pieces = [own.strip("\n"), "\n".join(self._end)]
        if sequence:
            pieces += ["\n".join(_sequence_lines(sequence)), "\n".join(_mark_lines(marks))]
        return "\n\n".join(filter(None, pieces)) + "\n"

    def get(self, key: str) -> Any:
        data = self._top.data
        return data.get(_spelt(data, key))

    def put(self, key: str, value: object) -> None:
        """A top-level key. None, or an empty list, removes it."""
        value = None if value == [] else value
        if value is not None or self.get(key) is not None:
            self._top.text = _changed(self._top.text, {key: value}, top=True)
            if self._sections and self._sections[0].lead[:1] != [""]:
                self._sections[0].lead.insert(0, "")

    def names(self, key: str) -> list[str]:
        return names_in(self.get(key))

    def groups(self, key: str) -> list[list[str]]:
        return [names_in(group) for group in to_groups(self.get(key) or [])]

    def entries(self, name: str) -> list[Entry]:
        held = [self.get(name) or [], *(each.data[each.name] for each in self._named(name))]
        tables = (table for each in held for table in to_list(each))
        return [{key_of(key): value for key, value in table.items()} for table in tables]

    def add(self, name: str, entry: Entry) -> None:
        """After the last of its kind."""
        self._spell_out(name)
        others = self._named(name)
        said = (f"{k} = {_item(v).as_string()}\n" for k, v in entry.items() if v is not None)
        section = _Section(
            [""], f"[[{_key(others[-1].name) if others else name}]]\n{''.join(said)}"
        )
        self._names[section] = name
        place = self._sections.index(others[-1]) + 1 if others else len(self._sections)
        self._sections.insert(place, section)

    def update(self, name: str, number: int, changed: Entry) -> None:
        """None removes a key."""
        self._spell_out(name)
        section = self._named(name)[number]
        header, _, body = section.text.partition("\n")
        section.text = f"{header}\n{_changed(body, changed)}"

    def remove(self, name: str, numbers: Sequence[int]) -> None:
        for number in sorted(numbers, reverse=True):
            self._spell_out(name)
            self._drop(self._named(name)[number])

    def remove_if(self, name: str, unwanted: Callable[[Entry], object]) -> None:
        self.remove(name, [k for k, each in enumerate(self.entries(name)) if unwanted(each)])

    def _named(self, name: str) -> list[_Section]:
        return [section for section in self._sections if self._names[section] == name]

    def _spell_out(self, name: str) -> None:
        """Make a [[section]] of each entry that is written in another way."""
        if (inline := self.get(name)) is not None:
            self.put(name, None)
            for entry in to_list(inline):
                self.add(name, entry)
        for section in self._named(name):
            section.text = re.sub(r"^(\s*)(\[[^\[\]]+\])", r"\1[\2]", section.text)

    def _drop(self, section: _Section) -> None:
        """Its comments stay."""
        place = self._sections.index(section)
        del self._sections[place]
        if place == len(self._sections):
            self._end[:0] = section.comments
        elif section.comments:
            self._sections[place].lead[:0] = ["", *section.comments]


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


def _changed(text: str, changed: Entry, top: bool = False) -> str:
    """text: keys, under no header. A new one goes after the last, or at the top below comments."""
    document, new = tomlkit.parse(text), []
    for key, value in changed.items():
        written = _spelt(document, key)
        if value is None:
            document.pop(written, None)
        elif written not in document:
            new.append(f"{key} = {_item(value).as_string()}")
        elif top and isinstance(value, list) and isinstance(old := document[written], Array):
            _update(old, value)
        else:
            document[written] = _item(value)
    lines = tomlkit.dumps(document).split("\n")[:-1]
    end = _end_of_values(lines) if document or not top else len(lines)
    return "".join(f"{line}\n" for line in (*lines[:end], *new, *lines[end:]))


def _sections(text: str) -> list[_Section]:
    """The top-level keys come first. A line within a list or a text may look like a header."""
    sections: list[_Section] = []
    lead: list[str] = []
    lines: list[str] = []
    for line in text.removesuffix("\n").split("\n") if text else ():
        if line.lstrip().startswith("[") and _parses("\n".join(lines)):
            end, least = len(lines), _end_of_values(lines)
            for heads in (_is_comment, lambda line: not line.strip()):
                while end > least and heads(lines[end - 1]):
                    end -= 1
            sections.append(_Section(lead, "".join(f"{each}\n" for each in lines[:end])))
            lead, lines = lines[end:], []
        lines.append(line)
    return [*sections, _Section(lead, "".join(f"{each}\n" for each in lines))]


def _end_of_values(lines: Sequence[str]) -> int:
    """The number of lines before the comments and blank lines at the end."""
    end = len(lines)
    while end and (_is_comment(lines[end - 1]) or not lines[end - 1].strip()):
        end -= 1
    while end < len(lines) and not _parses("\n".join(lines[:end])):
        end += 1
    return end


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith("#")


def _parses(text: str) -> bool:
    try:
        tomllib.loads(text)
    except ValueError:
        return False
    return True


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
        more = {key: getattr(mark, key) for key in ("group", "centre", "rotation", "doubt")}
        yield f"{_key(mark.label)} = {_literal(said | {k: v for k, v in more.items() if v})}"
