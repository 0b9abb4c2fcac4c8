"""Recognise: kinds of part, joints, and what arrives as one piece."""

from .declarations import Declarations
from .items import Item, coaxial, frame_of
from .joints import (
    Joint,
    Stack,
    find_joints,
    find_stacks,
    is_sleeve,
    locating_orders,
    pinched,
    tool_obstacles,
)
from .kinds import FASTENERS, THREADED
from .names import is_named_base, is_named_cover
from .product import Product
from .survey import Recognised, recognise
from .weldments import Weldment

__all__ = [
    "FASTENERS",
    "THREADED",
    "Declarations",
    "Item",
    "Joint",
    "Product",
    "Recognised",
    "Stack",
    "Weldment",
    "coaxial",
    "find_joints",
    "find_stacks",
    "frame_of",
    "is_named_base",
    "is_named_cover",
    "is_sleeve",
    "locating_orders",
    "pinched",
    "recognise",
    "tool_obstacles",
]
