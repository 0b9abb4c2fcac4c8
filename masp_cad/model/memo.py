"""Measure a shape once, however many stages and runs ask."""

from collections.abc import Callable, Sequence
from typing import Generic, TypeVar
from weakref import WeakKeyDictionary, ref

from .assembly import Body

T = TypeVar("T")


class OncePerShape(Generic[T]):
    def __init__(self, measure: Callable[[Sequence[Body]], T]) -> None:
        self._measure = measure
        self._kept: WeakKeyDictionary[Body, dict[tuple[ref[Body], ...], T]] = WeakKeyDictionary()

    def __call__(self, bodies: Sequence[Body]) -> T:
        if not bodies:
            return self._measure(bodies)
        results, rest = self._kept.setdefault(bodies[0], {}), tuple(map(ref, bodies[1:]))
        if rest not in results:
            results[rest] = self._measure(bodies)
        return results[rest]

    def remember(self, bodies: Sequence[Body], result: T) -> None:
        """Take what an earlier run measured of equal bodies."""
        self._kept.setdefault(bodies[0], {}).setdefault(tuple(map(ref, bodies[1:])), result)


def once_per_shape(measure: Callable[[Sequence[Body]], T]) -> OncePerShape[T]:
    """The result is kept for as long as the first body lives, so it must not refer to that."""
    return OncePerShape(measure)
