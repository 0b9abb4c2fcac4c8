"""Each station's instructions in words, which every output for people is made from."""

from .compose import line_instructions
from .items import item_names, item_numbers, shared_bins
from .records import (
    Instruction,
    LineInstructions,
    Pick,
    Placement,
    Section,
    Stance,
    StationInstructions,
    Workpiece,
    balloons,
    coordinates,
)
from .sequence import Entry, Sequence

__all__ = [
    "Entry",
    "Instruction",
    "LineInstructions",
    "Pick",
    "Placement",
    "Section",
    "Sequence",
    "Stance",
    "StationInstructions",
    "Workpiece",
    "balloons",
    "coordinates",
    "item_names",
    "item_numbers",
    "line_instructions",
    "shared_bins",
]
