"""Say which file and which folder it was, when a disk has no room for a working copy."""

import errno
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .errors import InputError

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


@contextmanager
def needing_room(file: object, folder: Path | None = None) -> Iterator[None]:
    """While working copies for `file` go into `folder`, which by default is the temporary one."""
    try:
        yield
    except OSError as error:
        if error.errno not in NO_ROOM:
            raise
        where = f"the temporary folder {tempfile.gettempdir()}" if folder is None else folder
        advice = "free some space" + ", or set TMPDIR to another folder" * (folder is None)
        cause = f"no room for its working copy in {where} ({error.strerror}); {advice}"
        raise InputError(cause, file) from error
