"""Solver options from flags or keyword arguments, held to the rules of line.toml."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import asdict, replace
from itertools import islice
from os import PathLike, fspath
from pathlib import Path

from pydantic import ValidationError

from masp_cad.model.errors import InputError
from masp_cad.model.languages import is_catalogue
from masp_cad.model.line import Options

from .fields import first_fault, shown
from .schema import OptionsEntry

MOST_COUNTS = 100


def read_options(given: Mapping[str, object]) -> Options:
    given = dict(given)
    language = given.get("language")
    if isinstance(language, str | PathLike) and is_catalogue(fspath(language)):
        given["language"] = str(Path(language).absolute())  # sync's workers run elsewhere
    try:
        return Options(**dict(OptionsEntry.model_validate(given)))
    except ValidationError as error:
        keys, cause = first_fault(error)
        raise InputError(cause, place=f"--{keys[0]}".replace("_", "-") if keys else None) from None


def read_counts(given: str | int | Iterable[int]) -> tuple[int, ...]:
    """The station counts to compare, rising, from `"4..8"` or from numbers."""

    def count(value: object) -> int:
        number = read_options({"stations": value}).stations
        if number is None:
            raise InputError("expected a range such as 4..8", place="--stations")
        return number

    if isinstance(given, str):
        ends = [end.strip() for end in re.split(r"\.{2,3}", given)]
        if len(ends) > 2 or not all(ends):
            cause = f"expected a range such as 4..8, found {shown(given)}"
            raise InputError(cause, place="--stations")
        low, high = sorted((count(ends[0]), count(ends[-1])))
        given = range(low, high + 1)
    counts = list(islice(given, MOST_COUNTS + 1)) if isinstance(given, Iterable) else [given]
    if not 1 <= len(counts) <= MOST_COUNTS:
        raise InputError(f"compare 1 to {MOST_COUNTS} station counts", place="--stations")
    return tuple(sorted(set(map(count, counts))))


def merge_options(settings: Options, flags: Options) -> Options:
    """Flags win. A station count and a takt ask different questions, so either displaces both."""
    if flags.stations is not None or flags.takt is not None:
        settings = replace(settings, stations=None, takt=None)
    return replace(
        settings, **{k: value for k, value in asdict(flags).items() if value is not None}
    )
