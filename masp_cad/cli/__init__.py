"""The `masp-cad` command."""

import sys

__all__ = ["main"]

INTERRUPTED = 130


def main() -> None:
    """Ctrl-C ends it without a traceback, even while its libraries load."""
    try:
        from .run import run

        run()
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
