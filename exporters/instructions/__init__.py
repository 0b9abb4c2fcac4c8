"""Each station's instructions in words, which every output for people is made from."""

from .compose import line_instructions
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
)
from .sequence import Entry, Sequence
from .wording import coordinates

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
    "line_instructions",
]
