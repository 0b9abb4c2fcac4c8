"""Pictures of steps and parts, drawn without a display, GPU or browser."""

from .drawing import part_picture, product_picture, step_pictures
from .illustrate import illustrated, thumbnails

__all__ = ["illustrated", "part_picture", "product_picture", "step_pictures", "thumbnails"]
