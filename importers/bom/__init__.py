"""Read a bill of materials, and line it up with the CAD."""

from .frame import bom_from_frame
from .matching import match_bom
from .names import clean_name
from .reader import bom_from_sheets, read_bom

__all__ = ["bom_from_frame", "bom_from_sheets", "clean_name", "match_bom", "read_bom"]
