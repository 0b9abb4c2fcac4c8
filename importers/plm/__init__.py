"""Read the product structure in a PLM system's XML export."""

from .document import is_plm_export, is_xml
from .reader import read_export
from .structure import MAX_DEPTH, Export, Item, Use, too_deep

__all__ = [
    "MAX_DEPTH",
    "Export",
    "Item",
    "Use",
    "is_plm_export",
    "is_xml",
    "read_export",
    "too_deep",
]
