"""Measure a shape once, however many stages and runs ask."""

from collections.abc import Callable, Sequence
from functools import wraps
from typing import TypeVar
from weakref import WeakKeyDictionary, ref

from .assembly import Body

T = TypeVar("T")


def once_per_shape(measure: Callable[[Sequence[Body]], T]) -> Callable[[Sequence[Body]], T]:
    """The result is kept for as long as the first body lives, so it must not refer to that."""
    kept: WeakKeyDictionary[Body, dict[tuple[ref[Body], ...], T]] = WeakKeyDictionary()

    @wraps(measure)
    def recalled(bodies: Sequence[Body]) -> T:
        if not bodies:
            return measure(bodies)
        results, rest = kept.setdefault(bodies[0], {}), tuple(map(ref, bodies[1:]))
        if rest not in results:
            results[rest] = measure(bodies)
        return results[rest]

    return recalled
