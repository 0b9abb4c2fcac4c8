"""The `masp-cad` command."""

import gc
import os
import sys

__all__ = ["main"]

INTERRUPTED = 130


def main() -> None:
    """Ctrl-C ends it without a traceback, even while its libraries load."""
    _tune_process()
    try:
        from .run import run

        run()
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    finally:
        gc.freeze()  # so that Python does not search all its objects again as it ends


def _tune_process() -> None:
    """Settings for the whole process, which the API therefore leaves to its caller."""
    # Our matrices are tiny, and idle BLAS threads spin on the cores that ours need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Nearly all objects live to the end, so frequent searches for garbage find none.
    gc.set_threshold(500_000, 4, 20)
    # A thread that returns from a kernel waits this long for one that runs Python.
    sys.setswitchinterval(0.0002)
