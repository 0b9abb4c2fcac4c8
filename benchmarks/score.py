"""One measure of one plan."""

from collections.abc import Sequence
from typing import NamedTuple


class Score(NamedTuple):
    number: int
    of: int
    cases: tuple[str, ...] = ()  # those to look at, in words


def these(cases: Sequence[str], of: int) -> Score:
    """Of a measure that counts faults."""
    return Score(len(cases), of, tuple(cases))


def all_but(cases: Sequence[str], of: int) -> Score:
    """Of a measure that counts what is right."""
    return Score(of - len(cases), of, tuple(cases))
