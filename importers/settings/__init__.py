"""line.toml: the stations, the solver options and the user's overrides."""

from .options import merge_options, read_counts, read_options
from .reader import read_line, read_line_over, table_files
from .template import write_template

__all__ = [
    "merge_options",
    "read_counts",
    "read_line",
    "read_line_over",
    "read_options",
    "table_files",
    "write_template",
]
