"""Let long work be interrupted: by Ctrl-C, or from another thread.

On Windows, Python sees Ctrl-C only between two waits.
"""

import subprocess
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from time import monotonic

LONGEST_BLOCK = 0.2  # seconds

_check: ContextVar[Callable[[], None] | None] = ContextVar("check", default=None)


@contextmanager
def interruptible(check: Callable[[], None]) -> Iterator[None]:
    """Within this, each `checkpoint` on this thread calls `check`, which raises to end the work."""
    before = _check.set(check)
    try:
        yield
    finally:
        _check.reset(before)


def checkpoint() -> None:
    """Call it often in long work, wherever that work can be given up without harm."""
    if check := _check.get():
        check()


def exit_code(process: subprocess.Popen[bytes], seconds: float) -> int | None:
    """None if the process still runs after that time."""
    deadline = monotonic() + seconds
    while (left := deadline - monotonic()) > 0:
        with suppress(subprocess.TimeoutExpired):
            process.wait(min(left, LONGEST_BLOCK))
        checkpoint()  # also once it has ended: Ctrl-C reaches it too, and looks like a crash
        if process.returncode is not None:
            break
    return process.poll()
