"""What carries over from one plan to the next, and what has changed between them."""

from .diff import changes_between
from .marks import Located, locate
from .pairing import pair_parts
from .previous_plan import earlier_places, in_earlier_order, renumbered, what_moved
from .workbook_edits import (
    NO_EDITS,
    Edits,
    edit_hashes,
    edited,
    edits_in,
    edits_left_in,
    edits_published_in,
)

__all__ = [
    "NO_EDITS",
    "Edits",
    "Located",
    "changes_between",
    "earlier_places",
    "edit_hashes",
    "edited",
    "edits_in",
    "edits_left_in",
    "edits_published_in",
    "in_earlier_order",
    "locate",
    "pair_parts",
    "renumbered",
    "what_moved",
]
