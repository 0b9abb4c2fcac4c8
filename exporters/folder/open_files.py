"""Find out, before the work is done, whether another program has an output file open."""

import logging
import os
from collections.abc import Iterable
from pathlib import Path

from masp_cad.model.errors import InputError

IN_USE = "it is read-only, or open in another program such as Excel; close it and retry"

log = logging.getLogger(__name__)


def require_closed(paths: Iterable[Path]) -> None:
    """Windows replaces no file that is open. Other systems do, so there it is only a warning."""
    for path in filter(Path.is_file, paths):
        try:
            path.replace(path)  # changes nothing, but needs what replacing it needs
            if os.access(path, os.W_OK):
                path.open("r+b").close()
        except PermissionError as error:
            raise InputError(f"cannot be written: {IN_USE}", path) from error
        if is_being_edited(path):
            log.warning("%s seems to be open; changes that are not saved are not read", path)


def is_being_edited(path: Path) -> bool:
    """Whether Excel's or LibreOffice's owner file lies beside it. A crash leaves one too."""
    return any(path.with_name(name).exists() for name in (f"~${path.name}", f".~lock.{path.name}#"))
