"""Why the editor did not make a change. In each case nothing was saved."""

from masp_cad.model.errors import MaspError


class Stale(MaspError):
    """The change was made on a version that is no longer the present one."""


class Refused(MaspError):
    """No plan allows the change."""

    def __init__(self, reason: str, parts: tuple[str, ...] = ()) -> None:
        super().__init__(reason, parts)
        self.reason, self.parts = reason, parts

    def __str__(self) -> str:
        return self.reason


class MovesLocked(MaspError):
    """The change is made only once the engineer has agreed that these locked steps may move."""

    def __init__(self, reason: str, tasks: tuple[str, ...]) -> None:
        super().__init__(reason, tasks)
        self.reason, self.tasks = reason, tasks

    def __str__(self) -> str:
        return self.reason


class Cancelled(Exception):
    """For a progress callback to raise. The session then stays as it was."""
