"""Read line.toml."""

import re
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from masp_cad.model.errors import InputError
from masp_cad.model.line import BomSettings, Line, Operation, Options, PartSettings, RuleSettings
from masp_cad.model.problem import Station

from ..text import read_text
from .fields import first_fault, key_of
from .schema import BomEntry, LineFile, OptionsEntry, RuleEntry


def read_line(path: str | Path) -> Line:
    """The settings in a line.toml, with those of the spreadsheets that it names."""
    path = Path(path)
    try:
        given = LineFile.model_validate(_parse(path))
    except ValidationError as error:
        keys, cause = first_fault(error)
        raise InputError(cause, path, _place(keys)) from None
    _refuse_repeats((station.id for station in given.station), "[[station]]", path)
    _refuse_repeats((operation.name for operation in given.operation), "[[operation]]", path)

    stations = tuple(Station(**dict(entry)) for entry in given.station)
    parts = tuple(
        PartSettings(**{**dict(entry), "match": selector})
        for entry in given.part
        for selector in entry.match
    )
    plain = ("product", "revision", "base", "up", "clearance", "leave_out", "units", "split")
    plain_too = ("flexible", "together", "apart", "tool_change_time", "direction_change_time")
    return Line(
        file=str(path),
        stations=stations,
        parts=parts,
        rules=_rules(given.rule),
        dropped_rules=_rules(given.drop_rule),
        operations=tuple(Operation(**dict(entry)) for entry in given.operation),
        bom=_bom_settings(given.bom or BomEntry(), given.aliases),
        options=Options(**{key: getattr(given, key) for key in OptionsEntry.model_fields}),
        **{key: value for key, value in given if key in plain + plain_too and value is not None},
    )


def _parse(path: Path) -> dict[str, Any]:
    text = re.sub(r"\r\n?", "\n", read_text(path))
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError("the lists are nested too deeply", path) from None
    except ValueError as error:
        found = re.fullmatch(r"(.*) \(at line (\d+), column \d+\)", str(error), re.DOTALL)
        if not found:
            raise InputError(f"not valid TOML: {error}", path) from None
        written = text.split("\n")[int(found[2]) - 1].strip()
        cause = f"not valid TOML ({found[1]}): {written[:80]}{_syntax_hint(written)}"
        raise InputError(cause, path, f"line {found[2]}") from None


def _syntax_hint(written: str) -> str:
    if re.search(r"=\s*\d+,\d", written):
        return '; write 2.5, or "2,5" in quotes'
    if re.search("[“”„‘’]", written):
        return '; use straight quotes (")'
    if "\\" in written:
        return "; put text with a backslash in single quotes"
    if re.search(r"=\s*[+-]?[^\W\d]", written):
        return "; put text in quotes"
    return ""


def _place(keys: tuple[int | str, ...]) -> str | None:
    """`("part", 1, "time")` -> `[[part]] 2, time`."""
    if len(keys) > 1 and isinstance(keys[1], int) and "Entry" in _annotation(keys[0]):
        return ", ".join([f"[[{keys[0]}]] {keys[1] + 1}", *map(str, keys[2:3])])
    return ".".join(key for key in keys if isinstance(key, str)) or None


def _annotation(key: int | str) -> str:
    return str(LineFile.model_fields[str(key)].annotation)


def _refuse_repeats(names: Iterable[str], section: str, path: Path) -> None:
    seen: set[str] = set()
    for number, name in enumerate(names, 1):
        if name.casefold() in seen:
            raise InputError(f"{name!r} is given twice", path, f"{section} {number}")
        seen.add(name.casefold())


def _rules(entries: tuple[RuleEntry, ...]) -> tuple[RuleSettings, ...]:
    return tuple(
        RuleSettings(before, after, entry.reason)
        for entry in entries
        for before in entry.before
        for after in entry.after
    )


def _bom_settings(entry: BomEntry, aliases: dict[str, str]) -> BomSettings:
    columns = {key_of(field): header for field, header in entry.columns.items()}
    return BomSettings(**{**dict(entry), "columns": columns, "aliases": dict(aliases)})
