"""Workbooks and delimited text, read as sheets of text cells."""

from .markup import is_markup_table
from .reader import SUFFIXES, read_sheets
from .sheet import MAX_CELLS, Marks, Sheet, cell_text
from .survey import MAX_UNPACKED

__all__ = [
    "MAX_CELLS",
    "MAX_UNPACKED",
    "SUFFIXES",
    "Marks",
    "Sheet",
    "cell_text",
    "is_markup_table",
    "read_sheets",
]
