"""Pictures of steps and parts, drawn without a display, GPU or browser."""

from .darkroom import Store
from .drawing import part_picture, product_picture, step_pictures
from .illustrate import Illustrator, illustrated

__all__ = [
    "Illustrator",
    "Store",
    "illustrated",
    "part_picture",
    "product_picture",
    "step_pictures",
]
