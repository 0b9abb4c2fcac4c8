"""Read a bill of materials, and line it up with the CAD."""

from .cells import counts_pieces, read_list, read_time
from .frame import bom_from_frame
from .matching import match_bom
from .names import clean_name, full_name, is_short_number, without_occurrence
from .reader import bom_from_sheets, read_bom
from .sizes import sizes_differ

__all__ = [
    "bom_from_frame",
    "bom_from_sheets",
    "clean_name",
    "counts_pieces",
    "full_name",
    "is_short_number",
    "match_bom",
    "read_bom",
    "read_list",
    "read_time",
    "sizes_differ",
    "without_occurrence",
]
