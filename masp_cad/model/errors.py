"""The errors that users see, each with its exit code."""


class MaspError(Exception):
    """A fault that one message explains in full."""

    exit_code = 2


class InputError(MaspError):
    """Bad input or usage. The message names the file, the place in it and the cause."""

    def __init__(self, cause: str, file: object = None, place: str | None = None) -> None:
        self.cause, self.file, self.place = cause, None if file is None else str(file), place
        super().__init__(": ".join(filter(None, (self.file, place, cause))))

    def __reduce__(self) -> tuple[type["InputError"], tuple[str, str | None, str | None]]:
        return type(self), (self.cause, self.file, self.place)


class InfeasibleError(MaspError):
    """No plan meets the constraints. The message names the parts and rules in conflict."""

    exit_code = 3


class CheckError(MaspError):
    """A plan breaks a constraint, so it is not written."""

    exit_code = 1
