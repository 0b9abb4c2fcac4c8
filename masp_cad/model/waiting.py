"""Wait so that Ctrl-C is heard. On Windows, Python sees it only between two waits."""

import subprocess
from contextlib import suppress
from time import monotonic

LONGEST_BLOCK = 0.2  # seconds


def exit_code(process: subprocess.Popen[bytes], seconds: float) -> int | None:
    """None if the process still runs after that time."""
    deadline = monotonic() + seconds
    while (left := deadline - monotonic()) > 0:
        with suppress(subprocess.TimeoutExpired):
            return process.wait(min(left, LONGEST_BLOCK))
    return process.poll()
