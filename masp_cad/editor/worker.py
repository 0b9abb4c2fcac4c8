"""One thread does all work on the job, a piece at a time, while the server goes on answering."""

import re
from collections.abc import Callable
from concurrent.futures import Future, InvalidStateError
from contextlib import suppress
from dataclasses import dataclass, field
from queue import SimpleQueue
from threading import RLock, Thread
from time import monotonic
from typing import Any, TypeVar

from masp_cad.model.waiting import interruptible
from masp_cad.run.progress import Progress

from .errors import Cancelled

T = TypeVar("T")

_COUNT = re.compile(r": (?:iteration )?(\d+)(?: of (\d+))?\b")


@dataclass(frozen=True)
class Activity:
    busy: bool = False
    stage: str = ""
    count: int | None = None
    total: int | None = None
    seconds: float = 0.0  # since this piece of work began


@dataclass(eq=False)
class _Piece:
    work: Callable[[Progress], Any]
    cancellable: bool
    result: Future[Any] = field(default_factory=Future)
    stage: str = ""
    start: float = field(default_factory=monotonic)
    cancelled: bool = False

    def check(self) -> None:
        if self.cancelled:
            raise Cancelled

    def tell(self, stage: str) -> None:
        self.check()
        self.stage = stage

    def run(self) -> Any:
        self.start = monotonic()
        self.check()
        with interruptible(self.check):
            return self.work(self.tell)


class Worker:
    def __init__(self) -> None:
        self._queue: SimpleQueue[_Piece | None] = SimpleQueue()
        self._open: list[_Piece] = []  # the first is in hand
        self._lock = RLock()  # a signal's handler calls `close`
        self._closed = False
        self._thread = Thread(target=self._run, name="editor", daemon=True)
        self._thread.start()

    def submit(self, work: Callable[[Progress], T], *, cancellable: bool = True) -> Future[T]:
        """Work that is not `cancellable` can be cancelled only once it has begun."""
        piece = _Piece(work, cancellable)
        piece.result.set_running_or_notify_cancel()
        with self._lock:
            if self._closed:
                piece.result.set_exception(Cancelled())
            else:
                self._open.append(piece)
                self._queue.put(piece)
        return piece.result

    @property
    def activity(self) -> Activity:
        with self._lock:
            if not self._open:
                return Activity()
            piece = self._open[0]
        stage = "Cancelling" if piece.cancelled else piece.stage
        found = _COUNT.search(stage)
        count, total = (int(n) if n else None for n in (found.groups() if found else ("", "")))
        return Activity(True, stage, count, total, round(monotonic() - piece.start, 1))

    def cancel(self) -> bool:
        """Give up the work in hand, and the changes that wait behind it. Whether there was any."""
        with self._lock:
            for piece in self._open:
                piece.cancelled |= piece.cancellable or piece is self._open[0]
            return bool(self._open)

    def close(self) -> None:
        """Nobody is left waiting for a result, even if the work in hand is slow to end."""
        with self._lock:
            self._closed = True
            for piece in self._open:
                piece.cancelled = True
                with suppress(InvalidStateError):
                    piece.result.set_exception(Cancelled())
            self._queue.put(None)

    def has_ended(self, seconds: float) -> bool:
        self._thread.join(seconds)
        return not self._thread.is_alive()

    def _run(self) -> None:
        while piece := self._queue.get():
            value, error = None, None
            try:
                value = piece.run()
            except Exception as raised:
                error = raised
            with self._lock:
                self._open.remove(piece)
                if self._closed:
                    continue
                if error is None:
                    piece.result.set_result(value)
                else:
                    piece.result.set_exception(error)
