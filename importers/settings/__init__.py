"""line.toml: the stations, the solver options and the user's overrides."""

from .languages import language_code, read_language
from .options import merge_options, read_counts, read_options
from .photos import SUFFIXES as PHOTO_SUFFIXES
from .reader import line_of, photo_files, read_line, read_line_over, table_files
from .schema import PART_KINDS, LineFile
from .template import write_template
from .toml_file import load_line_file

__all__ = [
    "PART_KINDS",
    "PHOTO_SUFFIXES",
    "LineFile",
    "language_code",
    "line_of",
    "load_line_file",
    "merge_options",
    "photo_files",
    "read_counts",
    "read_language",
    "read_line",
    "read_line_over",
    "read_options",
    "table_files",
    "write_template",
]
