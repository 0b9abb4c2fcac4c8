"""Pictures of steps and parts, drawn without a display, GPU or browser."""

from .album import part_picture, product_picture, step_pictures

__all__ = ["part_picture", "product_picture", "step_pictures"]
