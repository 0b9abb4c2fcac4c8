"""Recognise: kinds of part, joints, and what arrives as one piece."""

from .boards import circuit_boards
from .declarations import Declarations
from .duplicates import duplicates
from .items import Item, ItemMaker
from .joints import Joint, find_joints, tool_obstacles
from .kinds import FASTENERS, THREADED
from .locators import locating_orders
from .names import is_named_base
from .product import Product
from .stacks import find_stacks, is_sleeve
from .survey import Recognised, Weldment, recognise
from .units import inseparable_groups

__all__ = [
    "FASTENERS",
    "THREADED",
    "Declarations",
    "Item",
    "ItemMaker",
    "Joint",
    "Product",
    "Recognised",
    "Weldment",
    "circuit_boards",
    "duplicates",
    "find_joints",
    "find_stacks",
    "inseparable_groups",
    "is_named_base",
    "is_sleeve",
    "locating_orders",
    "recognise",
    "tool_obstacles",
]
