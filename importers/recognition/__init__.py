"""Recognise: kinds of part, joints, and what arrives as one piece."""

from .clamps import pinched
from .declarations import Declarations
from .items import Item, frame_of
from .joints import Joint, find_joints, tool_obstacles
from .kinds import FASTENERS, THREADED
from .locators import locating_orders
from .names import is_named_base
from .product import Product
from .stacks import Stack, find_stacks, is_sleeve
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
    "find_joints",
    "find_stacks",
    "frame_of",
    "is_named_base",
    "is_sleeve",
    "locating_orders",
    "pinched",
    "recognise",
    "tool_obstacles",
]
