"""line.toml: the stations, the solver options and the user's overrides."""

from .options import merge_options, read_counts, read_options
from .photos import SUFFIXES as PHOTO_SUFFIXES
from .reader import photo_files, read_line, read_line_over, table_files
from .template import write_template

__all__ = [
    "PHOTO_SUFFIXES",
    "merge_options",
    "photo_files",
    "read_counts",
    "read_line",
    "read_line_over",
    "read_options",
    "table_files",
    "write_template",
]
