"""Spread compiled work over the cores."""

import os
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import TypeVar

from masp_cad.model.waiting import checkpoint

T = TypeVar("T")
R = TypeVar("R")

MOST_CORES = 16
CORES = min(os.cpu_count() or 1, MOST_CORES)
LARGEST_SLICE = 512

_pool = ThreadPoolExecutor(MOST_CORES, "geometry")  # a thread starts when first needed, and stays


def in_threads(
    work: Callable[[T], R], jobs: Iterable[T], tell: Callable[[int], object] | None = None
) -> list[R]:
    """The caller's thread works too. After each of its jobs it tells how many are done."""
    waiting, results = deque(enumerate(jobs)), dict[int, R]()

    def take(own: bool) -> None:
        try:
            while job := _next(waiting):
                results[job[0]] = work(job[1])
                if own:
                    checkpoint()
                    if tell:
                        tell(len(results))
        finally:
            waiting.clear()

    others = [_pool.submit(take, False) for _ in range(min(CORES, len(waiting)) - 1)]
    try:
        take(True)
    finally:
        others = [other for other in others if not other.cancel()]
        wait(others)
    for other in others:
        other.result()
    return [results[row] for row in range(len(results))]


def in_slices(
    work: Callable[[slice], object], count: int, tell: Callable[[int], object] | None = None
) -> None:
    """Call `work` on slices that cover `count` queries; small ones, as costs differ widely."""
    size = min(max(1, count // (8 * CORES)), LARGEST_SLICE)
    slices = [slice(start, start + size) for start in range(0, count, size)]
    in_threads(work, slices, lambda done: tell and tell(min(done * size, count)))


def _next(waiting: deque[T]) -> T | None:
    with suppress(IndexError):
        return waiting.popleft()
    return None
