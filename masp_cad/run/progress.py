"""How a run tells of its stages: `Stage`, `Stage: detail` or `Stage: 40 of 210 things`."""

import re
from collections.abc import Callable
from time import monotonic

Progress = Callable[[str], None]

_COUNT = re.compile(r": (\d[\d,]*) of (\d[\d,]*)\b")
_WATCHED = 1.0  # seconds for which a count must have run, before its pace means anything


def quiet(stage: str) -> None:
    """For a caller that does not want to hear."""


def with_time_left(progress: Progress, clock: Callable[[], float] = monotonic) -> Progress:
    """Add to each count the time that it will still take, at its pace so far."""
    counting, since, first = "", 0.0, 0

    def tell(message: str) -> None:
        nonlocal counting, since, first
        if found := _COUNT.search(message):
            done, total = (int(number.replace(",", "")) for number in found.groups())
            what, now = message[: found.start(1)] + message[found.end(1) :], clock()
            if what != counting or done < first or not done:
                counting, since, first = what, now, done
            elif first < done < total and now - since >= _WATCHED:
                message += (
                    f", about {_rounded((now - since) * (total - done) / (done - first))} left"
                )
        progress(message)

    return tell


def _rounded(seconds: float) -> str:
    if seconds >= 90:
        return f"{round(seconds / 60)} min"
    return f"{max(1, round(seconds)) if seconds < 20 else 5 * round(seconds / 5)} s"
