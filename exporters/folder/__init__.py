"""The output folder: safe file names, the list of our files, and all-or-nothing writing."""

from .file_names import file_stems
from .manifest import Manifest
from .open_files import is_being_edited, require_closed
from .publishing import publish

__all__ = ["Manifest", "file_stems", "is_being_edited", "publish", "require_closed"]
