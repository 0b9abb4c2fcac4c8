"""Start a process that runs OCCT, and that ends when the one that started it does."""

import os
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO


@contextmanager
def guarded(
    folder: Path, arguments: Sequence[object], output: IO[bytes] | int
) -> Iterator[subprocess.Popen[bytes]]:
    """The module `child` at work in the folder. Leaving early ends it and removes the folder."""
    guard = [sys.executable, "-I", "-S", str(Path(__file__).with_name("guard.py")), str(folder)]
    child = [sys.executable, "-P", "-m", f"{__package__}.child", *map(str, arguments)]
    search = os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path if entry)
    with subprocess.Popen(
        guard + child,
        stdin=subprocess.PIPE,  # leaving this block closes it, and the guard ends the child
        stdout=output,
        stderr=output,
        env=os.environ | {"PYTHONPATH": search, "OPENBLAS_NUM_THREADS": "1"},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    ) as process:
        try:
            yield process
        finally:
            if process.poll() is None and process.stdin:
                with suppress(OSError):  # a fork of this process may hold the pipe open
                    os.write(process.stdin.fileno(), b"\n")
