"""Field types for files that people type: any letter case, quoted numbers, a lone list item."""

import datetime
import difflib
import math
import re
from collections.abc import Iterable
from numbers import Integral, Real
from typing import Annotated, Any, ClassVar, cast

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    model_validator,
)

from masp_cad.model.directions import AXES, Vector

from ..durations import read_seconds
from ..text import parse_number

LARGEST_NUMBER = 1e9
MOST_STATIONS = 10_000


def key_of(text: str) -> str:
    """`Tool change-time` -> `tool_change_time`."""
    return re.sub(r"[\s_-]+", "_", text.strip().casefold())


def shown(value: object) -> str:
    """A user's value, short enough for a message."""
    if isinstance(value, dict | list):
        return "a list" if isinstance(value, list) else "a table of keys"
    if isinstance(value, bool) or value is None:
        return {True: "true", False: "false", None: "null"}[value]
    text = repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= 60 else text[:57] + "..."


def suggestion(word: str, known: Iterable[str]) -> str:
    """`; did you mean 'takt'?`, or nothing."""
    by_key = {key_of(name): name for name in known}
    close = difflib.get_close_matches(key_of(word)[:100], by_key, n=1, cutoff=0.7)
    return f"; did you mean {by_key[close[0]]!r}?" if close else ""


def to_text(value: object) -> str:
    if isinstance(value, dict | list | bool) or value is None:
        raise ValueError(f"expected text, found {shown(value)}")
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value).encode("utf-8", "replace").decode("utf-8").replace("\xa0", " ").strip()


def to_name(value: object) -> str:
    if text := to_text(value):
        return text
    raise ValueError("must not be empty")


def to_number(value: object) -> float:
    number = parse_number(value) if isinstance(value, str) else value
    if isinstance(number, bool) or not isinstance(number, int | float | Real):
        raise ValueError(f"expected a number, found {shown(value)}")
    if not -LARGEST_NUMBER <= cast(float, number) <= LARGEST_NUMBER:
        raise ValueError(f"expected a number up to {LARGEST_NUMBER:,.0f}, found {shown(value)}")
    return float(number)


def to_seconds(value: object) -> float:
    """A number of seconds, or a time with its unit: "1.5 min", "1:30", or TOML's 00:01:30."""
    if isinstance(value, datetime.time | datetime.timedelta):
        value = str(value)
    if isinstance(value, str) and (parse_number(value) or 0) >= 0:
        value = read_seconds(value)
    return to_number(value)


def to_whole(value: object) -> int:
    if isinstance(value, Integral) and not isinstance(value, bool):
        return int(value)
    if isinstance(value, str) and re.fullmatch(r"\d{1,30}", value):
        return int(value)
    number = to_number(value)
    if not number.is_integer():
        raise ValueError(f"expected a whole number, found {shown(value)}")
    return int(number)


def to_flag(value: object) -> bool:
    said = str(value).strip().casefold()
    if said not in ("true", "yes", "false", "no"):
        raise ValueError(f"expected true or false, found {shown(value)}")
    return said in ("true", "yes")


def to_list(value: object) -> list[Any]:
    if isinstance(value, list | tuple):
        return list(value)
    return [] if isinstance(value, str) and not value.strip() else [value]


def to_groups(value: object) -> list[Any]:
    """A flat list is one group."""
    items = to_list(value)
    return items if not items or any(isinstance(item, list) for item in items) else [items]


def to_tool(value: object) -> str:
    return "|".join(to_name(tool) for tool in to_name(value).split("|"))


def to_axis(value: object) -> str:
    label = to_text(value).casefold().replace(" ", "").replace("−", "-").replace("–", "-")
    for spelling in (label, "+" + label, label[::-1]):
        if spelling in AXES:
            return spelling
    raise ValueError(f"expected one of {', '.join(AXES)}, found {shown(value)}")


def to_direction(value: object) -> Vector:
    if not isinstance(value, list):
        return AXES[to_axis(value)]
    numbers = [to_number(component) for component in value]
    length = math.hypot(*numbers)
    if len(numbers) != 3 or length < 1e-9:
        raise ValueError('expected an axis such as "-z", or three numbers that are not all zero')
    return numbers[0] / length, numbers[1] / length, numbers[2] / length


def one_of(choices: Iterable[str]) -> BeforeValidator:
    by_key = {key_of(choice): choice for choice in choices}

    def choose(value: object) -> str:
        if (key := key_of(to_text(value))) in by_key:
            return by_key[key]
        listed = ", ".join(map(repr, by_key.values()))
        raise ValueError(f"expected one of {listed}, found {shown(value)}")

    return BeforeValidator(choose)


def _not_empty(names: tuple[str, ...]) -> tuple[str, ...]:
    if not names:
        raise ValueError("must not be empty")
    return names


Text = Annotated[str, BeforeValidator(to_text)]
Name = Annotated[str, BeforeValidator(to_name)]
Names = Annotated[tuple[Name, ...], BeforeValidator(to_list)]
Selectors = Annotated[Names, AfterValidator(_not_empty)]
Tools = Annotated[tuple[Annotated[str, BeforeValidator(to_tool)], ...], BeforeValidator(to_list)]
Groups = Annotated[tuple[Names, ...], BeforeValidator(to_groups)]
Amount = Annotated[float, Field(ge=0), BeforeValidator(to_number)]
Positive = Annotated[float, Field(gt=0), BeforeValidator(to_number)]
Seconds = Annotated[float, Field(ge=0), BeforeValidator(to_seconds)]
PositiveSeconds = Annotated[float, Field(gt=0), BeforeValidator(to_seconds)]
Whole = Annotated[int, Field(ge=0), BeforeValidator(to_whole)]
Count = Annotated[int, Field(ge=1), BeforeValidator(to_whole)]
Flag = Annotated[bool, BeforeValidator(to_flag)]
Direction = Annotated[Vector, BeforeValidator(to_direction)]


class Entry(BaseModel):
    """A table of keys. An unknown key is an error, since a misspelt rule must not be lost."""

    model_config = ConfigDict(frozen=True, defer_build=True)
    synonyms: ClassVar[dict[str, str]] = {}

    @classmethod
    def hint(cls, key: str) -> str:
        return suggestion(key, cls.model_fields) or f"; the keys are {', '.join(cls.model_fields)}"

    @model_validator(mode="before")
    @classmethod
    def _fold_keys(cls, given: object) -> dict[str, Any]:
        if not isinstance(given, dict):
            raise ValueError(f"expected a table of keys, found {shown(given)}")
        folded: dict[str, Any] = {}
        for written, value in given.items():
            key = cls.synonyms.get(key_of(written), key_of(written))
            if key not in cls.model_fields:
                raise ValueError(f"unknown key {shown(written)}{cls.hint(key)}")
            if key in folded:
                if not all(map(_is_entries, (folded[key], value))):
                    raise ValueError(f"the key {key!r} is given twice")
                value = folded[key] + value
            if value is not None:
                folded[key] = value
        return folded


def _is_entries(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(item, dict) for item in value)


def first_fault(error: ValidationError) -> tuple[tuple[int | str, ...], str]:
    """The path of keys to the first fault, and its cause in plain words."""
    fault = error.errors()[0]
    if fault["type"] == "value_error":
        return fault["loc"], str(fault["ctx"]["error"])
    if fault["type"] == "missing":
        return fault["loc"][:-1], f"the key {fault['loc'][-1]!r} is missing"
    cause = fault["msg"].replace("Input should be", "must be")
    return fault["loc"], f"{cause}, found {shown(fault['input'])}"
