"""Recognise: kinds of part, joints, and what arrives as one piece."""

from .declarations import Declarations
from .items import Item
from .joints import Joint, find_joints, tool_obstacles
from .kinds import FASTENERS, THREADED
from .locators import locating_orders
from .names import is_named_base
from .product import Product
from .stacks import find_stacks, is_sleeve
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
    "Weldment",
    "find_joints",
    "find_stacks",
    "is_named_base",
    "is_sleeve",
    "locating_orders",
    "recognise",
    "tool_obstacles",
]
