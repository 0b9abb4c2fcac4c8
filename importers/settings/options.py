"""Solver options from flags or keyword arguments, held to the rules of line.toml."""

from collections.abc import Mapping
from dataclasses import asdict, replace

from pydantic import ValidationError

from masp_cad.model.errors import InputError
from masp_cad.model.line import Options

from .fields import first_fault
from .schema import OptionsEntry


def read_options(given: Mapping[str, object]) -> Options:
    try:
        return Options(**dict(OptionsEntry.model_validate(dict(given))))
    except ValidationError as error:
        keys, cause = first_fault(error)
        raise InputError(cause, place=f"--{keys[0]}".replace("_", "-") if keys else None) from None


def merge_options(settings: Options, flags: Options) -> Options:
    """Flags win. A station count and a takt ask different questions, so either displaces both."""
    if flags.stations is not None or flags.takt is not None:
        settings = replace(settings, stations=None, takt=None)
    return replace(
        settings, **{k: value for k, value in asdict(flags).items() if value is not None}
    )
