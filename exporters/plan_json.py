"""plan.json: the Plan's fields name for name, with one line for each part, step, task or rule."""

import json
import re

from masp_cad.model.plan import Plan, Source, StationPlan, Summary
from masp_cad.model.problem import Problem

_SURROGATE = re.compile("[\ud800-\udfff]")


def _fields(record: object) -> dict[str, object]:
    """A source names its encoding or its picture only where it has one."""
    if isinstance(record, Source):
        return {key: value for key, value in vars(record).items() if value != ""}
    return vars(record)


_compact = json.JSONEncoder(ensure_ascii=False, default=_fields).encode


def plan_json(plan: Plan) -> bytes:
    # UTF-8 cannot hold a lone surrogate, and strict readers refuse its escape: spell it out.
    text = _SURROGATE.sub(lambda found: f"\\\\u{ord(found[0]):04x}", _layout(plan, ""))
    return text.encode("utf-8") + b"\n"


def _layout(value: object, indent: str) -> str:
    inner = indent + "  "
    if isinstance(value, Plan | Problem | StationPlan | Summary):
        value = vars(value)
    if isinstance(value, dict) and value:
        lines = [f"{inner}{_compact(key)}: {_layout(item, inner)}" for key, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, tuple) and value and hasattr(value[0], "__dataclass_fields__"):
        return "[\n" + ",\n".join(inner + _layout(item, inner) for item in value) + f"\n{indent}]"
    return _compact(value)
