"""Read plan.json back into a Plan."""

import json
from functools import cache
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from masp_cad.model.errors import InputError
from masp_cad.model.plan import FORMAT, Plan

from .problems.json_file import load_json
from .settings.fields import first_fault, shown

LARGEST = 1e30


def read_plan(path: str | Path) -> Plan:
    """A plan.json, or the one in an output folder. Its constraints are not checked here."""
    path = Path(path)
    if path.is_dir():
        path = path / "plan.json"
    content = load_json(path)
    if not isinstance(content, dict) or not content.keys() >= {"format", "summary"}:
        raise InputError("not a plan.json that masp-cad wrote", path)
    if (version := content["format"]) != FORMAT:
        newer = isinstance(version, int) and version > FORMAT
        cause = "needs a newer masp-cad" if newer else "is not known"
        raise InputError(f"format {shown(version)} {cause}; this one reads format {FORMAT}", path)
    _refuse_unbounded(content, path)
    try:
        return _adapter().validate_json(json.dumps(content), strict=True)
    except ValidationError as error:
        keys, cause = first_fault(error)
        raise InputError(cause, path, _place(keys)) from None


@cache
def _adapter() -> TypeAdapter[Plan]:
    return TypeAdapter(Plan)


def _place(keys: tuple[int | str, ...]) -> str | None:
    return "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in keys)[1:] or None


def _refuse_unbounded(content: object, path: Path) -> None:
    """NaN compares as false with everything, so it would pass every check."""
    pending: list[tuple[tuple[int | str, ...], object]] = [((), content)]
    while pending:
        keys, value = pending.pop()
        if isinstance(value, int | float) and not abs(value) < LARGEST:
            cause = f"expected a number below {LARGEST:g}, found {shown(value)}"
            raise InputError(cause, path, _place(keys))
        if isinstance(value, dict | list):
            items = value.items() if isinstance(value, dict) else enumerate(value)
            pending += [((*keys, key), item) for key, item in items if not isinstance(item, str)]
