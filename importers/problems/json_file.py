"""Problem files in JSON."""

import json
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from masp_cad.model.errors import InputError
from masp_cad.model.problem import Problem

from ..settings.fields import first_fault, key_of, shown
from ..text import read_text
from .build import build_problem
from .schema import ProblemFile


def load_json(path: Path) -> Any:
    """The file's value, whatever its encoding. A repeated key would hide the first, so it fails."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for key, value in pairs:
            if key in found:
                raise InputError(f"the key {shown(key)} is given twice in one object", path)
            found[key] = value
        return found

    text = read_text(path)
    if not text.strip():
        raise InputError("the file is empty", path)
    try:
        return json.loads(text, object_pairs_hook=unique)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"not valid JSON: {error.msg}", path, place) from None
    except RecursionError:
        raise InputError("not valid JSON: nested too deeply", path) from None
    except ValueError:
        raise InputError("not valid JSON: a number has too many digits", path) from None


def read_json_problem(path: Path) -> Problem:
    content = load_json(path)
    if not isinstance(content, dict):
        raise InputError('expected an object with the key "tasks"', path)
    top = {key_of(key): value for key, value in content.items()}
    if "summary" in top and "tasks" not in top:
        raise InputError("this is a plan, not a problem file; `masp-cad check` reads plans", path)
    if isinstance(version := top.get("format"), int) and version > 1:
        raise InputError(f"format {shown(version)} needs a newer masp-cad", path)
    try:
        given = ProblemFile.model_validate(content)
    except ValidationError as error:
        keys, cause = first_fault(error)
        raise InputError(cause, path, _place(keys, top)) from None
    return build_problem(given, path)


def _place(keys: tuple[int | str, ...], top: dict[str, Any]) -> str | None:
    """`("tasks", 2, "time")` -> `task 'C', time`."""
    words = [key for key in keys if isinstance(key, str)]
    if len(keys) > 1 and keys[0] == "tasks" and isinstance(index := keys[1], int):
        entry = top["tasks"][index]
        named = isinstance(entry, dict) and isinstance(entry.get("id"), str | int)
        words[0] = f"task {shown(str(entry['id']))}" if named else f"task number {index + 1}"
    return ", ".join(words) or None
