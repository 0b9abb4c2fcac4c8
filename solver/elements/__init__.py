"""Balancing that keeps a fitter's habits: it orders whole work elements, and cuts that order."""

from .goals import balance_elements
from .paper import follow_paper

__all__ = ["balance_elements", "follow_paper"]
