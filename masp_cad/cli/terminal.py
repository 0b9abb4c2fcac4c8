"""Safe text and progress for the terminal."""

import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic

LOG_EVERY = 5.0  # seconds


def printable(text: str) -> str:
    """Control characters in a part's name must not drive the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


@contextmanager
def showing_progress() -> Iterator[Callable[[str], None]]:
    """Progress goes to stderr: one live line on a terminal, else a line for each stage.

    What follows a colon is detail within a stage, which a log gets now and then.
    """
    from masp_cad.run.progress import with_time_left

    if not sys.stderr.isatty():
        last, printed = "", 0.0

        def print_stage(message: str) -> None:
            nonlocal last, printed
            stage = message.partition(": ")[0]
            if stage != last or (stage != message and monotonic() - printed >= LOG_EVERY):
                last, printed = stage, monotonic()
                print(printable(message), file=sys.stderr, flush=True)

        yield with_time_left(print_stage)
        return

    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True).status("", spinner="line") as status:
        yield with_time_left(lambda message: status.update(Text(printable(message))))
