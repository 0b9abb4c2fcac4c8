"""Pictures of steps and parts, drawn without a display, GPU or browser."""

from .colours import nearest as load_colours
from .darkroom import Store
from .drawing import part_picture, product_picture, step_pictures
from .illustrate import Illustrator, illustrated

__all__ = [
    "Illustrator",
    "Store",
    "illustrated",
    "load_colours",
    "part_picture",
    "product_picture",
    "step_pictures",
]
