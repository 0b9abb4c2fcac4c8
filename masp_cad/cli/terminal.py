"""Safe text and progress for the terminal."""

import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


def printable(text: str) -> str:
    """Control characters in a part's name must not drive the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


@contextmanager
def showing_progress() -> Iterator[Callable[[str], None]]:
    """Progress goes to stderr: one live line on a terminal, else a line for each stage.

    What follows a colon is detail within a stage.
    """
    if not sys.stderr.isatty():
        last = ""

        def print_stage(message: str) -> None:
            nonlocal last
            if (stage := message.partition(": ")[0]) != last:
                last = stage
                print(printable(message), file=sys.stderr, flush=True)

        yield print_stage
        return

    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True).status("", spinner="line") as status:
        yield lambda message: status.update(Text(printable(message)))
