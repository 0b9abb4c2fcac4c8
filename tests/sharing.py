"""Windows's sharing violations, simulated."""

import errno
import io
import os
from contextlib import contextmanager
from pathlib import Path

import pytest


@contextmanager
def held_open(path, readable=True):
    """`path` cannot be written, replaced or renamed, and nor can a folder above it."""

    def refuse(name):
        raise PermissionError(errno.EACCES, "used by another process", str(name))

    def moving(move):
        def guarded(source, target):
            if any(path.is_relative_to(Path(each).absolute()) for each in (source, target)):
                refuse(source)
            return move(source, target)

        return guarded

    def opening(file, mode="r", *more, open=io.open, **named):
        if str(file) == str(path) and not (readable and mode in ("r", "rb")):
            refuse(file)
        return open(file, mode, *more, **named)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(os, "rename", moving(os.rename))
        patch.setattr(os, "replace", moving(os.replace))
        patch.setattr(io, "open", opening)
        yield


ENCRYPTED = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(4088)  # begins as Office's container does
