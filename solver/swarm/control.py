"""What every search shares: its threads, its clock, Ctrl-C and the history of its best value."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Literal, TypeVar

import numpy as np

from masp_cad.model.errors import InfeasibleError
from masp_cad.model.line import Options
from masp_cad.model.waiting import checkpoint

T = TypeVar("T")
Progress = Callable[[int, float], None]

MOST_WORKERS = 8
POLL = 0.02  # seconds


class Control:
    """A search must give the same result for any number of workers, unless it is stopped.

    `progress` may raise KeyboardInterrupt to stop the search, as Ctrl-C does.
    """

    def __init__(self, options: Options, progress: Progress | None, guided: bool = True) -> None:
        self.options = options
        self.guided = guided  # False draws each particle anew, to measure what the swarm adds
        self.workers = min(options.workers or os.cpu_count() or 1, MOST_WORKERS)
        self.random = np.random.default_rng(options.seed or 0)
        self.halt = np.zeros(1, np.int64)  # kernels return soon after this is set
        self.history: list[float] = []
        self._progress = progress
        self._cause: Literal["", "time-limit", "interrupted"] = ""
        self._deadline = float("inf")
        self._pool: ThreadPoolExecutor | None = None

    @contextmanager
    def running(self) -> Iterator[None]:
        """Within this, the first Ctrl-C only asks the search to stop.

        A search that then has no plan raises KeyboardInterrupt, not InfeasibleError.
        """
        previous = signal.getsignal(signal.SIGINT)
        ours = threading.current_thread() is threading.main_thread()
        ours = ours and previous is signal.default_int_handler

        def interrupt(*_: object) -> None:
            signal.signal(signal.SIGINT, previous)
            self._stop("interrupted")

        if ours:
            signal.signal(signal.SIGINT, interrupt)
        try:
            with ThreadPoolExecutor(self.workers) as self._pool:
                yield
        except InfeasibleError:
            if self._cause == "interrupted":
                raise KeyboardInterrupt from None
            raise
        finally:
            if ours:
                signal.signal(signal.SIGINT, previous)

    def start_clock(self) -> None:
        """Call once the kernels are compiled, which does not count against the time limit."""
        if self.options.time_limit and self._deadline == float("inf"):
            self._deadline = time.monotonic() + self.options.time_limit

    @property
    def seconds_left(self) -> float:
        return self._deadline - time.monotonic()

    def is_down_to(self, share: float) -> bool:
        """Whether there is a time limit, and less than this share of it is left."""
        return self.seconds_left < share * (self.options.time_limit or 0)

    @property
    def stopped(self) -> str:
        """Why the search has to end, or the empty string."""
        if self.seconds_left < 0:
            self._stop("time-limit")
        return self._cause

    @property
    def cause(self) -> str:
        """Why a search was stopped, without another look at the clock."""
        return self._cause

    def run(self, work: Callable[[int], T], jobs: Sequence[int]) -> list[T]:
        """Do the jobs on the workers, while this thread watches the clock."""
        assert self._pool is not None
        futures = [self._pool.submit(work, job) for job in jobs]
        try:
            while wait(futures, POLL).not_done:
                checkpoint()
                _ = self.stopped
        except Exception:
            self._stop("interrupted")
            raise
        return [future.result() for future in futures]

    def report(self, best: float) -> None:
        """End an iteration."""
        self.history.append(best)
        try:
            if self._progress:
                self._progress(len(self.history), best)
        except KeyboardInterrupt:
            self._stop("interrupted")

    def _stop(self, cause: Literal["time-limit", "interrupted"]) -> None:
        self._cause = cause if cause == "interrupted" else self._cause or cause
        self.halt[0] = 1
