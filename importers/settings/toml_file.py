"""Parse line.toml, and say where and why it is wrong."""

import re
import tomllib
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from masp_cad.model.errors import InputError

from ..text import read_text
from .fields import first_fault
from .schema import LineFile

REPEATED_SECTIONS = ("station", "part", "rule", "drop_rule", "operation", "step", "pair", "accept")


def load_line_file(path: Path, text: str | None = None) -> LineFile:
    """text: in place of what the file holds."""
    try:
        return LineFile.model_validate(_parse(read_text(path) if text is None else text, path))
    except ValidationError as error:
        keys, cause = first_fault(error)
        raise InputError(cause, path, _place(keys)) from None


def _parse(text: str, path: Path) -> dict[str, Any]:
    text = text.replace("\xa0", " ")
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError("the lists are nested too deeply", path) from None
    except ValueError as error:
        found = re.fullmatch(r"(.*) \(at line (\d+), column \d+\)", str(error), re.DOTALL)
        if not found:
            raise InputError(f"not valid TOML: {error}", path) from None
        written = text.split("\n")[int(found[2]) - 1].strip()[:80]
        cause = f"not valid TOML ({found[1]}): {written}{_syntax_hint(written)}"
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
    if len(keys) > 1 and keys[0] in REPEATED_SECTIONS and isinstance(keys[1], int):
        return ", ".join([f"[[{keys[0]}]] {keys[1] + 1}", *map(str, keys[2:3])])
    return ".".join(key for key in keys if isinstance(key, str) and key != "[key]") or None
