"""What lies along each bolt, pin and shaft, and the role that this gives it."""

from .bolted import Joint, find_joints, tool_obstacles
from .clamps import pinched
from .locators import locating_orders
from .shafts import Stack, find_stacks, is_sleeve

__all__ = [
    "Joint",
    "Stack",
    "find_joints",
    "find_stacks",
    "is_sleeve",
    "locating_orders",
    "pinched",
    "tool_obstacles",
]
