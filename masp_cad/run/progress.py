"""How a run tells of its stages."""

from collections.abc import Callable

Progress = Callable[[str], None]


def quiet(stage: str) -> None:
    """For a caller that does not want to hear."""
