"""Decide: the base, the sub-assemblies, which way is up, and what must come first."""

from .price import Tariff, priced
from .records import Fitting, Structure
from .structure import derive_structure

__all__ = ["Fitting", "Structure", "Tariff", "derive_structure", "priced"]
