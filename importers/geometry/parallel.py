"""Spread compiled work over the cores."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from masp_cad.model.waiting import checkpoint

T = TypeVar("T")
R = TypeVar("R")

CORES = min(os.cpu_count() or 1, 16)


def in_threads(work: Callable[[T], R], jobs: Iterable[T]) -> list[R]:
    pool, results = ThreadPoolExecutor(CORES), []
    try:
        for result in pool.map(work, jobs):
            checkpoint()
            results.append(result)
    finally:
        pool.shutdown(cancel_futures=True)
    return results


def in_slices(work: Callable[[slice], object], count: int) -> None:
    """Call `work` on slices that cover `count` queries; small ones, as costs differ widely."""
    size = max(4, count // (16 * CORES))
    if count <= size:
        work(slice(0, count))
    else:
        in_threads(work, [slice(start, start + size) for start in range(0, count, size)])
