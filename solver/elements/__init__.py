"""Balancing that keeps a fitter's habits: it orders whole work elements, and cuts that order."""

from .given import Given, Obstacle
from .goals import balance_elements
from .paper import follow_paper

__all__ = ["Given", "Obstacle", "balance_elements", "follow_paper"]
